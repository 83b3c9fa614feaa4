"""A whole print job. It is checked, made into a temporary PDF, and sent only when every page is there."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from .. import files
from ..batch.book_pages import Chosen, choose_pages
from ..batch.destinations import find_pictures
from ..batch.one_file import FileResult, reason_for
from ..engine.arrangement import arranged_together
from ..engine.document import Document
from ..engine.output import add_pages, save_picture, summed_up
from ..engine.plan import Plan
from ..errors import GamutmapError, PictureError, SettingError
from ..options import Options
from ..page.placement import is_bound
from ..pdf.writer import NOT_PDF_X, OTHER_SIZE, PdfWriter
from ..runtime.progress import MAPPING, as_one_step, report
from .cups import submit
from .driver import Paper
from .footprints import FOR_A_LAB, finished_footprints, planned_footprints
from .full_sheets import shown_sizes, write_full_sheets
from .papers import Footprint, choose_paper
from .ticket import DriverOptions, Ticket

_PDF = files.FORMATS["pdf"]
_OF_THE_FILE = NOT_PDF_X, OTHER_SIZE
"""Notes on a PDF, which the user never sees."""


@dataclass(frozen=True)
class PrintJob:
    """A job that a print queue has taken."""

    id: str
    """As CUPS's `lpstat` and `cancel` know it, such as `P900-12`."""
    printer: str
    paper: str
    """The driver's name for it."""
    pages: int
    """In one copy."""
    advice: str
    """The driver's settings that are left to the user."""
    notes: tuple[str, ...] = ()
    """On the whole job."""
    pictures: tuple[FileResult, ...] = ()
    """What became of each file, with its own notes."""


class PrintRun:
    """Maps and prints. Making one refuses a printer, an option or a page that cannot serve."""

    def __init__(
        self,
        given: Sequence[Path] | Document,
        plan: Plan,
        printer: str | None,
        options: DriverOptions,
        *,
        recursive: bool = False,
    ) -> None:
        if plan.wants_rgb:
            raise SettingError(FOR_A_LAB)
        ticket = Ticket.of(printer, plan.model, options)
        if plan.options.copies > 1 and not plan.options.sheet:
            ticket = replace(ticket, asked={"copies": str(plan.options.copies), "collate": "true", **ticket.asked})
            plan = plan.changed(copies=None)
        self._plan, self._ticket = plan.changed(depth=None, pdf_x=None).for_format(_PDF), ticket
        self._chosen = [Chosen(Path("Picture"))] if isinstance(given, Document) else _chosen(given, recursive)
        paths = [each.path for each in self._chosen if each.is_page]
        self._parts = _arranged([given] if isinstance(given, Document) else list(map(Document.of_file, paths)), plan)
        self._title = paths[0].name
        footprints = planned_footprints([page for part in self._parts for page in part.pages], self._plan.options)
        self._paper = ticket.paper_for(footprints)
        self.notes = (*self._plan.notes, ticket.summary(self._paper), *ticket.notes_on(footprints, self._paper))
        self.advice = ticket.advice

    def send(self) -> PrintJob:
        with _scratch_folder() as folder:
            with (
                (pdf := folder / "mapped.pdf").open("wb") as file,
                PdfWriter(file, folder, self._plan.options, has_spot_plates=False) as writer,
            ):
                pictures = tuple(self._add(writer))
                notes = *self.notes, *(note for note in writer.finish(self._title) if note not in _OF_THE_FILE)
            return replace(_sent([pdf], self._ticket, self._paper, self._title, folder), notes=notes, pictures=pictures)

    def _add(self, writer: PdfWriter) -> Iterator[FileResult]:
        parts, count = enumerate(self._parts), len(self._parts)
        for each in self._chosen:
            done, part = next(parts) if each.is_page else (0, Document(()))
            if not part.pages:
                yield FileResult(each.path, None, "skipped", None, each.notes)
                continue
            try:
                if count == 1:
                    written = summed_up(add_pages(writer, part, self._plan))
                else:
                    with as_one_step(MAPPING, done / count):
                        written = summed_up(add_pages(writer, part, self._plan))
            except GamutmapError as error:
                cause = reason_for(error, each.path, is_alone=count == 1)
                raise type(error)(f"{cause} Nothing was printed.") from error
            notes = tuple(note for note in (*each.notes, *written.notes) if note not in _OF_THE_FILE)
            yield FileResult(each.path, None, "mapped", None, notes, written.printed_size)


class FinishedFiles:
    """Print files that gamutmap wrote. They are sent as they are."""

    def __init__(self, paths: Sequence[Path]) -> None:
        measured = [finished_footprints(path) for path in paths]
        self._paths, self.model = paths, measured[0][0]
        self.footprints = [footprint for _, footprints in measured for footprint in footprints]

    def send(self, ticket: Ticket) -> PrintJob:
        paper, pdfs = ticket.paper_for(self.footprints), list[Path]()
        with _scratch_folder() as folder:
            for done, path in enumerate(self._paths):
                report("Sending", done / len(self._paths))
                pdfs.append(path if files.format_of(path) is _PDF else folder / f"{done}.pdf")
                if pdfs[-1] != path:
                    with files.open_picture(path) as picture:
                        save_picture(picture, pdfs[-1], _PDF, Options(), replace=False)
            return _sent(pdfs, ticket, paper, self._paths[0].name, folder)


def _chosen(paths: Sequence[Path], recursive: bool) -> list[Chosen]:
    """A folder's pictures are chosen as a book's pages are, so that none prints twice beside its own print file."""
    chosen = choose_pages(
        [each for path in paths for each in find_pictures([path], recursive=recursive, everything=True)], Path()
    )
    if not any(each.is_page for each in chosen):
        raise PictureError(f"there are no pictures to print in {', '.join(map(str, paths)) or 'an empty list'}.")
    return chosen


def _arranged(documents: Sequence[Document], plan: Plan) -> list[Document]:
    """Unless they are bound, the pictures are separate prints: each turns to suit itself, and has its own mapping."""
    parts = arranged_together(documents, plan.options.changed(format=None))
    if is_bound(plan.options):
        return parts
    return [replace(part, length=len(whole.pages)) for part, whole in zip(parts, documents, strict=True)]


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="gamutmap-print-") as folder:
        yield Path(folder)


def _sent(pdfs: Sequence[Path], ticket: Ticket, paper: Paper, title: str, folder: Path) -> PrintJob:
    pages = [Footprint("a page", size) for pdf in pdfs for size in shown_sizes(pdf)]
    choose_paper(ticket.driver, pages, paper.name, "")  # It refuses a page that came out larger than it was measured.
    write_full_sheets(pdfs, paper, folder / "sheets.pdf")
    job = submit(ticket.queue, folder / "sheets.pdf", title, ticket.options_for(paper))
    return PrintJob(job, ticket.queue.name, paper.name, len(pages), ticket.advice)
