"""Reduces a picture to square cells, and keeps a measure of the texture within each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import float32, uint64

from ..colour.tables import Colours
from ..runtime.kernels import STRIP_PIXELS, in_slices, inline, kernel

DEVIATIONS = 1.5

Vector = tuple[float32, float32, float32]


@dataclass(frozen=True, eq=False)
class Cells:
    size: int
    """A cell's side in pixels. Those of the last row and column may be smaller."""
    means: Colours
    ends: Colours
    """Two offsets from each mean, either way along the line on which the cell's colours vary most. Each is
    `DEVIATIONS` long, or less if no pixel goes that far. The shape is (2, rows, columns, 3)."""

    @classmethod
    def of(cls, strip: Callable[[slice], Colours], shape: tuple[int, int], size: int, stage: str) -> "Cells":
        """`strip` gives some rows of the picture."""
        means = np.empty((-(-shape[0] // size), -(-shape[1] // size), 3), float32)
        ends = np.empty((2, *means.shape), float32)

        def reduce(rows: slice) -> None:
            pixels = strip(slice(rows.start * size, min(rows.stop * size, shape[0])))
            summarise(pixels, size, means[rows], ends[0, rows], ends[1, rows])

        in_slices(reduce, len(means), max(1, STRIP_PIXELS // (size * shape[1])), stage)
        return cls(size, means, ends)


@kernel
def summarise(colours: Colours, size: int, means: Colours, lows: Colours, highs: Colours) -> None:
    height, width = colours.shape[:2]
    for row in range(means.shape[0]):
        for column in range(means.shape[1]):
            top, left = row * size, column * size
            bottom, right = min(top + size, height), min(left + size, width)
            # Measured from the first pixel, so that a flat cell has exactly its colour and no spread.
            x0, y0, z0 = colours[top, left, 0], colours[top, left, 1], colours[top, left, 2]
            sx = sy = sz = xx = xy = xz = yy = yz = zz = float32(0)
            for i in range(uint64(top), uint64(bottom)):
                for j in range(uint64(left), uint64(right)):
                    x, y, z = colours[i, j, 0] - x0, colours[i, j, 1] - y0, colours[i, j, 2] - z0
                    sx, sy, sz = sx + x, sy + y, sz + z
                    xx, xy, xz, yy, yz, zz = xx + x * x, xy + x * y, xz + x * z, yy + y * y, yz + y * z, zz + z * z
            share = float32(1 / ((bottom - top) * (right - left)))
            sx, sy, sz = sx * share, sy * share, sz * share
            means[row, column, 0], means[row, column, 1], means[row, column, 2] = x0 + sx, y0 + sy, z0 + sz
            ax, ay, az, deviation = _main_axis(
                (xx * share - sx * sx, xy * share - sx * sy, xz * share - sx * sz),
                (xy * share - sx * sy, yy * share - sy * sy, yz * share - sy * sz),
                (xz * share - sx * sz, yz * share - sy * sz, zz * share - sz * sz),
            )
            middle = (x0 + sx) * ax + (y0 + sy) * ay + (z0 + sz) * az
            low = high = middle
            for i in range(uint64(top), uint64(bottom)):
                for j in range(uint64(left), uint64(right)):
                    along = colours[i, j, 0] * ax + colours[i, j, 1] * ay + colours[i, j, 2] * az
                    low, high = min(low, along), max(high, along)
            reach = float32(DEVIATIONS) * deviation
            low, high = max(low - middle, -reach), min(high - middle, reach)
            lows[row, column, 0], lows[row, column, 1], lows[row, column, 2] = low * ax, low * ay, low * az
            highs[row, column, 0], highs[row, column, 1], highs[row, column, 2] = high * ax, high * ay, high * az


@inline
def _main_axis(a: Vector, b: Vector, c: Vector) -> tuple[float32, float32, float32, float32]:
    """The largest eigenvector of the covariance with these rows, and the root of its eigenvalue."""
    x, y, z = a if a[0] >= max(b[1], c[2]) else (b if b[1] >= c[2] else c)
    for _ in range(3):
        scale = float32(1) / (np.sqrt(x * x + y * y + z * z) + float32(1e-9))
        x, y, z = x * scale, y * scale, z * scale
        x, y, z = a[0] * x + a[1] * y + a[2] * z, b[0] * x + b[1] * y + b[2] * z, c[0] * x + c[1] * y + c[2] * z
    variance = np.sqrt(x * x + y * y + z * z)
    scale = float32(1) / (variance + float32(1e-9))
    return x * scale, y * scale, z * scale, np.sqrt(variance)
