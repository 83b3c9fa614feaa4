"""Enlarges values that were found for a picture's cells, along the picture's own edges.

This is joint bilateral upsampling (Kopf and others, ACM Transactions on Graphics 26(3), 2007).
"""

import numpy as np
from numpy import float32

from ..colour.tables import Colours
from ..runtime.kernels import inline, kernel
from .cells import Cells

Vector = tuple[float32, float32, float32]


class Enlarger:
    """Each pixel takes from the nine cells about it, and most from those of its own colour.

    `values` is any number of planes. A cell whose colour differs from the pixel's by `widths` counts for a sixteenth.
    """

    def __init__(self, cells: Cells, values: Colours, widths: Colours) -> None:
        self._size, self._scales = cells.size, tuple(1 / widths.astype(float32))
        planes = np.concatenate([np.moveaxis(cells.means / widths, -1, 0), values])
        self._planes = np.pad(planes.astype(float32, "C"), ((0, 0), (1, 1), (1, 1)), "edge")

    def __call__(self, colours: Colours, top: int, left: int) -> Colours:
        """For the window at `top` and `left`, planes of the weighted sums of the values, and then of the weights."""
        sums = np.zeros((len(self._planes) - 2, *colours.shape[:2]), float32)
        gather(colours, top, left, self._size, self._planes, self._scales, sums)
        return sums


@inline
def _spline_weights(pixel: int, size: int) -> Vector:
    """Of the cell before the pixel's own, its own, and the next. A quadratic B-spline leaves no creases."""
    if size == 1:
        return float32(0), float32(1), float32(0)
    t, half = float32((pixel % size + 0.5) / size), float32(0.5)
    return half * (float32(1) - t) ** 2, half + t * (float32(1) - t), half * t * t


@kernel
def gather(colours: Colours, top: int, left: int, size: int, planes: Colours, scales: Vector, sums: Colours) -> None:
    # Cells are repeated for each of their pixels and laid out in planes, so that the inner loops run on vectors.
    height, width = colours.shape[:2]
    columns = (left + np.arange(width + 2 * size)) // size
    near = np.empty((3, len(planes), len(columns)), float32)
    across, own, weights = np.empty((3, width), float32), np.empty((3, width), float32), np.empty((3, width), float32)
    x, y, z, w0, w1, w2 = own[0], own[1], own[2], weights[0], weights[1], weights[2]
    for j in range(width):
        across[0, j], across[1, j], across[2, j] = _spline_weights(left + j, size)
    for i in range(height):
        row = (top + i) // size
        if i == 0 or (top + i) % size == 0:
            for dy in range(0 if i == 0 else 2, 3):
                for plane in range(len(planes)):
                    source, repeated = planes[plane, row + dy], near[(row + dy) % 3, plane]
                    for j in range(len(columns)):
                        repeated[j] = source[np.uint64(columns[j])]
        pixels = colours[i].ravel()
        for j in range(width):
            x[j], y[j], z[j] = pixels[3 * j] * scales[0], pixels[3 * j + 1] * scales[1], pixels[3 * j + 2] * scales[2]
        down = _spline_weights(top + i, size)
        for dy in range(3):
            cell, share = near[(row + dy) % 3], down[dy]
            for dx in range(3):
                start, spline, found = dx * size, across[dx], weights[dx]
                cx, cy, cz = cell[0][start:], cell[1][start:], cell[2][start:]
                for j in range(width):
                    unlike = float32(1) + (x[j] - cx[j]) ** 2 + (y[j] - cy[j]) ** 2 + (z[j] - cz[j]) ** 2
                    found[j] = share * spline[j] / (unlike * unlike) ** 2
            total = sums[len(sums) - 1, i]
            for j in range(width):
                total[j] += w0[j] + w1[j] + w2[j]
            for plane in range(len(sums) - 1):
                values, summed = cell[3 + plane], sums[plane, i]
                v1, v2 = values[size:], values[2 * size :]
                for j in range(width):
                    summed[j] += w0[j] * values[j] + w1[j] * v1[j] + w2[j] * v2[j]
