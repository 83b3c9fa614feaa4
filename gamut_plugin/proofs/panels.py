"""Sets several views of one print on a sheet, each at full size under its name."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..picture.windows import Computed, Pixels, Window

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
        placed += [(top, left, _caption(name, cell, band)), (top + band, left, view)]

    def show(window: Window) -> NDArray[np.uint8]:
        rows, columns = window
        shown = np.full((rows.stop - rows.start, columns.stop - columns.start, 3), _GROUND, np.uint8)
        for top, left, part in placed:
            (down, from_rows), (along, from_columns) = _overlap(rows, top, part, 0), _overlap(columns, left, part, 1)
            if down.start < down.stop and along.start < along.stop:
                shown[down, along] = part[from_rows, from_columns]
        return shown

    return Computed((2 * (band + height) + gap, gap + across * (cell + gap), 3), np.dtype(np.uint8), show)


def _overlap(span: slice, start: int, part: Pixels, axis: int) -> tuple[slice, slice]:
    """What a window shares with a part that begins at `start`: as the window counts it, and as the part does."""
    first, last = max(span.start, start), min(span.stop, start + part.shape[axis])
    return slice(first - span.start, last - span.start), slice(first - start, last - start)


def _caption(text: str, width: int, height: int) -> NDArray[np.uint8]:
    from PIL import Image, ImageDraw, ImageFont

    band = Image.new("L", (width, height), _GROUND)
    ImageDraw.Draw(band).text((0, 0.55 * height), text, _LETTERING, ImageFont.load_default(0.55 * height), "lm")
    return np.asarray(band)[..., None]
