"""Asks quick things of one worker while GTK's windows go on drawing. `waiting` is for long work, with Cancel."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from ...editor.client import Worker
from ...editor.protocol import Answer, Request
from ..libgimp import GLib
from ..libgtk import Gtk


class BackgroundWorker:
    """Requests are answered in their order."""

    def __init__(self, worker: Worker) -> None:
        self._worker, self._thread, self._is_wanted = worker, ThreadPoolExecutor(1), True

    def start(self, request: Request[Answer], answered: Callable[[Answer], None]) -> None:
        """`answered` is called on GTK's thread, unless the request fails."""

        def deliver(done: Future[Answer]) -> None:
            if self._is_wanted and not done.exception():
                answered(done.result())

        self._thread.submit(self._worker.ask, request).add_done_callback(lambda done: GLib.idle_add(deliver, done))

    def ask_from(self, window: Any, request: Request[Answer]) -> Answer:
        """The window takes no clicks meanwhile."""
        window.set_sensitive(False)
        future = self._thread.submit(self._worker.ask, request)
        future.add_done_callback(lambda _: GLib.idle_add(lambda: None))  # It wakes the loop below.
        while not future.done():
            Gtk.main_iteration()
        window.set_sensitive(True)
        return future.result()

    def answer_to(self, request: Request[Answer]) -> Answer:
        """For GTK's own callbacks, in which its loop must not run."""
        return self._thread.submit(self._worker.ask, request).result()

    def abandon(self) -> None:
        self._is_wanted = False
        self._worker.kill()
        self._thread.shutdown()
