"""Results on standard output, and messages and progress on standard error."""

import codecs
import errno
import io
import os
import sys
import time
from typing import Any, TextIO

_QUIET_SECONDS = 1.0


def open_closed_streams() -> None:
    """A scheduler may start us with none. A print file would then get one's number, and libraries' warnings in it."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: PTH123, SIM115


def allow_any_name() -> None:
    """A path on standard output has the file's own bytes, so that another program can open it."""
    codecs.register_error("name_or_escape", _name_or_escape)
    for stream, errors in ((sys.stdout, "name_or_escape"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):  # They may share a log, so they share an encoding.
            stream.reconfigure(encoding=sys.getfilesystemencoding(), errors=errors)


def _name_or_escape(error: Any) -> tuple[str | bytes, int]:
    try:
        return codecs.lookup_error(sys.getfilesystemencodeerrors())(error)
    except UnicodeError:
        return codecs.backslashreplace_errors(error)


def say(message: str) -> None:
    try:
        _write(message, sys.stderr)
    except OSError:  # No one is left to tell, and the work must not be lost for that.
        discard(sys.stderr)


def answer(line: str) -> None:
    try:
        _write(line, sys.stdout)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second for a closed pipe.
            raise
        discard(sys.stdout)
        say("gamutmap: the reader of the output has gone. The work goes on, and its results are no longer listed.")


def discard(stream: TextIO) -> None:
    """From now on, what is written to it goes nowhere."""
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


def _write(line: str, stream: TextIO) -> None:
    if "tqdm" in sys.modules:  # It wipes any bar first, as the two streams may share a terminal.
        sys.modules["tqdm"].tqdm.write(line, stream)
        stream.flush()
    else:
        print(line, file=stream, flush=True)


def _has_size() -> bool:
    try:
        return all(os.get_terminal_size(sys.stderr.fileno()))
    except OSError:
        return False


class ProgressLine:
    """A progress callback. It draws a bar on a terminal. In a log it names each stage once, if the work is slow."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._shown: set[str] = set()
        self._bar: Any = None

    def __call__(self, stage: str, done: float) -> None:
        if sys.stderr.isatty():
            self._draw(stage, done)
        elif stage not in self._shown and time.monotonic() - self._started > _QUIET_SECONDS:
            self._shown.add(stage)
            say(f"{stage}...")

    def _draw(self, stage: str, done: float) -> None:
        if self._bar is None:
            from tqdm import tqdm  # Slow to import, and a log has no use for it.

            layout = "{percentage:3.0f}%|{bar:20}| {desc}"
            # tqdm draws nothing on a terminal that states no size, as a container's may.
            size: Any = {"dynamic_ncols": True} if _has_size() else {"ncols": 79, "nrows": 24}
            self._bar = tqdm(desc=stage, total=1, bar_format=layout, leave=False, miniters=0, **size)
        if stage != self._bar.desc:
            self._bar.n = done
            self._bar.set_description_str(stage)
        self._bar.update(done - self._bar.n)

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
