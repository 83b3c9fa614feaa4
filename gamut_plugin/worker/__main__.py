"""Answers the requests of `editor.protocol`, from standard input to standard output."""

import _thread
import os
import signal
import sys
import threading
from queue import SimpleQueue
from typing import IO

from ..editor.protocol import Progress, Stop, decode, encode
from ..editor.wire import Message, receive, send
from .baking_ahead import BakingAhead
from .conversation import Session


def _take_standard_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Moves the conversation to private descriptors, so that a library that prints cannot garble it."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, replies


def _listen(stream: IO[bytes], requests: SimpleQueue[Message], session: Session) -> None:
    """Ends the process when the input closes, in mid-job too. That is the only sign that the user has cancelled."""
    try:
        while True:
            if (message := receive(stream)).kind == Stop.kind:
                session.stopped_ticket = decode(Stop, message).ticket
            else:
                requests.put(message)
            del message  # It can hold a whole picture.
    except EOFError:
        if not session.writing.acquire(blocking=False):
            # The writer then takes its unfinished file away.
            _thread.interrupt_main()
            session.writing.acquire(timeout=10)
        os._exit(0)
    except Exception as error:
        print(f"the request could not be read: {error!r}", file=sys.stderr, flush=True)
        os._exit(1)


def main() -> None:
    stream, replies = _take_standard_streams()
    requests: SimpleQueue[Message] = SimpleQueue()
    session = Session(BakingAhead().begin)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A program in the background inherits none.
    threading.Thread(target=_listen, args=(stream, requests, session), daemon=True).start()

    def progress(stage: str, done: float) -> None:
        send(replies, encode(Progress(stage=stage, done=float(done))))

    while True:
        send(replies, encode(session.answer(requests.get(), progress)))


if __name__ == "__main__":
    main()
