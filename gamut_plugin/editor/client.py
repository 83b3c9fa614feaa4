"""Starts the worker in the product's own Python, and asks things of it."""

import os
import subprocess
import tempfile
import threading
from contextlib import suppress
from typing import cast

from .. import errors
from ..runtime.app_control import cure_if_blocked
from ..runtime.progress import Callback
from .protocol import Answer, Failure, Progress, Request, Stop, decode, encode
from .wire import Message, receive, send

# A bundled GIMP points these at its own Python and libraries, which would break ours.
_GIMPS_VARIABLES = ("PYTHON", "LD_LIBRARY_PATH", "LD_PRELOAD", "DYLD_", "__PYVENV_LAUNCHER__")
_CURE = "Install gamutmap again, run 'gamutmap gimp install', and restart GIMP."


def environment_for_a_child() -> dict[str, str]:
    """For a program that has its own Python and libraries."""
    return {name: value for name, value in os.environ.items() if not name.startswith(_GIMPS_VARIABLES)}


class EngineError(errors.GamutmapError):
    """A worker that cannot start, or that stopped without answering."""


class Worker:
    """One worker process, for any number of requests, one at a time. It loads the engine as soon as it is made."""

    def __init__(self, python: str) -> None:
        self._python, self._sending = python, threading.Lock()
        # A file cannot fill up and stall the worker, as an unread pipe can.
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            self._process = subprocess.Popen(
                # As isolated as -I, which would also hide an install made with `pip --user`.
                [python, "-E", "-P", "-m", "gamut_plugin.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=environment_for_a_child(),
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            self._log.close()
            cure = cure_if_blocked(error) or _CURE
            raise EngineError(f"gamutmap's Python, {python}, cannot be started: {error.strerror}. {cure}") from error
        assert self._process.stdin and self._process.stdout
        self._requests, self._replies = self._process.stdin, self._process.stdout

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def ask(self, request: Request[Answer], progress: Callback | None = None) -> Answer:
        """Waits for the answer. An error in the engine is raised here, as the same class."""
        try:
            with self._sending:
                send(self._requests, encode(request))
        except (OSError, ValueError) as error:
            raise self._post_mortem() from error
        while (reply := self._next_reply()).kind == Progress.kind:
            if progress:
                report = decode(Progress, reply)
                progress(report.stage, report.done)
        if reply.kind == Failure.kind:
            failure = decode(Failure, reply)
            raise getattr(errors, failure.error, errors.GamutmapError)(failure.message)
        return cast(Answer, decode(request.reply, reply))

    def stop(self, ticket: int) -> None:
        """From any thread: asks it to give up the request with this ticket, at its next report of progress."""
        with suppress(OSError, ValueError), self._sending:
            send(self._requests, encode(Stop(ticket=ticket)))

    def cancel(self) -> None:
        """From any thread: ends it, once it has taken any unfinished file away."""
        with suppress(OSError), self._sending:
            self._requests.close()

    def kill(self) -> None:
        """From any thread. Whoever waits for an answer gets an EngineError."""
        self._process.kill()

    def close(self) -> None:
        # It has nothing to save, and while it is loading it would not notice its input closing.
        self.kill()
        self._end()
        self._replies.close()
        self._log.close()

    def _next_reply(self) -> Message:
        try:
            return receive(self._replies)
        except (EOFError, OSError, ValueError) as error:
            raise self._post_mortem() from error

    def _end(self) -> int:
        with suppress(OSError):
            self._requests.close()
        try:
            return self._process.wait(timeout=5)
        except subprocess.TimeoutExpired:
            self._process.kill()
            return self._process.wait()

    def _post_mortem(self) -> EngineError:
        status = self._end()
        if status < 0:
            return EngineError(
                f"gamutmap's engine was stopped by signal {-status}. If memory ran out, close other images first."
            )
        self._log.seek(0)
        said = self._log.read().decode(errors="replace").strip().splitlines()
        cause = said[-1].rstrip(".") if said else f"exit status {status}"
        return EngineError(
            f"gamutmap's engine does not run in {self._python}: {cause}. {cure_if_blocked(said) or _CURE}"
        )
