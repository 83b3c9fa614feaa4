"""The live soft proof: the picture, the switches that change how it is shown, and the gamut warning's key."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from ..editor.previewer import Previewer
from ..editor.protocol import Frame, Hold, Look, Preview, Printers
from ..errors import GamutmapError
from ..options import DECLARED
from . import arguments, widgets
from .libgimp import Gimp, GLib, GObject
from .libgtk import GimpUi, Gtk, Pango
from .proof_view import ProofView

_COMPARISONS = {"original": "Original", "clipping": "Plain clipping", "nothing": "Nothing"}
_QUIET = 400
"""Milliseconds that a preview may take before it is said to be under way."""


class ProofPane:
    """Follows `config`. `told` gets each answer that is for the settings as they are now."""

    def __init__(
        self,
        config: Any,
        previewer: Previewer,
        hold: Hold,
        told: Callable[[Frame | GamutmapError], None],
        listed: Callable[[Printers], None],
    ) -> None:
        self._config, self._previewer, self._told = config, previewer, told
        self._asked: Preview | None = None
        self._ticket = self._settled = 0
        self._is_due = self._is_closed = False
        self._screen: bytes | None = None
        self._fit = Gtk.RadioButton(label="_Fit", use_underline=True)
        self._full = Gtk.RadioButton(label="_100 %", use_underline=True, group=self._fit)
        self._full.set_tooltip_text("Drag the picture to move about. A double click on any spot goes there too")
        self._view = ProofView((hold.width, hold.height), self._refresh_soon, self._zoom)
        self._view.show_message("Preparing the proof...")
        self._full.connect("toggled", lambda button: self._view.set_zoomed(button.get_active()))
        self._key = Gtk.Label(xalign=0, ellipsize=Pango.EllipsizeMode.END)
        self._stage = Gtk.Label(xalign=0, ellipsize=Pango.EllipsizeMode.END)
        self._spinner = Gtk.Spinner(active=True)
        self._status = Gtk.Stack()
        self._status.add_named(self._key, "key")
        self._status.add_named(widgets.row(self._spinner, self._stage), "busy")
        self.widget = widgets.column(self._view.widget, self._switches(), self._status, spacing=8)
        self.widget.connect("destroy", lambda _: setattr(self, "_is_closed", True))
        self.widget.connect("realize", lambda widget: GimpUi.widget_track_monitor(widget, self._find_screen))
        config.connect("notify", lambda *_: self._refresh_soon())
        previewer.start(hold, self._later(self._receive), self._later(self._report), self._later(listed))

    def _switches(self) -> Any:
        zoom = widgets.row(self._fit, self._full)
        compare = widgets.argument_menu(self._config, "compare", _COMPARISONS)
        compare.get_cells()[0].set_property("ellipsize", Pango.EllipsizeMode.NONE)
        compare.set_hexpand(False)
        comparing = widgets.row(widgets.label_for(compare, self._config.find_property("compare").nick), compare)
        paper, black, warn = (widgets.argument_switch(self._config, name) for name in ("paper", "ink-black", "warn"))
        # Real paper never comes with a screen's black.
        self._config.bind_property("paper", black, "inconsistent", GObject.BindingFlags.SYNC_CREATE)
        inverted = GObject.BindingFlags.SYNC_CREATE | GObject.BindingFlags.INVERT_BOOLEAN
        self._config.bind_property("paper", black, "sensitive", inverted)
        return widgets.row(zoom, comparing, paper, black, warn, spacing=14)

    def _zoom(self, is_zoomed: bool) -> None:
        (self._full if is_zoomed else self._fit).set_active(True)

    def _later(self, method: Callable[..., None]) -> Callable[..., None]:
        """The method as another thread may call it. The calls keep their order."""
        return lambda *given: GLib.idle_add(lambda: None if self._is_closed else method(*given))

    def _find_screen(self, *_: object) -> None:
        settings, profile = Gimp.get_color_configuration(), None
        if settings.get_mode() != Gimp.ColorManagementMode.OFF:
            if settings.get_display_profile_from_gdk():
                profile = GimpUi.widget_get_color_profile(self.widget)
            with suppress(GLib.Error):  # GIMP's own display does without a profile that has gone.
                profile = profile or settings.get_display_color_profile()
        self._screen = bytes(profile.get_icc_profile()) if profile else None
        self._refresh_soon()

    def _refresh_soon(self) -> None:
        """One action can change several arguments, and only its end is worth showing."""
        if not self._is_due:
            self._is_due = True
            self._later(self._refresh)()

    def _refresh(self) -> None:
        self._is_due, config = False, self._config
        if not self._view.widget.get_mapped():
            return
        look = {name.replace("-", "_"): config.get_property(name) for name in ("compare", "paper", "ink-black", "warn")}
        options = {key: value for key, value in arguments.given(config).items() if DECLARED[key].stage != "write"}
        request = Preview(options=options, look=Look(**look, **self._view.framing()), screen=self._screen)
        if request != self._asked:
            self._asked, self._ticket = request, self._previewer.want(request)
            self._stage.set_text("Updating the proof")
            GLib.timeout_add(_QUIET, self._say_if_busy, self._ticket)

    def _say_if_busy(self, ticket: int) -> None:
        if self._settled < ticket and not self._is_closed:
            self._show_status("busy")

    def _show_status(self, name: str) -> None:
        self._spinner.set_property("active", name == "busy")
        self._status.set_visible_child_name(name)

    def _report(self, stage: str, done: float) -> None:
        self._stage.set_text(widgets.sentence(stage) + (f": {done:.0%}" if 0 < done < 1 else ""))

    def _receive(self, request: Preview, answer: Frame | GamutmapError) -> None:
        is_current = request.ticket == self._ticket
        if isinstance(answer, Frame) and answer.after:
            self._show(answer, request.look)
        elif is_current:
            self._view.show_message(answer.no_proof if isinstance(answer, Frame) else widgets.sentence(answer))
            self._key.set_text("")
        if is_current:
            self._told(answer)
            if not (isinstance(answer, Frame) and answer.is_draft):
                self._settled = self._ticket
                self._show_status("key")

    def _show(self, frame: Frame, look: Look) -> None:
        grades = frame.grades
        warns = bool(grades and look.warn)
        caption = "Gamut warning" if warns else "Print (draft)" if frame.is_draft else "Print"
        self._view.show_frame(frame, (_COMPARISONS[look.compare], caption))
        self._key.set_markup(_describe(grades, warns) if grades else "")


def _describe(grades: Sequence[tuple[str, Sequence[int], float]], with_key: bool) -> str:
    total = sum(share for _, _, share in grades)
    if not total:
        return "This printer can make every colour in the picture."
    words = f"<b>{_per_cent(total)}</b> of the picture is outside this printer's gamut"
    swatches = (
        f'<span background="#{bytes(colour).hex()}">\u2003</span> {_per_cent(share)} {word}'
        for word, colour, share in grades
    )
    return f"{words}:   {'    '.join(swatches)}" if with_key else f"{words}, and is brought inside."


def _per_cent(share: float) -> str:
    return f"{share:.0f} %" if share >= 0.95 or not share else f"{max(share, 0.1):.1f} %"
