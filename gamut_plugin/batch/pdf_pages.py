"""Maps a picture's file to pages of a PDF: one, or as many as a TIFF has."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from .. import files, page
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..errors import GamutmapError
from ..files.pdf import Document
from ..files.refusals import naming
from ..runtime.progress import MAPPING
from ..runtime.windows import strips


def add_pages(document: Document, plan: Plan, path: Path, job: str | None = None) -> tuple[tuple[str, ...], str]:
    """Gives the notes on them, and the first one's printed size."""
    numbers, notes, sizes = files.pages_in(path), list[str](), list[str]()
    plan = replace(plan, is_series=plan.is_series or len(numbers) > 1)
    for count, number in enumerate(numbers, 1):
        try:
            with files.open_picture(path, number) as picture:
                print_ = Print(plan, picture, path)
                result = replace(print_.render(), record=print_.record(job))
                with naming("The PDF"), closing(strips(result.pixels, MAPPING)) as rows:
                    lost = document.add_page(result, rows)
        except GamutmapError as error:
            if number is None:
                raise
            raise type(error)(f"page {count} of {len(numbers)}: {error}") from error
        notes += *result.notes, *print_.found_notes, *lost
        sizes.append(page.printed_size(result))
    notes += [f"Its {len(numbers)} pages are all in the PDF."] * (len(numbers) > 1)
    return tuple(dict.fromkeys(notes)), sizes[0]
