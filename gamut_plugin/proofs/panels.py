"""Sets several views of one print on a sheet, each at full size under its name."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ..picture.windows import Computed, Pixels, Window, overlap, within

_GROUND, _LETTERING = 60, 245
_NARROWEST = 200
"""A narrower view gets a cell of this width, so that its name fits."""


def side_by_side(views: Mapping[str, Pixels]) -> Pixels:
    """They are 8-bit RGB of one size, and go in two rows."""
    height, width, _ = next(iter(views.values())).shape
    cell = max(width, _NARROWEST)
    band, across = cell // 14, math.ceil(len(views) / 2)
    gap = band // 4
    placed: list[tuple[int, int, Pixels]] = []
    for number, (name, view) in enumerate(views.items()):
        top, left = number // across * (band + height), gap + number % across * (cell + gap)
        placed += [(top, left, caption(name, cell, band)), (top + band, left, view)]
    return composed(placed, (2 * (band + height) + gap, gap + across * (cell + gap)))


def composed(placed: Sequence[tuple[int, int, Pixels]], shape: tuple[int, int]) -> Pixels:
    """Each part at its top and left, on a dark ground."""

    def show(window: Window) -> NDArray[np.uint8]:
        rows, columns = window
        shown = np.full((rows.stop - rows.start, columns.stop - columns.start, 3), _GROUND, np.uint8)
        for top, left, pixels in placed:
            place = slice(top, top + pixels.shape[0]), slice(left, left + pixels.shape[1])
            if part := overlap(place, window):
                shown[within(part, window)] = pixels[within(part, place)]
        return shown

    return Computed((*shape, 3), np.dtype(np.uint8), show)


def caption(text: str, width: int, height: int) -> NDArray[np.uint8]:
    from PIL import Image, ImageDraw, ImageFont

    band = Image.new("L", (width, height), _GROUND)
    ImageDraw.Draw(band).text((0, 0.55 * height), text, _LETTERING, ImageFont.load_default(0.55 * height), "lm")
    return np.asarray(band)[..., None]
