"""Finds GIMP's programs and settings folders by looking at files. It never starts GIMP."""

import os
import plistlib
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..runtime.folders import home, user_folder

OLD_VERSION = "2.10"
ROOT = Path("/")

_VERSION = r"(2\.10|3\.\d+)"
FLATPAK = "org.gimp.GIMP"
# Flatpak puts its own files in these.
_HIDDEN_FROM_FLATPAK = ("/app", "/bin", "/etc", "/lib", "/lib64", "/sbin", "/tmp", "/usr", "/var")

Sandbox = Literal["Flatpak", "Snap"] | None


@dataclass(frozen=True)
class Program:
    path: Path
    version: str
    """Major and minor, which is also the name of its settings folder."""
    sandbox: Sandbox = None

    def __str__(self) -> str:
        return f"GIMP {self.version}" + f" ({self.sandbox})" * bool(self.sandbox)

    def can_see(self, path: Path) -> bool:
        """Whether its sandbox, if it has one, lets it run a file or the file that a link leads to."""
        return all(_is_visible(Path(each), self.sandbox) for each in (path, os.path.realpath(path)))


@dataclass(frozen=True)
class SettingsFolder:
    path: Path
    is_old: bool
    """Whether it is GIMP 2.10's, which needs its own plug-in."""

    @classmethod
    def at(cls, path: Path) -> "SettingsFolder":
        path = Path(os.path.abspath(path))  # noqa: PTH100, as pathlib keeps a last part of ".."
        return cls(path, path.name.endswith(OLD_VERSION) or path == _named_by("GIMP2_DIRECTORY"))


def settings_folders() -> list[SettingsFolder]:
    """The folders that GIMP3_DIRECTORY and GIMP2_DIRECTORY name, or else that of every GIMP that has run."""
    variables = {"GIMP3_DIRECTORY": False, "GIMP2_DIRECTORY": True}
    if named := [SettingsFolder(path, is_old) for name, is_old in variables.items() if (path := _named_by(name))]:
        return named
    found = (path for parent in settings_parents() for path in sorted(parent.glob("*")))
    return [SettingsFolder.at(path) for path in found if re.fullmatch(_VERSION, path.name) and path.is_dir()]


def settings_parents() -> list[Path]:
    """Where GIMP keeps a folder for each minor version, the usual place first."""
    return [user_folder("config") / "GIMP", *[_flatpak_parent()] * (sys.platform not in ("win32", "darwin"))]


def is_used_by(folder: SettingsFolder, program: Program) -> bool:
    if folder.path.parent not in settings_parents():
        return folder.is_old == (program.version == OLD_VERSION)
    # Flatpak's GIMP is reported to use either place.
    is_shared = folder.path.parent != _flatpak_parent()
    return folder.path.name == program.version and (is_shared or program.sandbox == "Flatpak")


def programs() -> list[Program]:
    """One for each version and kind of GIMP that is installed in a usual place."""
    if sys.platform == "darwin":
        found = [*_applications(), *_programs_in(os.get_exec_path())]
    elif sys.platform == "win32":
        roots = os.environ.get("PROGRAMFILES") or ROOT / "Program Files", user_folder("data") / "Programs"
        found = _programs_in([path for root in roots for path in sorted(Path(root).glob("GIMP*/bin"))])
    else:
        own = user_folder("data")
        flatpaks = [root / "flatpak/app" / FLATPAK / "current/active/files/bin" for root in (own, ROOT / "var/lib")]
        found = _programs_in(os.get_exec_path()) + _programs_in(flatpaks, "Flatpak")
        snaps = [ROOT / root / "gimp/current/usr/bin" for root in ("snap", "var/lib/snapd/snap")]
        found += _programs_in(snaps, "Snap")
    first: dict[str, Program] = {}
    for program in found:
        first.setdefault(str(program), program)
    return list(first.values())


def _programs_in(folders: list[Path] | list[str], sandbox: Sandbox = None) -> list[Program]:
    found = []
    for folder in folders:
        with suppress(OSError):
            for path in sorted(Path(folder).glob("gimp-*")):
                if name := re.fullmatch(rf"gimp-{_VERSION}(\.exe)?", path.name):
                    found.append(Program(path, name[1], sandbox))
    return found


def _is_visible(path: Path, sandbox: Sandbox) -> bool:
    within = next((path.relative_to(each) for each in (home(), home().resolve()) if path.is_relative_to(each)), None)
    if sandbox == "Snap":
        # It has the home folder but for the hidden folders at its top, and GIMP's settings.
        return within is not None and (within.is_relative_to(".config/GIMP") or not str(within).startswith("."))
    return sandbox is None or within is not None or not any(map(path.is_relative_to, _HIDDEN_FROM_FLATPAK))


def _applications() -> Iterator[Program]:
    for root in (ROOT, home()):
        for bundle in sorted(root.glob("Applications/[Gg][Ii][Mm][Pp]*.app")):
            with suppress(Exception):  # A damaged list can fail in many ways, and then this is not a GIMP that runs.
                about = plistlib.loads((bundle / "Contents/Info.plist").read_bytes())
                if version := re.match(_VERSION, about["CFBundleShortVersionString"]):
                    yield Program(bundle, version[1])


def _named_by(variable: str) -> Path | None:
    # GIMP takes a relative name from the home folder.
    return home() / name if (name := os.environ.get(variable)) else None


def _flatpak_parent() -> Path:
    return home() / ".var/app" / FLATPAK / "config/GIMP"
