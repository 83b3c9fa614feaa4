"""A TIFF, PNG or JPEG cannot say where it is cut, so the record of a laid-out page holds its geometry."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..options.lengths import inches
from ..picture.geometry import PageGeometry, Pair, Sides
from ..picture.picture import Picture
from ..picture.windows import Window, all_of, cropped


def for_the_record(sheet: PageGeometry | None) -> dict[str, object] | None:
    """Lengths are in inches."""
    if sheet is None:
        return None
    lengths = {"size": sheet.size, "bleed": sheet.bleed, "folds": sheet.folds}
    rounded = {name: [round(length, 6) for length in each] for name, each in lengths.items()}
    return {**rounded, "bound-edge": sheet.bound_edge, "picture-dpi": round(sheet.picture_dpi, 2)}


def geometry_of(picture: Picture) -> PageGeometry | None:
    """What its file states, or else its record, unless an editor has changed the picture's size and kept that."""
    boxes, recorded = picture.geometry, _recorded(picture)
    if boxes and not boxes.bound_edge and bool(boxes.bleed.left) != bool(boxes.bleed.right):
        return replace(boxes, bound_edge="right" if boxes.bleed.left else "left")  # The spine has no bleed.
    if boxes and recorded and math.dist(boxes.size, recorded.size) < 0.01:
        return replace(boxes, folds=recorded.folds)  # A PDF's boxes cannot state those.
    return boxes or recorded


def _recorded(picture: Picture) -> PageGeometry | None:
    record, dpi = picture.record, picture.dpi
    if record is None or dpi is None:
        return None
    full = picture.pixels.shape[1] / dpi[0], picture.pixels.shape[0] / dpi[1]
    stored: Any = record.page
    if stored is None and record.options and (record.options.size or record.options.bleed):
        bleed = Sides.all_round(inches(record.options.bleed))  # Release 0.1 recorded only its options.
        stored = {"size": bleed.within(full), "bleed": bleed}
    with suppress(TypeError, ValueError, KeyError, AttributeError, OverflowError):
        return _checked(stored, picture, full, min(dpi))
    return None


def inside_the_marks(picture: Picture) -> Picture | None:
    """The page and its bleed, if the picture is one that gamutmap put on larger paper with crop marks."""
    paper, stored = geometry_of(picture), picture.record and picture.record.page
    if not (paper and picture.dpi and isinstance(stored, dict)):
        return None
    with suppress(TypeError, ValueError, KeyError, AttributeError, OverflowError):
        margins = Sides(*map(float, stored["marked"]["margins"]))
        if min(margins) >= 0 and min(full := margins.within(paper.size)) > 0:
            window = window_within(picture, paper.size, margins)
            alpha, spots = (None if each is None else cropped(each, window) for each in (picture.alpha, picture.spots))
            page = replace(picture, pixels=cropped(picture.pixels, window), alpha=alpha, spots=spots)
            return replace(page, geometry=_checked(stored["marked"], page, full, min(picture.dpi)))
    return None


def window_within(picture: Picture, size: Pair, margins: Sides) -> Window:
    """What is left of a picture of `size` without the margins, all in inches."""
    (height, width, _), inner = picture.pixels.shape, margins.within(size)
    return _span(margins.top, inner[1], size[1], height), _span(margins.left, inner[0], size[0], width)


def _checked(stored: dict[str, Any], picture: Picture, full: Pair, dpi: float) -> PageGeometry | None:
    (width, height), bleed = map(float, stored["size"]), Sides(*map(float, stored["bleed"]))
    folds, picture_dpi = tuple(map(float, stored.get("folds", ()))), float(stored.get("picture-dpi", dpi))
    stated = bleed.around((width, height))
    # A JPEG holds its resolution in whole dots an inch.
    agrees = all(math.isclose(a, b, rel_tol=0.5 / dpi, abs_tol=2 / dpi) for a, b in zip(stated, full, strict=True))
    if not (agrees and min(width, height, picture_dpi) > 0 and min(bleed) >= 0 and all(0 < at < width for at in folds)):
        return None
    trim = (
        _span(bleed.top, height, stated[1], picture.pixels.shape[0]),
        _span(bleed.left, width, stated[0], picture.pixels.shape[1]),
    )
    edge = stored.get("bound-edge") if stored.get("bound-edge") in ("left", "right") else None
    return PageGeometry((width, height), bleed, trim, all_of(picture.pixels), picture_dpi, folds, edge)


def _span(start: float, length: float, total: float, count: int) -> slice:
    return slice(round(start / total * count), round((start + length) / total * count))
