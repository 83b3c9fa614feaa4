"""What the dialog adds for an export: the page, and the kind of file."""

from pathlib import Path
from typing import Any

from ...options import DECLARED
from ...options.kinds import Choice
from ..libgtk import Gtk
from . import controls, widgets

PAGE = [option.name for option in DECLARED.values() if option.stage == "page"]
ONLY_FOR = {"rgb-space": ("result", "rgb"), "pdf-x": ("format", "pdf")}
"""Arguments that count only while another has this value."""
_OWN_SIZE = "The image's own"
_SIZES = "A5", "A4", "A3", "A3+", "A2", "letter", "tabloid", "10x15cm", "13x18cm", "4x6in", "5x7in", "8x10in", "6x9in"
_SPACES = {"": "The image's own", "sRGB": "sRGB", "AdobeRGB": "Adobe RGB", "ProPhoto": "ProPhoto RGB"}


class PageControls:
    def __init__(self, config: Any) -> None:
        sizes = widgets.without_wheel(Gtk.ComboBoxText.new_with_entry())
        widgets.refill(sizes, {size: size for size in (_OWN_SIZE, *_SIZES)})
        entry = sizes.get_child()
        entry.set_properties(placeholder_text=_OWN_SIZE, tooltip_text=DECLARED["size"].help)
        config.bind_property("size", entry, "text", widgets.BOTH_WAYS)
        sizes.connect("changed", lambda _: sizes.get_active_id() == _OWN_SIZE and entry.set_text(""))
        self.printed_size = widgets.small_print()
        form, names = widgets.Form(config), [name for name in PAGE if name != "size"]
        rows = [form.option_row(option) for option in DECLARED.values() if option.name in names]
        more = controls.fold(config, "_Border, bleed and sharpening", names, *rows)
        self.widget = widgets.column(widgets.heading_for(entry, "Si_ze"), sizes, self.printed_size, more)


def file_kind(config: Any) -> Any:
    result, kinds = widgets.option_editor(config, DECLARED["result"]), DECLARED["format"].kind
    assert isinstance(kinds, Choice)

    def follow(*_: object) -> None:
        """A TIFF is what no choice gives, and so a preset that is saved here need not insist on one."""
        if config.get_property("format") == "tiff":
            config.set_property("format", "")
        for name, (other, value) in ONLY_FOR.items():
            if config.get_property(name) and config.get_property(other) != value:
                config.set_property(name, "")

    config.connect("notify", follow)
    labels = {"" if key == "tiff" else key: label for key, label in kinds.labels.items()}
    kind = widgets.Form(config).row(
        config.find_property("format").nick, widgets.argument_menu(config, "format", labels)
    )
    return widgets.column(widgets.heading_for(result, config.find_property("result").nick), result, kind)


def rgb_spaces(config: Any) -> Any:
    spaces = widgets.menu(_SPACES)

    def offer_space(*_: object) -> None:
        """A preset may name any profile. Choosing it is left to the binding, or each would wake the other for ever."""
        if (space := config.get_property("rgb-space") or "") not in [row[1] for row in spaces.get_model()]:
            spaces.append(space, Path(space).name)

    config.connect("notify::rgb-space", offer_space)
    offer_space()
    config.bind_property("rgb-space", spaces, "active-id", widgets.BOTH_WAYS)
    return spaces
