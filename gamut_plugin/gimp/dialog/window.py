"""The dialog of both procedures: the soft proof, with the controls beside it."""

from collections.abc import Callable
from typing import Any

from ...editor.first_run import FirstRun
from ...editor.previewer import Previewer
from ...editor.protocol import Frame
from ...editor.recent import RecentPrinters
from ...errors import GamutmapError, SettingError
from ...options import BUILT_IN_TARGETS, DECLARED, Options
from ...options.methods.pointwise import ORDINARY
from ...options.record import Record
from ..libgtk import GimpUi, Gtk
from ..procedures import arguments, image_reading, printers, registration
from . import controls, export_controls, print_file, printer_controls, widgets
from .first_run_bar import FirstRunBar
from .preset_controls import PresetChooser
from .proof_pane import ProofPane

_RESET = 1
_SIDE_WIDTH = 340
_ELSEWHERE = "target", "method", "strength", "settings", "ink-limit", "result", "format", *export_controls.PAGE
"""Any other option gets a row under Advanced."""
_ONLY_FOR_A_PRESS = "black-text", "grey"
_SELECTED = "Only the selection is mapped: it becomes the new layer's mask."


def ask_for_layer(python: str, image: Any, config: Any) -> bool:
    """Lets the user edit `config`. False means Cancel."""
    return _ask(python, image, config, image_reading.for_layer, is_export=False)


def ask_for_export(python: str, image: Any, config: Any) -> bool:
    return _ask(python, image, config, image_reading.for_export, is_export=True)


def _ask(
    python: str, image: Any, config: Any, read: Callable[[Any], image_reading.Reading], *, is_export: bool
) -> bool:
    with Previewer(python) as previewer, FirstRun(python) as first_run:
        GimpUi.init("gamutmap")
        with registration.progress_bar():
            seen = read(image)
        recent = printers.recent()
        known = printer_controls.PrinterList(_start_from_image(image, config, seen.record, recent), recent)
        dialog = _Dialog(python, config, seen, known, previewer, FirstRunBar(image, first_run), is_export)
        try:
            while (response := dialog.window.run()) in (_RESET, Gtk.ResponseType.OK):
                dialog.window.set_focus(None)  # A number that is being typed counts only once it is left.
                if response == _RESET:
                    reset = [option for option in arguments.offered(config) if option.name != "target"]
                    arguments.write_options(config, Options(), reset)
                elif _are_valid(dialog.window, config) and (
                    not is_export or print_file.choose(dialog.window, python, image, config)
                ):
                    recent.note_used(config.get_property("target"))
                    return True
            return False
        finally:
            dialog.close()


def _are_valid(parent: Any, config: Any) -> bool:
    try:
        arguments.read_options(config)
    except SettingError as error:
        widgets.complain(parent, error)
        return False
    return True


def _start_from_image(image: Any, config: Any, record: Record | None, recent: RecentPrinters) -> str | None:
    """The image's own printer and settings come before those that were used last. Gives that printer."""
    last = recent.last or config.get_property("target") or ""
    own = printers.own_printer(image, record, last)
    config.set_property("target", target := own or last or next(iter(BUILT_IN_TARGETS)))
    try:
        if record and record.options and printers.is_recorded(target, record):
            arguments.write_options(config, record.options, arguments.of_layer(config))
        options = arguments.read_options(config)
    except SettingError:  # They may come from another version.
        options = Options(target=target)
    arguments.write_options(config, options, arguments.offered(config))
    return own


class _Dialog:
    def __init__(
        self,
        python: str,
        config: Any,
        seen: image_reading.Reading,
        known: printer_controls.PrinterList,
        previewer: Previewer,
        first_run: FirstRunBar,
        is_export: bool,
    ) -> None:
        self._config, self._is_export = config, is_export
        self._standing_notes = [*seen.notes, *[_SELECTED] * bool(seen.hold.selection)]
        self._profiles_limit: float | None = None
        self._has_answer = False
        """Whether that limit is the present printer's."""
        title = "Export for Print" if is_export else "Gamut Map for Print"
        self.window = window = GimpUi.Dialog(title=title, role="gamutmap", use_header_bar=False)
        window.add_buttons("_Reset", _RESET, "_Cancel", Gtk.ResponseType.CANCEL)
        window.add_button("E_xport..." if is_export else "_OK", Gtk.ResponseType.OK)
        window.set_default_response(Gtk.ResponseType.OK)
        GimpUi.window_set_transient(window)

        self._ink_limit, self._strength = controls.InkLimitControl(config), controls.strength_slider(config)
        self._page = export_controls.PageControls(config) if is_export else None
        self._notes = widgets.small_print()
        side = widgets.column(
            widgets.column(printer_controls.chooser(config, known), self._ink_limit.widget),
            self._strength,
            *([self._page.widget, export_controls.file_kind(config)] if self._page else []),
            PresetChooser(config, python).widget,
            self._advanced(),
            spacing=12,
        )
        scrolled = Gtk.ScrolledWindow(hscrollbar_policy=Gtk.PolicyType.NEVER, width_request=_SIDE_WIDTH, hexpand=False)
        scrolled.set_properties(overlay_scrolling=False, vexpand=True)
        scrolled.add(side)
        self._pane = ProofPane(config, previewer, first_run, seen.hold, known, self._follow)
        body = widgets.row(self._pane.widget, widgets.column(scrolled, self._notes, spacing=12), spacing=16)
        body.set_border_width(12)
        window.get_content_area().pack_start(body, True, True, 0)
        body.show_all()
        config.connect("notify::target", lambda *_: setattr(self, "_has_answer", False))
        for name in ("result", "format"):
            config.connect(f"notify::{name}", lambda *_: self._show_what_applies())
        self._show_what_applies()
        display = window.get_display()
        room = (display.get_primary_monitor() or display.get_monitor(0)).get_workarea()
        window.set_default_size(min(1200, room.width - 40), min(720, room.height - 60))

    def close(self) -> None:
        display = self.window.get_display()
        self.window.destroy()
        display.flush()  # Or the window would stay on the screen while the picture is mapped.

    def _advanced(self) -> Any:
        config, form = self._config, widgets.Form(self._config)
        editors = {"pin": controls.pins, "rgb-space": export_controls.rgb_spaces}
        options = [option for option in arguments.offered(config) if option.name not in _ELSEWHERE]
        self._rows = {
            option.name: form.option_row(option, editors[option.name](config) if option.name in editors else None)
            for option in sorted(options, key=lambda option: option.stage == "write")
        }
        self._method = controls.MethodChooser(config, form).widget
        return controls.fold(config, "_Advanced", [*self._rows, "method"], *self._rows.values(), self._method)

    def _show_what_applies(self) -> None:
        given = arguments.given(self._config)
        is_press = self._profiles_limit is not None and given.get("result") != "rgb"
        self._pane.switches.offer_inks(is_press)
        if self._has_answer:
            self._ink_limit.set_profiles_own(self._profiles_limit if is_press else None)
        for name, row in self._rows.items():
            other, value = export_controls.ONLY_FOR.get(name, ("", None))
            is_idle = name in _ONLY_FOR_A_PRESS and not is_press
            is_set = not arguments.is_default(self._config, DECLARED[name.replace("-", "_")])
            row.set_visible(is_set or (given.get(other) == value and not is_idle))

    def _follow(self, answer: Frame | GamutmapError | None) -> None:
        frame = answer if isinstance(answer, Frame) else None
        self._notes.set_text("\n".join(map(widgets.sentence, [*frame.notes, *self._standing_notes])) if frame else "")
        if self._page and frame:
            self._page.printed_size.set_text(frame.printed_size)
        can_go = answer is None or bool(frame and (self._is_export or not frame.no_proof))
        self.window.set_response_sensitive(Gtk.ResponseType.OK, can_go)
        self._ink_limit.widget.set_properties(sensitive=answer is not None, opacity=float(answer is not None))
        if frame:
            self._profiles_limit, self._has_answer = frame.ink_limit, True
            self._show_what_applies()
            self._method.set_sensitive(not frame.only_converts)
            is_ordinary = self._config.get_property("method") in [method.name for method in ORDINARY]
            self._strength.set_sensitive(not (frame.only_converts or is_ordinary))
