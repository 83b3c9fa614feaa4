"""A layer needs tables of its own for each printer. They take seconds, so they are baked while the dialog is open."""

import threading
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..errors import GamutmapError
from ..runtime.progress import Callback
from .client import Worker
from .protocol import Hold, MapLayer

_DECIDING = "target", "ink_limit", "method"
"""The options that the tables depend on."""
_SIDE, _BYTES = 8, {"uint8": 1, "uint16": 2, "float32": 4}


class LayerTables:
    """It maps a blank picture in a worker of its own, which leaves the tables in the cache."""

    def __init__(self, python: str, hold: Hold) -> None:
        self._python, self._hold = python, hold
        self._options: dict[str, Any] | None = None
        self._running: tuple[Worker, threading.Thread] | None = None
        self._stage = "", 0.0

    def __enter__(self) -> "LayerTables":
        return self

    def __exit__(self, *exception: object) -> None:
        self._stop()

    def begin(self, given: Mapping[str, Any]) -> None:
        """It drops any work for other options."""
        if (options := {keyword: given.get(keyword) for keyword in _DECIDING}) == self._options:
            return
        self._stop()
        self._options, hold = options, self._hold
        blank = bytes(_SIDE**2 * _BYTES[hold.type] * (4 if hold.model == "rgb" else 2))
        request = MapLayer(
            width=_SIDE,
            height=_SIDE,
            model=hold.model,
            type=hold.type,
            profile=hold.profile,
            pixels=blank,
            options=options,
        )

        def ask(worker: Worker) -> None:
            with suppress(GamutmapError):  # The real mapping meets the same fault, and reports it.
                worker.ask(request, lambda *stage: setattr(self, "_stage", stage))
            worker.kill()

        with suppress(GamutmapError):
            self._running = (worker := Worker(self._python)), threading.Thread(target=ask, args=[worker], daemon=True)
            self._running[1].start()

    def finish(self, progress: Callback) -> None:
        """Waits for what has been begun, as the real mapping would only begin it again."""
        while self._running and self._running[1].is_alive():
            progress(*self._stage)
            self._running[1].join(0.1)

    def _stop(self) -> None:
        if self._running:
            (worker, thread), self._running = self._running, None
            worker.kill()
            thread.join()
            worker.close()
