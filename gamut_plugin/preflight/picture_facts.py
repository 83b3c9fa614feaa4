"""Measures the facts of a picture, which may be a file or the plates of a PDF's page."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from ..colour.icc import Profile
from ..inks.four_ink_text import four_ink_text, is_worth_a_complaint
from ..inks.text_search import search
from ..inks.tone_scale import Toned
from ..options import Options
from ..options.lengths import NAMED_SIZES, sides_in_inches
from ..page.artwork import HAIR, Artwork
from ..page.placement import bound_edge, is_bound, place
from ..page.recorded import window_within
from ..picture.blank_bleed import blank_sides
from ..picture.geometry import PagePosition, Pair, Sides
from ..picture.picture import Picture
from ..picture.samples import Samples, full_scale
from ..picture.windows import Computed, Pixels, Window, strip
from ..proofs.plates import InkLimit, as_percent, totals_of
from ..runtime.kernels import stream_strips
from .facts import Boxes, InkFacts, LetteringFacts, SizeFacts

_RIM = 1.5
"""In inches from the edge: room for the bleed, the widest margin and a few letters."""


def size_facts(picture: Picture, options: Options, number: int, count: int, *, is_pdf: bool = False) -> SizeFacts:
    """Of page `number` of `count`. A page that does not say where it is cut has a bleed if it measures one."""
    (height, width, _), sheet = picture.pixels.shape, picture.geometry
    across, down = picture.dpi or (1, 1)
    extent = sheet.bleed.around(sheet.size) if sheet else (width / across, height / down)
    options = options.changed(border=None)
    if options.sheet:
        options = options.changed(size=options.sheet, orientation=None, bleed=None, binding=None, spine=None)
    # A book's size is its width by its height. A picture on its own may be turned.
    is_fixed = count > 1 and options.size and options.size not in NAMED_SIZES and not options.sheet
    orientation = _orientation(sides_in_inches(options.size or "")) if is_fixed else None

    def facts(number: int) -> SizeFacts:
        artwork = Artwork(extent, sheet.bleed if sheet else None)
        placed = place(artwork, options, PagePosition(number, orientation=orientation))
        asked = Boxes(placed.size, placed.bleed, placed.folds, placed.bound_edge)
        if sheet:
            return SizeFacts(Boxes(sheet.size, sheet.bleed), True, asked)
        if picture.dpi is None:
            return SizeFacts(None, False, asked)
        slack = HAIR if is_pdf else max(HAIR, 1 / min(picture.dpi))
        for bleed in (asked.bleed, Sides.all_round(max(asked.bleed))) if options.size else ():
            if np.allclose(bleed.within(extent), asked.trim, 0, slack):
                return SizeFacts(Boxes(asked.trim, bleed), True, asked)
        return SizeFacts(Boxes(extent, Sides()), False, asked)

    number += _starts_on_an_even_page(picture, options)
    found = facts(number)
    if count == 1 and not is_pdf and found.own and not np.allclose(found.own.bleed, found.asked.bleed, 0, 1e-4):
        return facts(number + 1)  # A picture file may be either page of a pair.
    return found


def _starts_on_an_even_page(picture: Picture, options: Options) -> bool:
    """As a file may, if it is one of a book that gamutmap wrote as separate files.

    Pages that `--pages` chose may be meant as a whole book, whose first page must be an odd one.
    """
    made, page = (picture.record.options, picture.record.page) if picture.record else (None, None)
    if not (made and made.pages is None and made.binding == options.binding and isinstance(page, dict)):
        return False
    return is_bound(options) and page.get("bound-edge") == bound_edge(options, 2)


def _orientation(size: Pair) -> str:
    return "landscape" if size[0] > size[1] else "portrait"


def trim_window(picture: Picture, own: Boxes) -> Window:
    return window_within(picture, own.bleed.around(own.trim), own.bleed)


def _pixels_per_inch(picture: Picture, own: Boxes) -> Pair:
    width, height = own.bleed.around(own.trim)
    return picture.pixels.shape[1] / width, picture.pixels.shape[0] / height


def blank_bleed_sides(picture: Picture, size: SizeFacts) -> tuple[str, ...] | None:
    if not (size.own and size.own.bleed):
        return None
    return blank_sides(picture, trim_window(picture, size.own))


def ink_facts(inks: Pixels, limit: InkLimit, *, is_converted: bool = False) -> InkFacts:
    def survey(rows: slice) -> tuple[int, int]:
        totals = totals_of(strip(inks, rows))
        return int(totals.max()), int(np.count_nonzero(limit.is_passed(totals)))

    most, over = zip(*stream_strips(survey, inks.shape, "Adding up the ink"), strict=True)
    return InkFacts(as_percent(max(most)), 100 * sum(over) / (inks.shape[0] * inks.shape[1]), is_converted)


def clear_percent(picture: Picture) -> float:
    if (alpha := picture.alpha) is None:
        return 0.0
    opaque = full_scale(alpha.dtype)
    clear = sum(stream_strips(lambda rows: int(np.count_nonzero(strip(alpha, rows) < opaque)), alpha.shape))
    return 100 * clear / (alpha.shape[0] * alpha.shape[1])


def text_in(picture: Picture, source: Profile | None, *, counts_lines: bool = True) -> tuple[bool | None, list[Window]]:
    """Whether it has text in four inks, if it is CMYK, and the boxes of its lettering."""
    found = search(picture.pixels, source, picture.dpi)
    boxes = found.lettering_boxes()
    if picture.model != "cmyk":
        return None, boxes
    if not counts_lines:
        is_kept = found.lines["is_lettering"]
        found = replace(found, layers=[(runs[:, is_kept[of]], of[is_kept[of]]) for runs, of in found.layers])
    if not any(len(line_of) for _, line_of in found.layers):
        return False, boxes
    text = four_ink_text(picture.pixels, picture.dpi, found)
    counts = stream_strips(lambda rows: int(np.count_nonzero(strip(text, rows))), text.shape, "Looking for text")
    return is_worth_a_complaint(sum(counts), picture.dpi), boxes


def other_lettering(picture: Picture, source: Profile | None, size: SizeFacts) -> list[Window]:
    """The boxes of white and coloured lettering, which the search finds in views that turn it dark grey."""
    if size.own is None:
        return []
    toned, (height, width) = Toned(picture.pixels, source), picture.pixels.shape[:2]
    # Only a cover has anything to keep clear of in its middle.
    across, down = (round(_RIM * each) for each in _pixels_per_inch(picture, size.own))
    rows, columns = np.zeros(height, bool), np.zeros(width, bool)
    rows[down:-down], columns[across:-across] = True, not size.asked.folds

    def view(is_negative: bool, window: Window) -> Samples:
        red, green, blue = np.moveaxis(toned.read(window)[1], -1, 0)
        grey = ~np.maximum(np.maximum(red, green), blue) if is_negative else np.minimum(np.minimum(red, green), blue)
        grey[np.ix_(rows[window[0]], columns[window[1]])] = 255
        return grey[..., None]

    views = (Computed((height, width, 1), np.dtype(np.uint8), partial(view, each)) for each in (False, True))
    return [box for each in views for box in search(each, None, picture.dpi).lettering_boxes()]


def lettering_facts(boxes: Iterable[Window], picture: Picture, size: SizeFacts) -> LetteringFacts | None:
    """Lettering that lies wholly in the bleed, such as a mirror image or a note to the shop, does not count."""
    if (own := size.own) is None:
        return None
    (across, down), (width, height) = _pixels_per_inch(picture, own), own.trim
    # Folds are those of the cover that was ordered, and say nothing of a page of another size.
    folds = size.asked.folds if abs(width - size.asked.trim[0]) <= HAIR else ()
    nearest = LetteringFacts(math.inf, math.inf, math.inf)
    for rows, columns in boxes:
        left, right = (at / across - own.bleed.left for at in (columns.start, columns.stop))
        top, bottom = (at / down - own.bleed.top for at in (rows.start, rows.stop))
        if right > 0 and left < width and bottom > 0 and top < height:
            gaps = Sides(top, width - right, height - bottom, left)._asdict()
            to_spine = gaps.pop(size.asked.bound_edge or "", math.inf)
            to_fold = min((max(left - fold, fold - right) for fold in folds), default=math.inf)
            nearest = nearest.nearer(LetteringFacts(min(gaps.values()), to_spine, to_fold))
    return nearest
