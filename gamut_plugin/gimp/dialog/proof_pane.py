"""The live soft proof: it asks for a frame whenever a setting or the view changes, and shows it with its key."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...editor import legends
from ...editor.previewer import Previewer
from ...editor.protocol.images import Hold
from ...editor.protocol.proofs import Frame, Look, Preview
from ...editor.services import ANY_LAB
from ...editor.viewport import Point
from ...editor.wording import briefly, sentence
from ...errors import GamutmapError, SettingError
from ...options import DECLARED
from ...runtime.progress import COMPILING
from ..libgimp import Gimp, GLib
from ..libgtk import GimpUi, Gtk, Pango
from ..procedures import arguments, printers
from . import view_controls, widgets
from .file_list import FileList
from .first_run_bar import FirstRunBar
from .printer_controls import PrinterList
from .proof_view import ProofView

_QUIET = 400
"""Milliseconds that a preview may take before it is said to be under way."""
_TYPING = 900
"""Milliseconds that a setting may be wrong before that is said, as a half-typed size always is."""
_ANY_LAB = "Without the lab's profile, the proof cannot show how its printer changes the colours."
_NO_FILES = "Add pictures, a folder of pages or a PDF with the buttons on the left, or drop them here."


class ProofPane:
    """Follows `config`. `told` gets each answer for the present settings, and None when the printer changes."""

    def __init__(
        self,
        config: Any,
        previewer: Previewer,
        first_run: FirstRunBar,
        subject: Hold | FileList,
        known: PrinterList,
        told: Callable[[Frame | GamutmapError | None], None],
    ) -> None:
        self._config, self._previewer, self._first_run, self._told = config, previewer, first_run, told
        self._files = subject if isinstance(subject, FileList) else None
        self._asked: Preview | None = None
        self._shown: tuple[Frame, Look] | None = None
        self._ticket = self._settled = 0
        self._is_due = self._is_closed = False
        self._screen: bytes | None = None
        self._inks, self._key, self._stage = (Gtk.Label(xalign=0, ellipsize=Pango.EllipsizeMode.END) for _ in range(3))
        self._inks.set_properties(xalign=0.5, hexpand=True)
        self._view = ProofView(self._refresh_soon, self._show_inks, self._crop)
        self._zoom = view_controls.ZoomButtons(self._view)
        self.switches = view_controls.Switches(config, known, self._refresh_soon)
        self._spinner = Gtk.Spinner()
        self._status = Gtk.Stack()
        self._status.add_named(self._key, "key")
        self._status.add_named(widgets.row(self._spinner, self._stage), "busy")
        below = widgets.row(self._zoom.widget, self._inks, self.switches.screen_button, spacing=10)
        self.widget = widgets.column(self.switches.widget, self._view.widget, first_run.widget, below, self._status)
        self._size = Gtk.Label(xalign=0, ellipsize=Pango.EllipsizeMode.END)
        self._guides = widgets.hideable(Gtk.Label(xalign=0, ellipsize=Pango.EllipsizeMode.END))
        self.widget.add(self._size)
        self.widget.add(self._guides)
        self.widget.connect("map", lambda _: self._refresh_soon())
        self.widget.connect("destroy", lambda _: setattr(self, "_is_closed", True))
        self.widget.connect("realize", lambda widget: GimpUi.widget_track_monitor(widget, self._find_screen))
        config.connect("notify", lambda *_: self._refresh_soon())
        listed = self._later(lambda answer: known.add_installed(answer.printers))
        if self._files:
            self._files.watch(self._refresh_soon)
        hold = subject if isinstance(subject, Hold) else None
        previewer.start(hold, self._later(self._receive), self._later(self._report), listed)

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

    def _crop(self, anchor: str) -> None:
        if self._files:
            self._files.set_crop(anchor)
        else:
            self._config.set_property("anchor", anchor)

    def _refresh_soon(self) -> None:
        """One action can change several arguments, and only its end is worth showing."""
        if not self._is_due:
            self._is_due = True
            self._later(self._refresh)()

    def _refresh(self) -> None:
        self._is_due = False
        if not self._view.widget.get_mapped():
            return
        self._view.can_zoom = self.switches.look()["show"] != "sheet"
        if self._view.port.zoom and not self._view.can_zoom:
            self._view.zoom(None)
        self._view.arrange(self._config.get_property("surround"), is_side_by_side=self.switches.is_side_by_side)
        self._zoom.follow()
        self._ask()

    def _ask(self) -> None:
        options = _for_the_proof(arguments.given(self._config))
        look = Look(**self.switches.look(), **self._view.port.framing())
        request = Preview(options=options, look=look, screen=self._screen)
        if self._files:
            request = replace(request, job=self._files.job(), file=self._files.file, page=self._files.page)
        if request == self._asked:
            return
        if not self._is_for_this_page(request):
            self._view.can_crop = False
        if request.job and not request.job.files:
            self._show_message(_NO_FILES)
            self._told(None)
        elif not self._is_for_this_printer(request) or self._view.scene.message == _NO_FILES:
            self._show_message(f"Preparing the proof for {printers.label_of(options['target'])}...")
            self._told(None)
        self._asked, self._ticket = request, self._previewer.want(request)
        self._stage.set_text("Updating the proof")
        GLib.timeout_add(_QUIET, self._say_if_busy, self._ticket)

    def _is_for_this_printer(self, request: Preview) -> bool:
        return self._asked is not None and request.options["target"] == self._asked.options["target"]

    def _is_for_this_page(self, request: Preview) -> bool:
        return self._asked is not None and _page_of(request) == _page_of(self._asked)

    def _say_if_busy(self, ticket: int) -> None:
        if self._settled < ticket and not self._is_closed:
            self._show_status("busy")

    def _show_status(self, name: str) -> None:
        self._spinner.set_property("active", name == "busy")
        self._status.set_visible_child_name(name)

    def _report(self, stage: str, done: float) -> None:
        if stage == COMPILING:
            self._first_run.start(self._view.show_until_first_frame)
        self._stage.set_text(sentence(stage) + (f": {done:.0%}" if 0 < done < 1 else ""))

    def _receive(self, request: Preview, answer: Frame | GamutmapError) -> None:
        if not (self._is_for_this_printer(request) and self._is_for_this_page(request)):
            return
        if isinstance(answer, Frame) and answer.after:
            self._show(answer, request)
        if request.ticket != self._ticket:
            return
        if not (isinstance(answer, Frame) and answer.is_draft):
            self._settled = self._ticket
            self._show_status("key")
        if request.job and not request.job.files:
            return
        if isinstance(answer, SettingError):
            GLib.timeout_add(_TYPING, self._object_if_unchanged, request.ticket, answer)
            return
        if not isinstance(answer, Frame):
            self._show_message(sentence(answer))
        elif answer.no_proof:
            self._show_message(answer.no_proof)
        if isinstance(answer, Frame) and self._files and answer.job_page:
            self._files.follow(answer.job_page)
        self._told(answer)

    def _object_if_unchanged(self, ticket: int, error: SettingError) -> None:
        if ticket == self._ticket and not self._is_closed:
            self._view.show_message(sentence(error), keeps_proof=True)
            self._told(error)

    def _show(self, frame: Frame, request: Preview) -> None:
        look = request.look
        if look.show == "warning" and not frame.grades:
            look = replace(look, show="print")
        self._shown = frame, look
        captions = view_controls.captions(request.options["target"], look, frame)
        self._view.show_frame(frame, captions, is_latest=request.ticket == self._ticket and not self._is_due)
        self._zoom.set_dpi(frame.dpi)
        is_any_lab = request.options["target"] == ANY_LAB and look.show == "print"
        self._key.set_markup(key := _ANY_LAB if is_any_lab else legends.key(frame, look.show))
        self._key.set_tooltip_markup(key or None)
        self._size.set_properties(label=briefly(frame.printed_size), tooltip_text=frame.printed_size)
        self._guides.set_markup(guides := legends.guides(frame))
        self._guides.set_visible(bool(guides))

    def _show_message(self, message: str) -> None:
        self._shown = None
        self._view.show_message(message)
        self._key.set_text("")
        self._size.set_text("")
        self._guides.set_text("")

    def _show_inks(self, spot: Point | None, is_left: bool) -> None:
        """Never over a rival's print, whose inks they are not."""
        words = ""
        if spot and self._shown and self.switches.offers_inks:
            frame, look = self._shown
            words = "" if is_left and look.compare != "original" else legends.inks_at(frame, spot)
        self._inks.set_markup(words)


def _page_of(request: Preview) -> object:
    return request.job and (request.job.files[request.file : request.file + 1], request.page)


def _for_the_proof(given: dict[str, Any]) -> dict[str, Any]:
    """It is of the printer's own values, even where a lab will make them, and choose the inks."""
    idle = ("write", "inks") if given.get("result") == "rgb" else ("write",)
    options = {key: value for key, value in given.items() if DECLARED[key].stage not in idle or key == "depth"}
    return options | ({"format": "pdf"} if given.get("format") == "pdf" else {})  # It has no transparency.
