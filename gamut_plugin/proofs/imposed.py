"""Sheets as a document of finished pictures, so that they can be proofed as any print file is."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import replace

from ..engine.document import Document, Page
from ..engine.plan import Plan
from ..engine.sheets import SheetRun
from ..options import DECLARED
from ..picture.geometry import PagePosition

_DONE = [option.keyword for option in DECLARED.values() if option.stage in ("read", "page", "sheet")]


@contextmanager
def as_sheets(document: Document, plan: Plan) -> Iterator[tuple[Document, Plan]]:
    """For an arranged document. Each sheet is made when its page is opened, which must be once and in order."""
    run = SheetRun(document.pages, plan)
    count = len(run.sheets)
    with closing(run.mapped()) as pieces:
        pictures = (picture.noted(*run.notes) for picture in run.pictures(pieces))
        pages = (Page(lambda: nullcontext(next(pictures)), position=PagePosition(n)) for n in range(1, count + 1))
        yield Document(tuple(pages), count), replace(plan, source=None).changed(**dict.fromkeys(_DONE))
