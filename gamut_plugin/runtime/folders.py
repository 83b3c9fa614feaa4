"""Where each system keeps a user's own files. Standard library only."""

import os
import sys
from pathlib import Path
from typing import Literal

_XDG = {"config": ".config", "cache": ".cache", "data": ".local/share"}


def home() -> Path:
    return Path(os.path.expanduser("~"))  # noqa: PTH111, as pathlib's raises for a user with no home


def user_folder(kind: Literal["config", "cache", "data"]) -> Path:
    """The folder in which each program has one of its own."""
    if sys.platform == "win32":
        variable, usual = ("APPDATA", "Roaming") if kind == "config" else ("LOCALAPPDATA", "Local")
        return Path(os.environ.get(variable) or home() / "AppData" / usual)
    if sys.platform == "darwin":
        return home() / "Library" / ("Caches" if kind == "cache" else "Application Support")
    return Path(os.environ.get(f"XDG_{kind.upper()}_HOME") or home() / _XDG[kind])
