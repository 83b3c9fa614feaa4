"""Sheets as a document of finished pictures, so that they can be proofed as any print file is."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import replace

from ..engine.document import Document, Page
from ..engine.plan import Plan
from ..engine.sheets import SheetRun
from ..options import keywords_of
from ..pdf.writer import record_in
from ..picture.geometry import PagePosition

_LAYOUT = keywords_of("page", "sheet")
_DONE = keywords_of("read", "page", "sheet")


def unless_imposed(document: Document, plan: Plan) -> Plan:
    """A finished sheet may be given with the options that made it, and is then no piece for another sheet."""
    first = document.pages[0]
    if plan.options.sheet is None or any(page.path != first.path for page in document.pages):
        return plan
    if first.is_pdf and first.path:
        record = record_in(first.path)
    else:
        with first.opened() as picture:
            record = picture.record
    if record and record.options and record.options.sheet == plan.options.sheet:
        return plan.changed(**{keyword: None for keyword in _LAYOUT if keyword != "pages"})
    return plan


@contextmanager
def as_sheets(document: Document, plan: Plan) -> Iterator[tuple[Document, Plan]]:
    """For an arranged document. Each sheet is made when its page is opened, which must be once and in order."""
    run = SheetRun(document.pages, plan)
    count = len(run.sheets)
    with closing(run.mapped()) as pieces:
        pictures = (picture.noted(*run.notes) for picture in run.pictures(pieces))
        pages = (Page(lambda: nullcontext(next(pictures)), position=PagePosition(n)) for n in range(1, count + 1))
        yield Document(tuple(pages), count), replace(plan, source=None).changed(**dict.fromkeys(_DONE))
