"""Crop marks: short lines that continue each cut beyond the bleed. Those that continue a fold are dashed."""

from collections.abc import Iterator, Sequence
from itertools import product

from .geometry import MM, Pair, Rect, Slot

WEIGHT = 0.25 / 72
LENGTH = 5 * MM
CLEARANCE = 1 * MM
"""Between a mark and any piece's bleed."""
EDGE = 1.5 * MM
"""Between a mark and the edge of the paper."""

_DASHES = 3

PAGE_OFFSET = 3 * MM
"""On a page of its own, where there is room, a mark also keeps this far from the trim."""


def margin_for_marks(bleed: float) -> float:
    """The paper that a single page needs outside its trim, on every side."""
    return max(bleed + CLEARANCE, PAGE_OFFSET) + LENGTH + EDGE


def crop_marks(slots: Sequence[Slot], paper: Pair, offset: float = 0) -> tuple[Rect, ...]:
    """Two at each corner of each piece and one at each end of a fold, unless they would touch a piece or a caption.

    They begin at least `offset` from the trim, and stop short of the paper's edge.
    """
    printable = Rect.at(0, 0, paper).grown(-EDGE)
    kept_clear = [slot.bleed.grown(CLEARANCE / 2) for slot in slots] + [slot.caption for slot in slots if slot.caption]
    marks: dict[tuple[float, ...], Rect] = {}
    for slot in slots:
        reach = slot.bleed.grown(max(offset, CLEARANCE) + LENGTH)
        near = [each for each in kept_clear if each.within(reach)]
        for whole in _round(slot, offset):
            if (mark := whole.within(printable)) and not any(mark.within(each) for each in near):
                marks[tuple(round(side, 4) for side in mark)] = mark  # Neighbours with no gap share a cut.
    return tuple(marks.values())


def _round(slot: Slot, offset: float) -> Iterator[Rect]:
    trim, clear, far = slot.trim, slot.bleed.grown(CLEARANCE), slot.trim.grown(offset)
    tops = min(clear.top, far.top) - LENGTH, max(clear.bottom, far.bottom)
    lefts = min(clear.left, far.left) - LENGTH, max(clear.right, far.right)
    for x, top in product((trim.left, trim.right), tops):
        yield Rect.at(x - WEIGHT / 2, top, (WEIGHT, LENGTH))
    for y, left in product((trim.top, trim.bottom), lefts):
        yield Rect.at(left, y - WEIGHT / 2, (LENGTH, WEIGHT))
    dash = LENGTH / (2 * _DASHES - 1)
    for fold, start, number in product(slot.folds, lefts if slot.is_turned else tops, range(_DASHES)):
        along = start + 2 * number * dash
        if slot.is_turned:
            yield Rect.at(along, trim.top + fold - WEIGHT / 2, (dash, WEIGHT))
        else:
            yield Rect.at(trim.left + fold - WEIGHT / 2, along, (WEIGHT, dash))
