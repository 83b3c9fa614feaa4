"""Checks a whole document: it surveys each page, applies the rules, and sums up."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from contextvars import copy_context
from dataclasses import replace

from ..engine.document import Document
from ..engine.plan import Plan
from ..options.page_kinds import page_numbers
from ..options.page_wording import page_ranges
from ..proofs.plates import InkLimit
from ..runtime.progress import is_first_use, report, reporting_to
from .findings import findings_on
from .gamut_check import GamutTally
from .report import GamutCheck
from .rule import Order
from .surveys import Survey, survey_picture


def check_document(document: Document, plan: Plan) -> GamutCheck:
    """The document is one file, or one picture in memory. `--pages` chooses among its pages."""
    surveys = list(_surveys(document, document.planned(plan)))
    order = Order(plan, tuple(each.facts for each in surveys), len(document.pages))
    pages = tuple(_report(order, [each]) for each in surveys)
    whole = _report(order, surveys, names_pages=order.length > 1)
    if len(surveys) < order.length:
        others = sorted(set(range(1, order.length + 1)) - {each.facts.number for each in surveys})
        whole = replace(whole, unchecked=(*whole.unchecked, f"page{'s' * (len(others) > 1)} {page_ranges(others)}"))
    return replace(whole, pages=pages)


def _surveys(document: Document, plan: Plan) -> Iterator[Survey]:
    first, count = document.pages[0], len(document.pages)
    numbers = sorted(set(page_numbers(plan.options.pages, count)))
    if first.is_pdf and first.path:
        from ..pdf.opening import opened  # pikepdf is slow to import.
        from ..pdf.page_pictures import PdfPage
        from .pdf_surveys import survey_pdf_page

        with opened(first.path) as file:
            for number in numbers:
                with _counting(numbers, number), document.pages[number - 1].named_in_errors():
                    survey = survey_pdf_page(PdfPage(file, number - 1), plan)
                yield survey
        return
    for number in numbers:
        with _counting(numbers, number), document.pages[number - 1].opened() as picture:
            survey = survey_picture(picture, plan, number, count, first.path)
        yield survey


def _counting(numbers: list[int], number: int) -> AbstractContextManager[None]:
    """With several pages, progress goes by the page, and not by each page's own stages."""
    if len(numbers) == 1:
        return nullcontext()
    outside, done = copy_context(), numbers.index(number) / len(numbers)

    def forward(stage: str, share: float) -> None:
        outside.run(report, *((stage, share) if is_first_use(stage) else (f"Checking {len(numbers)} pages", done)))

    return reporting_to(forward)


def _report(order: Order, surveys: Sequence[Survey], *, names_pages: bool = False) -> GamutCheck:
    plan, gamut = order.plan, GamutTally.joined([each.gamut for each in surveys])
    findings = findings_on(order, [each.facts for each in surveys], names_pages=names_pages)
    inks = [each.most_ink_percent for each in surveys if each.most_ink_percent is not None]
    soft = [f"{each.problem} {each.cure}" for each in findings.warnings if each.kind == "resolution"]
    of_pages = {each.facts.resolution.warning for each in surveys if each.facts.resolution}
    notes = (note for each in surveys for note in each.notes if note not in of_pages)
    has_rgb = plan.model == "cmyk" and any(each.facts.pdf and "rgb" in each.facts.pdf.models for each in surveys)
    return GamutCheck(
        target=plan.target.name,
        out_of_gamut_percent=gamut.percent,
        percent_by_distance=gamut.by_distance,
        percent_by_colour=gamut.by_colour,
        percent_by_cause=gamut.by_cause,
        mean_distance=gamut.mean_distance,
        largest_distance=gamut.largest_distance,
        most_ink_percent=max(inks) if len(inks) == len(surveys) else None,
        ink_limit_percent=InkLimit.of(plan).percent if plan.target.model == "cmyk" else None,
        notes=tuple(dict.fromkeys([*notes, *soft, *plan.notes])),
        printed_size=_printed_size(surveys),
        too_few_pixels=soft[0] if soft else None,
        objections=findings.objections,
        warnings=findings.warnings,
        checked=findings.checked,
        unchecked=(*findings.unchecked, *["the inks of the RGB objects"] * has_rgb),
        page=surveys[0].facts.number if not names_pages else None,
    )


def _printed_size(surveys: Sequence[Survey]) -> str:
    first = surveys[0]
    if all(each.printed_size == first.printed_size for each in surveys):
        return first.printed_size
    return f"Page {first.facts.number}: {first.printed_size}"
