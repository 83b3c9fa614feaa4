"""The windows about the print file: the one that names it, and the one that says how to print it."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...editor.client import Worker
from ...editor.protocol import CheckExport
from ...errors import GamutmapError
from ..libgimp import GLib
from ..libgtk import Gio, Gtk
from ..procedures import arguments, originals, printers
from . import widgets

_SUFFIXES = {"": ".tif", "jpeg": ".jpg"}
"""Where it is not the format's name."""


def choose(parent: Any, python: str, image: Any, config: Any) -> bool:
    """Offers the command line's name for it, beside the original. False means Cancel."""
    source = image.get_file() or image.get_imported_file()
    beside = (file := source or config.get_property("file")) and file.get_path()
    printer, kind = printers.short_name(config.get_property("target")), config.get_property("format") or ""
    suffix = _SUFFIXES.get(kind, f".{kind}")
    name = f"{Path(source.get_basename()).stem if source else 'Untitled'}-{printer}{suffix}"
    folder = Path(beside).parent if beside else Path(GLib.get_home_dir())
    with Worker(python) as worker:  # It loads while the user types.
        while path := _ask_for_name(parent, folder, name):
            path = path if path.suffix else path.with_suffix(suffix)
            if _may_write(parent, worker, image, config, path):
                config.set_property("file", Gio.File.new_for_path(str(path)))
                config.set_property("force", False)
                return True
            folder, name = path.parent, path.name
    return False


def _ask_for_name(parent: Any, folder: Path, name: str) -> Path | None:
    """With a new chooser each time, as one that is shown again has forgotten its folder."""
    chooser = Gtk.FileChooserNative.new("Name the Print File", parent, Gtk.FileChooserAction.SAVE, "_Export", None)
    chooser.set_current_folder(str(folder))
    chooser.set_current_name(name)
    try:
        return Path(chooser.get_filename()) if chooser.run() == Gtk.ResponseType.ACCEPT else None
    finally:
        chooser.destroy()


def _may_write(parent: Any, worker: Worker, image: Any, config: Any, path: Path) -> bool:
    """Only an earlier print file is replaced, as GIMP forgets where an image came from once it is saved."""
    try:
        originals.refuse(image, str(path))
        worker.ask(CheckExport(path=str(path), options=asdict(arguments.read_options(config))))
    except GamutmapError as error:
        widgets.complain(parent, error)
        return False
    return not path.exists() or widgets.confirm(parent, f"Replace the print file '{path.name}'?", "_Replace")
