"""All that is measured of one page: the facts for the rules, and the figures for the report."""

from dataclasses import dataclass, replace
from pathlib import Path

from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..inks.coverage import most_ink
from ..page import geometry_of, printed_size, too_few_pixels
from ..page.recorded import inside_the_marks
from ..picture.geometry import PageGeometry
from ..picture.picture import Picture
from ..picture.windows import all_of
from ..proofs.plates import InkLimit, converted_inks
from ..proofs.subject import embedded_profile, notes_on, subject_of, without_layout
from ..proofs.warning import converting_printer
from .facts import ColourFacts, PageFacts, ResolutionFacts, SizeFacts, TextFacts
from .gamut_check import GamutTally
from .picture_facts import (
    blank_bleed_sides,
    clear_percent,
    ink_facts,
    lettering_facts,
    other_lettering,
    size_facts,
    text_in,
    trim_window,
)


@dataclass(frozen=True)
class Survey:
    facts: PageFacts
    gamut: GamutTally
    most_ink_percent: float | None
    """Of the print file, which for an original is the one that `map` would write."""
    printed_size: str
    notes: tuple[str, ...]


def survey_picture(picture: Picture, plan: Plan, number: int, count: int, path: Path | None) -> Survey:
    """The facts are those of the file. Only an original's gamut, ink and resolution go by the print asked for."""
    picture = inside_the_marks(picture) or replace(picture, geometry=geometry_of(picture))
    own = subject_of(without_layout(plan), picture, path)
    asked = own if own.is_finished and plan.options.sheet else subject_of(plan, picture, path)
    picture = replace(picture, dpi=own.page.dpi)  # A camera's 72 dpi is no size.
    size = size_facts(picture, plan.options, number, count)
    facts = replace(pixel_facts(own, size, number), colour=_colour_facts(own), clear_percent=clear_percent(picture))
    soft = next((each for each in (asked.page, own.page) if too_few_pixels(each)), asked.page)
    if soft.dpi:
        dpi = soft.geometry.picture_dpi if soft.geometry else min(soft.dpi)
        facts = replace(facts, resolution=ResolutionFacts(dpi, too_few_pixels(soft)))
    sentence = own_size(picture, size)
    if own.is_finished:
        most = facts.ink.most_percent if facts.ink else None
        return Survey(facts, GamutTally.of(own), most, sentence, notes_on(own))
    if asked.page.geometry and (mapped := printed_size(asked.page)) != sentence:
        stated = sentence if picture.dpi else "It states no size."
        sentence = f"{stated} Mapped with these options, {mapped[0].lower()}{mapped[1:]}"
    most = None
    if plan.target.model == "cmyk":
        printed = Print(asked.plan.changed(result="device"), picture).render()
        most = most_ink(printed.pixels, printed.ink_limit or 400)
    return Survey(facts, GamutTally.of(asked), most, sentence, notes_on(asked))


def pixel_facts(own: Print, size: SizeFacts, number: int) -> PageFacts:
    """What can be told from the pixels of a picture, whether it is a file or a PDF's whole page."""
    picture, plan, ink = own.picture, own.plan, None
    is_for_a_press = plan.target.model == "cmyk"
    if is_for_a_press and (printer := converting_printer(own)):
        ink = ink_facts(converted_inks(picture.pixels, own.source, printer), InkLimit.of(plan), is_converted=True)
    elif is_for_a_press and picture.model == "cmyk":
        ink = ink_facts(picture.pixels, InkLimit.of(plan))
    has_four_inks, lettering = None, None
    # With no size there are no margins, and only a CMYK picture's text could be at fault.
    if is_cut(plan, size) and (size.own or picture.model == "cmyk"):
        has_four_inks, boxes = text_in(picture, own.source)
        lettering = lettering_facts([*boxes, *other_lettering(picture, own.source, size)], picture, size)
    return PageFacts(
        number,
        size,
        ink=ink,
        text=TextFacts(has_four_inks) if is_for_a_press and has_four_inks is not None else None,
        blank_sides=blank_bleed_sides(picture, size),
        lettering=lettering,
        spot_inks=tuple(each.name for each in picture.spot_inks) or None,
    )


def is_cut(plan: Plan, size: SizeFacts) -> bool:
    """Whether the print will be trimmed. One's own printer leaves the paper as it is."""
    return plan.target.model == "cmyk" or bool(size.asked.bleed or size.asked.bound_edge or size.asked.folds)


def own_size(picture: Picture, size: SizeFacts) -> str:
    """A sentence on what the file measures."""
    if picture.geometry or not (size.own and size.states_trim and picture.dpi):
        return printed_size(picture)
    whole = all_of(picture.pixels)
    geometry = PageGeometry(size.own.trim, size.own.bleed, trim_window(picture, size.own), whole, min(picture.dpi))
    return printed_size(replace(picture, geometry=geometry))


def _colour_facts(own: Print) -> ColourFacts:
    picture, profile = own.picture, embedded_profile(own.picture)
    is_for_a_lab = picture.model == "rgb" and (own.plan.wants_rgb or own.is_finished)
    return ColourFacts(picture.model, profile, bool(picture.profile) and profile is None, is_for_a_lab)
