"""Surveys a page of a PDF: its objects, and the plates or the colours that they make."""

from contextlib import ExitStack
from dataclasses import replace

from ..engine.plan import Plan
from ..page import geometry_of, too_few_pixels
from ..pdf.page_pictures import PRINT_DPI, PdfPage
from ..picture.picture import Picture
from ..proofs.plates import InkLimit
from ..proofs.subject import subject_of, without_layout
from .facts import PageFacts, ResolutionFacts, SizeFacts, TextFacts
from .gamut_check import GamutTally
from .pdf_facts import (
    has_tilted_inks,
    may_hold_coloured_black,
    pdf_facts,
    resolution_facts,
    sets_four_ink_text,
    text_near_the_edges,
)
from .picture_facts import blank_bleed_sides, ink_facts, lettering_facts, other_lettering, size_facts, text_in
from .surveys import Survey, is_cut, own_size, pixel_facts
from .wording import millimetres, size_in_words

_COARSE_DPI = 150
"""Enough for the ink total, the gamut and the bleed. The search for text needs the print's resolution."""
_ROUNDING_SLACK, _TILTED_SLACK = 0.8, 4.8
"""In per cent of ink. Each of four plates is rounded to 8 bits, and pdfium truncates a tilted image three times."""


def survey_pdf_page(page: PdfPage, plan: Plan) -> Survey:
    picture = page.own_picture
    is_usable = picture and (picture.model != "cmyk" or picture.profile or plan.target.model == "cmyk")
    survey = _of_one_picture(page, picture, plan) if picture and is_usable else _of_a_drawing(page, plan)
    return replace(survey, facts=replace(survey.facts, pdf=pdf_facts(page)))


def _size_facts(page: PdfPage, picture: Picture, plan: Plan) -> SizeFacts:
    return size_facts(picture, plan.options, page.index + 1, len(page.file.pages), is_pdf=True)


def _of_one_picture(page: PdfPage, picture: Picture, plan: Plan) -> Survey:
    picture = replace(picture, geometry=geometry_of(picture))
    own, size = subject_of(without_layout(plan), picture, page.file.path), _size_facts(page, picture, plan)
    dpi = picture.geometry.picture_dpi if picture.geometry else min(picture.dpi or (PRINT_DPI,))
    facts = replace(pixel_facts(own, size, page.index + 1), resolution=ResolutionFacts(dpi, too_few_pixels(picture)))
    most = facts.ink.most_percent if facts.ink else None
    return Survey(facts, GamutTally.of(own), most, own_size(picture, size), page.file.notes)


def _of_a_drawing(page: PdfPage, plan: Plan) -> Survey:
    has_rgb, ink, spots = "rgb" in page.models, None, None
    with ExitStack() as stack:
        if plan.model == "cmyk":
            seen, limit = stack.enter_context(page.plates(_COARSE_DPI, is_smooth=False)), InkLimit.of(plan)
            slack = _TILTED_SLACK if has_tilted_inks(page) else _ROUNDING_SLACK
            ink = ink_facts(seen.pixels, replace(limit, tolerated=limit.tolerated + slack))
            spots = tuple(each.name for each in seen.spot_inks)
        if has_rgb or ink is None:
            seen = stack.enter_context(page.on_a_screen(_COARSE_DPI))
        size = _size_facts(page, seen, plan)
        blank_sides = blank_bleed_sides(seen, size)
        lettering = (
            lettering_facts(*(text_near_the_edges(page, size) or ([], seen)), size) if is_cut(plan, size) else None
        )
        gamut = GamutTally.of(subject_of(replace(without_layout(plan), source=None), seen, page.file.path))
    text = None if ink is None else TextFacts(False)
    if lettering and ink and may_hold_coloured_black(page):
        press = page.intent if page.intent and page.intent.model == "cmyk" else plan.target.profile
        is_certain = len(page.marks) == 1 or bool(press and sets_four_ink_text(page, press))
        with page.plates() as plates:
            # Among other objects, a thin black shape may be a part of a broad one, such as the eye of a white letter.
            has_four_inks, boxes = text_in(plates, None, counts_lines=is_certain)
            text = TextFacts(bool(has_four_inks), is_in_artwork=not is_certain)
            lettering = lettering.nearer(
                lettering_facts([*boxes, *other_lettering(plates, None, size)], plates, size) or lettering
            )
    facts = PageFacts(
        page.index + 1,
        size,
        ink=ink,
        text=text,
        blank_sides=blank_sides,
        lettering=lettering,
        resolution=resolution_facts(page),
        spot_inks=spots,
    )
    return Survey(
        facts, gamut, ink.most_percent if ink and not has_rgb else None, _size_sentence(size), page.file.notes
    )


def _size_sentence(size: SizeFacts) -> str:
    assert size.own
    bleed = f", with {millimetres(max(size.own.bleed))} of bleed" if size.own.bleed else ""
    return f"It prints at {size_in_words(size.own.trim)}{bleed}."
