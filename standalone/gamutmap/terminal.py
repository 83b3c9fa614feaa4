"""Results on standard output, and messages and progress on standard error."""

import sys
import time
from typing import Any, TextIO

_QUIET_SECONDS = 1.0


def say(message: str) -> None:
    _write(message, sys.stderr)


def answer(line: str) -> None:
    _write(line, sys.stdout)


def _write(line: str, stream: TextIO) -> None:
    if "tqdm" in sys.modules:  # It wipes any bar first, as the two streams may share a terminal.
        sys.modules["tqdm"].tqdm.write(line, stream)
        stream.flush()
    else:
        print(line, file=stream, flush=True)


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
            self._bar = tqdm(desc=stage, total=1, bar_format=layout, leave=False, dynamic_ncols=True, miniters=0)
        if stage != self._bar.desc:
            self._bar.n = done
            self._bar.set_description_str(stage)
        self._bar.update(done - self._bar.n)

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
