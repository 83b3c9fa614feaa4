"""Finds what would keep the plug-in from working. This runs in the product's Python, not GIMP's."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from ...editor import finding
from ...editor.client import Worker
from ...editor.finding import Program, SettingsFolder
from ...editor.protocol.images import MapLayer
from ...errors import GamutmapError
from .. import typelibs
from . import installer, launcher
from .launcher import SYSTEM_PYTHON

_INSTALL = "Run 'gamutmap gimp install', and restart GIMP."
_ALL = [f"{name}-{version}" for name, version in (typelibs.FOR_PROCEDURES | typelibs.FOR_DIALOG).items()]
_PROBE = """
import sys, gi
for typelib in sys.argv[1:]:
    try:
        gi.require_version(*typelib.split("-"))
    except ValueError:
        print(typelib)
try:
    gi.require_foreign("cairo")
except ImportError:
    print("cairo for Python")
"""


@dataclass(frozen=True)
class Finding:
    level: Literal["ok", "note", "broken"]
    fact: str
    cure: str = ""


def examine() -> Iterator[Finding]:
    programs, folders = finding.programs(), finding.settings_folders()
    if not programs and not folders:
        yield Finding("ok", "GIMP was not found. Only the plug-in and XCF files need it.")
    for program in programs:
        yield Finding("ok", f"{program} is at {program.path}.")
    yield from never_started(folders)
    for folder in folders:
        plug_in = installer.plug_in_file(folder)
        if any(os.path.lexists(path) for path in (plug_in, plug_in.with_name(installer.ENGINE_FILE))):
            yield from _examine_plug_in(folder)
        elif astray := _bundles_astray(plug_in):
            fact = f"The bundle is in {astray[0]}, where GIMP does not look."
            yield Finding("broken", fact, f"Move it so that it is {plug_in.parent}, and restart GIMP.")
        else:
            yield Finding("note", f"The plug-in is not installed in {folder.path}.", _INSTALL)


def never_started(folders: list[SettingsFolder]) -> Iterator[Finding]:
    for program in finding.programs():
        if not any(finding.is_used_by(folder, program) for folder in folders):
            yield Finding("note", f"{program} has no settings folder yet.", f"Start it once. {_INSTALL}")


def out_of_reach(folder: SettingsFolder, python: str, package: Path) -> Iterator[Finding]:
    """One for each confined GIMP that uses a folder, and cannot see the engine."""
    for program in _users_of(folder):
        if hidden := [path for path in (Path(python), package) if not program.can_see(path)]:
            yield Finding(
                "broken",
                f"{program} cannot see {os.path.realpath(hidden[0])}, which the engine needs.",
                f"Use gamutmap's bundle, which has its own Python: unpack it in {folder.path / 'plug-ins'}.",
            )


def obstacles(folder: SettingsFolder) -> Iterator[Finding]:
    """What the GIMPs that use a folder lack. One in a sandbox brings all."""
    for program in _users_of(folder):
        if sys.platform in ("darwin", "win32"):
            yield from _examine_own_typelibs(program)
        elif not program.sandbox:
            yield from _examine_gimpfu(program) if folder.is_old else _examine_gi(program)


def _users_of(folder: SettingsFolder) -> list[Program]:
    return [program for program in finding.programs() if finding.is_used_by(folder, program)]


def _bundles_astray(plug_in: Path) -> list[Path]:
    """Unpacking programs add a folder of their own, or a number to a name that is taken."""
    patterns = (f"{depth}/{plug_in.name}" for depth in ("*", "*/*"))
    folders = (path.parent for pattern in patterns for path in sorted(plug_in.parents[1].glob(pattern)))
    return list(filter(launcher.is_bundle, folders))


def _cure(plug_in: Path) -> str:
    return launcher.cure(plug_in.parent) if launcher.is_bundle(plug_in.parent) else _INSTALL


def _examine_plug_in(folder: SettingsFolder) -> Iterator[Finding]:
    plug_in = installer.plug_in_file(folder)
    try:
        python, package = launcher.read_engine(plug_in.parent)
    except (OSError, ValueError, KeyError, TypeError):
        yield Finding("broken", f"{plug_in.with_name(installer.ENGINE_FILE)} is missing or damaged.", _cure(plug_in))
        return
    found = [*_examine_file(folder), *_examine_engine(plug_in, python, package), *obstacles(folder)]
    found += out_of_reach(folder, python, package)
    if all(each.level != "broken" for each in found):
        yield Finding("ok", f"The plug-in is installed in {folder.path}, and its engine answers.")
    yield from found


def _examine_file(folder: SettingsFolder) -> Iterator[Finding]:
    plug_in = installer.plug_in_file(folder)
    try:
        source = plug_in.read_bytes()
        is_whole = source.startswith(b"#!") and "__name__" in compile(source, plug_in, "exec").co_names
    except (OSError, SyntaxError, ValueError):
        is_whole = False
    if not is_whole:
        yield Finding("broken", f"{plug_in} is missing or damaged.", _cure(plug_in))
    elif not os.access(plug_in, os.X_OK):
        yield Finding("broken", f"{plug_in} is not executable, so GIMP skips it.", _INSTALL)
    elif source != installer.plug_in_source(folder):
        yield Finding("note", f"{plug_in} is from another version of gamutmap.", _INSTALL)


def _examine_engine(plug_in: Path, python: str, package: Path) -> Iterator[Finding]:
    if gone := [path for path in (Path(python), package / "__init__.py") if not os.path.isfile(path)]:  # noqa: PTH113
        yield Finding("broken", f"The plug-in in {plug_in.parent} needs {gone[0]}, which is gone.", _cure(plug_in))
    elif failure := _worker_failure(python):
        yield Finding("broken", f"The plug-in in {plug_in.parent} cannot map: {failure}")
    elif package.resolve() != installer.PACKAGE.resolve():
        yield Finding("note", f"The plug-in in {plug_in.parent} uses another gamutmap, in {package}.", _INSTALL)


@cache
def _worker_failure(python: str) -> str | None:
    """Maps one red pixel, just as the plug-in would."""
    red = MapLayer(width=1, height=1, model="rgb", type="uint8", pixels=b"\xff\0\0\xff", options={"target": "coated"})
    try:
        with Worker(python) as worker:
            worker.ask(red)
    except GamutmapError as error:
        return str(error)
    return None


def _examine_gimpfu(program: Program) -> Iterator[Finding]:
    prefix = program.path.resolve().parents[1]
    if not any(any(prefix.glob(f"{libraries}/gimp/2.0/python/gimpfu.py*")) for libraries in ("lib*", "lib/*")):
        yield Finding(
            "broken",
            f"{program} at {program.path} has no Python support, so it cannot run the plug-in.",
            "Install GIMP 3, or the package gimp-python if your system has one. 'gamutmap map' needs neither.",
        )


def _examine_gi(program: Program) -> Iterator[Finding]:
    """The launcher takes the system's Python if the first on PATH has no bindings."""
    first = shutil.which("python3")
    lacks = _lacks(first) if first else _ALL
    if first and "Gimp-3.0" in lacks and "Gimp-3.0" not in (lacks := _lacks(SYSTEM_PYTHON)):
        yield Finding(
            "note",
            f"{first} comes first on PATH and has no GIMP bindings. If {program} is started from this shell, "
            "its own Python plug-ins vanish.",
            "Start GIMP from the desktop's menu, or deactivate the environment first.",
        )
    cure = "Install what is missing. On Debian and Ubuntu: python3-gi, python3-gi-cairo and gir1.2-gimp-3.0."
    if "Gimp-3.0" in lacks:
        yield Finding("broken", f"No Python here has the bindings of {program}, so it runs no Python plug-in.", cure)
    elif lacks:
        yield Finding("broken", f"The Python of {program} lacks {', '.join(lacks)}, which the dialog needs.", cure)


def _lacks(python: str) -> list[str]:
    with suppress(OSError, subprocess.SubprocessError):
        return subprocess.check_output(
            [python, "-I", "-c", _PROBE, *_ALL], stderr=subprocess.DEVNULL, text=True, timeout=60
        ).splitlines()
    return _ALL


def _examine_own_typelibs(program: Program) -> Iterator[Finding]:
    """GIMP's builds for Windows and macOS bring their own Python and typelibs."""
    root = program.path / "Contents" if program.path.suffix == ".app" else program.path.parents[1]
    present = {path.stem for folder in ("lib", "*/lib") for path in root.glob(f"{folder}/girepository-*/*.typelib")}
    if "Gimp-3.0" in present and (lacks := [name for name in _ALL if name not in present]):
        fact = f"{program} at {program.path} lacks the typelibs {', '.join(lacks)}, which the dialog needs."
        yield Finding("broken", fact, "Install GIMP again, with its Python support.")
