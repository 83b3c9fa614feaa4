"""Bakes the tables that other views and the vividness slider need, while the user looks at a printer's first proof."""

import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from ..colour.icc import Profile
from ..engine.pipeline import Print
from ..errors import GamutmapError
from ..options import DEFAULT_METHOD
from ..proofs.screen import Proofer

_VIVIDNESS_ENDS = 2, 0


class BakingAhead:
    """They go to the cache, so this is done once for a printer. A proof that needs one sooner waits for it."""

    def __init__(self) -> None:
        self._latest: object = None
        self._one_at_a_time = threading.Lock()

    def begin(self, print_: Print, screen: Profile | None) -> None:
        options = print_.plan.options
        has_vividness = options.method == DEFAULT_METHOD and not print_.is_mapped and not print_.is_own
        profiles = print_.source, print_.plan.target.mapped_as, print_.output, screen
        key = [profile and profile.digest for profile in profiles], options.ink_limit, has_vividness
        if key == self._latest:
            return
        self._latest = key
        # The thread keeps only these, so that it does not hold the picture in memory.
        bakes = [*(_for_vividness(print_) if has_vividness else ()), *_for_views(print_, screen)]

        def bake_all() -> None:
            with self._one_at_a_time, suppress(GamutmapError, MemoryError):  # A proof would report the same fault.
                for bake in bakes:
                    if key == self._latest:
                        bake()

        threading.Thread(target=bake_all, daemon=True).start()


def _for_vividness(print_: Print) -> Iterator[Callable[[], object]]:
    from ..mappers.auto.table_fitting import tables_for  # As every method is, it is imported only if used.

    for vividness in _VIVIDNESS_ENDS:
        yield partial(tables_for, print_.source, print_.plan.target.mapped_as, print_.plan.options.ink_limit, vividness)


def _for_views(print_: Print, screen: Profile | None) -> Iterator[Callable[[], object]]:
    assert print_.output
    yield partial(Proofer, print_.output, paper=True, screen=screen)
    yield partial(Proofer, print_.output, screen_black=True, screen=screen)
