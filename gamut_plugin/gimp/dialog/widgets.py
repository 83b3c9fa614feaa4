"""Small widgets and windows that know nothing of options."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ...editor.wording import sentence
from ..libgimp import GLib, GObject
from ..libgtk import Gdk, Gtk, Pango

BOTH_WAYS = GObject.BindingFlags.BIDIRECTIONAL | GObject.BindingFlags.SYNC_CREATE
DIM = 0.75
"""The opacity of small print. A theme's own dim style is too faint to read on GIMP's dark grey."""
_JOINED = "* { padding-left: 6px; padding-right: 6px; } *:checked { box-shadow: inset 0 -3px currentColor; }"
"""In GIMP's dark theme a pressed button looks much like any other."""


class Form:
    """Makes rows whose labels are all as wide."""

    def __init__(self) -> None:
        self._labels = Gtk.SizeGroup(mode=Gtk.SizeGroupMode.HORIZONTAL)

    def row(self, text: str, editor: Any) -> Any:
        label = label_for(editor, text)
        self._labels.add_widget(label)
        return row(label, editor, spacing=10)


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
    if isinstance(widget, Gtk.Box):  # Its access key then leads to the first control in it.
        widget.connect("mnemonic-activate", lambda *_: widget.child_focus(Gtk.DirectionType.TAB_FORWARD) or True)
    return Gtk.Label(label=text, use_underline=True, mnemonic_widget=widget, xalign=0)


def heading_for(widget: Any, text: str) -> Any:
    label = label_for(widget, text)
    label.set_markup_with_mnemonic(f"<b>{GLib.markup_escape_text(text)}</b>")
    return label


def small_print(text: str = "") -> Any:
    """It wraps to the width that it is given, and never asks for more."""
    label = Gtk.Label(label=text, wrap=True, wrap_mode=Pango.WrapMode.WORD_CHAR, max_width_chars=1, xalign=0)
    label.set_opacity(DIM)
    return label


def hideable(widget: Any) -> Any:
    """It is shown or hidden by its own rule, and not with the window."""
    widget.show_all()
    widget.set_no_show_all(True)
    return widget


def scrolling(child: Any, **properties: Any) -> Any:
    scrolled = Gtk.ScrolledWindow(hscrollbar_policy=Gtk.PolicyType.NEVER, overlay_scrolling=False, **properties)
    scrolled.add(child)
    return scrolled


def styled(widget: Any, css: str) -> Any:
    style = Gtk.CssProvider()
    style.load_from_data(css.encode())
    widget.get_style_context().add_provider(style, Gtk.STYLE_PROVIDER_PRIORITY_USER + 1)
    return widget


def without_wheel(editor: Any) -> Any:
    """In a panel that scrolls, the wheel must not change whichever value passes under the pointer."""
    editor.connect("scroll-event", lambda *_: editor.stop_emission_by_name("scroll-event"))
    return editor


def button(label: str, tooltip: str, clicked: Callable[[], None]) -> Any:
    made = Gtk.Button(label=label, use_underline=True, tooltip_text=tooltip)
    made.connect("clicked", lambda _: clicked())
    return made


def icon_button(icon: str, tooltip: str, clicked: Callable[[], None]) -> Any:
    made = Gtk.Button.new_from_icon_name(icon, Gtk.IconSize.BUTTON)
    made.set_tooltip_text(tooltip)
    made.get_accessible().set_name(tooltip)
    made.connect("clicked", lambda _: clicked())
    return made


class Choices:
    """Radio buttons. `picked` is told only of the user's own choices."""

    def __init__(self, labels: Mapping[str, str], picked: Callable[[str], None], *, joined: bool = True) -> None:
        self.buttons: dict[str, Any] = {}
        self._picked, self._is_following = picked, False
        for key, label in labels.items():
            group = next(iter(self.buttons.values()), None)
            self.buttons[key] = Gtk.RadioButton(label=label, use_underline=True, group=group, draw_indicator=not joined)
            self.buttons[key].connect("toggled", self._toggled, key)
        self.widget = row(*self.buttons.values(), spacing=0) if joined else column(*self.buttons.values(), spacing=2)
        if joined:
            self.widget.get_style_context().add_class("linked")
            for each in self.buttons.values():
                styled(each, _JOINED).set_hexpand(True)
                each.connect("key-press-event", self._press)

    def _press(self, _: object, event: Any) -> bool:
        """GTK's arrow keys choose among radio buttons only if those are drawn with a dot."""
        buttons, step = list(self.buttons.values()), {"Left": -1, "Right": 1}.get(Gdk.keyval_name(event.keyval), 0)
        chosen = buttons[([each.get_active() for each in buttons].index(True) + step) % len(buttons)]
        if step:
            chosen.set_active(True)
            chosen.grab_focus()
        return bool(step)

    def _toggled(self, toggled: Any, key: str) -> None:
        if toggled.get_active() and not self._is_following:
            self._picked(key)

    def show_choice(self, key: str) -> None:
        self._is_following = True
        self.buttons.get(key, next(iter(self.buttons.values()))).set_active(True)
        self._is_following = False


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


def confirm(parent: Any, question: str, verb: str) -> bool:
    box = Gtk.MessageDialog(transient_for=parent, modal=True, message_type=Gtk.MessageType.QUESTION, text=question)
    box.add_buttons("_Cancel", Gtk.ResponseType.CANCEL, verb, Gtk.ResponseType.OK)
    try:
        return box.run() == Gtk.ResponseType.OK
    finally:
        box.destroy()


def complain(parent: Any, error: Exception | str) -> None:
    box = Gtk.MessageDialog(
        transient_for=parent, modal=True, message_type=Gtk.MessageType.ERROR, buttons=Gtk.ButtonsType.CLOSE
    )
    box.set_property("text", sentence(error))
    box.run()
    box.destroy()


def inform(parent: Any, heading: str, paragraphs: Iterable[str]) -> None:
    box = Gtk.MessageDialog(transient_for=parent, modal=True, buttons=Gtk.ButtonsType.CLOSE, text=heading)
    box.set_property("secondary-text", "\n\n".join(paragraphs))
    box.run()
    box.destroy()
