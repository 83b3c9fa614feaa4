"""A control for each kind of option. It only edits the procedure's argument, so people and scripts share one path."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from ...editor.wording import sentence, tooltip_of
from ...options.declared import Option
from ...options.kinds import Choice, Number, Switch
from ...options.lengths import Length
from ...options.parameters import Parameter, Value
from ..libgtk import Gtk
from . import widgets
from .length_controls import length_editor

_SHORT = 20
"""So many letters fit in a menu beside its label."""


def watch(config: Any, name: str, follow: Callable[[Any], object]) -> None:
    """Calls `follow` with the argument's value, now and at each change."""
    config.connect(f"notify::{name}", lambda *_: follow(config.get_property(name)))
    follow(config.get_property(name))


def argument_menu(config: Any, name: str, labels: Mapping[str, str], other: Callable[[str], str] | None = None) -> Any:
    """With `other`, a value that is not on the menu joins it under that label."""
    menu = widgets.menu(labels)
    picking = menu.connect("changed", lambda _: config.set_property(name, menu.get_active_id()))

    def follow(value: str | None) -> None:
        with menu.handler_block(picking):
            if (value := value or "") == menu.get_active_id():
                return
            if len(menu.get_model()) > len(labels):
                menu.remove(len(labels))
            if other and value not in labels:
                menu.append(value, other(value))
            menu.set_active_id(value)

    if not other and config.get_property(name) not in labels:
        config.set_property(name, next(iter(labels)))
    watch(config, name, follow)
    return menu


def argument_buttons(config: Any, option: Option) -> Any:
    assert isinstance(option.kind, Choice)
    choices = widgets.Choices(option.kind.labels, lambda key: config.set_property(option.name, key))
    watch(config, option.name, choices.show_choice)
    return choices.widget


def argument_range(config: Any, option: Option) -> Any:
    """GIMP would make unbounded sliders from the arguments, since they declare no limits."""
    kind = option.kind
    assert isinstance(kind, Number)
    step = 10 if kind.high - kind.low > 50 else 5
    adjustment = Gtk.Adjustment(lower=kind.low, upper=kind.high, step_increment=1, page_increment=step)
    config.bind_property(option.name, adjustment, "value", widgets.BOTH_WAYS)
    return adjustment


def slider(config: Any, option: Option) -> Any:
    """With its label above it, and a mark at the default."""
    adjustment = argument_range(config, option)
    scale = Gtk.Scale(adjustment=adjustment, draw_value=False, round_digits=0, hexpand=True, has_origin=False)
    scale.add_mark(option.default, Gtk.PositionType.BOTTOM, None)
    number = Gtk.SpinButton(adjustment=adjustment, numeric=True, width_chars=3, valign=Gtk.Align.START)
    both = widgets.row(widgets.without_wheel(scale), widgets.without_wheel(number))
    return widgets.column(widgets.label_for(number, option.label), both, spacing=0)


def option_editor(config: Any, option: Option) -> Any:
    kind = option.kind
    if isinstance(kind, Switch):
        editor = Gtk.CheckButton()
        watch(config, option.name, lambda value: editor.set_active(value == "on"))
        editor.connect("toggled", lambda _: config.set_property(option.name, kind.text(editor.get_active())))
    elif isinstance(kind, Choice):
        unset = sentence(option.unset) if 0 < len(option.unset) <= _SHORT else "Automatic"
        editor = argument_menu(config, option.name, ({"": unset} if option.default is None else {}) | kind.labels)
    elif isinstance(kind, Number):
        editor = widgets.without_wheel(Gtk.SpinButton(adjustment=argument_range(config, option), numeric=True))
    elif type(kind) is Length:
        editor = length_editor(config, option)
    else:
        editor = Gtk.Entry(hexpand=True, width_chars=8, placeholder_text=sentence(option.unset))
        config.bind_property(option.name, editor, "text", widgets.BOTH_WAYS)
    editor.set_tooltip_text(tooltip_of(option))
    return editor


def setting_editor(parameter: Parameter, value: Value, changed: Callable[[Value], None]) -> Any:
    if isinstance(parameter.default, bool):
        editor = Gtk.CheckButton(active=value)
        editor.connect("toggled", lambda _: changed(editor.get_active()))
    elif parameter.choices:
        editor = widgets.menu({choice: choice for choice in parameter.choices})
        editor.set_active_id(value)
        editor.connect("changed", lambda _: changed(editor.get_active_id()))
    else:
        is_whole = isinstance(parameter.default, int)
        size = abs(float(parameter.default)) or min(parameter.high - parameter.low, 10) / 10
        step = 1 if is_whole else min(1, 10 ** (math.floor(math.log10(size)) - 1))
        editor = Gtk.SpinButton.new_with_range(max(parameter.low, -1e9), min(parameter.high, 1e9), step)
        editor.set_digits(0 if is_whole else editor.get_digits() + 1)
        editor.set_width_chars(6)
        editor.set_value(value)
        editor.connect("value-changed", lambda _: changed(round(editor.get_value(), editor.get_digits() or None)))
    widgets.without_wheel(editor).set_hexpand(True)
    editor.set_tooltip_text(f"{parameter.help} ({parameter.allowed})")
    return editor
