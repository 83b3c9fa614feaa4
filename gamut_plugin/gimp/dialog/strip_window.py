"""The test strip: one sheet with the same part of the print at several settings, to judge them on paper."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from ...editor.client import Worker
from ...editor.protocol.images import Exported, Hold
from ...editor.protocol.jobs import MakeStrip
from ...editor.wording import label_of, tooltip_of
from ...errors import GamutmapError
from ...options import DECLARED
from ...options.variations import read_variations, varied
from ...runtime.progress import Callback
from ..libgtk import GimpUi, Gtk
from ..procedures import arguments
from . import finished, length_controls, print_file, widgets
from .file_list import FileList
from .waiting import wait_for

_TRIALS = {
    "brightness": "-5, 0, 5, 10",
    "shadows": "0, 6, 12",
    "vividness": "50, 100, 150",
    "strength": "0, 100, 200",
    "sharpen": "none, glossy, matte",
}
"""The values that are offered at first."""
_SHEETS = "A4", "letter", "A5", "A3", "13x18cm", "10x15cm", "8x10in", "5x7in", "4x6in"
_PARTS = {"": "Where the values differ most", "auto": "The main subject", "centre": "The middle"} | {
    side: f"The {side}" for side in ("top", "bottom", "left", "right")
}
_INTRODUCTION = (
    "One sheet shows the same part of your print, at its real size, once for each value. "
    "Print it as you would the real thing, and then set the value that is written under the best piece."
)
_AT_FULL_SIZE = "Print it at 100 %, on the same paper and with the same driver settings as the final print."


def button(parent: Any, python: str, config: Any, subject: Hold | FileList, image: Any) -> Any:
    tooltip = "Try several settings on one sheet of paper, before you print the whole picture"
    made = widgets.button("Test Strip...", tooltip, lambda: _make(parent, python, config, subject, image))
    made.set_halign(Gtk.Align.START)
    return made


def _make(parent: Any, python: str, config: Any, subject: Hold | FileList, image: Any) -> None:
    if isinstance(subject, FileList) and not subject.job().files:
        widgets.complain(parent, "Add a picture first.")
        return
    if not (asked := _ask(parent, config)):
        return
    original = Path(subject.job().files[subject.file]) if isinstance(subject, FileList) else None
    if not (path := print_file.ask_for_file(parent, python, image, config, original, "-strip")):
        return
    options = asdict(arguments.read_options(config))
    request = MakeStrip(path=str(path), options=options, sheet=asked[0], vary=asked[1], part=asked[2] or None)
    if isinstance(subject, FileList):
        request = replace(request, job=subject.job(), file=subject.file, page=subject.page)

    def work(worker: Worker, progress: Callback) -> Exported:
        if isinstance(subject, Hold):
            worker.ask(subject)
        return worker.ask(request, progress)

    if written := wait_for(parent, python, "Making the Test Strip", work):
        finished.show(
            python, parent, [path], f"{path.name} is ready to print", [_AT_FULL_SIZE, *written.notes], options
        )


def _ask(parent: Any, config: Any) -> tuple[str, dict[str, list[Any]], str] | None:
    """The sheet's size, the values to try, and the part of the picture."""
    box = GimpUi.Dialog(title="Test Strip", transient_for=parent, modal=True, use_header_bar=False)
    box.add_buttons("_Cancel", Gtk.ResponseType.CANCEL, "_Make the Strip...", Gtk.ResponseType.OK)
    box.set_default_response(Gtk.ResponseType.OK)
    grid, trials = Gtk.Grid(row_spacing=6, column_spacing=12), {}
    for line, name in enumerate(name for name in _TRIALS if name in DECLARED):
        tick = Gtk.CheckButton(
            label=label_of(DECLARED[name]), active=line == 0, tooltip_text=tooltip_of(DECLARED[name])
        )
        values = Gtk.Entry(text=_TRIALS[name], hexpand=True, activates_default=True)
        values.set_tooltip_text("The values to try, with commas between them")
        tick.bind_property("active", values, "sensitive", widgets.BOTH_WAYS)
        grid.attach(tick, 0, line, 1, 1)
        grid.attach(values, 1, line, 1, 1)
        trials[name] = tick, values
    sheets = widgets.menu({size: length_controls.size_in_words(size) for size in _SHEETS})
    sheets.set_properties(
        active_id=length_controls.usual_sheet(), tooltip_text="The paper that the strip is printed on"
    )
    parts = widgets.menu(_PARTS)
    parts.set_properties(active=0, tooltip_text="The part of the picture that each piece shows")
    for line, (label, menu) in enumerate({"Pa_rt": parts, "_Paper": sheets}.items(), len(trials)):
        grid.attach(widgets.label_for(menu, label), 0, line, 1, 1)
        grid.attach(menu, 1, line, 1, 1)
    body = widgets.column(widgets.small_print(_INTRODUCTION), grid, spacing=12)
    body.set_properties(border_width=14, width_request=440)
    box.get_content_area().add(body)
    body.show_all()
    try:
        while box.run() == Gtk.ResponseType.OK:
            try:
                vary = read_variations(
                    {name: values.get_text() for name, (tick, values) in trials.items() if tick.get_active()}
                )
                varied(arguments.read_options(config), vary)
            except GamutmapError as error:
                widgets.complain(box, str(error).replace("--vary", "the strip"))
            else:
                return sheets.get_active_id(), vary, parts.get_active_id()
        return None
    finally:
        box.destroy()
