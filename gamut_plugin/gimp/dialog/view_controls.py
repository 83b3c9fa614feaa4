"""The switches round the proof. They change how the print is shown, and never the print."""

from collections.abc import Callable
from typing import Any

from ...editor.protocol import PLATES, Look
from ..libgimp import Gimp, GObject
from ..libgtk import Gtk
from ..procedures import printers
from . import widgets
from .printer_controls import PrinterList
from .proof_view import ProofView

_VIEWS = {"print": "Print", "warning": "Gamut warning"}
_INK_VIEWS = {"ink-map": "Total ink"} | {ink: f"{ink.capitalize()} plate" for ink in PLATES}
_COMPARISONS = {"original": "Original", "relative": "Ordinary conversion", "nothing": "Nothing"}
_PRINTER, _BROWSE, _RULE = "printer:", "browse", "rule"


class Switches:
    def __init__(self, config: Any, known: PrinterList, changed: Callable[[], None]) -> None:
        self._config, self._known, self._changed = config, known, changed
        self.offers_inks = False
        self._show = widgets.menu(_VIEWS)
        self._show.set_active_id("print")
        self._show.set_tooltip_text("The print, the colours that the printer cannot make, or a press's inks")
        self._show.connect("changed", lambda _: changed())
        if config.get_property("compare") not in _COMPARISONS:
            config.set_property("compare", "original")
        self._rival: str = config.get_property("compare")
        self._compare = widgets.menu({})
        self._compare.set_row_separator_func(lambda rows, place: rows[place][1] == _RULE)
        self._compare.set_tooltip_text(config.find_property("compare").blurb)
        self._picking = self._compare.connect("changed", self._pick)
        known.watch(self._fill)
        paper, black = (widgets.argument_switch(config, name) for name in ("paper", "screen-black"))
        # Real paper never comes with a screen's black.
        inverted = GObject.BindingFlags.SYNC_CREATE | GObject.BindingFlags.INVERT_BOOLEAN
        config.bind_property("paper", black, "sensitive", inverted)
        show = widgets.row(widgets.label_for(self._show, "S_how"), self._show)
        compare = widgets.row(widgets.label_for(self._compare, config.find_property("compare").nick), self._compare)
        self.widget = widgets.row(show, compare, paper, black, spacing=14)

    def look(self) -> dict[str, Any]:
        """The fields of a `Look` that they set."""
        compare, _, other = self._rival.partition(":")
        paper, black = (self._config.get_property(name) for name in ("paper", "screen-black"))
        show = self._show.get_active_id()
        return {"show": show, "compare": compare, "other_target": other, "paper": paper, "screen_black": black}

    def offer_inks(self, is_press: bool) -> None:
        if is_press == self.offers_inks:
            return
        self.offers_inks = is_press
        if self._show.get_active_id() in _INK_VIEWS:
            self._show.set_active_id("print")
        for key, label in _INK_VIEWS.items():
            self._show.append(key, label) if is_press else self._show.remove(len(_VIEWS))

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
            self._config.set_property("compare", key)
        self._changed()


def captions(target: str, look: Look, is_draft: bool) -> tuple[str, str]:
    """For the left and the right of the divider."""
    view = (_VIEWS | _INK_VIEWS)[look.show]
    if look.compare != "printer":
        return _COMPARISONS[look.compare], view + " (draft)" * is_draft
    own = printers.label_of(target) if look.show == "print" else f"{view}: {printers.label_of(target)}"
    return printers.label_of(look.other_target), own + " (draft)" * is_draft


class ZoomButtons:
    def __init__(self, view: ProofView) -> None:
        self._view, self._is_following = view, False
        self._dpi: float | None = None
        self._fit = Gtk.RadioButton(label="_Fit", use_underline=True)
        self._printed = Gtk.RadioButton(label="Print size", group=self._fit)
        self._printed.set_tooltip_text("As large as it prints, if GIMP's preferences have the monitor's resolution")
        self._full = Gtk.RadioButton(label="_100 %", use_underline=True, group=self._fit)
        self._full.set_tooltip_text("A double click on any spot goes there too. The wheel zooms, and dragging moves")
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
        self._other.set_label(f"{100 * self._view.port.scale:.0f} %")
        self._other.set_visible(self._other.get_active())

    def _zooms(self) -> dict[Any, float | None]:
        monitor = Gimp.get_monitor_resolution()[1] * self.widget.get_scale_factor()
        return {self._fit: None, self._full: 1, self._printed: monitor / self._dpi if self._dpi else None}

    def _pick(self, button: Any) -> None:
        if button.get_active() and not self._is_following:
            self._view.zoom(self._zooms()[button])
