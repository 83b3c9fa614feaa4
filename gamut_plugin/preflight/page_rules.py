"""Rules on a page's size, its bleed, and what lies near its edges."""

from ..options.lengths import MM_PER_INCH
from ..page.artwork import HAIR
from ..page.placement import SAFE_MARGIN
from ..picture.geometry import Pair, Sides
from .facts import Boxes, LetteringFacts, ResolutionFacts, SizeFacts
from .rule import Fault, Order, rule
from .wording import listed, millimetres, size_in_words

GUTTER, FOLD_MARGIN = 0.375, 0.0625
"""In inches: how far lettering should keep from a book's spine, and from a cover's fold."""
_BLEED_SLACK = 0.1 / MM_PER_INCH
"""Less than the difference between the two usual bleeds, 3 mm and 0.125 in."""
_MARGIN_SLACK = 0.25 / MM_PER_INCH
"""A margin of 3 mm passes for one of 0.125 in, when it is measured to the nearest pixel."""


def _is_same_size(first: Pair, second: Pair) -> bool:
    return all(abs(a - b) <= HAIR for a, b in zip(first, second, strict=True))


@rule("size", "the size", lambda page: page.size, needs=("size", "sheet"))
def trimmed_size(size: SizeFacts, order: Order) -> Fault | None:
    if size.own and _is_same_size(size.own.trim, size.asked.trim):
        return None
    options = order.plan.options
    has = f"It measures {size_in_words(size.own.trim)}" if size.own else "It states no size"
    wanted = f"a cover with a spine of {options.spine} measures" if size.asked.folds else "the size ordered is"
    flag = f"--sheet {options.sheet}" if options.sheet else f"--size {options.size}"
    flag += f" --spine {options.spine}" * bool(size.asked.folds)
    cure = f"Map it with {flag}, or export it again at that size."
    return Fault(f"{has}, and {wanted} {size_in_words(size.asked.trim)}.", cure)


@rule("mixed-sizes", "one size for all pages", lambda page: page.size.own, is_for_books=True)
def mixed_sizes(own: Boxes, order: Order) -> Fault | None:
    usual = order.usual_size
    if _is_same_size(own.trim, usual):
        return None
    problem = f"It measures {size_in_words(own.trim)}, unlike the other pages' {size_in_words(usual)}."
    size = order.plan.options.size or "{:g}x{:g}mm".format(*(round(side * MM_PER_INCH, 1) for side in usual))
    return Fault(problem, f"Map it with --size {size}.", {"size": size})


@rule("bleed", "the bleed", lambda page: page.size, needs=("bleed",), is_for_pieces=True)
def enough_bleed(size: SizeFacts, order: Order) -> Fault | None:
    own, asked = size.own.bleed if size.own else Sides(), size.asked.bleed
    cure, needed = f"Map it with --bleed {order.plan.options.bleed}.", millimetres(max(asked))
    sides = [each for each in zip(Sides._fields, own, asked, strict=True) if each[2]]
    if short := {side: has for side, has, wanted in sides if has < wanted - _BLEED_SLACK}:
        if not (size.states_trim or order.plan.options.size):
            problem = f"It does not say that it has a bleed, and {needed} is needed."
            return Fault(problem, f"{cure} If it has one already, check it with its trimmed --size.")
        least, where = min(short.values()), f" at the {listed(short)}" * (len(short) < len(sides))
        has = f"{millimetres(least)} of bleed" if least > _BLEED_SLACK else "no bleed"
        return Fault(f"It has {has}{where}, and {needed} is needed.", cure, extent=-least)
    if any(has > wanted + HAIR for _, has, wanted in sides):
        problem = f"It has {millimetres(max(own))} of bleed, and a shop that asks for {needed} may scale or refuse it."
        # The services that print books go by the size of the whole page.
        return Fault(problem, cure, is_warning=not (size.asked.bound_edge or size.asked.folds))
    return None


@rule("binding", "the binding", lambda page: page.size if page.size.asked.bound_edge else None)
def bleed_at_the_spine(size: SizeFacts, order: Order) -> Fault | None:
    edge = size.asked.bound_edge
    if not (size.own and edge):
        return None
    bleed, wanted = getattr(size.own.bleed, edge), getattr(size.asked.bleed, edge)
    if bleed <= wanted + _BLEED_SLACK:
        return None
    ordered = millimetres(wanted) if wanted else "none"
    problem = f"It has {millimetres(bleed)} of bleed at the spine, where a bound page has {ordered}."
    return Fault(problem, f"Map it with --binding {order.plan.options.binding}.", extent=bleed)


@rule("blank-bleed", "ink in the bleed", lambda page: page.blank_sides)
def inked_bleed(sides: tuple[str, ...], order: Order) -> Fault | None:
    if not sides:
        return None
    problem = f"Its bleed is blank at the {listed(sides)}, where ink reaches the trim. The cut may leave a white line."
    widest = max(max(page.size.own.bleed) for page in order.pages if page.size.own)
    bleed = order.plan.options.bleed or f"{round(widest * MM_PER_INCH, 3):g}mm"
    return Fault(problem, f"Map it with --bleed {bleed}, which fills it.", {"bleed": bleed}, len(sides))


@rule("margin", "the margins", lambda page: page.lettering, is_for_pieces=True)
def safe_margin(lettering: LetteringFacts, order: Order) -> Fault | None:
    return _too_near(lettering.to_trim, SAFE_MARGIN, "the trim", "be cut off")


@rule("gutter", "the margins", lambda page: page.lettering, is_for_pieces=True)
def clear_gutter(lettering: LetteringFacts, order: Order) -> Fault | None:
    return _too_near(lettering.to_spine, GUTTER, "the spine", "be hidden in the binding")


@rule("fold", "the margins", lambda page: page.lettering, is_for_pieces=True)
def clear_folds(lettering: LetteringFacts, order: Order) -> Fault | None:
    return _too_near(lettering.to_fold, FOLD_MARGIN, "a fold of the spine", "slip round it")


def _too_near(distance: float, margin: float, place: str, risk: str) -> Fault | None:
    if distance >= margin - _MARGIN_SLACK:
        return None
    how = f"is {millimetres(distance)} from" if distance > _BLEED_SLACK else "reaches"
    cure = f"In the original, keep it {millimetres(margin)} away."
    return Fault(f"Lettering {how} {place}, and may {risk}.", cure, None, -distance, is_warning=True)


@rule("resolution", "the resolution", lambda page: page.resolution)
def enough_pixels(resolution: ResolutionFacts, order: Order) -> Fault | None:
    if resolution.warning is None:
        return None
    problem, _, cure = resolution.warning.partition(". ")
    return Fault(f"{problem}.", cure, None, -resolution.dpi, is_warning=True)


RULES = (
    trimmed_size,
    mixed_sizes,
    enough_bleed,
    bleed_at_the_spine,
    inked_bleed,
    safe_margin,
    clear_gutter,
    clear_folds,
    enough_pixels,
)
