"""A PDF that is not yet a print file is proofed from the PDF that `map` would write, so the two cannot disagree."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from .. import files
from ..engine.document import Document, Page
from ..engine.output import add_pages, summed_up
from ..engine.plan import Plan
from ..options import defaults_for
from ..pdf.opening import opened
from ..pdf.page_pictures import PdfPage
from ..pdf.writer import PdfWriter, record_in
from ..picture.notes import Routine
from .subject import asks_for_another_page


def needs_converting(document: Document, plan: Plan) -> bool:
    for path in dict.fromkeys(page.path for page in document.pages if page.is_pdf and page.path):
        numbers = [page.number for page in document.pages if page.path == path]
        record = record_in(path)
        is_ours = record is not None and record.target_digest == plan.target.digest
        asks_for_more = asks_for_another_page(plan.options, record.options if record else None)
        with opened(path) as file:
            for page in (PdfPage(file, number - 1) for number in numbers):
                is_finished = _holds_its_inks(page, plan) or (is_ours and plan.model != "cmyk")
                if (asks_for_more or not is_finished) and not page.own_picture:
                    return True
    return False


def _holds_its_inks(page: PdfPage, plan: Plan) -> bool:
    """CMYK with no output intent is taken as this press's."""
    if plan.model != "cmyk" or "rgb" in page.models:
        return False
    return page.intent.digest == plan.target.digest if page.intent else bool(page.models & {"cmyk", "inks"})


@contextmanager
def converted(document: Document, plan: Plan) -> Iterator[tuple[Document, Plan, Sequence[str]]]:
    """An arranged document's finished pages, the plan with which to show them, and the notes on their making."""
    plan = plan.changed(depth=None).for_format(files.FORMATS["pdf"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.pdf")
        with path.open("wb") as file, PdfWriter(file, path.parent, plan.options) as writer:
            said = (*summed_up(add_pages(writer, document, plan)).notes, *writer.finish(path.stem))
        notes = [note for note in said if not isinstance(note, Routine)]  # Those speak of a file that nobody will get.
        pages: Sequence[Page] = Document.of_file(path).pages
        places = [replace(page.position, number=page.number) for page in pages]
        if not plan.options.sheet:
            places = [replace(page.position, half=None) for page in document.pages]
        shown = tuple(replace(page, position=place) for page, place in zip(pages, places, strict=True))
        done = defaults_for("sheet") | {"pages": None}
        yield Document(shown, len(shown)), replace(plan.changed(**done), source=None), notes
