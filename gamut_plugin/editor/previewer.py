"""Gets previews from a worker, on a thread of its own, so that the dialog never waits. Standard library only."""

import threading
from collections.abc import Callable
from dataclasses import replace
from itertools import count

from ..errors import GamutmapError
from ..runtime.progress import Callback, is_first_use
from .client import EngineError, Worker
from .protocol import Answer, Request
from .protocol.images import Hold
from .protocol.installation import ListPrinters, Printers
from .protocol.proofs import Frame, Preview

Deliver = Callable[[Preview, Frame | GamutmapError], None]
"""Takes a request, and its answer or error."""

_REST = 0.15
"""Seconds without a change before a draft is made exact."""
_PATIENCE = 2.0
"""Seconds that unwanted work has to stop in. After that a new worker is quicker."""
_PRINTER = "target", "ink_limit"


class Previewer:
    """Works on one request at a time and skips to the latest, so answers can only ever come in order.

    The callbacks run on its thread.
    """

    def __init__(self, python: str) -> None:
        self._python, self._worker = python, Worker(python)
        self._changed, self._tickets = threading.Condition(), count(1)
        self._wanted: Preview | None = None
        self._running: Preview | None = None
        self._stopping: Preview | None = None
        self._closed = self._holds = self._is_spent = False
        self._stage = ""
        self._thread: threading.Thread | None = None

    def __enter__(self) -> "Previewer":
        return self

    def __exit__(self, *exception: object) -> None:
        with self._changed:
            self._closed = True
            self._worker.kill()
            self._changed.notify_all()
        if self._thread:
            self._thread.join()
        self._worker.close()

    def start(
        self, hold: Hold | None, deliver: Deliver, progress: Callback, listed: Callable[[Printers], None]
    ) -> None:
        """Previews of files need no `hold`. `listed` gets the installed printers once, after the first answer."""
        self._hold, self._deliver, self._progress, self._listed = hold, deliver, progress, listed
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def want(self, request: Preview) -> int:
        """Gives the ticket that the request will have when it is delivered."""
        with self._changed:
            ticket = next(self._tickets)
            self._wanted = replace(request, ticket=ticket)
            running = self._running
            if running and running is not self._stopping and _is_wasted(running, request, self._stage):
                self._stopping = running
                threading.Thread(target=self._abandon, args=(running, self._worker), daemon=True).start()
            self._changed.notify_all()
        return ticket

    def _abandon(self, request: Preview, worker: Worker) -> None:
        worker.stop(request.ticket)
        with self._changed:
            if not self._changed.wait_for(lambda: self._running is not request, _PATIENCE):
                worker.kill()
                self._holds = False

    def _serve(self) -> None:
        listed = False
        while self._wait_for_change():
            failure = self._send_picture()
            with self._changed:
                request, self._wanted = self._wanted, None
                self._running, self._stage = request, ""
            assert request
            answer = failure or self._ask(request)
            with self._changed:
                self._running = None
                self._changed.notify_all()
                if self._closed or self._stopping is request:
                    continue
            self._deliver(request, answer)
            if not listed and self._holds:
                listed = True
                if isinstance(printers := self._ask(ListPrinters()), Printers):
                    self._listed(printers)
            if isinstance(answer, Frame) and answer.is_draft and not self._wait_for_change(_REST):
                with self._changed:
                    self._wanted = self._wanted or replace(request, look=replace(request.look, exact=True))

    def _wait_for_change(self, seconds: float | None = None) -> bool:
        """Whether there is a request to work on."""
        with self._changed:
            return bool(self._changed.wait_for(lambda: self._wanted or self._closed, seconds)) and not self._closed

    def _send_picture(self) -> GamutmapError | None:
        """To a worker that lacks it. One that has died is replaced first."""
        with self._changed:
            if self._holds:
                return None
            if self._is_spent and not self._closed:
                self._worker.close()
                try:
                    self._worker = Worker(self._python)
                except EngineError as error:
                    return error
            self._is_spent = True
        answer = self._hold and self._ask(self._hold)
        self._holds = not isinstance(answer, GamutmapError)
        return answer if isinstance(answer, GamutmapError) else None

    def _report(self, stage: str, done: float) -> None:
        self._stage = stage
        self._progress(stage, done)

    def _ask(self, request: Request[Answer]) -> Answer | GamutmapError:
        try:
            return self._worker.ask(request, self._report)
        except GamutmapError as error:
            self._holds &= not isinstance(error, EngineError)
            return error


def _is_wasted(running: Preview, wanted: Preview, stage: str) -> bool:
    """A moving slider is not a reason to stop a draft, or nothing would be shown until it rested."""

    def differ(keywords: tuple[str, ...]) -> bool:
        return any(running.options.get(keyword) != wanted.options.get(keyword) for keyword in keywords)

    if differ(_PRINTER) or running.look.other_target != wanted.look.other_target:
        return True
    if is_first_use(stage):  # The next request would only begin that work again.
        return False
    is_another_page = (running.file, running.page) != (wanted.file, wanted.page)
    return running.look.exact or is_another_page or running.look.show != wanted.look.show or differ(("method",))
