"""The controls of single options that need more than their kind's usual editor."""

import re
from functools import partial
from pathlib import Path
from typing import Any

from ...options import DECLARED, METHODS, Options
from ...options.kinds import Choice
from ...options.parameters import Value
from ..libgimp import Babl, Gimp
from ..libgtk import Gtk
from ..procedures import arguments
from . import editors, widgets

_SPACES = {"sRGB": "sRGB", "AdobeRGB": "Adobe RGB", "ProPhoto": "ProPhoto RGB"}
_ANCHORS = {"": "The middle", "auto": "The main subject"} | {
    side: f"The {side}" for side in ("top", "bottom", "left", "right")
}
_RESOLUTIONS = 150, 240, 300, 360, 600, 720, 1200
_KEEP_PIXELS = "Do not resample"


class InkLimitControl:
    """It shows the figure that is in force, which is the profile's until the user lowers it. Only a press has it."""

    def __init__(self, config: Any, form: widgets.Form) -> None:
        self._config, self._option = config, DECLARED["ink_limit"]
        self._none = arguments.as_argument(self._option, None)
        self._put_by: float | None = None
        self._number = widgets.without_wheel(Gtk.SpinButton.new_with_range(100, self._none, 5))
        self._typing = self._number.connect("value-changed", self._edit)
        self._own = Gtk.Label(opacity=widgets.DIM, tooltip_text="The limit that the printer's profile keeps to")
        self.widget = form.row(self._option.label, widgets.row(self._number, self._own))
        config.connect("notify::ink-limit", lambda *_: self._follow())
        self._follow()

    def set_profiles_own(self, own: float | None) -> None:
        """Without one, a lowered limit is put by until there is a press again."""
        asked = self._config.get_property("ink-limit")
        if own is None:
            if asked != self._none:
                self._put_by = asked
                self._config.set_property("ink-limit", self._none)
            return
        if self._put_by and asked == self._none:
            self._config.set_property("ink-limit", self._put_by)
        self._put_by = None
        self._own.set_text(f"% (profile: {own:.0f} %)")
        if round(own) != self._number.get_range().max:
            with self._number.handler_block(self._typing):
                self._number.set_range(100, round(own))
            self._follow()

    def _follow(self) -> None:
        with self._number.handler_block(self._typing):
            self._number.set_value(self._config.get_property("ink-limit"))

    def _edit(self, number: Any) -> None:
        is_lower = number.get_value() < number.get_range().max
        self._config.set_property("ink-limit", number.get_value() if is_lower else self._none)


def pins(config: Any) -> Any:
    """The text of the pins, with a button that begins one for the colour that GIMP's picker has taken."""
    entry = editors.option_editor(config, DECLARED["pin"])
    entry.set_placeholder_text("#0047FF=100,65,0,0")

    def begin() -> None:
        colour = Gimp.context_get_foreground().get_bytes(Babl.format("R'G'B' u8")).get_data()
        entry.set_text("; ".join(filter(None, [entry.get_text().strip("; "), f"#{colour.hex().upper()}="])))
        entry.grab_focus_without_selecting()
        entry.set_position(-1)

    return widgets.row(entry, widgets.icon_button("list-add", "Pin GIMP's foreground colour, and type its inks", begin))


def anchors(config: Any) -> Any:
    if config.get_property("anchor") == "centre":
        config.set_property("anchor", "")
    return editors.argument_menu(config, "anchor", _ANCHORS, lambda point: f"As dragged ({point.replace(',', ', ')})")


def spaces(config: Any, name: str) -> Any:
    """A preset may name any profile."""
    return editors.argument_menu(config, name, {"": "The picture's own"} | _SPACES, lambda path: Path(path).name)


def file_types(config: Any) -> Any:
    """A TIFF is what no choice gives, and so a preset that is saved here need not insist on one."""
    kind = DECLARED["format"].kind
    assert isinstance(kind, Choice)
    editors.watch(config, "format", lambda name: name == "tiff" and config.set_property("format", ""))
    return editors.argument_menu(config, "format", {key * (key != "tiff"): each for key, each in kind.labels.items()})


def resolutions(config: Any) -> Any:
    """A menu of the usual ones, in which any other can be typed."""
    menu, none = widgets.without_wheel(Gtk.ComboBoxText.new_with_entry()), arguments.as_argument(DECLARED["dpi"], None)
    widgets.refill(menu, {label: label for label in (_KEEP_PIXELS, *(f"{dpi} dpi" for dpi in _RESOLUTIONS))})
    entry = menu.get_child()
    entry.set_properties(width_chars=8, hexpand=True)

    def typed() -> float:
        number = re.match(r" *([0-9]+(?:[.,][0-9]+)?)", entry.get_text())
        return float(number[1].replace(",", ".")) if number else none

    def show(*_: object) -> None:
        dpi = config.get_property("dpi")
        with entry.handler_block(typing):
            entry.set_text(_KEEP_PIXELS if dpi == none else f"{dpi:g} dpi")

    typing = entry.connect("changed", lambda _: config.set_property("dpi", typed()))
    show()
    config.connect("notify::dpi", lambda *_: None if config.get_property("dpi") == typed() else show())
    entry.connect("focus-out-event", show)
    return menu


class MethodChooser:
    """Every method, with its settings."""

    def __init__(self, config: Any, form: widgets.Form) -> None:
        self._config, self._row, self._is_editing = config, form.row, False
        self._methods = widgets.menu({name: name for name in METHODS})
        self._methods.connect("changed", self._pick)
        self._methods.set_tooltip_text("The default, auto, suits every picture. The others are published methods")
        self._summary = widgets.small_print()
        self._settings = Gtk.Grid(row_spacing=4, column_spacing=12)
        self.widget = widgets.column(self._row(DECLARED["method"].label, self._methods), self._summary, self._settings)
        config.connect("notify::method", lambda *_: self._follow())
        config.connect("notify::settings", lambda *_: self._follow())
        self._follow()

    def _pick(self, menu: Any) -> None:
        if (name := menu.get_active_id()) != self._config.get_property("method"):
            with self._config.freeze_notify():
                self._config.set_property("settings", "")
                self._config.set_property("method", name)

    def _follow(self) -> None:
        if self._is_editing:
            return
        options = self._chosen()
        method = METHODS[options.method]
        self._methods.set_active_id(method.name)
        self._summary.set_text(method.summary)
        for child in self._settings.get_children():
            child.destroy()
        for place, parameter in enumerate(method.parameters):
            value = options.settings[parameter.name]
            editor = editors.setting_editor(parameter, value, partial(self._edit, parameter.name))
            self._settings.attach(self._row(parameter.name.replace("-", " ").capitalize(), editor), 0, place, 1, 1)
        self._settings.show_all()

    def _edit(self, name: str, value: Value) -> None:
        self._is_editing = True
        arguments.write_options(self._config, self._chosen().changed(settings={name: value}), [DECLARED["settings"]])
        self._is_editing = False

    def _chosen(self) -> Options:
        return Options().changed(**{name: self._config.get_property(name) for name in ("method", "settings")})
