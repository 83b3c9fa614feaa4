"""Reduces a picture's own values to square cells, in one pass and little memory."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy import float32, float64
from numpy.typing import NDArray

from ...colour.tables import Colours
from ...picture.windows import Pixels, strip
from ...runtime.kernels import STRIP_PIXELS, in_slices, kernel
from . import constants


class Study(NamedTuple):
    """Each has its mean colour, and one to either side that stand for its pixels. In CMYK those two change places."""

    means: NDArray[np.uint16]
    lighter: NDArray[np.uint16]
    darker: NDArray[np.uint16]
    size: int
    """A cell's side, in pixels."""
    height: int
    width: int
    """The picture's, in pixels."""


def cells_of(pixels: Pixels, as_rgb: Callable[[Colours], NDArray[np.uint16]]) -> Study:
    height, width = pixels.shape[:2]
    size = max(1, round((height * width / constants.TEXTURE.cells) ** 0.5))
    means, deviations = means_and_deviations(pixels, size)
    return Study(as_rgb(means), as_rgb(means + deviations), as_rgb(means - deviations), size, height, width)


def means_and_deviations(pixels: Pixels, size: int) -> tuple[Colours, Colours]:
    """Of each channel, from 0 to 1. The last row and column of cells may be smaller."""
    height, width, channels = pixels.shape
    means, deviations = np.empty((2, -(-height // size), -(-width // size), channels), float32)
    full = 1.0 if pixels.dtype.kind == "f" else float(np.iinfo(pixels.dtype).max)

    def reduce(rows: slice) -> None:
        part = strip(pixels, slice(rows.start * size, min(rows.stop * size, height)))
        summarise(np.require(part, None, ["C", "W", "A"]), size, full, means[rows], deviations[rows])

    in_slices(reduce, len(means), max(1, 4 * STRIP_PIXELS // (size * width)), "Studying the picture")
    return means, deviations


@kernel
def summarise(pixels: NDArray[Any], size: int, full: float, means: Colours, deviations: Colours) -> None:
    height, width, channels = pixels.shape
    # In single precision a flat 16-bit cell would seem to vary.
    sums, squares = np.empty(width * channels), np.empty(width * channels)
    for row in range(len(means)):
        top, bottom = row * size, min(row * size + size, height)
        sums[:], squares[:] = 0, 0
        for line in range(top, bottom):
            values = pixels[line].ravel()
            for n in range(len(sums)):
                sums[n] += float64(values[n])
                squares[n] += float64(values[n]) * float64(values[n])
        for column in range(means.shape[1]):
            left, right = column * size, min(column * size + size, width)
            share = 1 / ((bottom - top) * (right - left))
            for channel in range(channels):
                mean = square = 0.0
                for x in range(left, right):
                    mean += share * sums[x * channels + channel]
                    square += share * squares[x * channels + channel]
                means[row, column, channel] = mean / full
                deviations[row, column, channel] = np.sqrt(max(square - mean * mean, 0.0)) / full
