"""Puts the plug-in in GIMP's settings folders, and takes it out. This runs in the product's Python, not GIMP's."""

import json
import os
import sys
from contextlib import suppress
from pathlib import Path

from ...editor import finding
from ...editor.finding import SettingsFolder
from ...errors import GamutmapError
from ...runtime.atomic import replacing

PLUG_IN_NAME = "gamutmap"
ENGINE_FILE = "engine.json"
PACKAGE = Path(__file__).absolute().parents[2]


def install(config_dir: Path | None = None) -> list[Path]:
    """Installs the plug-in in one settings folder, or in each that is found. Gives each plug-in's file."""
    return [_install_in(folder) for folder in _chosen(config_dir) or _first_folders()]


def uninstall(config_dir: Path | None = None) -> list[Path]:
    """Removes what `install` wrote and nothing else. Gives the file of each plug-in that was there."""
    return [plug_in for plug_in in map(plug_in_file, _chosen(config_dir)) if _remove(plug_in)]


def plug_in_file(folder: SettingsFolder) -> Path:
    # GIMP skips a plug-in whose folder has another name.
    return folder.path / "plug-ins" / PLUG_IN_NAME / f"{PLUG_IN_NAME}.py"


def plug_in_source(folder: SettingsFolder) -> bytes:
    source = PACKAGE / ("compat/plug_in_2_10.py" if folder.is_old else "gimp/install/launcher.py")
    return source.read_text(encoding="utf-8").encode()


def _chosen(config_dir: Path | None) -> list[SettingsFolder]:
    return [SettingsFolder.at(config_dir)] if config_dir else finding.settings_folders()


def _first_folders() -> list[SettingsFolder]:
    """Those that GIMP will use when it first runs.

    They are made only if there are no others: a new GIMP that finds its folder does not take over the old settings.
    """
    versions = sorted({program.version for program in finding.programs()}) or ["3.0"]
    return [SettingsFolder.at(finding.settings_parents()[0] / version) for version in versions]


def _install_in(folder: SettingsFolder) -> Path:
    plug_in = plug_in_file(folder)
    # The interpreter's path is not resolved: in an environment it is a link to a Python without our packages.
    paths = {"python": Path(sys.executable), "package": PACKAGE}
    if not folder.is_old and PACKAGE.resolve().is_relative_to(own := plug_in.parent.resolve()):
        # This is a bundle in its own place, which must still survive a move.
        paths = {name: Path(os.path.relpath(path.resolve(), own)) for name, path in paths.items()}
    engine = {"format": 1} | {name: str(path) for name, path in paths.items()}
    try:
        plug_in.parent.mkdir(parents=True, exist_ok=True)
        _replace(plug_in.with_name(ENGINE_FILE), json.dumps(engine, indent=2).encode() + b"\n", 0o644)
        _replace(plug_in, plug_in_source(folder), 0o755)  # GIMP skips one that is not executable.
    except OSError as error:
        raise GamutmapError(
            f"the plug-in cannot be written in {plug_in.parent}: {error.strerror}. Name GIMP's settings folder with "
            "--dir. It holds the first folder listed in GIMP under Edit > Preferences > Folders > Plug-ins."
        ) from error
    return plug_in


def _replace(path: Path, content: bytes, mode: int) -> None:
    with replacing(path) as file:
        file.write(content)
    path.chmod(mode)


def _remove(plug_in: Path) -> bool:
    try:
        ours = [path for path in (plug_in, plug_in.with_name(ENGINE_FILE)) if path.is_file()]
        for path in ours:
            path.unlink()
    except OSError as error:
        raise GamutmapError(
            f"the plug-in cannot be removed from {plug_in.parent}: {error.strerror}. Close GIMP and delete that folder."
        ) from error
    with suppress(OSError):  # The folder stays if the user keeps anything in it.
        plug_in.parent.rmdir()
    return bool(ours)
