"""Pictures that give any window on demand, so that a large one need never be held whole."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..runtime.kernels import in_strips, stream_strips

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


def overlap(first: Window, second: Window) -> Window | None:
    rows, columns = (slice(max(a.start, b.start), min(a.stop, b.stop)) for a, b in zip(first, second, strict=True))
    return (rows, columns) if rows.start < rows.stop and columns.start < columns.stop else None


def within(part: Window, window: Window) -> Window:
    """`part`, counted from the corner of `window`."""
    rows, columns = (slice(a.start - b.start, a.stop - b.start) for a, b in zip(part, window, strict=True))
    return rows, columns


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
