"""What GIMP would remember while a script runs."""

import sys
from collections.abc import Callable, Hashable, Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field

from ..runtime.progress import Callback
from .gimpcolor import RGB
from .gimpenums import INTERPOLATION_CUBIC


@dataclass(frozen=True)
class Context:
    foreground: RGB = field(default_factory=lambda: RGB(0, 0, 0))
    background: RGB = field(default_factory=lambda: RGB(255, 255, 255))
    interpolation: int = INTERPOLATION_CUBIC


Progress = Callable[[], AbstractContextManager[Callback | None]]
"""Shows how one mapping is going, for as long as it is entered."""


progress: Progress = nullcontext
contexts = [Context()]
"""The last is the current one."""
originals: set[Hashable] = set()
"""The identities of the files that were loaded."""
saved: list[str] = []
_told: set[str] = set()


def begin(shown: Progress) -> None:
    global progress
    progress = shown
    contexts[:] = [Context()]
    for remembered in (originals, saved, _told):
        remembered.clear()


def tell(notes: Iterable[str]) -> None:
    """Gives each note once, however many pictures a script works through."""
    for note in notes:
        if note not in _told:
            _told.add(note)
            print(f"Note: {note}", file=sys.stderr, flush=True)
