"""Finds where a pin applies: flat areas of its colour, their edges, and the gradients that run into them.

A photograph has pixels near almost any colour, and they must not change. So the page is surveyed in small cells. An
area starts in a cell that is flat in a pinned colour, and spreads through the smooth cells that are within its reach.
Distances between colours are in levels of 8-bit sRGB.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..colour.decoding import to_uint16
from ..colour.spaces import Floats
from ..picture.windows import Pixels, Window, strip
from ..runtime.kernels import STRIP_PIXELS, in_slices, kernel
from .rule import Values

CELL = 8
SAME = 1.8
"""A JPEG, or a conversion to another RGB space, moves a flat colour by a level in each channel."""
NEAR = 12.0
"""Pixels this close to an area's colour belong to it. Their share falls to nothing at twice the distance."""

_FEWEST = 6
"""Pixels of the colour in a cell. A hairline has eight."""
_FLAT_SHARE = 0.7
"""Of a cell's pixels near the colour, those that have it exactly. A photograph's noise leaves far fewer."""
_DRAWN, _SMOOTH = 2.05, 6.0
"""The largest second difference in a gradient that is only rounded, and in one that is dithered or compressed."""
_OUTSIDE = -1e3


@dataclass(frozen=True)
class PinAreas:
    cells: NDArray[np.float32]
    """(rows, columns, 3): the colour of each cell that is in an area. The others have one that no pixel is near."""
    found: list[bool]
    """For each pin, whether it has an area."""

    @classmethod
    def of(cls, pixels: Pixels, tones: Floats, colours: Floats, reaches: Floats) -> "PinAreas":
        from scipy import ndimage

        height, width = pixels.shape[:2]
        shape = -(-height // CELL), -(-width // CELL)
        means, roughness = np.zeros((*shape, 3), np.float32), np.zeros(shape, np.float32)
        counts = np.zeros((*shape, len(colours), 2), np.uint8)

        def survey_rows(rows: slice) -> None:
            part = to_uint16(strip(pixels, slice(rows.start * CELL, min(rows.stop * CELL, height))))
            survey(part, tones, colours, means[rows], roughness[rows], counts[rows])

        in_slices(survey_rows, shape[0], max(1, STRIP_PIXELS // (CELL * width)))
        cells, found = np.full_like(means, _OUTSIDE), []
        for pin, (colour, reach) in enumerate(zip(colours, reaches, strict=True)):
            same, near = counts[..., pin, 0], counts[..., pin, 1]
            mostly = (same > 0) & (same >= _FLAT_SHARE * near)
            starts = (same >= min(_FEWEST, height * width)) & (mostly | (roughness <= _DRAWN))
            smooth = (roughness <= _SMOOTH) & (np.linalg.norm(means - colour.astype(np.float32), axis=-1) < reach)
            # Small lettering has cells with only a pixel or two of its full colour.
            area = ndimage.binary_propagation(starts, np.ones((3, 3)), starts | smooth | mostly)
            cells[area] = np.where(smooth[area, None], means[area], colour)
            found.append(bool(starts.any()))
        return cls(cells, found)

    def touches(self, window: Window) -> bool:
        rows, columns = (slice(max(span.start // CELL - 1, 0), span.stop // CELL + 2) for span in window)
        return bool((self.cells[rows, columns, 0] > _OUTSIDE).any())

    def shares(self, pixels: Values, tones: Floats, window: Window) -> NDArray[np.float32]:
        """How far each pixel of a window belongs to an area, from 0 to 1."""
        shares = np.empty(pixels.shape[:2], np.float32)
        belong(pixels, tones, self.cells, window[0].start, window[1].start, shares)
        return shares


@kernel
def survey(
    pixels: Values,
    tones: Floats,
    colours: Floats,
    means: NDArray[np.float32],
    roughness: NDArray[np.float32],
    counts: NDArray[np.uint8],
) -> None:
    """Each cell's mean, its largest second difference, and its pixels that are the same as each colour and near it."""
    height, width, step = pixels.shape[0], pixels.shape[1], pixels.shape[2] // 3
    cell = np.empty((CELL, CELL, 3))
    for row in range(len(means)):
        for column in range(means.shape[1]):
            tall, wide, rough = min(CELL, height - row * CELL), min(CELL, width - column * CELL), 0.0
            for y in range(tall):
                for x in range(wide):
                    for channel in range(3):
                        level = cell[y, x, channel] = tones[pixels[row * CELL + y, column * CELL + x, channel * step]]
                        means[row, column, channel] += level / (tall * wide)
                        if x > 1:
                            rough = max(rough, abs(level - 2 * cell[y, x - 1, channel] + cell[y, x - 2, channel]))
                        if y > 1:
                            rough = max(rough, abs(level - 2 * cell[y - 1, x, channel] + cell[y - 2, x, channel]))
                    for pin in range(len(colours)):
                        squared = 0.0
                        for channel in range(3):
                            squared += (cell[y, x, channel] - colours[pin, channel]) ** 2
                        counts[row, column, pin, 0] += squared <= SAME**2
                        counts[row, column, pin, 1] += squared <= NEAR**2
            roughness[row, column] = rough


@kernel
def belong(
    pixels: Values, tones: Floats, cells: NDArray[np.float32], top: int, left: int, shares: NDArray[np.float32]
) -> None:
    """By a pixel's distance from the nearest colour among its own cell and the eight round it."""
    step = pixels.shape[2] // 3
    for y in range(pixels.shape[0]):
        for x in range(pixels.shape[1]):
            red, green, blue = tones[pixels[y, x, 0]], tones[pixels[y, x, step]], tones[pixels[y, x, 2 * step]]
            row, column, least = (top + y) // CELL, (left + x) // CELL, (2 * NEAR) ** 2
            for i in range(max(row - 1, 0), min(row + 2, len(cells))):
                for j in range(max(column - 1, 0), min(column + 2, cells.shape[1])):
                    squared = (red - cells[i, j, 0]) ** 2 + (green - cells[i, j, 1]) ** 2 + (blue - cells[i, j, 2]) ** 2
                    least = min(least, squared)
            shares[y, x] = min(2 - np.sqrt(least) / NEAR, 1.0)
