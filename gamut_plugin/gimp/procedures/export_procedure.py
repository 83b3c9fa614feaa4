"""`python-fu-gamut-export`: writes the print file that the command line would."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from ...editor.client import Worker
from ...editor.protocol.images import Export
from ...errors import SettingError
from ...options.declared import EXPORT_ARGUMENTS
from ..libgimp import Gimp, GObject
from . import arguments, image_reading, marks, originals, printers, registration

NAME = "python-fu-gamut-export"

_FLAGS = GObject.ParamFlags.READWRITE


def create(plug_in: Any, python: str) -> Any:
    menu = "<Image>/File/[Export]"
    procedure = registration.new_procedure(plug_in, NAME, "Export for Pr_int...", menu, partial(_run, python))
    procedure.set_documentation(
        "Write the file to print, fitted to a printer",
        "Maps what is visible and writes it, whatever is selected. The image does not change. What is mapped already "
        "is not mapped twice, and keeps each of its settings that is not given here.",
        None,
    )
    for name in EXPORT_ARGUMENTS:
        if name == "file":
            blurb = "The file to write, of the kind that its name says. An earlier print file of that name is replaced"
            procedure.add_file_argument(name, "File", blurb, Gimp.FileChooserAction.SAVE, True, None, _FLAGS)
        elif name == "force":
            procedure.add_boolean_argument(name, "Force", "Replace a file that gamutmap did not write", False, _FLAGS)
        else:
            arguments.declare(procedure, name, inherits=True)
    arguments.declare_for_dialog(procedure, "format")  # A script's file name says the kind.
    arguments.declare_view(procedure)
    registration.declare_notes(procedure)
    return procedure


def _run(python: str, run_mode: Any, image: Any, config: Any) -> list[Any] | None:
    # "Repeat" asks too, or it would write this image over the last one's print file.
    if is_asked := run_mode != Gimp.RunMode.NONINTERACTIVE:
        from ..dialog import finished, window

        if not window.ask_for_export(python, image, config):
            return None
    if not config.get_property("target"):
        shown = marks.visible_marks(image)
        config.set_property("target", printers.own_printer(image, shown[0].record if shown else None) or "")
    # The dialog has shown every option, so none is left to the layer.
    options = asdict(arguments.read_options(config)) if is_asked else arguments.given(config)
    arguments.check_target(config)
    request = Export(path=_read_path(config, image), options=options, force=config.get_property("force"))
    with Worker(python) as worker, registration.progress_bar() as progress:
        seen = image_reading.for_export(image)
        worker.ask(seen.hold)
        written = worker.ask(request, progress)
    remarks = [*seen.notes, *written.notes, *filter(None, [written.printed_size]), written.advice]
    if is_asked:
        path, told = Path(request.path), [*seen.notes, *written.notes, written.printed_size]
        heading = f"{path.name} is ready{', but read this first' if written.has_doubts else ' to print'}"
        finished.show(python, None, [path], heading, told, options)
    return [GObject.Value(str, "\n".join(remarks))]


def _read_path(config: Any, image: Any) -> str:
    if not (file := config.get_property("file")):
        raise SettingError("no file is given to write.")
    if not (path := file.get_path()):
        raise SettingError(f"{file.get_uri()} is not on this computer. Export to a folder here, and copy the file.")
    originals.refuse(image, path)
    return path
