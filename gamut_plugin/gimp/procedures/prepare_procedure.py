"""`python-fu-gamut-prepare`: turns files into print files as the command line does, and checks the result."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from ...editor.client import Worker
from ...editor.protocol.jobs import FileJob, Prepare, Prepared
from ...errors import PictureError, SettingError
from ...options.declared import PREPARE_ARGUMENTS
from ..libgimp import Gimp, GObject
from . import arguments, registration

NAME = "python-fu-gamut-prepare"

_FLAGS = GObject.ParamFlags.READWRITE


def create(plug_in: Any, python: str) -> Any:
    label, menu = "Prepare Files for Print...", "<Image>/File/[Export]"
    procedure = registration.new_procedure_without_image(plug_in, NAME, label, menu, partial(_run, python))
    procedure.set_documentation(
        "Turn pictures, a folder of pages or a PDF into files to print",
        "Does what `gamutmap map` does, and then checks each result as `gamutmap check` does. It needs no open image.",
        None,
    )
    for name in PREPARE_ARGUMENTS:
        if name == "files":
            procedure.add_string_array_argument(
                name, "Files", "The paths of pictures, folders or PDFs, in order", _FLAGS
            )
        elif name == "output":
            blurb = "The path of the folder or the one file to write. Without one, each result goes beside its picture"
            procedure.add_string_argument(name, "Output", blurb, "", _FLAGS)
        elif name == "anchors":
            blurb = "One for each of the files, in place of the anchor. An empty one, or none at all, is not given"
            procedure.add_string_array_argument(name, "Anchors", blurb, _FLAGS)
        elif name == "force":
            procedure.add_boolean_argument(
                name, "Force", "Replace results that exist, but never an input", False, _FLAGS
            )
        else:
            arguments.declare(procedure, name, has_image=False)
    procedure.add_boolean_aux_argument("one-pdf", "One PDF", "Whether the dialog makes one PDF", False, _FLAGS)
    arguments.declare_view(procedure)
    procedure.add_string_array_return_value("outputs", "Outputs", "The paths of the print files", _FLAGS)
    procedure.add_boolean_return_value("ready", "Ready", "Whether the preflight objects to none of them", False, _FLAGS)
    procedure.add_string_return_value(
        "verdict", "Verdict", "The preflight's, and then a finding on each line", "", _FLAGS
    )
    registration.declare_notes(procedure)
    return procedure


def _run(python: str, run_mode: Any, config: Any) -> list[Any] | None:
    if run_mode == Gimp.RunMode.NONINTERACTIVE:
        prepared: Prepared | None = _for_a_script(python, config)
    else:
        from ..dialog import preparing

        prepared = preparing.ask_and_prepare(python, config)
    if prepared is None:
        return None
    return [
        GObject.Value(GObject.TYPE_STRV, list(prepared.outputs)),
        GObject.Value(bool, prepared.is_ready),
        GObject.Value(str, "\n".join([prepared.verdict, *prepared.findings])),
        GObject.Value(str, "\n".join([*prepared.details, prepared.advice])),
    ]


def _for_a_script(python: str, config: Any) -> Prepared:
    files, anchors = (list(config.get_property(name) or ()) for name in ("files", "anchors"))
    if not files:
        raise SettingError("no files are given to prepare.")
    if anchors and len(anchors) != len(files):
        raise SettingError(f"there are {len(files)} files and {len(anchors)} anchors. Give one for each, or none.")
    own = {path: {"1": anchor} for path, anchor in zip(files, anchors, strict=False) if anchor.strip()}
    if folders := [path for path in own if Path(path).is_dir()]:
        raise SettingError(f"{folders[0]} is a folder, so it cannot have an anchor. Name its pictures one by one.")
    request = Prepare(
        job=FileJob(files=files, anchors=own),
        options=asdict(arguments.read_options(config)),
        output=config.get_property("output") or None,
        force=config.get_property("force"),
    )
    with Worker(python) as worker, registration.progress_bar() as progress:
        prepared = worker.ask(request, progress)
    if prepared.failures:
        raise PictureError("\n".join(prepared.failures))
    return prepared
