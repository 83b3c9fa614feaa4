#!/usr/bin/env python3
"""The file that GIMP runs. `gamutmap gimp install` copies it to the plug-ins folder, with `engine.json` beside it.
A bundle has the same two files, with paths that start from their own folder.

The filter itself is loaded from the installed package, so an upgrade takes effect without a new copy. Old copies
therefore go on calling `gamut_plugin.gimp.plug_in.main(python)`, which must stay as it is.
"""

import importlib
import importlib.util
import json
import os
import sys
from pathlib import Path
from typing import Any

SYSTEM_PYTHON = "/usr/bin/python3"
MENUS = {
    "python-fu-gamut-map": ("<Image>/Colors", "_Gamut Map for Print..."),
    "python-fu-gamut-export": ("<Image>/File/[Export]", "Export for Pri_nt..."),
    "python-fu-gamut-prepare": ("<Image>/File/[Export]", "Prepare Files for Print..."),
}


def main() -> None:
    # GIMP takes the first python3 on PATH, which has no gi if GIMP was started from an active environment.
    if not importlib.util.find_spec("gi") and sys.executable != SYSTEM_PYTHON and Path(SYSTEM_PYTHON).exists():
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    folder = Path(__file__).absolute().parent
    try:
        python, package = read_engine(folder)
        load_package(package)
        plug_in = importlib.import_module("gamut_plugin.gimp.plug_in")
    except Exception as error:
        offer_explanation(f"gamutmap is missing or damaged: {error}. {cure(folder)}")
    else:
        plug_in.main(python)


def read_engine(folder: Path) -> tuple[str, Path]:
    """The Python and the package that the plug-in in a folder uses."""
    engine = json.loads((folder / "engine.json").read_text(encoding="utf-8"))
    return str(folder / engine["python"]), folder / engine["package"]


def is_bundle(folder: Path) -> bool:
    return (folder / "engine").is_dir()


def cure(folder: Path) -> str:
    if is_bundle(folder):
        return f"Delete {folder}, unpack gamutmap's bundle in its place, and restart GIMP."
    return "Install gamutmap again, run 'gamutmap gimp install', and restart GIMP."


def load_package(folder: Path) -> None:
    """Imports our package alone. Its neighbours are built for another Python, and must stay off `sys.path`."""
    spec = importlib.util.spec_from_file_location("gamut_plugin", folder / "__init__.py")
    assert spec and spec.loader
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])


def offer_explanation(message: str) -> None:
    """Keeps the filter in the menu, where it says what is wrong. Otherwise it would vanish without a word."""
    import gi

    gi.require_version("Gimp", "3.0")
    from gi.repository import Gimp, GLib, GObject

    def explain(procedure: Any, *arguments: object) -> Any:
        return procedure.new_return_values(Gimp.PDBStatusType.EXECUTION_ERROR, GLib.Error(message))

    class MissingGamutmap(Gimp.PlugIn):  # type: ignore[misc]
        def do_set_i18n(self, name: str) -> bool:
            return False

        def do_init_procedures(self) -> list[str]:
            return list(MENUS)

        def do_create_procedure(self, name: str) -> Any:
            procedure = Gimp.ImageProcedure.new(self, name, Gimp.PDBProcType.PLUGIN, explain, None)
            procedure.set_image_types("*")
            procedure.set_sensitivity_mask(Gimp.ProcedureSensitivityMask.ALWAYS)
            (menu, label), flags = MENUS[name], GObject.ParamFlags.READWRITE
            procedure.set_menu_label(label)
            procedure.add_menu_path(menu)
            procedure.add_string_argument("target", "Printer", "The printer", "", flags)
            if name.endswith("export"):
                procedure.add_file_argument("file", "File", "The file", Gimp.FileChooserAction.SAVE, True, None, flags)
            return procedure

    Gimp.main(MissingGamutmap.__gtype__, sys.argv)


if __name__ == "__main__":
    main()
