"""The one dialog of all three procedures: the soft proof, with the settings beside it.

The filter's has only what acts on a layer. The export's adds the page and the file, and Prepare Files adds a list.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from ...editor.first_run import FirstRun
from ...editor.previewer import Previewer
from ...editor.protocol.proofs import Frame
from ...editor.wording import note_on_carried, sentence
from ...errors import GamutmapError, SettingError
from ..libgtk import Gdk, GimpUi, Gtk
from ..procedures import arguments, image_reading, registration
from . import help_window, print_file, printer_controls, sections, strip_window, widgets
from .file_list import FileList
from .first_run_bar import FirstRunBar
from .preset_controls import PresetChooser
from .proof_pane import ProofPane
from .starting_settings import StartingSettings

Purpose = Literal["layer", "export", "files"]

_WORDS = {
    "layer": ("Gamut Map for Print", "_OK"),
    "export": ("Export for Print", "_Export..."),
    "files": ("Prepare Files for Print", "Ma_ke the Files..."),
}
"""The title, and the button that goes ahead."""
_RESET = 1
_SIDE_WIDTH, _NOTES_HEIGHT = 400, 90
_SELECTED = "Only the selection is mapped: it becomes the new layer's mask."
_OWN_CROP = "This picture has the crop that you dragged. The curved arrow under the list undoes it."
_NARROW_TABS = "notebook > header tab { padding-left: 2px; padding-right: 0; margin: 0; min-width: 0; }"


def ask_for_layer(python: str, image: Any, config: Any) -> bool:
    """Lets the user edit `config`. False means Cancel."""
    with opened(python, config, "layer", image) as dialog:
        return dialog.run(lambda: True)


def ask_for_export(python: str, image: Any, config: Any) -> bool:
    with opened(python, config, "export", image) as dialog:
        return dialog.run(lambda: print_file.choose(dialog.window, python, image, config))


@contextmanager
def opened(python: str, config: Any, purpose: Purpose, image: Any = None) -> Iterator["PrintDialog"]:
    with Previewer(python) as previewer, FirstRun(python) as first_run:
        GimpUi.init("gamutmap")
        seen = None
        if image:
            with registration.progress_bar():
                seen = image_reading.for_layer(image) if purpose == "layer" else image_reading.for_export(image)
        dialog = PrintDialog(python, config, purpose, image, seen, previewer, FirstRunBar(image, first_run))
        try:
            yield dialog
        finally:
            if dialog.files:
                dialog.files.remember()
            display = dialog.window.get_display()
            dialog.window.destroy()
            display.flush()  # Or the window would stay on the screen while the picture is mapped.


class PrintDialog:
    def __init__(
        self,
        python: str,
        config: Any,
        purpose: Purpose,
        image: Any,
        seen: image_reading.Reading | None,
        previewer: Previewer,
        first_run: FirstRunBar,
    ) -> None:
        self._config, self._purpose = config, purpose
        self._standing_notes = [*seen.notes, *[_SELECTED] * bool(seen.hold.selection)] if seen else []
        self._options = [
            each for each in arguments.offered(config) if purpose != "layer" or sections.acts_on_a_layer(each)
        ]
        self._start = start = StartingSettings(config, image, seen.record if seen else None, self._options)
        self._is_imposed = False
        self.window = window = _new_window(purpose)
        self.files = (
            None
            if seen
            else FileList(config, python, lambda: self._sections.open_tab(sections.SHEETS), self._begin_with_pdfs)
        )
        subject = seen.hold if seen else self.files
        assert subject

        strip = None if purpose == "layer" else strip_window.button(window, python, config, subject, image)
        self._sections = sections.Sections(config, self._options, strip)
        known = printer_controls.PrinterList(start.own_printer, start.recent)
        presets, self._notes = PresetChooser(config, python), widgets.small_print()
        self._notes.set_properties(yalign=0, opacity=1)
        self._notes_area = widgets.hideable(widgets.scrolling(self._notes, min_content_height=_NOTES_HEIGHT))
        side = widgets.column(
            printer_controls.chooser(config, known, start.serve), self._sections.widget, presets.caution
        )
        side.set_properties(width_request=_SIDE_WIDTH, hexpand=False, spacing=8)
        side.add(self._notes_area)
        self._pane = ProofPane(config, previewer, first_run, subject, known, self._follow)
        body = widgets.row(*[self.files.widget] if self.files else [], self._pane.widget, side, spacing=14)

        self._presets = widgets.hideable(presets.widget)
        buttons = window.get_widget_for_response(_RESET).get_parent()
        buttons.add(self._presets)
        buttons.child_set(self._presets, secondary=True, non_homogeneous=True)

        self._pages = Gtk.Stack(border_width=10)
        self._pages.add_named(printer_controls.first_question(self._answer), "question")
        self._pages.add_named(body, "settings")
        window.get_content_area().pack_start(self._pages, True, True, 0)
        self._pages.show_all()
        self._show_page("settings" if config.get_property("service") else "question")
        self._sections.on_opening(self._tab_opened)
        config.connect("notify", lambda *_: self._offer_views())
        self._offer_views()
        self._add_shortcuts(presets)

    def run(self, accept: Callable[[], bool]) -> bool:
        """Until Cancel, which gives False, or until `accept` is true."""
        while (response := self.window.run()) in (_RESET, Gtk.ResponseType.HELP, Gtk.ResponseType.OK):
            self.window.set_focus(None)  # A number that is being typed counts only once it is left.
            if response == Gtk.ResponseType.HELP:
                help_window.show(self.window, self._purpose)
            elif response == _RESET:
                self._start.reset()
            elif self._are_settings_valid():
                self._start.remember()
                if accept():
                    return True
        return False

    def _are_settings_valid(self) -> bool:
        try:
            arguments.read_options(self._config)
        except SettingError as error:
            widgets.complain(self.window, error)
            return False
        return True

    def _begin_with_pdfs(self) -> None:
        """A PDF has a layout of its own, which the last job's must not replace. As a TIFF, its text would be pixels."""
        self._start.forget([each for each in self._start.carried_over if each.stage in ("page", "sheet", "write")])
        if not self._config.get_property("format"):
            self._config.set_property("format", "pdf")

    def _answer(self, service: str) -> None:
        self._start.serve(service, is_first=True)
        self._show_page("settings")

    def _show_page(self, name: str) -> None:
        self._pages.set_visible_child_name(name)
        for each in (self._presets, *map(self.window.get_widget_for_response, (_RESET, Gtk.ResponseType.OK))):
            each.set_visible(name == "settings")

    def _add_shortcuts(self, presets: PresetChooser) -> None:
        actions: dict[str, Callable[[], None]] = {"<Primary>s": presets.save}
        if files := self.files:
            files.take_drops(self.window)
            actions |= {"<Primary>o": files.ask_for_files, "<Primary><Shift>o": files.ask_for_folder}
            actions |= {"Page_Up": lambda: files.step(-1), "Page_Down": lambda: files.step(1)}
            actions |= {"<Alt>Up": lambda: files.move(-1), "<Alt>Down": lambda: files.move(1)}
        self.window.add_accel_group(group := Gtk.AccelGroup())
        for keys, action in actions.items():
            group.connect(*Gtk.accelerator_parse(keys), 0, lambda *_, action=action: action() or True)

    def _tab_opened(self, title: str) -> None:
        if title in (sections.PAGE, sections.COLOUR, sections.SHEETS):
            self._pane.switches.show_sheet(title == sections.SHEETS)

    def _offer_views(self) -> None:
        given = arguments.given(self._config)
        was_imposed, self._is_imposed = self._is_imposed, bool(given.get("sheet") or given.get("marks") == "on")
        self._pane.switches.offer(inks=self._sections.is_press, sheet=self._is_imposed)
        if self._is_imposed and not was_imposed:
            self._pane.switches.show_sheet(True)

    def _follow(self, answer: Frame | GamutmapError | None) -> None:
        frame = answer if isinstance(answer, Frame) else None
        own_crop = [_OWN_CROP] * bool(self.files and self.files.has_own_crop)
        notes = (
            [*note_on_carried(self._start.carried_over), *frame.notes, *own_crop, *self._standing_notes]
            if frame
            else []
        )
        self._notes.set_text("\n".join(map(sentence, notes)))
        self._notes_area.set_visible(bool(notes))
        can_go = answer is None or bool(frame and (self._purpose != "layer" or not frame.no_proof))
        if self.files:  # One bad file must not hold up the others, which the job's own report then tells apart.
            can_go = bool(self.files.job().files) and not isinstance(answer, SettingError)
        self.window.set_response_sensitive(Gtk.ResponseType.OK, can_go)
        if frame:
            self._sections.follow(frame)
            self._offer_views()


def _new_window(purpose: Purpose) -> Any:
    title, verb = _WORDS[purpose]
    window = GimpUi.Dialog(title=title, role=f"gamutmap-{purpose}", use_header_bar=False)
    window.add_button("_Help", Gtk.ResponseType.HELP).set_tooltip_text("What the dialog does, step by step")
    window.add_button("_Reset", _RESET).set_tooltip_text("The usual settings for this printer")
    window.add_buttons("_Cancel", Gtk.ResponseType.CANCEL, verb, Gtk.ResponseType.OK)
    window.set_default_response(Gtk.ResponseType.OK)
    GimpUi.window_set_transient(window)
    style = Gtk.CssProvider()
    style.load_from_data(_NARROW_TABS.encode())
    Gtk.StyleContext.add_provider_for_screen(Gdk.Screen.get_default(), style, Gtk.STYLE_PROVIDER_PRIORITY_USER + 1)
    display = window.get_display()
    room = (display.get_primary_monitor() or display.get_monitor(0)).get_workarea()
    window.set_default_size(min(1500 if purpose == "files" else 1280, room.width - 30), min(860, room.height - 70))
    return window
