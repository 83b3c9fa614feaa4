"""Fits the tables for both ends of the vividness slider while the user looks at a printer's first proof."""

import threading
from contextlib import suppress

from ..engine.pipeline import Print
from ..errors import GamutmapError
from ..options import DEFAULT_METHOD

_ENDS = 2, 0


class FittingAhead:
    """They go to the cache, so this is done once for a printer. A proof that needs one sooner waits for it."""

    def __init__(self) -> None:
        self._latest: object = None
        self._one_at_a_time = threading.Lock()

    def begin(self, print_: Print) -> None:
        source, target, options = print_.source, print_.plan.target.mapped_as, print_.plan.options
        key = source.digest, target.digest, options.ink_limit
        if key == self._latest or options.method != DEFAULT_METHOD or print_.is_mapped or print_.is_own:
            return
        self._latest = key

        def fit() -> None:
            from ..mappers.auto.table_fitting import tables_for  # As every method is, it is imported only if used.

            with self._one_at_a_time, suppress(GamutmapError, MemoryError):  # A proof would report the same fault.
                for vividness in _ENDS:
                    if key == self._latest:
                        tables_for(source, target, options.ink_limit, vividness)

        threading.Thread(target=fit, daemon=True).start()
