"""The windows about the print file: the one that names it, and the one that says how to print it."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...editor.client import Worker
from ...editor.protocol.images import CheckExport
from ...errors import GamutmapError
from ..libgimp import GLib
from ..libgtk import Gio, Gtk
from ..procedures import arguments, image_reading, originals, printers
from . import widgets

_SUFFIXES = {"": ".tif", "jpeg": ".jpg"}
"""Where it is not the format's name."""
_ENDINGS = ".tif", ".tiff", ".png", ".jpg", ".jpeg", ".pdf"


def choose(parent: Any, python: str, image: Any, config: Any) -> bool:
    """Sets the export's file. False means Cancel."""
    if path := ask_for_file(parent, python, image, config):
        config.set_property("file", Gio.File.new_for_path(str(path)))
        config.set_property("force", False)
    return bool(path)


def ask_for_file(
    parent: Any, python: str, image: Any, config: Any, original: Path | None = None, ending: str = ""
) -> Path | None:
    """Offers the command line's name for it, beside the image's file, or beside `original` if there is no image."""
    if image and (source := image_reading.source_of(image)):
        original = Path(source.get_path() or source.get_basename())
    last = config.find_property("file") and (file := config.get_property("file")) and file.get_path()
    beside = original if original and original.is_absolute() else last
    folder = Path(beside).parent if beside else Path(GLib.get_home_dir())
    name = usual_name(stem_of(original) if original else "Untitled", config, ending)
    suffix = Path(name).suffix
    with Worker(python) as worker:  # It loads while the user types.
        while path := ask_for_name(parent, folder, name, suffix):
            if _may_write(parent, worker, image, config, path):
                return path
            folder, name = path.parent, path.name
    return None


def stem_of(path: Path) -> str:
    """A compressed XCF has two endings."""
    return path.stem.removesuffix(".xcf")


def usual_name(stem: str, config: Any, ending: str = "") -> str:
    printer, kind = printers.short_name(config.get_property("target")), config.get_property("format") or ""
    return f"{stem}-{printer}{ending}{_SUFFIXES.get(kind, f'.{kind}')}"


def ask_for_name(parent: Any, folder: Path, name: str, suffix: str) -> Path | None:
    """With a new chooser each time, as one that is shown again has forgotten its folder."""
    chooser = Gtk.FileChooserNative.new("Name the Print File", parent, Gtk.FileChooserAction.SAVE, "_Save", None)
    chooser.set_current_folder(str(folder))
    chooser.set_current_name(name)
    try:
        if chooser.run() != Gtk.ResponseType.ACCEPT:
            return None
        # A name such as "Vol. 2" has a dot and no ending.
        path = Path(chooser.get_filename())
        return path if path.suffix.lower() in _ENDINGS else path.with_name(path.name + suffix)
    finally:
        chooser.destroy()


def _may_write(parent: Any, worker: Worker, image: Any, config: Any, path: Path) -> bool:
    """Only an earlier print file is replaced, as GIMP forgets where an image came from once it is saved."""
    try:
        if image:
            originals.refuse(image, str(path))
        worker.ask(CheckExport(path=str(path), options=asdict(arguments.read_options(config))))
    except GamutmapError as error:
        widgets.complain(parent, error)
        return False
    return not path.exists() or widgets.confirm(parent, f"Replace the print file '{path.name}'?", "_Replace")
