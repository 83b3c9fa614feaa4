"""Lengths as numbers with a unit beside them: one length, a border with four sides, and a size."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from ...editor.typed_lengths import UNITS, TypedLengths
from ...errors import SettingError
from ...options import DECLARED
from ...options.declared import Option
from ...options.lengths import NAMED_SIZES, sides_in_inches
from ..libgtk import Gdk, Gtk
from . import widgets

_SIDES = "Top", "Right", "Bottom", "Left"
_USUAL_SIZES = (
    *("A6", "A5", "A4", "A3", "A3+", "A2", "A1", "letter", "tabloid"),
    *("10x15cm", "13x18cm", "20x30cm", "30x40cm", "4x6in", "5x7in", "6x9in", "8x10in", "11x14in"),
)
_CUSTOM, _TIMES = "custom", " \u00d7 "
_ARROWS = {"Up": 1, "Down": -1}


def uses_inches() -> bool:
    """Where the usual paper is US Letter."""
    return bool(Gtk.PaperSize.get_default() == Gtk.PAPER_NAME_LETTER)


def usual_sheet() -> str:
    return "letter" if uses_inches() else "A4"


class _Fields:
    """Numbers that share a menu of units. `edited` gets the lengths after each keystroke or click."""

    def __init__(self, count: int, edited: Callable[[list[str]], None], placeholder: str = "") -> None:
        self._typed = TypedLengths(("",) * count, "in" if uses_inches() else "mm")
        self._edited, self._is_showing = edited, False
        self.numbers = [self._number(place, placeholder) for place in range(count)]
        self.unit = widgets.without_wheel(Gtk.ComboBoxText(tooltip_text="The unit of the number"))
        widgets.refill(self.unit, {unit: unit for unit in UNITS})
        self.unit.connect("changed", lambda _: self._edit(self._typed.in_unit(self.unit.get_active_id())))
        self._show()

    @property
    def lengths(self) -> list[str]:
        return self._typed.lengths

    def show_lengths(self, lengths: list[str]) -> None:
        self._typed = TypedLengths.of(lengths, self._typed.unit)
        self._show()

    def with_buttons(self, place: int) -> Any:
        """A spin button would not do: it reads its text by the locale's rules, and takes no fraction and no unit."""
        less = widgets.icon_button("list-remove-symbolic", "Less", lambda: self._step(place, -1))
        more = widgets.icon_button("list-add-symbolic", "More", lambda: self._step(place, 1))
        for each in (less, more):
            widgets.styled(each, "* { padding-left: 4px; padding-right: 4px; }").set_can_focus(False)
        joined = widgets.row(self.numbers[place], less, more, spacing=0)
        joined.get_style_context().add_class("linked")
        return joined

    def _number(self, place: int, placeholder: str) -> Any:
        def pressed(_: object, event: Any) -> bool:
            if direction := _ARROWS.get(Gdk.keyval_name(event.keyval)):
                self._step(place, direction)
            return bool(direction)

        number = Gtk.Entry(width_chars=4, max_width_chars=4, placeholder_text=placeholder, hexpand=True)
        number.connect("changed", lambda _: self._edit(self._typed.typed(place, number.get_text()), place))
        number.connect("focus-out-event", lambda *_: self._show())
        number.connect("key-press-event", pressed)
        return number

    def _step(self, place: int, direction: int) -> None:
        self._edit(self._typed.stepped(place, direction))

    def _edit(self, typed: TypedLengths, in_use: int | None = None) -> None:
        if not self._is_showing and typed != self._typed:
            self._typed = typed
            self._show(in_use)
            self._edited(typed.lengths)

    def _show(self, in_use: int | None = None) -> None:
        """The field that is `in_use` keeps its text and its cursor."""
        self._is_showing = True
        self.unit.set_active_id(self._typed.unit)
        for place, (number, text) in enumerate(zip(self.numbers, self._typed.numbers, strict=True)):
            if place != in_use:
                number.set_text(text)
        self._is_showing = False


class _Argument:
    """Ties controls to an argument. They follow it, but for the changes that they make themselves."""

    def __init__(self, config: Any, option: Option) -> None:
        self._config, self._option = config, option
        self._written: str | None = None

    def write(self, text: str) -> None:
        self._written = text
        self._config.set_property(self._option.name, text)

    def on_change(self, show: Callable[[str], None]) -> None:
        """`show` gets the checked value, or nothing if there is none."""

        def follow(*_: object) -> None:
            if (text := self._config.get_property(self._option.name) or "") != self._written:
                self._written = None
                with suppress(SettingError):
                    show(self._option.parse(text or None) or "")

        self._config.connect(f"notify::{self._option.name}", follow)
        follow()


def length_editor(config: Any, option: Option) -> Any:
    argument, has_default = _Argument(config, option), option.unset not in ("", "none")

    def edited(lengths: list[str]) -> None:
        # A bleed of 0 takes away the one that a PDF has, and a gap of 0 the usual gap. A spine of 0 is no cover.
        argument.write("" if option.name == "spine" and _is_nothing(lengths) else lengths[0])

    fields = _Fields(1, edited, "Auto" if has_default else "None")
    argument.on_change(lambda length: fields.show_lengths([length]))
    return widgets.row(fields.with_buttons(0), fields.unit)


def border_row(config: Any, form: widgets.Form) -> Any:
    option = DECLARED["border"]
    argument = _Argument(config, option)

    def edited(lengths: list[str]) -> None:
        sides = [length or "0mm" for length in (lengths[1:] if each_side.get_active() else lengths[:1])]
        argument.write("" if _is_nothing(sides) else ";".join(sides))

    def show(border: str) -> None:
        sides = border.split(",")
        with each_side.handler_block(toggling):
            each_side.set_active(len(sides) == 4)
        fields.show_lengths([sides[0], *sides * (4 // len(sides))])
        arrange()

    def toggled(_: object) -> None:
        with suppress(SettingError):
            first = DECLARED["bleed"].parse(fields.lengths[0 if each_side.get_active() else 1] or None)
            fields.show_lengths([first or ""] * 5)
        arrange()
        edited(fields.lengths)

    def arrange() -> None:
        grid.set_visible(each_side.get_active())
        all_round.set_properties(sensitive=not each_side.get_active(), opacity=float(not each_side.get_active()))

    fields = _Fields(5, edited, "None")
    all_round = fields.with_buttons(0)
    each_side = Gtk.CheckButton(label="A different border on each side")
    each_side.set_tooltip_text("Such as a deeper border at the bottom, for a title or a signature")
    toggling = each_side.connect("toggled", toggled)
    grid = Gtk.Grid(row_spacing=4, column_spacing=6)
    for side, number, (column, line) in zip(_SIDES, fields.numbers[1:], ((0, 0), (2, 1), (2, 0), (0, 1)), strict=True):
        grid.attach(widgets.label_for(number, side), column, line, 1, 1)
        grid.attach(number, column + 1, line, 1, 1)
    widgets.hideable(grid)
    argument.on_change(show)
    return widgets.column(form.row(option.label, widgets.row(all_round, fields.unit)), each_side, grid, spacing=4)


def size_row(config: Any, option: Option, form: widgets.Form, unset: str) -> Any:
    """A menu of the usual sizes. Any other is typed as a width and a height."""
    argument = _Argument(config, option)
    labels: Mapping[str, str] = (
        {"": unset} | {size: size_in_words(size) for size in _USUAL_SIZES} | {_CUSTOM: "Other..."}
    )
    menu = widgets.menu(labels)
    fields = _Fields(2, lambda lengths: argument.write("x".join(lengths) if all(lengths) else ""))
    for number, side in zip(fields.numbers, ("width", "height"), strict=True):
        number.set_properties(tooltip_text=f"The {side}", placeholder_text=side.capitalize())
    custom = widgets.hideable(
        widgets.row(fields.numbers[0], Gtk.Label(label=_TIMES.strip()), fields.numbers[1], fields.unit)
    )

    def show(size: str) -> None:
        with menu.handler_block(picking):
            menu.set_active_id(size if size in labels else _CUSTOM)
        custom.set_visible(size not in labels)
        fields.show_lengths(_sides_of(size) if size else ["", ""])

    def pick(_: object) -> None:
        if (size := menu.get_active_id()) == _CUSTOM:
            custom.show()
        else:
            argument.write(size)
            show(size)

    picking = menu.connect("changed", pick)
    argument.on_change(show)
    return widgets.column(form.row(option.label, menu), custom, spacing=4)


def _is_nothing(lengths: list[str]) -> bool:
    return all(length in ("", *(f"0{unit}" for unit in UNITS)) for length in lengths)


def _sides_of(size: str) -> list[str]:
    """The width and the height of a checked size, in its own unit."""
    bare = size.partition(" ")[0]
    width, height = NAMED_SIZES.get(bare, bare).split("x")
    sides = [width + height.lstrip("0123456789."), height]
    return sides if sides_in_inches(size) == sides_in_inches(bare) else sides[::-1]


def size_in_words(size: str) -> str:
    measures = NAMED_SIZES.get(size, size)
    measures = f"{measures[:-2].replace('x', _TIMES)} {measures[-2:]}"
    return f"{size[0].upper()}{size[1:]}  ({measures})" if size in NAMED_SIZES else measures
