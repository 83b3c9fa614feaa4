"""Compiles the engine in a worker of its own, so that previews need not wait for all of it. Standard library only."""

import threading
from collections.abc import Callable
from contextlib import suppress

from ..errors import GamutmapError
from ..runtime.progress import Callback
from .client import Worker
from .protocol.installation import WarmUp


class FirstRun:
    """A bundle has no installer, so its dialog does this. The two workers share kernels through the cache."""

    def __init__(self, python: str) -> None:
        self._python = python
        self._running: tuple[Worker, threading.Thread] | None = None

    def __enter__(self) -> "FirstRun":
        return self

    def __exit__(self, *exception: object) -> None:
        """What has been compiled by now is kept."""
        if self._running:
            worker, thread = self._running
            worker.kill()
            thread.join()
            worker.close()

    def start(self, progress: Callback, finished: Callable[[], None]) -> None:
        """For one call only. The callbacks run on another thread."""

        def ask(worker: Worker) -> None:
            with suppress(GamutmapError):  # The previews meet the same fault, and show it.
                worker.ask(WarmUp(), progress)
            worker.kill()  # The compiler holds much memory.
            finished()

        try:
            worker = Worker(self._python)
        except GamutmapError:
            finished()
        else:
            self._running = worker, threading.Thread(target=ask, args=[worker], daemon=True)
            self._running[1].start()
