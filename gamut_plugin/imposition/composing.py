"""Makes a sheet into one picture, for every format but PDF. The pieces' values are copied, and never resampled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import SettingError
from ..files.refusals import MOST_PIXELS
from ..picture.description import Description
from ..picture.geometry import USUAL_DPI
from ..picture.picture import Picture
from ..picture.samples import Samples, full_scale, to_depth
from ..picture.windows import Computed, Pixels, Window
from .geometry import Pair, Piece, Rect, Sheet, Slot
from .layouts import CAPTION_LINE
from .lettering import Coverage, lettering

_LEAST_LINE = 15
"""In pixels. On a coarse sheet captions grow, so that they can be read."""


def piece_of(picture: Picture, caption: tuple[str, ...] = ()) -> Piece:
    """The measurements of a page."""
    if geometry := picture.geometry:
        (width, height), (top, right, bottom, left) = geometry.size, geometry.bleed
        return Piece(
            (left + width + right, top + height + bottom), Rect.at(left, top, (width, height)), caption, geometry.folds
        )
    across, down = dpi_of(picture)
    size = picture.pixels.shape[1] / across, picture.pixels.shape[0] / down
    return Piece(size, Rect.at(0, 0, size), caption)


def dpi_of(picture: Picture) -> Pair:
    return picture.dpi or (USUAL_DPI, USUAL_DPI)


def line_height(dpi: float) -> float:
    """Of a caption on a sheet of pixels, in inches."""
    return max(CAPTION_LINE, _LEAST_LINE / dpi)


def shape_of(sheet: Sheet, dpi: Pair) -> tuple[int, int]:
    height, width = round(sheet.size[1] * dpi[1]), round(sheet.size[0] * dpi[0])
    if height * width > MOST_PIXELS:
        raise SettingError(
            f"the sheet would be {width} x {height} pixels, and the limit is {MOST_PIXELS // 10**6} megapixels. "
            "Ask for a lower --dpi, or for a PDF."
        )
    return height, width


def composed(sheet: Sheet, pieces: Sequence[Piece], prints: Mapping[int, Picture]) -> Picture:
    """`prints` has the finished picture of each piece on the sheet, by its index. They share a profile and a dpi."""
    first = prints[sheet.slots[0].piece]
    dpi, dtype = dpi_of(first), np.result_type(*(each.pixels.dtype for each in prints.values()))
    shape, solid = shape_of(sheet, dpi), full_scale(dtype)
    paper, black = (0, [0, 0, 0, solid]) if first.model == "cmyk" else (solid, [0] * first.pixels.shape[2])

    def plane(parts: Mapping[int, Pixels | None], ground: int, channels: tuple[int, ...]) -> Pixels:
        placed = [_Placed.of(slot, part, dpi) for slot in sheet.slots if (part := parts[slot.piece]) is not None]
        return _pasted(placed, (*shape, *channels), dtype, ground)

    stamps = [_stamp(mark, dpi) for mark in sheet.marks]
    for slot in sheet.slots:
        if slot.caption:
            top, left, box = _stamp(slot.caption, dpi)
            stamps.append((top, left, lettering(pieces[slot.piece].caption, (box.shape[0], box.shape[1]))))
    pixels = plane({index: each.pixels for index, each in prints.items()}, paper, first.pixels.shape[2:])
    alphas = {index: each.alpha for index, each in prints.items()}
    inks = tuple({ink.name: ink for each in prints.values() for ink in each.spot_inks}.values())
    spots = {index: _spots_in_order(each, [ink.name for ink in inks]) for index, each in prints.items()}
    only, (width, height) = sheet.slots[0].bleed, sheet.size
    share, corner = (only.size[0] / width, only.size[1] / height), (only.left / width, only.top / height)
    made = replace(
        first,
        pixels=_stamped(pixels, stamps, paper, black),
        alpha=plane(alphas, solid, ()) if any(alpha is not None for alpha in alphas.values()) else None,
        spots=plane(spots, 0, (len(inks),)) if inks else None,
        spot_inks=inks,
        paths=first.paths_moved(share, corner) if sheet.is_page else (),
        dpi=dpi,
        geometry=None,
        content=None,
    )
    # One picture's title and credits are not true of a sheet of several.
    if len({(each.author, each.copyright) for each in prints.values()}) > 1:
        made = replace(made, author=None, copyright=None)
    return made if len(prints) == 1 else replace(made, description=Description())


@dataclass(frozen=True)
class _Placed:
    top: int
    left: int
    pixels: Pixels

    @classmethod
    def of(cls, slot: Slot, pixels: Pixels, dpi: Pair) -> "_Placed":
        turned = _clockwise(pixels) if slot.is_turned else pixels
        return cls(round(slot.bleed.top * dpi[1]), round(slot.bleed.left * dpi[0]), turned)


def _clockwise(pixels: Pixels) -> Pixels:
    height, width = pixels.shape[:2]

    def turned(window: Window) -> Samples:
        rows, columns = window
        return np.rot90(pixels[height - columns.stop : height - columns.start, rows], -1)

    return Computed((width, height, *pixels.shape[2:]), pixels.dtype, turned)


def _overlap(window: Window, top: int, left: int, shape: tuple[int, ...]) -> tuple[Window, Window] | None:
    """What a window shares with a block at that corner: within the window, and within the block."""
    inside, of_block = [], []
    for span, start, length in zip(window, (top, left), shape, strict=False):
        low, high = max(span.start, start), min(span.stop, start + length)
        if low >= high:
            return None
        inside.append(slice(low - span.start, high - span.start))
        of_block.append(slice(low - start, high - start))
    return (inside[0], inside[1]), (of_block[0], of_block[1])


def _pasted(parts: Sequence[_Placed], shape: tuple[int, ...], dtype: np.dtype[Any], ground: int) -> Pixels:
    def paste(window: Window) -> Samples:
        values = np.full((*(span.stop - span.start for span in window), *shape[2:]), ground, dtype)
        for part in parts:
            if shared := _overlap(window, part.top, part.left, part.pixels.shape):
                values[shared[0]] = to_depth(part.pixels[shared[1]], dtype)
        return values

    return Computed(shape, dtype, paste)


def _stamp(rect: Rect, dpi: Pair) -> tuple[int, int, Coverage]:
    """The top and left of a solid block of whole pixels, at least one thick."""
    width, height = (max(1, round(side * each)) for side, each in zip(rect.size, dpi, strict=True))
    top = round((rect.top + rect.bottom) / 2 * dpi[1] - height / 2)
    left = round((rect.left + rect.right) / 2 * dpi[0] - width / 2)
    return top, left, np.full((height, width), 255, np.uint8)


def _stamped(pixels: Pixels, stamps: Sequence[tuple[int, int, Coverage]], paper: int, black: list[int]) -> Pixels:
    tints = np.linspace([paper] * len(black), black, 256).round().astype(pixels.dtype)

    def stamp(window: Window) -> Samples:
        values = pixels[window]
        for top, left, coverage in stamps:
            if shared := _overlap(window, top, left, coverage.shape):
                cover = coverage[shared[1]]
                values[shared[0]][cover > 0] = tints[cover[cover > 0]]
        return values

    return Computed(pixels.shape, pixels.dtype, stamp)


def _spots_in_order(picture: Picture, names: list[str]) -> Pixels | None:
    """With a channel for each of the sheet's spot inks."""
    spots, places = picture.spots, [names.index(ink.name) for ink in picture.spot_inks]
    if spots is None:
        return None

    def spread(window: Window) -> Samples:
        own = spots[window]
        values = np.zeros((*own.shape[:2], len(names)), own.dtype)
        values[..., places] = own
        return values

    return Computed((*spots.shape[:2], len(names)), spots.dtype, spread)
