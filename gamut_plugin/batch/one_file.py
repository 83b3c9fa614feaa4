"""Maps one file of a batch, or says why not."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import BinaryIO, Literal

from .. import files, page
from ..engine.arrangement import arranged
from ..engine.document import Document
from ..engine.output import WrittenPage, add_pages, save_pieces, summed_up, too_large_to_upload
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..engine.sheets import Pieces
from ..errors import GamutmapError, PictureError
from ..options.record import Record
from ..pdf import writer
from ..pdf.writer import PdfWriter
from ..runtime.identity import identity
from ..runtime.progress import Callback, reporting_to
from .destinations import Placement, make_folder, refuse_input
from .fingerprints import fingerprinting
from .numbered import numbered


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
    more_outputs: tuple[Path, ...] = ()
    """The files after the first, where several pages went to a format that holds one picture."""

    @property
    def outputs(self) -> tuple[Path, ...]:
        return (self.output, *self.more_outputs) if self.output else ()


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
                return self._for_its_format(place)._map(place, fingerprint)
        except (GamutmapError, MemoryError) as error:
            return FileResult(path, None, "failed", reason_for(error, path, is_alone=not self.in_batch))

    def _for_its_format(self, place: Placement) -> "FileMapper":
        """A PDF among pictures stays a PDF."""
        if (pdf := files.FORMATS["pdf"]) is files.format_of(place.output) and self.format.name != "pdf":
            return replace(self, plan=self.plan.for_format(pdf), format=pdf)
        return self

    def _map(self, place: Placement, fingerprint: Callable[[], str | None]) -> FileResult:
        options, part = self.plan.options, place.book_part
        if place.clash == "own":
            raise refuse_input(place.output)
        if part and not part.positions:
            return FileResult(place.input, None, "skipped", None, part.notes)
        if options.pages and not place.is_wanted and record_in(place.input):  # A result may lack the pages.
            return FileResult(place.input, None, "skipped")
        document = Document.of_file(place.input).anchored(self.plan.anchors.get(place.input))
        document = part.of(document) if part else arranged(document, options)

        def job() -> str | None:
            return (own := fingerprint()) and own + (part.fingerprint if part else "")

        outputs = self._outputs(document, place.output)
        due = {path: pages for path, pages in outputs.items() if self._is_due(path, place, job)}
        written: list[WrittenPage] = []
        for path, pages in due.items():
            if not (made := self._write(pages, path, place, job)):
                return FileResult(place.input, None, "skipped")
            written.append(made)
        paths = tuple(outputs)
        if not written:
            return FileResult(place.input, paths[0], "kept", more_outputs=paths[1:])
        whole = summed_up(iter(written))
        return FileResult(place.input, paths[0], "mapped", None, whole.notes, whole.printed_size, paths[1:])

    def _outputs(self, document: Document, path: Path) -> dict[Path, Document]:
        """A format that holds one picture takes a file for each page."""
        if self.format.name == "pdf" or len(document.pages) == 1:
            return {path: document}
        count = document.length or len(document.pages)
        return {numbered(path, each.position.number, count): Document((each,), count) for each in document.pages}

    def _is_due(self, path: Path, place: Placement, job: Callable[[], str | None]) -> bool:
        """False if an earlier run made this very result. It refuses to replace any other file unasked."""
        clashes = place.clash and path == place.output
        earlier = record_in(path) if clashes or (self.in_batch and not self.force) else None
        if (clashes and earlier is None) or (path != place.output and (identity(path) or "") == identity(place.input)):
            raise refuse_input(path)
        if earlier and not self.force:
            if job() and earlier.job == job():
                return False
            raise PictureError(
                f"{path} was made from another picture, with other settings or by another version of gamutmap. "
                "Use --force to replace it."
            )
        if not self.in_batch:
            files.check_writable(path, self.format, self.plan.model, replace=self.force)
        return True

    def _write(
        self, document: Document, path: Path, place: Placement, job: Callable[[], str | None]
    ) -> WrittenPage | None:
        """None if the picture is a result of ours that was not asked for."""
        plan = document.planned(self.plan)
        is_converted = document.pages[0].is_pdf and self.format.name == "pdf"
        with nullcontext() if is_converted else document.pages[0].opened() as picture:
            if not place.is_wanted and (picture.record if picture else record_in(place.input)):
                return None
            if self.in_batch:
                make_folder(path.parent)
                files.check_writable(path, self.format, plan.model, replace=self.force)
            if picture and self.format.name != "pdf":
                print_ = Print(plan, picture, place.input)
                result = replace(print_.render(), record=print_.record(job()))
                notes = save_pieces(Pieces([result], [()], plan.options), path, self.format, replace=self.force)
                return WrittenPage(notes, page.printed_size(result))
        return files.write_file(path, partial(self._fill_pdf, document, place, job()), replace=self.force)

    def _fill_pdf(self, document: Document, place: Placement, job: str | None, file: BinaryIO) -> WrittenPage:
        with PdfWriter(file, place.output.parent, self.plan.options) as pdf:
            written = summed_up(add_pages(pdf, document, self.plan, job))
            notes = *written.notes, *pdf.finish(files.stem_of(place.input))
        return replace(written, notes=(*notes, *too_large_to_upload(file, self.plan.options)))


def reason_for(error: GamutmapError | MemoryError, path: Path, *, is_alone: bool = False) -> str:
    """It names the picture, unless there is no other."""
    if isinstance(error, MemoryError):
        return f"{path} does not fit in the free memory."
    return str(error) if is_alone or str(path) in str(error) else f"{path}: {error}"


def record_in(path: Path) -> Record | None:
    """A damaged result does not count as one. Our TIFFs show that by their tags and length, and others by decoding."""
    if files.format_of(path) is files.FORMATS["pdf"]:
        return writer.record_in(path)
    if files.format_of(path) is files.FORMATS["xcf"]:  # It cannot be one, and to look would start GIMP.
        return None
    with suppress(GamutmapError), files.open_picture(path) as picture:
        return picture.record
    return None
