"""The switches round the proof. They change how the print is shown, and never the print."""

from collections.abc import Callable
from typing import Any

from ...editor.protocol.proofs import PLATES, Frame, Look
from ..libgimp import Gimp, GObject
from ..libgtk import Gtk
from ..procedures import printers
from . import editors, widgets
from .drawing import SURROUNDS
from .printer_controls import PrinterList
from .proof_view import ProofView

_VIEWS = {"print": "The print", "warning": "Colours that do not fit"}
_SHEET_VIEW = {"sheet": "The whole sheet"}
_INK_VIEWS = {"ink-map": "Total ink"} | {ink: f"{ink.capitalize()} plate" for ink in PLATES}
_COMPARISONS = {"relative": "An ordinary conversion", "original": "The original", "nothing": "Nothing"}
_CAPTIONS = {
    "print": "Your print",
    "relative": "Ordinary conversion",
    "original": "Original",
    "nothing": "",
    "sheet": "",
}
_PRINTER, _BROWSE, _RULE = "printer:", "browse", "rule"


class Switches:
    def __init__(self, config: Any, known: PrinterList, changed: Callable[[], None]) -> None:
        self._config, self._known, self._changed = config, known, changed
        self.offers_inks, self._views = False, _VIEWS
        self._show = widgets.menu(_VIEWS)
        self._show.set_active_id("print")
        self._show.set_tooltip_text("The print, the colours that the printer cannot make, a sheet, or a press's inks")
        self._showing = self._show.connect("changed", lambda _: self._show_changed())
        if config.get_property("rival") not in _COMPARISONS:
            config.set_property("rival", "relative")
        self._rival: str = config.get_property("rival")
        self._compare = widgets.menu({})
        self._compare.set_row_separator_func(lambda rows, place: rows[place][1] == _RULE)
        self._compare.set_tooltip_text(config.find_property("rival").blurb)
        self._picking = self._compare.connect("changed", self._pick)
        known.watch(self._fill)
        self._both = self._switch("side-by-side", Gtk.ToggleButton)
        show = widgets.row(widgets.label_for(self._show, "_View"), self._show)
        label = widgets.label_for(self._compare, config.find_property("rival").nick)
        self._comparing = widgets.row(label, self._compare, self._both)
        self.widget = widgets.row(show, self._comparing, spacing=14)
        self.screen_button = self._screen_settings()

    @property
    def is_side_by_side(self) -> bool:
        return self._both.get_active() and self.look()["compare"] != "nothing"

    def look(self) -> dict[str, Any]:
        """The fields of a `Look` that they set."""
        show = self._show.get_active_id()
        compare, _, other = ("nothing" if show == "sheet" else self._rival).partition(":")
        paper, black = (self._config.get_property(name) for name in ("paper", "screen-black"))
        return {"show": show, "compare": compare, "other_target": other, "paper": paper, "screen_black": black}

    def offer(self, *, inks: bool, sheet: bool) -> None:
        views = _VIEWS | (_SHEET_VIEW if sheet else {}) | (_INK_VIEWS if inks else {})
        if views != self._views:
            self.offers_inks, self._views, shown = inks, views, self._show.get_active_id()
            with self._show.handler_block(self._showing):
                widgets.refill(self._show, views)
            self._show.set_active_id(shown if shown in views else "print")

    def show_sheet(self, is_wanted: bool) -> None:
        """If there is one."""
        if "sheet" in self._views and is_wanted != (self._show.get_active_id() == "sheet"):
            self._show.set_active_id("sheet" if is_wanted else "print")

    def _switch(self, name: str, kind: Any = Gtk.CheckButton) -> Any:
        argument = self._config.find_property(name)
        button = kind(label=argument.nick, use_underline=True, tooltip_text=argument.blurb)
        self._config.bind_property(name, button, "active", widgets.BOTH_WAYS)
        return button

    def _screen_settings(self) -> Any:
        paper, black = self._switch("paper"), self._switch("screen-black")
        # Real paper never comes with a screen's black.
        inverted = GObject.BindingFlags.SYNC_CREATE | GObject.BindingFlags.INVERT_BOOLEAN
        self._config.bind_property("paper", black, "sensitive", inverted)
        surround = self._config.find_property("surround")
        menu = editors.argument_menu(self._config, "surround", {name: name.capitalize() for name in SURROUNDS})
        menu.set_tooltip_text(surround.blurb)
        note = widgets.small_print("These change only the screen, and not the print.")
        body = widgets.column(paper, black, widgets.Form().row(surround.nick, menu), note, spacing=8)
        body.set_border_width(12)
        body.show_all()
        button = Gtk.MenuButton(label="Screen...", popover=Gtk.Popover(child=body), direction=Gtk.ArrowType.UP)
        button.set_tooltip_text("How the proof is shown: the paper's tint, the depth of black, and the background")
        return button

    def _show_changed(self) -> None:
        self._comparing.set_sensitive(self._show.get_active_id() != "sheet")
        self._changed()

    def _fill(self) -> None:
        others = {_PRINTER + target: label for target, label in self._known.labels().items()}
        with self._compare.handler_block(self._picking):
            widgets.refill(self._compare, _COMPARISONS | {_RULE: ""} | others | {_BROWSE: "Another profile..."})
            self._compare.set_active_id(self._rival)

    def _pick(self, menu: Any) -> None:
        if (key := menu.get_active_id()) != _BROWSE:
            self._rival = key
        elif target := self._known.browse(menu.get_toplevel()):
            self._rival = _PRINTER + target
        if key == _BROWSE:
            self._fill()
        elif key in _COMPARISONS:
            self._config.set_property("rival", key)
        self._changed()


def captions(target: str, look: Look, frame: Frame) -> tuple[str, str]:
    """For the left and the right of the divider."""
    view = (_VIEWS | _INK_VIEWS | _CAPTIONS)[look.show]
    if look.compare != "printer":
        rival = _CAPTIONS[look.compare]
        return rival + ", not retouched" * bool(rival and frame.is_retouched), view + " (draft)" * frame.is_draft
    own = printers.label_of(target) if look.show == "print" else f"{view}: {printers.label_of(target)}"
    return printers.label_of(look.other_target), own + " (draft)" * frame.is_draft


class ZoomButtons:
    def __init__(self, view: ProofView) -> None:
        self._view, self._is_following = view, False
        self._dpi: float | None = None
        self._fit = Gtk.RadioButton(label="_Fit", use_underline=True, tooltip_text="Show the whole page")
        self._printed = Gtk.RadioButton(label="Print size", group=self._fit)
        self._printed.set_tooltip_text("As large as it prints, if GIMP's preferences have the monitor's resolution")
        self._full = Gtk.RadioButton(label="_100 %", use_underline=True, group=self._fit)
        self._full.set_tooltip_text("Pixel for pixel. A double click goes there too, and the wheel zooms")
        self._other = Gtk.RadioButton(group=self._fit, no_show_all=True)
        for button in (self._fit, self._printed, self._full):
            button.connect("toggled", self._pick)
        self.widget = widgets.row(self._fit, self._printed, self._full, self._other, spacing=10)

    def set_dpi(self, dpi: float | None) -> None:
        self._printed.set_sensitive(bool(dpi))
        if dpi != self._dpi:
            self._dpi = dpi
            self._pick(self._printed)

    def follow(self) -> None:
        """After the view's own zooming."""
        zoom, zooms = self._view.port.zoom, self._zooms()
        fitting = [button for button in zooms if zooms[button] == zoom] or [self._other]
        self._is_following = True
        if not any(button.get_active() for button in fitting):
            fitting[0].set_active(True)
        self._is_following = False
        self.widget.set_sensitive(self._view.can_zoom)
        self._other.set_label(f"{100 * self._view.port.scale:.0f} %")
        self._other.set_visible(self._other.get_active())

    def _zooms(self) -> dict[Any, float | None]:
        monitor = Gimp.get_monitor_resolution()[1] * self.widget.get_scale_factor()
        return {self._fit: None, self._full: 1, self._printed: monitor / self._dpi if self._dpi else None}

    def _pick(self, button: Any) -> None:
        if button.get_active() and not self._is_following:
            self._view.zoom(self._zooms()[button])
