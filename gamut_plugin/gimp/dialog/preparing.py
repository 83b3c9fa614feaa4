"""Prepare Files for Print, from the dialog to its verdict."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...editor.protocol.jobs import CheckPrepare, FileJob, Prepare, Prepared
from ..libgtk import Gtk
from ..procedures import arguments
from . import finished, print_file, widgets, window
from .file_list import are_pdfs
from .waiting import wait_for

_TITLE = "Preparing the Files"


def ask_and_prepare(python: str, config: Any) -> Prepared | None:
    """Gives the last job that was run. The user can go back from its verdict, mend the settings and run it again."""
    done: list[Prepared] = []
    with window.opened(python, config, "files") as dialog:

        def accept() -> bool:
            assert dialog.files
            if not (prepared := _prepare(dialog.window, python, config, dialog.files.job())):
                return False
            done.append(prepared)
            paths, told = list(map(Path, prepared.outputs)), [*prepared.failures, *prepared.findings]
            options = asdict(arguments.read_options(config))
            return not finished.show(
                python,
                dialog.window,
                paths,
                prepared.verdict,
                told,
                options,
                prepared.details,
                can_go_back=True,
                is_ready=prepared.is_ready,
            )

        dialog.run(accept)
    return done[-1] if done else None


def _prepare(parent: Any, python: str, config: Any, job: FileJob) -> Prepared | None:
    first, options = Path(job.files[0]), asdict(arguments.read_options(config))
    if are_pdfs(job.files):  # They stay PDFs unless a format is named, and here the user has chosen TIFF.
        options["format"] = options["format"] or "tiff"
    if job.is_one_document or len(job.files) == 1:
        # A folder of pages is named after the folder, and its result stands beside that.
        is_of_folder = len(job.files) > 1 and first.parent.name
        folder, stem = (
            (first.parent.parent, first.parent.name) if is_of_folder else (first.parent, print_file.stem_of(first))
        )
        name = print_file.usual_name(stem, config, "-sheet" * bool(options["sheet"]))
        output = (path := print_file.ask_for_name(parent, folder, name, Path(name).suffix)) and str(path)
    else:
        output = _ask_for_folder(parent, first.parent)
    if not output:
        return None
    check = CheckPrepare(job=job, options=options, output=output)
    if (earlier := wait_for(parent, python, _TITLE, lambda worker, _: worker.ask(check), only_reads=True)) is None:
        return None
    count = len(earlier.paths)
    what = f"the print file '{Path(earlier.paths[0]).name}'" if count == 1 else f"{count} earlier print files"
    if count and not widgets.confirm(parent, f"Replace {what}?", "_Replace"):
        return None
    request = Prepare(job=job, options=options, output=output, force=bool(count))
    return wait_for(parent, python, _TITLE, lambda worker, progress: worker.ask(request, progress))


def _ask_for_folder(parent: Any, start: Path) -> str | None:
    action = Gtk.FileChooserAction.SELECT_FOLDER
    chooser = Gtk.FileChooserNative.new("The Folder for the Print Files", parent, action, "_Select", None)
    chooser.set_current_folder(str(start))
    try:
        return chooser.get_filename() + os.sep if chooser.run() == Gtk.ResponseType.ACCEPT else None
    finally:
        chooser.destroy()
