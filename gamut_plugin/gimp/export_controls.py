"""What the dialog adds for an export: the kind of file, and its name."""

from pathlib import Path
from typing import Any

from ..options import DECLARED
from . import printers, widgets
from .libgtk import Gio, Gtk

_ADVICE = {
    "device": "The printer's own values. Print them with colour management off.",
    "rgb": "Have the lab convert it as relative colorimetric, with black point compensation.",
}
_SPACES = {"": "The image's own", "sRGB": "sRGB", "AdobeRGB": "Adobe RGB", "ProPhoto": "ProPhoto RGB"}


def file_kind(config: Any) -> Any:
    result, advice = widgets.option_editor(config, DECLARED["result"]), widgets.small_print()
    grid = Gtk.Grid(row_spacing=4, column_spacing=12)
    spaces = widgets.menu(_SPACES)

    def offer_space(*_: object) -> None:
        """A preset may name any profile. Choosing it is left to the binding, or each would wake the other for ever."""
        if (space := config.get_property("rgb-space") or "") not in [row[1] for row in spaces.get_model()]:
            spaces.append(space, Path(space).name)

    config.connect("notify::rgb-space", offer_space)
    offer_space()
    config.bind_property("rgb-space", spaces, "active-id", widgets.BOTH_WAYS)
    menus = {"rgb-space": spaces, "depth": widgets.option_editor(config, DECLARED["depth"])}
    for place, (name, menu) in enumerate(menus.items()):
        grid.attach(widgets.label_for(menu, config.find_property(name).nick), 0, place, 1, 1)
        grid.attach(menu, 1, place, 1, 1)

    def follow(*_: object) -> None:
        chosen = config.get_property("result")
        advice.set_text(_ADVICE[chosen])
        menus["rgb-space"].set_sensitive(chosen == "rgb")
        if chosen != "rgb":
            config.set_property("rgb-space", "")

    config.connect("notify::result", follow)
    follow()
    return widgets.column(widgets.heading_for(result, config.find_property("result").nick), result, advice, grid)


def choose_file(parent: Any, image: Any, config: Any) -> bool:
    """Offers the command line's name for it, beside the original. False means Cancel."""
    chooser = Gtk.FileChooserNative.new("Name the Print File", parent, Gtk.FileChooserAction.SAVE, "_Export", None)
    chooser.set_do_overwrite_confirmation(True)
    source = image.get_file() or image.get_imported_file()
    if (beside := source or config.get_property("file")) and beside.get_path():
        chooser.set_current_folder(str(Path(beside.get_path()).parent))
    printer = printers.short_name(config.get_property("target"))
    chooser.set_current_name(f"{Path(source.get_basename()).stem if source else 'Untitled'}-{printer}.tif")
    try:
        while chooser.run() == Gtk.ResponseType.ACCEPT:
            path = Path(chooser.get_filename())
            if not path.suffix:
                path = path.with_suffix(".tif")
                if path.exists() and not widgets.confirm(parent, f"Replace {path.name}?", "_Replace"):
                    continue
            config.set_property("file", Gio.File.new_for_path(str(path)))
            config.set_property("force", True)
            return True
        return False
    finally:
        chooser.destroy()
