"""Box and Gaussian means whose cost does not grow with their width. The picture is mirrored at its edges.

A box's end pixels count in part, so any width can be met. A Gaussian is several such boxes in a row, whose
variances add up to its own.
"""

import math

import numpy as np
from numpy import float32

from ..colour.tables import Colours
from ..runtime.kernels import in_slices, inline, kernel

_GAUSSIAN_PASSES = 6
_LINES = 32


def box_blur(values: Colours, side: float) -> Colours:
    """The mean of (height, width, ...) values over a square, whose side is in pixels."""
    return _blur(values, max(side - 1, 0) / 2, 1)


def gaussian_blur(values: Colours, sigma: float) -> Colours:
    variance = sigma**2 / _GAUSSIAN_PASSES
    whole = math.floor((math.sqrt(12 * variance + 1) - 1) / 2)
    part = (2 * whole + 1) * (whole * (whole + 1) - 3 * variance) / (6 * (variance - (whole + 1) ** 2))
    return _blur(values, whole + part, _GAUSSIAN_PASSES)


def _blur(values: Colours, radius: float, passes: int) -> Colours:
    def blur_down(picture: Colours) -> None:
        def blur_columns(columns: slice) -> None:
            part = picture[:, columns]
            lines = np.array(part, order="C").reshape(len(part), -1)
            spare = np.empty_like(lines)
            for _ in range(passes):
                slide_box(lines, float(radius), spare)
                lines, spare = spare, lines
            part[:] = lines.reshape(part.shape)

        if len(picture) > 1:
            in_slices(blur_columns, picture.shape[1], _LINES, "Blurring")

    blurred = np.array(values, float32, order="C")
    blur_down(blurred)
    blur_down(blurred.swapaxes(0, 1))
    return blurred


@inline
def _mirrored(place: int, count: int) -> int:
    place %= 2 * count
    return min(place, 2 * count - 1 - place)


@kernel
def slide_box(lines: Colours, radius: float, out: Colours) -> None:
    """Down each column: the mean of the value itself and `radius` more on either side."""
    count, columns = lines.shape
    whole = int(radius)
    part, share = radius - whole, 1 / (2 * radius + 1)
    sums = np.zeros(columns)  # In double precision, so that rounding does not build up along a line.
    for i in range(-whole - 1, whole):
        line = lines[_mirrored(i, count)]
        for j in range(columns):
            sums[j] += line[j]
    for i in range(count):
        behind, entering = lines[_mirrored(i - whole - 1, count)], lines[_mirrored(i + whole, count)]
        ahead, result = lines[_mirrored(i + whole + 1, count)], out[i]
        for j in range(columns):
            sums[j] += np.float64(entering[j]) - behind[j]
            result[j] = share * (sums[j] + part * (behind[j] + ahead[j]))
