"""The window after an export: what was made, and the ways from there to paper."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...editor.client import Worker
from ...editor.printing_steps import steps_for
from ...editor.protocol.printing import Measured, MeasureFiles
from ...editor.wording import sentence
from ...errors import GamutmapError
from ..libgimp import Gimp, GLib
from ..libgtk import GimpUi, Gio, Gtk
from . import widgets
from .background_worker import BackgroundWorker
from .gtk_printing import print_with_gtk
from .print_window import PrintWindow

_OPEN_FOLDER, _PRINT, _BACK = 1, 2, 3
_LETTERS, _TALLEST_TEXT = 66, 420
"""The width of the text, and the height in pixels from which it scrolls."""


def show(
    python: str,
    parent: Any,
    paths: Sequence[Path],
    heading: str,
    paragraphs: Sequence[str],
    options: Mapping[str, Any],
    details: Sequence[str] = (),
    *,
    can_go_back: bool = False,
    is_ready: bool = True,
) -> bool:
    """True means that the user wants to go back to the settings."""
    window = Gtk.Dialog(title="Finished", transient_for=parent, modal=True, resizable=False)
    is_device = options.get("result") != "rgb"
    if can_go_back:
        window.add_button("_Back to the Settings", _BACK)
    if paths:
        window.add_button("_Open Folder", _OPEN_FOLDER).set_tooltip_text("Show the file in the file manager")
    if paths and is_device:
        window.add_button("_Print...", _PRINT).set_tooltip_text("Print at 100 %, with colour management off")
    window.add_button("_Close", Gtk.ResponseType.CLOSE)
    steps, status = _paragraph("" if is_device or not paths else steps_for(None, sys.platform)), _paragraph("")
    texts = [_paragraph(sentence(each)) for each in (*filter(None, paragraphs), *_whereabouts(paths))]
    _fill(window, heading, widgets.column(*texts, steps, *[_folded(details)] * bool(details), spacing=10), status)
    steps.set_visible(is_ready)
    if parent is None:
        GimpUi.window_set_transient(window)
    with Worker(python) as worker:
        engine, measure = BackgroundWorker(worker), MeasureFiles(paths=list(map(str, paths)))

        def show_steps(measured: Measured) -> None:
            steps.set_text(steps_for(measured.model, sys.platform))

        if paths and is_device:
            engine.start(measure, show_steps)
        while (response := window.run()) in (_OPEN_FOLDER, _PRINT):
            try:
                if response == _OPEN_FOLDER:
                    _open_folder(paths[0])
                elif said := _print(window, python, engine, measure):
                    status.set_text(said)
            except GamutmapError as error:
                widgets.complain(window, error)
        engine.abandon()
    window.destroy()
    return response == _BACK


def _fill(window: Any, heading: str, text: Any, status: Any) -> None:
    title = _paragraph("")
    title.set_markup(f"<big><b>{GLib.markup_escape_text(heading)}</b></big>")
    scrolled = widgets.scrolling(text, max_content_height=_TALLEST_TEXT)
    scrolled.set_properties(propagate_natural_height=True, propagate_natural_width=True)
    content = widgets.column(title, scrolled, status, spacing=12)
    content.set_border_width(14)
    window.get_content_area().add(content)
    window.set_default_response(Gtk.ResponseType.CLOSE)
    window.set_position(Gtk.WindowPosition.CENTER)
    window.show_all()
    window.get_widget_for_response(Gtk.ResponseType.CLOSE).grab_focus()


def _folded(details: Sequence[str]) -> Any:
    text = _paragraph("\n".join(map(sentence, details)))
    return Gtk.Expander(label="_Details", use_underline=True, child=text, tooltip_text="What was done and checked")


def _paragraph(text: str) -> Any:
    label = widgets.small_print()
    label.set_properties(label=text, opacity=1, width_chars=_LETTERS, max_width_chars=_LETTERS)
    return label


def _whereabouts(paths: Sequence[Path]) -> list[str]:
    if not paths:
        return []
    size = GLib.format_size(sum(path.stat().st_size for path in paths))
    folder = GLib.filename_display_name(str(paths[0].parent))
    return [f"It is in {folder}, and takes {size}." if len(paths) == 1 else f"They are in {folder}, and take {size}."]


def _open_folder(path: Path) -> None:
    try:
        Gimp.file_show_in_file_manager(Gio.File.new_for_path(str(path)))
    except GLib.Error:  # Not every Linux desktop has a file manager that can select a file.
        try:
            Gio.AppInfo.launch_default_for_uri(Gio.File.new_for_path(str(path.parent)).get_uri(), None)
        except GLib.Error as error:
            raise GamutmapError(f"no file manager could open {path.parent}.") from error


def _print(parent: Any, python: str, engine: BackgroundWorker, measure: MeasureFiles) -> str | None:
    """Gives a sentence on the job, unless the user cancels."""
    if sys.platform == "win32":
        return print_with_gtk(parent, engine, engine.ask_from(parent, measure), Path(measure.paths[0]).name)
    return PrintWindow(parent, python, engine, measure.paths).run()
