"""The dialog of both procedures: the soft proof, with the controls beside it."""

from collections.abc import Callable
from typing import Any

from ..editor.previewer import Previewer
from ..editor.protocol import Frame, Printers
from ..errors import GamutmapError, SettingError
from ..options import BUILT_IN_TARGETS, Options
from ..options.record import Record
from . import arguments, controls, export_controls, printers, reading, running, widgets
from .libgtk import GimpUi, Gtk
from .proof_pane import ProofPane

_RESET = 1
_SIDE_WIDTH = 340
_OWN_CONTROLS = "target", "method", "strength", "settings", "result", "rgb-space", "depth"
_SELECTED = "Only the selection is mapped: it becomes the new layer's mask."


def ask_for_layer(python: str, image: Any, config: Any) -> bool:
    """Lets the user edit `config`. False means Cancel."""
    return _ask(python, image, config, reading.for_layer, is_export=False)


def ask_for_export(python: str, image: Any, config: Any) -> bool:
    return _ask(python, image, config, reading.for_export, is_export=True)


def _ask(python: str, image: Any, config: Any, read: Callable[[Any], reading.Reading], *, is_export: bool) -> bool:
    with Previewer(python) as previewer:
        GimpUi.init("gamutmap")
        with running.progress_bar():
            seen = read(image)
        dialog = _Dialog(python, config, seen, _start_from_image(image, config, seen.record), previewer, is_export)
        try:
            while (response := dialog.window.run()) in (_RESET, Gtk.ResponseType.OK):
                if response == _RESET:
                    arguments.write_options(config, Options(), arguments.of_layer(config))
                elif not is_export or export_controls.choose_file(dialog.window, image, config):
                    return True
            return False
        finally:
            dialog.close()


def _start_from_image(image: Any, config: Any, record: Record | None) -> str | None:
    """The image's own printer and settings come before those that were used last. Gives that printer."""
    last = config.get_property("target") or ""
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
        self, python: str, config: Any, seen: reading.Reading, own: str | None, previewer: Previewer, is_export: bool
    ) -> None:
        self._is_export = is_export
        self._standing_notes = [*seen.notes, *[_SELECTED] * bool(seen.hold.selection)]
        title = "Export for Print" if is_export else "Gamut Map for Print"
        self.window = window = GimpUi.Dialog(title=title, role="gamutmap", use_header_bar=False)
        window.add_buttons("_Reset", _RESET, "_Cancel", Gtk.ResponseType.CANCEL)
        window.add_button("E_xport..." if is_export else "_OK", Gtk.ResponseType.OK)
        window.set_default_response(Gtk.ResponseType.OK)
        GimpUi.window_set_transient(window)

        self._printers = controls.PrinterChooser(config, own)
        self._notes = widgets.small_print()
        others = [option for option in arguments.offered(config) if option.name not in _OWN_CONTROLS]
        strength, advanced = controls.strength_slider(config), controls.Advanced(config, others).widget
        self._mapping_controls = strength, advanced
        kind = [export_controls.file_kind(config)] if is_export else []
        presets = controls.PresetChooser(config, python).widget
        side = widgets.column(self._printers.widget, strength, *kind, presets, advanced, self._notes, spacing=16)
        scrolled = Gtk.ScrolledWindow(hscrollbar_policy=Gtk.PolicyType.NEVER, width_request=_SIDE_WIDTH, hexpand=False)
        scrolled.set_overlay_scrolling(False)
        scrolled.add(side)
        body = widgets.row(
            ProofPane(config, previewer, seen.hold, self._follow, self._list_printers).widget, scrolled, spacing=16
        )
        body.set_border_width(12)
        window.get_content_area().pack_start(body, True, True, 0)
        body.show_all()
        display = window.get_display()
        room = (display.get_primary_monitor() or display.get_monitor(0)).get_workarea()
        window.set_default_size(min(1200, room.width - 40), min(720, room.height - 60))

    def close(self) -> None:
        display = self.window.get_display()
        self.window.destroy()
        display.flush()  # Or the window would stay on the screen while the picture is mapped.

    def _list_printers(self, answer: Printers) -> None:
        self._printers.add_installed(answer.printers)

    def _follow(self, answer: Frame | GamutmapError) -> None:
        if isinstance(answer, GamutmapError):
            self._notes.set_text("")
            self.window.set_response_sensitive(Gtk.ResponseType.OK, False)
        else:
            self._notes.set_text("\n\n".join([*answer.notes, *self._standing_notes]))
            self.window.set_response_sensitive(Gtk.ResponseType.OK, self._is_export or not answer.no_proof)
            for control in self._mapping_controls:
                control.set_sensitive(not answer.only_converts)
