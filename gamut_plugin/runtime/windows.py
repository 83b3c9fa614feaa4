"""Pictures that give any window on demand, so that a large one need never be held whole."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .kernels import STRIP_PIXELS, in_slices, in_strips, kernel, stream_strips

Window = tuple[slice, slice]
"""Rows and columns, each with a start and a stop, and no step."""


class Pixels(Protocol):
    """A source of windows: an array, a file that is read on demand, or a stage's result. Any thread may ask it."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The height, the width, and any channels."""

    @property
    def dtype(self) -> np.dtype[Any]: ...

    def __getitem__(self, window: Window, /) -> NDArray[Any]:
        """The caller must not write to it."""


@dataclass(frozen=True, eq=False)
class Computed:
    """Pixels that a function works out whenever they are asked for."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    compute: Callable[[Window], NDArray[Any]]

    def __getitem__(self, window: Window) -> NDArray[Any]:
        return self.compute(window).astype(self.dtype, copy=False)


def all_of(pixels: Pixels) -> Window:
    return slice(0, pixels.shape[0]), slice(0, pixels.shape[1])


def cropped(pixels: Pixels, window: Window) -> Pixels:
    top, left = window[0].start, window[1].start

    def moved(part: Window) -> NDArray[Any]:
        rows, columns = part
        return pixels[top + rows.start : top + rows.stop, left + columns.start : left + columns.stop]

    return Computed((window[0].stop - top, window[1].stop - left, *pixels.shape[2:]), pixels.dtype, moved)


def strip(pixels: Pixels, rows: slice) -> NDArray[Any]:
    return pixels[rows, 0 : pixels.shape[1]]


def strips(pixels: Pixels, stage: str | None = None) -> Generator[NDArray[Any], None, None]:
    """From the top down, worked out a little ahead on every core."""
    return stream_strips(lambda rows: strip(pixels, rows), pixels.shape, stage)


def whole(pixels: Pixels, stage: str | None = None) -> NDArray[Any]:
    """As one array, which is `pixels` itself if that is one."""
    if isinstance(pixels, np.ndarray):
        return pixels
    array = np.empty(pixels.shape, pixels.dtype)

    def fill(rows: slice) -> None:
        array[rows] = strip(pixels, rows)

    in_strips(fill, pixels.shape, stage)
    return array


def reduced(pixels: Pixels, size: int, stage: str | None = None) -> NDArray[np.float32]:
    """The means of squares of `size` pixels, from 0 to 1. Those of the last row and column may be smaller.

    A source that has a cheaper way, as a JPEG does, offers it as a method `reduced(size)`, which may give None.
    """
    if (cheaper := getattr(pixels, "reduced", None)) and (means := cheaper(size)) is not None:
        return means
    height, width, channels = pixels.shape
    means = np.zeros((-(-height // size), -(-width // size), channels), np.float32)
    full = 1.0 if pixels.dtype.kind == "f" else float(np.iinfo(pixels.dtype).max)

    def reduce(rows: slice) -> None:
        part = strip(pixels, slice(rows.start * size, min(rows.stop * size, height)))
        _average(np.require(part, None, ["C", "W", "A"]), size, full, means[rows])

    in_slices(reduce, len(means), max(1, 4 * STRIP_PIXELS // (size * width)), stage)
    return means


@kernel
def _average(pixels: NDArray[Any], size: int, full: float, means: NDArray[np.float32]) -> None:
    height, width, channels = pixels.shape
    sums = np.empty(width * channels, np.float32)
    for row in range(len(means)):
        top, bottom = row * size, min(row * size + size, height)
        sums[:] = 0
        for line in range(top, bottom):
            values = pixels[line].ravel()
            for n in range(len(sums)):
                sums[n] += np.float32(values[n])
        for column in range(means.shape[1]):
            left, right = column * size, min(column * size + size, width)
            for channel in range(channels):
                total = 0.0
                for x in range(left, right):
                    total += sums[x * channels + channel]
                means[row, column, channel] = total / (full * (bottom - top) * (right - left))
