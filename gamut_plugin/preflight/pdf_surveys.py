"""Surveys a page of a PDF: its objects, and the plates or the colours that they make."""

from contextlib import ExitStack
from dataclasses import replace

from ..engine.plan import Plan
from ..page import too_few_pixels
from ..pdf.page_pictures import PRINT_DPI, PdfPage
from ..picture.picture import Picture
from ..proofs.plates import InkLimit
from ..proofs.subject import subject_of, without_layout
from .facts import LetteringFacts, PageFacts, ResolutionFacts, SizeFacts
from .gamut_check import GamutTally
from .pdf_facts import may_hold_coloured_black, pdf_facts, resolution_facts, text_near_the_edges
from .picture_facts import blank_bleed_sides, ink_facts, lettering_facts, size_facts, text_in
from .surveys import Survey, is_cut, own_size, pixel_facts
from .wording import millimetres, size_in_words

_COARSE_DPI = 150
"""Enough for the ink total, the gamut and the bleed. The search for text needs the print's resolution."""
_DRAWING_SLACK = 1.0
"""In per cent of ink. Smoothing and resampling round each of four plates by up to half a level."""


def survey_pdf_page(page: PdfPage, plan: Plan) -> Survey:
    picture = page.own_picture
    is_usable = picture and (picture.model != "cmyk" or picture.profile or plan.target.model == "cmyk")
    survey = _of_one_picture(page, picture, plan) if picture and is_usable else _of_a_drawing(page, plan)
    return replace(survey, facts=replace(survey.facts, pdf=pdf_facts(page)))


def _size_facts(page: PdfPage, picture: Picture, plan: Plan) -> SizeFacts:
    return size_facts(picture, plan.options, page.index + 1, len(page.file.pages), is_pdf=True)


def _of_one_picture(page: PdfPage, picture: Picture, plan: Plan) -> Survey:
    own, size = subject_of(without_layout(plan), picture, page.file.path), _size_facts(page, picture, plan)
    dpi = picture.geometry.picture_dpi if picture.geometry else min(picture.dpi or (PRINT_DPI,))
    facts = replace(pixel_facts(own, size, page.index + 1), resolution=ResolutionFacts(dpi, too_few_pixels(picture)))
    most = facts.ink.most_percent if facts.ink else None
    return Survey(facts, GamutTally.of(own), most, own_size(picture, size), page.file.notes)


def _of_a_drawing(page: PdfPage, plan: Plan) -> Survey:
    is_for_a_press, has_rgb = plan.model == "cmyk", "rgb" in page.models
    is_searched = is_for_a_press and may_hold_coloured_black(page)
    with ExitStack() as stack:
        plates = stack.enter_context(page.plates(PRINT_DPI if is_searched else _COARSE_DPI)) if is_for_a_press else None
        seen = plates if plates and not has_rgb else stack.enter_context(page.on_a_screen(_COARSE_DPI))
        size = _size_facts(page, seen, plan)
        facts = PageFacts(page.index + 1, size, blank_sides=blank_bleed_sides(seen, size))
        if is_cut(plan, size):
            near = text_near_the_edges(page, size) or ([], seen)
            facts = replace(facts, lettering=lettering_facts(*near, size))
        if plates:
            limit = InkLimit.of(plan)
            ink = ink_facts(plates.pixels, replace(limit, tolerated=limit.tolerated + _DRAWING_SLACK))
            spots = tuple(each.name for each in plates.spot_inks)
            facts = replace(facts, ink=ink, has_four_ink_text=False, spot_inks=spots)
        if plates and is_searched:
            has_four_inks, boxes = text_in(plates, None)
            found: list[LetteringFacts] = [*filter(None, [facts.lettering, lettering_facts(boxes, plates, size)])]
            facts = replace(facts, has_four_ink_text=has_four_inks, lettering=found[0].nearer(found[-1]))
        gamut = GamutTally.of(subject_of(replace(without_layout(plan), source=None), seen, page.file.path))
    most = facts.ink.most_percent if facts.ink and not has_rgb else None
    return Survey(replace(facts, resolution=resolution_facts(page)), gamut, most, _size_sentence(size), page.file.notes)


def _size_sentence(size: SizeFacts) -> str:
    assert size.own
    bleed = f", with {millimetres(max(size.own.bleed))} of bleed" if size.own.bleed else ""
    return f"It prints at {size_in_words(size.own.trim)}{bleed}."
