"""Crop marks: short lines that continue each cut beyond the bleed."""

from collections.abc import Iterator, Sequence

from .geometry import MM, Pair, Rect, Slot

WEIGHT = 0.25 / 72
LENGTH = 5 * MM
CLEARANCE = 1 * MM
"""Between a mark and any piece's bleed."""
EDGE = 1.5 * MM
"""Between a mark and the edge of the paper."""

PAGE_OFFSET = 3 * MM
"""On a page of its own, where there is room, a mark also keeps this far from the trim."""


def margin_for_marks(bleed: float) -> float:
    """The paper that a single page needs outside its trim, on every side."""
    return max(bleed + CLEARANCE, PAGE_OFFSET) + LENGTH + EDGE


def crop_marks(slots: Sequence[Slot], paper: Pair, offset: float = 0) -> tuple[Rect, ...]:
    """Two at each corner of each piece, but for those that would touch another piece or a caption.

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
    for x in (trim.left, trim.right):
        for top in (min(clear.top, far.top) - LENGTH, max(clear.bottom, far.bottom)):
            yield Rect.at(x - WEIGHT / 2, top, (WEIGHT, LENGTH))
    for y in (trim.top, trim.bottom):
        for left in (min(clear.left, far.left) - LENGTH, max(clear.right, far.right)):
            yield Rect.at(left, y - WEIGHT / 2, (LENGTH, WEIGHT))
