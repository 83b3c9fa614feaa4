"""Finds what would keep the plug-in from working. This runs in the product's Python, not GIMP's."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from ..editor.client import Worker
from ..editor.protocol import MapLayer
from ..errors import GamutmapError
from . import finding, install
from .finding import Program, SettingsFolder
from .launcher import SYSTEM_PYTHON

_INSTALL = "Run 'gamutmap gimp install', and restart GIMP."
# Flatpak puts its own files in these.
_HIDDEN_FROM_FLATPAK = ("/usr", "/bin", "/lib", "/lib64", "/etc", "/app", "/tmp")


@dataclass(frozen=True)
class Finding:
    level: Literal["ok", "note", "broken"]
    fact: str
    cure: str = ""


def examine() -> Iterator[Finding]:
    programs, folders = finding.programs(), finding.settings_folders()
    if not programs and not folders:
        yield Finding("ok", "GIMP was not found. Only the filter needs it.")
    for program in programs:
        yield Finding("ok", f"{program} is at {program.path}.")
    yield from never_started(folders)
    for folder in folders:
        plug_in = install.plug_in_file(folder)
        if any(os.path.lexists(path) for path in (plug_in, plug_in.with_name(install.ENGINE_FILE))):
            yield from _examine_plug_in(folder)
        else:
            yield Finding("note", f"The plug-in is not installed in {folder.path}.", _INSTALL)


def never_started(folders: list[SettingsFolder]) -> Iterator[Finding]:
    for program in finding.programs():
        if not any(finding.is_used_by(folder, program) for folder in folders):
            yield Finding("note", f"{program} has no settings folder yet.", f"Start it once. {_INSTALL}")


def obstacles(folder: SettingsFolder, python: str) -> Iterator[Finding]:
    """What stands in the way on the side of the GIMPs that use a folder. Those of macOS and Windows bring all."""
    if sys.platform in ("darwin", "win32"):
        return
    for program in finding.programs():
        if not finding.is_used_by(folder, program):
            continue
        if program.is_flatpak:
            yield from _examine_flatpak(program, python)
        elif folder.is_old:
            yield from _examine_gimpfu(program)
        else:
            yield from _examine_gi(program)


def _examine_plug_in(folder: SettingsFolder) -> Iterator[Finding]:
    plug_in = install.plug_in_file(folder)
    engine_file = plug_in.with_name(install.ENGINE_FILE)
    try:
        engine = json.loads(engine_file.read_bytes())
        python, package = os.fspath(engine["python"]), Path(engine["package"])
    except (OSError, ValueError, KeyError, TypeError):
        yield Finding("broken", f"{engine_file} is missing or damaged.", _INSTALL)
        return
    found = [*_examine_file(folder), *_examine_engine(plug_in, python, package), *obstacles(folder, python)]
    if all(each.level != "broken" for each in found):
        yield Finding("ok", f"The plug-in is installed in {folder.path}, and its engine answers.")
    yield from found


def _examine_file(folder: SettingsFolder) -> Iterator[Finding]:
    plug_in = install.plug_in_file(folder)
    try:
        source = plug_in.read_bytes()
        is_whole = source.startswith(b"#!") and "__name__" in compile(source, plug_in, "exec").co_names
    except (OSError, SyntaxError, ValueError):
        is_whole = False
    if not is_whole:
        yield Finding("broken", f"{plug_in} is missing or damaged.", _INSTALL)
    elif not os.access(plug_in, os.X_OK):
        yield Finding("broken", f"{plug_in} is not executable, so GIMP skips it.", _INSTALL)
    elif source != install.plug_in_source(folder):
        yield Finding("note", f"{plug_in} is from another version of gamutmap.", _INSTALL)


def _examine_engine(plug_in: Path, python: str, package: Path) -> Iterator[Finding]:
    if gone := [path for path in (Path(python), package / "__init__.py") if not os.path.isfile(path)]:  # noqa: PTH113
        yield Finding("broken", f"The plug-in in {plug_in.parent} needs {gone[0]}, which is gone.", _INSTALL)
    elif failure := _worker_failure(python):
        yield Finding("broken", f"The plug-in in {plug_in.parent} cannot map: {failure}")
    elif package.resolve() != install.PACKAGE.resolve():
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


def _examine_flatpak(program: Program, python: str) -> Iterator[Finding]:
    real = Path(os.path.realpath(python))
    if any(real.is_relative_to(hidden) for hidden in _HIDDEN_FROM_FLATPAK):
        yield Finding(
            "broken",
            f"{program} cannot see {real}, the Python that gamutmap runs on.",
            "Install gamutmap with a self-contained Python under your home folder, as 'uv tool install "
            f"--managed-python' does. {_INSTALL}",
        )


def _examine_gimpfu(program: Program) -> Iterator[Finding]:
    prefix = program.path.resolve().parents[1]
    if not any(any(prefix.glob(f"{libraries}/gimp/2.0/python/gimpfu.py*")) for libraries in ("lib*", "lib/*")):
        yield Finding(
            "broken",
            f"{program} at {program.path} has no Python support, so it cannot run the plug-in.",
            "Install GIMP 3, or the package gimp-python if your system has one. 'gamutmap map' needs neither.",
        )


def _examine_gi(program: Program) -> Iterator[Finding]:
    first = shutil.which("python3")
    if first and _has_gi(first):
        return
    if first and _has_gi(SYSTEM_PYTHON):
        yield Finding(
            "note",
            f"{first} comes first on PATH and has no GIMP bindings. If {program} is started from this shell, "
            "its own Python plug-ins vanish.",
            "Start GIMP from the desktop's menu, or deactivate the environment first.",
        )
    else:
        yield Finding(
            "broken",
            f"No Python here has the bindings of {program}, so it runs no Python plug-in.",
            "Install them. On Debian and Ubuntu they are python3-gi, python3-gi-cairo and gir1.2-gimp-3.0.",
        )


def _has_gi(python: str) -> bool:
    try:
        probe = [python, "-I", "-c", "import gi; gi.require_version('Gimp', '3.0')"]
        return subprocess.run(probe, capture_output=True, timeout=60).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False
