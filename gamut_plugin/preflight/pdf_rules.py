"""Rules on the objects of a PDF."""

from ..colour.icc import MODEL_NAMES
from .facts import PdfFacts
from .rule import Fault, Order, rule
from .wording import MAP_IT, listed

HAIRLINE = 0.25
"""In points: the thinnest line that shops undertake to print."""


def _is_pdf_x_4(pdf: PdfFacts, order: Order) -> bool:
    """PDF/X-4 leaves transparency and tagged RGB to the shop."""
    return pdf.standard == "4" and order.plan.options.pdf_x != "1a"


@rule("profile", "the output intent", lambda page: page.pdf)
def output_intent(pdf: PdfFacts, order: Order) -> Fault | None:
    target = order.plan.target
    if order.plan.wants_rgb or not (target.profile and target.profile.is_printer):
        return None
    if pdf.intent and pdf.intent.digest == target.digest:
        return None
    if pdf.intent is None and pdf.intent_name is None:
        problem = "It has no output intent, so the shop must guess which printer it was made for."
    elif pdf.intent is None:
        problem = f"Its output intent names {pdf.intent_name}, and holds no usable profile."
    else:
        problem = f"Its output intent is {pdf.intent.description}, and not that of {target.name}."
    return Fault(problem, MAP_IT)


@rule("standard", "the PDF/X level", lambda page: page.pdf, needs=("pdf_x",), is_optional=True)
def standard(pdf: PdfFacts, order: Order) -> Fault | None:
    asked = order.plan.options.pdf_x
    if pdf.standard == asked:
        return None
    has = f"It is PDF/X-{pdf.standard}" if pdf.standard else "It is an ordinary PDF"
    return Fault(f"{has}, and PDF/X-{asked} was ordered.", f"Map it with --pdf-x {asked}.")


@rule("objects", "the objects' colours", lambda page: page.pdf)
def object_colours(pdf: PdfFacts, order: Order) -> Fault | None:
    plan = order.plan
    wrong = [model for model in ("rgb", "cmyk") if model in pdf.models and model != plan.model]
    if not wrong:
        return None
    has = " and ".join(name for model, name in MODEL_NAMES.items() if model in wrong)
    printer = "the lab takes" if plan.wants_rgb else f"{plan.target.name} prints"
    problem = f"It has {has} objects, and {printer} {MODEL_NAMES[plan.model]}."
    return Fault(problem, MAP_IT, is_warning=_is_pdf_x_4(pdf, order))


@rule("transparency", "transparency", lambda page: page.pdf)
def transparency(pdf: PdfFacts, order: Order) -> Fault | None:
    if not pdf.has_transparency:
        return None
    problem = "It has transparency, which the shop would have to flatten."
    return Fault(problem, MAP_IT, is_warning=_is_pdf_x_4(pdf, order))


@rule("fonts", "the fonts", lambda page: page.pdf)
def embedded_fonts(pdf: PdfFacts, order: Order) -> Fault | None:
    if not pdf.missing_fonts:
        return None
    problem = f"It uses fonts that are not embedded, so the shop may use others: {listed(pdf.missing_fonts)}."
    if pdf.are_standard_fonts:
        return Fault(problem, MAP_IT)
    return Fault(problem, "Export it again with its fonts embedded, before you map it.", None, len(pdf.missing_fonts))


@rule("overprint", "overprint", lambda page: page.pdf)
def overprinting_white(pdf: PdfFacts, order: Order) -> Fault | None:
    if not pdf.has_overprinting_white:
        return None
    problem = "Something white is set to overprint. It shows on a screen, and vanishes in print."
    return Fault(problem, MAP_IT)


@rule("annotations", "annotations", lambda page: page.pdf)
def annotations(pdf: PdfFacts, order: Order) -> Fault | None:
    if not pdf.has_annotations:
        return None
    problem = "It has comments or form fields that are set to print, which a shop may leave out."
    return Fault(problem, MAP_IT)


@rule("hairlines", "hairlines", lambda page: page.pdf)
def hairlines(pdf: PdfFacts, order: Order) -> Fault | None:
    if pdf.thinnest_line is None or round(pdf.thinnest_line, 2) >= HAIRLINE:
        return None
    problem = f"It has lines as thin as {round(pdf.thinnest_line, 2):g} pt, which may break up or vanish."
    cure = f"In the original, make them at least {HAIRLINE} pt."
    return Fault(problem, cure, None, -pdf.thinnest_line, is_warning=True)


RULES = (
    output_intent,
    standard,
    object_colours,
    transparency,
    embedded_fonts,
    overprinting_white,
    annotations,
    hairlines,
)
