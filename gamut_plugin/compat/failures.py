"""How the shim fails."""

import sysconfig
import traceback
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import GamutmapError


class CallError(GamutmapError, RuntimeError):
    """A call that failed. It is a RuntimeError in GIMP, and scripts catch it as one."""


class UnsupportedError(CallError):
    def __init__(self, what: str) -> None:
        super().__init__(f"{what} is not supported without GIMP. The manual's gimpfu page lists what is.")
        _settle()
        _unsettled.append(self)


class MissingError(UnsupportedError, AttributeError):
    """Lets `hasattr` tell a script what it can use."""


_unsettled: list[UnsupportedError] = []
_met: dict[str, None] = {}


def take_unsupported() -> list[str]:
    """Each unsupported call that a script has met since it was last asked, caught or not, with its place."""
    _settle()
    met = list(_met)
    _met.clear()
    return met


def place_of(error: BaseException) -> str | None:
    """The innermost line of a script that an error has come through."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if _is_a_scripts(frame.filename)]
    return f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else None


def _is_a_scripts(file: str) -> bool:
    others = str(Path(__file__).parents[1]), *map(sysconfig.get_path, ("stdlib", "purelib"))
    return not file.startswith("<") and not any(Path(file).is_relative_to(folder) for folder in others)


def _settle() -> None:
    """An error that `hasattr` took has come through no script. None is kept, as its frames hold whole pictures."""
    while _unsettled:
        if place := place_of(error := _unsettled.pop()):
            _met[f"{place}: {error}"] = None


class Closed:
    """Names an attribute that the shim lacks. Setting one would otherwise do nothing, without a word."""

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            raise MissingError(f"{type(self).__name__.lower()}.{name}")

    def __setattr__(self, name: str, value: object) -> None:
        if not (name.startswith("_") or name in type(self).__annotations__ or hasattr(type(self), name)):
            raise MissingError(f"{type(self).__name__.lower()}.{name}")
        super().__setattr__(name, value)
