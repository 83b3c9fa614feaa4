"""Reduces a picture's colours to square cells."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import float32, uint64

from ..colour.tables import Colours
from ..runtime.kernels import STRIP_PIXELS, in_slices, kernel


@dataclass(frozen=True, eq=False)
class Cells:
    size: int
    """A cell's side in pixels. Those of the last row and column may be smaller."""
    means: Colours

    @classmethod
    def of(cls, strip: Callable[[slice], Colours], shape: tuple[int, int], size: int, stage: str) -> "Cells":
        """`strip` gives some rows of the picture."""
        means = np.empty((-(-shape[0] // size), -(-shape[1] // size), 3), float32)

        def reduce(rows: slice) -> None:
            average(strip(slice(rows.start * size, min(rows.stop * size, shape[0]))), size, means[rows])

        in_slices(reduce, len(means), max(1, STRIP_PIXELS // (size * shape[1])), stage)
        return cls(size, means)


@kernel
def average(colours: Colours, size: int, means: Colours) -> None:
    height, width = colours.shape[:2]
    for row in range(means.shape[0]):
        for column in range(means.shape[1]):
            top, left = row * size, column * size
            bottom, right = min(top + size, height), min(left + size, width)
            # Measured from the first pixel, so that a flat cell has exactly its colour.
            x0, y0, z0 = colours[top, left, 0], colours[top, left, 1], colours[top, left, 2]
            sx = sy = sz = float32(0)
            for i in range(uint64(top), uint64(bottom)):
                for j in range(uint64(left), uint64(right)):
                    x, y, z = colours[i, j, 0] - x0, colours[i, j, 1] - y0, colours[i, j, 2] - z0
                    sx, sy, sz = sx + x, sy + y, sz + z
            share = float32(1 / ((bottom - top) * (right - left)))
            sx, sy, sz = sx * share, sy * share, sz * share
            means[row, column, 0], means[row, column, 1], means[row, column, 2] = x0 + sx, y0 + sy, z0 + sz
