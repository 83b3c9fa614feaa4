"""Maps one file of a batch, or says why not."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import BinaryIO, Literal

from .. import files, page
from ..engine.document import Document
from ..engine.output import add_pages, save_pieces, summed_up
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..engine.sheets import Pieces
from ..errors import GamutmapError, PictureError
from ..options.record import Record
from ..pdf import writer
from ..pdf.writer import PdfWriter
from ..runtime.progress import Callback, reporting_to
from .destinations import Placement, make_folder, refuse_input
from .fingerprints import fingerprinting


@dataclass(frozen=True)
class FileResult:
    """What became of one picture."""

    input: Path
    output: Path | None
    """Where its result is, unless it failed or was skipped."""
    status: Literal["mapped", "kept", "skipped", "failed"]
    """Here "kept" means that an earlier run made this very result, and "skipped" that gamutmap wrote the input,
    or that a file in a book's folder is no page of it."""
    error: str | None = None
    notes: tuple[str, ...] = ()
    printed_size: str | None = None
    """A sentence on the size and the dpi of a picture that was mapped."""


@dataclass(frozen=True)
class FileMapper:
    """It can be sent to another process."""

    plan: Plan
    format: files.Format
    force: bool
    in_batch: bool

    def __call__(self, place: Placement, progress: Callback | None = None) -> FileResult:
        path = place.input
        try:
            with reporting_to(progress), fingerprinting(path, self.plan) as fingerprint:
                return self._map(place, fingerprint)
        except (GamutmapError, MemoryError) as error:
            return FileResult(path, None, "failed", reason_for(error, path, is_alone=not self.in_batch))

    def _map(self, place: Placement, fingerprint: Callable[[], str | None]) -> FileResult:
        earlier = record_in(place.output) if place.clash or (self.in_batch and not self.force) else None
        if place.clash == "own" or (place.clash and earlier is None):
            raise refuse_input(place.output)
        if earlier and not self.force:
            if (job := fingerprint()) and earlier.job == job:
                return FileResult(place.input, place.output, "kept")
            raise PictureError(
                f"{place.output} was made from another picture, with other settings or by another version of gamutmap. "
                "Use --force to replace it."
            )
        if not self.in_batch:
            files.check_writable(place.output, self.format, self.plan.model, replace=self.force)
        document = Document.of_file(place.input)
        with document.first_page.opened() as picture:
            if picture.record and not place.is_wanted:
                return FileResult(place.input, None, "skipped")
            if self.in_batch:
                make_folder(place.output.parent)
                files.check_writable(place.output, self.format, self.plan.model, replace=self.force)
            if self.format.name != "pdf":
                print_ = Print(self.plan, picture, place.input)
                result = replace(print_.render(), record=print_.record(fingerprint()))
                pieces = Pieces([result], [()], self.plan.options)
                notes = save_pieces(pieces, place.output, self.format, replace=self.force)
                return FileResult(place.input, place.output, "mapped", None, notes, page.printed_size(result))
        fill = partial(self._fill_pdf, document, place, fingerprint())
        return files.write_file(place.output, fill, replace=self.force)

    def _fill_pdf(self, document: Document, place: Placement, job: str | None, file: BinaryIO) -> FileResult:
        with PdfWriter(file, place.output.parent, self.plan.options) as pdf:
            written = summed_up(add_pages(pdf, document, self.plan, job))
            notes = *written.notes, *pdf.finish(place.input.stem)
        return FileResult(place.input, place.output, "mapped", None, notes, written.printed_size)


def reason_for(error: GamutmapError | MemoryError, path: Path, *, is_alone: bool = False) -> str:
    """It names the picture, unless there is no other."""
    if isinstance(error, MemoryError):
        return f"{path} does not fit in the free memory."
    return str(error) if is_alone or str(path) in str(error) else f"{path}: {error}"


def record_in(path: Path) -> Record | None:
    """A damaged result does not count as one. Our TIFFs show that by their tags and length, and others by decoding."""
    if files.format_of(path) is files.FORMATS["pdf"]:
        return writer.record_in(path)
    with suppress(GamutmapError), files.open_picture(path) as picture:
        return picture.record
    return None
