"""Small controls that are made from a declaration, or tied to one of the procedure's arguments."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

from ...options.declared import DECLARED, Option
from ...options.kinds import Choice, Number
from ...options.lengths import Length
from ...options.parameters import Parameter, Value
from ..libgimp import GLib, GObject
from ..libgtk import Gtk, Pango

BOTH_WAYS = GObject.BindingFlags.BIDIRECTIONAL | GObject.BindingFlags.SYNC_CREATE
DIM = 0.75
"""The opacity of small print. A theme's own dim style is too faint to read on GIMP's dark grey."""
_SHORT = 20
"""So many letters fit in a menu beside its label."""
_FLAG = re.compile(rf"(?<=[ (])--({'|'.join(option.name for option in DECLARED.values())})\b")


class Form:
    """Makes rows whose labels are all as wide."""

    def __init__(self, config: Any) -> None:
        self._config, self._labels = config, Gtk.SizeGroup(mode=Gtk.SizeGroupMode.HORIZONTAL)

    def row(self, text: str, editor: Any) -> Any:
        label = label_for(editor, text)
        self._labels.add_widget(label)
        return row(label, editor, spacing=12)

    def option_row(self, option: Option, editor: Any = None) -> Any:
        return self.row(option.label, editor or option_editor(self._config, option))


def column(*children: Any, spacing: int = 6) -> Any:
    return _box(Gtk.Orientation.VERTICAL, children, spacing)


def row(*children: Any, spacing: int = 6) -> Any:
    return _box(Gtk.Orientation.HORIZONTAL, children, spacing)


def _box(orientation: Any, children: tuple[Any, ...], spacing: int) -> Any:
    box = Gtk.Box(orientation=orientation, spacing=spacing)
    for child in children:
        box.add(child)
    return box


def label_for(widget: Any, text: str) -> Any:
    return Gtk.Label(label=text, use_underline=True, mnemonic_widget=widget, xalign=0)


def heading_for(widget: Any, text: str) -> Any:
    label = label_for(widget, text)
    label.set_markup_with_mnemonic(f"<b>{GLib.markup_escape_text(text)}</b>")
    return label


def small_print() -> Any:
    """It wraps to the width that it is given, and never asks for more."""
    return Gtk.Label(wrap=True, wrap_mode=Pango.WrapMode.WORD_CHAR, max_width_chars=1, xalign=0, opacity=DIM)


def without_wheel(editor: Any) -> Any:
    """In a panel that scrolls, the wheel must not change whichever value passes under the pointer."""
    editor.connect("scroll-event", lambda *_: editor.stop_emission_by_name("scroll-event"))
    return editor


def icon_button(icon: str, tooltip: str, clicked: Callable[[], None]) -> Any:
    button = Gtk.Button.new_from_icon_name(icon, Gtk.IconSize.BUTTON)
    button.set_tooltip_text(tooltip)
    button.get_accessible().set_name(tooltip)
    button.connect("clicked", lambda _: clicked())
    return button


def menu(labels: Mapping[str, str]) -> Any:
    """Its `active-id` is the key of the chosen label. A long label does not widen it."""
    box = Gtk.ComboBoxText(hexpand=True, popup_fixed_width=False)
    box.get_cells()[0].set_property("ellipsize", Pango.EllipsizeMode.END)
    refill(box, labels)
    return without_wheel(box)


def refill(box: Any, labels: Mapping[str, str]) -> None:
    box.remove_all()
    for key, label in labels.items():
        box.append(key, label)


def argument_menu(config: Any, name: str, labels: Mapping[str, str]) -> Any:
    box = menu(labels)
    if config.get_property(name) not in labels:
        config.set_property(name, next(iter(labels)))
    config.bind_property(name, box, "active-id", BOTH_WAYS)
    box.set_tooltip_text(config.find_property(name).blurb)
    return box


def argument_switch(config: Any, name: str) -> Any:
    argument = config.find_property(name)
    button = Gtk.CheckButton(label=argument.nick, use_underline=True, tooltip_text=argument.blurb)
    config.bind_property(name, button, "active", BOTH_WAYS)
    return button


def argument_range(config: Any, option: Option) -> Any:
    """GIMP would make unbounded sliders from the arguments, since they declare no limits."""
    kind = option.kind
    assert isinstance(kind, Number)
    low = kind.low if kind.off is None else min(kind.low, kind.off)
    adjustment = Gtk.Adjustment(lower=low, upper=kind.high, step_increment=1, page_increment=10)
    config.bind_property(option.name, adjustment, "value", BOTH_WAYS)
    return adjustment


def option_editor(config: Any, option: Option) -> Any:
    kind, tooltip = option.kind, option.help
    if isinstance(kind, Choice):
        unset = sentence(option.unset) if 0 < len(option.unset) <= _SHORT else "Automatic"
        editor = argument_menu(config, option.name, ({"": unset} if option.default is None else {}) | kind.labels)
    elif isinstance(kind, Number):
        editor = without_wheel(Gtk.SpinButton(adjustment=argument_range(config, option), numeric=True, hexpand=True))
        editor.set_placeholder_text(sentence(option.unset))
        editor.connect("output", lambda _: editor.get_value() == kind.off and not editor.set_text(""))
    else:
        hint = "None, or such as 3mm" if isinstance(kind, Length) else kind.metavar
        editor = Gtk.Entry(hexpand=True, width_chars=8, placeholder_text=hint)
        config.bind_property(option.name, editor, "text", BOTH_WAYS)
    if option.unset:
        tooltip += f". Without one, {option.unset}"
    editor.set_tooltip_text(tooltip)
    return editor


def setting_editor(parameter: Parameter, value: Value, changed: Callable[[Value], None]) -> Any:
    if isinstance(parameter.default, bool):
        editor = Gtk.CheckButton(active=value)
        editor.connect("toggled", lambda _: changed(editor.get_active()))
    elif parameter.choices:
        editor = menu({choice: choice for choice in parameter.choices})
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
    without_wheel(editor).set_hexpand(True)
    editor.set_tooltip_text(f"{parameter.help} ({parameter.allowed})")
    return editor


def confirm(parent: Any, question: str, verb: str) -> bool:
    box = Gtk.MessageDialog(transient_for=parent, modal=True, message_type=Gtk.MessageType.QUESTION, text=question)
    box.add_buttons("_Cancel", Gtk.ResponseType.CANCEL, verb, Gtk.ResponseType.OK)
    try:
        return box.run() == Gtk.ResponseType.OK
    finally:
        box.destroy()


def complain(parent: Any, error: Exception) -> None:
    box = Gtk.MessageDialog(
        transient_for=parent, modal=True, message_type=Gtk.MessageType.ERROR, buttons=Gtk.ButtonsType.CLOSE
    )
    box.set_property("text", sentence(error))
    box.run()
    box.destroy()


def sentence(text: object) -> str:
    """Errors begin in lower case, to follow a program's name. A file's name must stay as it is.

    An option is named as the dialog names it, and not by its flag.
    """
    first, space, rest = _FLAG.sub(lambda flag: flag[1].replace("-", " "), str(text)).partition(" ")
    return (first.capitalize() if first.isalpha() and first.islower() else first) + space + rest
