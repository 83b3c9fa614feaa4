"""Where each system keeps a user's own files. Standard library only."""

import os
import sys
from pathlib import Path
from typing import Literal

_XDG = {"config": ".config", "cache": ".cache", "data": ".local/share"}
# Flatpak points the XDG variables at folders of GIMP's own, where the user's presets and profiles are not.
_FLATPAK_MARK = Path("/.flatpak-info")


def home() -> Path:
    return Path(os.path.expanduser("~"))  # noqa: PTH111, as pathlib's raises for a user with no home


def user_folder(kind: Literal["config", "cache", "data"]) -> Path:
    """The folder in which each program has one of its own."""
    if sys.platform == "win32":
        variable, usual = ("APPDATA", "Roaming") if kind == "config" else ("LOCALAPPDATA", "Local")
        return Path(os.environ.get(variable) or home() / "AppData" / usual)
    if sys.platform == "darwin":
        return home() / "Library" / ("Caches" if kind == "cache" else "Application Support")
    variable = f"{'HOST_' * _FLATPAK_MARK.exists()}XDG_{kind.upper()}_HOME"
    return Path(os.environ.get(variable) or home() / _XDG[kind])


def shared_data_folders() -> list[Path]:
    """Where Linux keeps the data of all users, such as profiles. Flatpak shows the host's under /run/host."""
    folders = (os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":")
    if _FLATPAK_MARK.exists():
        folders += ["/run/host/usr/local/share", "/run/host/usr/share"]
    return [Path(folder) for folder in folders if folder]
