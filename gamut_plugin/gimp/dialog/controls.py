"""The controls that say how to map. They only edit the arguments, so people and scripts share one way of mapping."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from ...options import DECLARED, METHODS, Options
from ...options.parameters import Value
from ..libgimp import Babl, Gimp
from ..libgtk import Gtk
from ..procedures import arguments
from . import widgets


def strength_slider(config: Any) -> Any:
    adjustment = widgets.argument_range(config, DECLARED["strength"])
    scale = Gtk.Scale(adjustment=adjustment, draw_value=False, round_digits=0, hexpand=True)
    for value, word in ((0, "Plain"), (100, "Normal"), (200, "Most")):
        scale.add_mark(value, Gtk.PositionType.BOTTOM, f"<small>{word}</small>")
    number = Gtk.SpinButton(adjustment=adjustment, numeric=True, valign=Gtk.Align.START, activates_default=True)
    box = widgets.column(widgets.heading_for(number, "S_trength"), widgets.row(scale, number))
    box.set_tooltip_text("At 0, one colour always prints alike. Higher keeps more texture where colours do not fit")
    return box


class InkLimitControl:
    """It shows the figure that is in force, which is the profile's until the user lowers it. Only a press has it."""

    def __init__(self, config: Any) -> None:
        self._config, self._option = config, DECLARED["ink_limit"]
        self._none = arguments.as_argument(self._option, None)
        self._put_by: float | None = None
        self._number = widgets.without_wheel(Gtk.SpinButton.new_with_range(100, self._none, 5))
        self._number.set_properties(activates_default=True, tooltip_text=self._option.help)
        self._typing = self._number.connect("value-changed", self._edit)
        self._own = Gtk.Label(opacity=widgets.DIM)
        self.widget = widgets.row(
            widgets.label_for(self._number, self._option.label), self._number, self._own, spacing=8
        )
        self.widget.show_all()
        self.widget.set_properties(no_show_all=True, visible=False)
        config.connect("notify::ink-limit", lambda *_: self._follow())
        self._follow()

    def set_profiles_own(self, own: float | None) -> None:
        """Without one, a lowered limit is put by until there is a press again."""
        asked = self._config.get_property("ink-limit")
        self.widget.set_visible(own is not None)
        if own is None:
            if asked != self._none:
                self._put_by = asked
                self._config.set_property("ink-limit", self._none)
            return
        if self._put_by and asked == self._none:
            self._config.set_property("ink-limit", self._put_by)
        self._put_by = None
        self._own.set_text(f"Profile: {own:.0f} %")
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
    entry = widgets.option_editor(config, DECLARED["pin"])

    def begin() -> None:
        colour = Gimp.context_get_foreground().get_bytes(Babl.format("R'G'B' u8")).get_data()
        entry.set_text("; ".join(filter(None, [entry.get_text().strip("; "), f"#{colour.hex().upper()}="])))
        entry.grab_focus_without_selecting()
        entry.set_position(-1)

    return widgets.row(entry, widgets.icon_button("list-add", "Pin GIMP's foreground colour, and type its inks", begin))


def fold(config: Any, title: str, names: Iterable[str], *children: Any) -> Any:
    """An expander for those arguments. Its title counts those that are set, as they are remembered out of sight."""
    options, body = [DECLARED[name.replace("-", "_")] for name in names], widgets.column(*children)
    body.set_margin_top(6)
    expander = Gtk.Expander(use_underline=True)
    expander.add(body)

    def count(*_: object) -> None:
        changed = sum(not arguments.is_default(config, option) for option in options)
        expander.set_label(title + f" ({changed} set)" * bool(changed))

    config.connect("notify", count)
    count()
    return expander


class MethodChooser:
    """Every method, with its settings."""

    def __init__(self, config: Any, form: widgets.Form) -> None:
        self._config, self._row, self._is_editing = config, form.row, False
        self._methods = widgets.menu({name: name for name in METHODS})
        self._methods.connect("changed", self._pick)
        self._summary = widgets.small_print()
        self._settings = Gtk.Grid(row_spacing=4, column_spacing=12)
        self.widget = widgets.column(self._row("_Method", self._methods), self._summary, self._settings)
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
            editor = widgets.setting_editor(parameter, value, partial(self._edit, parameter.name))
            self._settings.attach(self._row(parameter.name.replace("-", " ").capitalize(), editor), 0, place, 1, 1)
        self._settings.show_all()

    def _edit(self, name: str, value: Value) -> None:
        self._is_editing = True
        arguments.write_options(self._config, self._chosen().changed(settings={name: value}), [DECLARED["settings"]])
        self._is_editing = False

    def _chosen(self) -> Options:
        return Options().changed(**{name: self._config.get_property(name) for name in ("method", "settings")})
