"""Changes a picture's size by any factor, with a triangular filter.

Halving gives the binomial weights 1 3 3 1 of a Gaussian pyramid, and enlarging is bilinear.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import float32, uint64
from numpy.typing import NDArray

from ..colour.tables import Colours
from ..runtime.kernels import STRIP_PIXELS, in_slices, kernel

Shape = tuple[int, int]
Window = tuple[slice, slice]

_FEWEST_ROWS = 8
"""Of a strip of the result. Neighbouring strips read some of the same rows, which thin strips would waste time on."""


def scaled(shape: Shape, factor: float) -> Shape:
    return max(1, round(shape[0] * factor)), max(1, round(shape[1] * factor))


def resized(view: Callable[[Window], Colours], shape: Shape, new_shape: Shape, stage: str | None = None) -> Colours:
    """All of a picture at a new size. `view` gives windows of the old one, which is never held whole."""
    resizer, out = Resizer(view, shape, new_shape), np.empty((*new_shape, 3), float32)

    def fill(rows: slice) -> None:
        out[rows] = resizer((rows, slice(0, new_shape[1])))

    rows = STRIP_PIXELS * new_shape[0] // max(math.prod(shape), math.prod(new_shape))
    in_slices(fill, new_shape[0], max(rows, _FEWEST_ROWS), stage)
    return out


class Resizer:
    """Gives any window of a picture at a new size."""

    def __init__(self, view: Callable[[Window], Colours], shape: Shape, new_shape: Shape) -> None:
        self._view = view
        self._down, self._across = map(_Taps.between, shape, new_shape)

    def __call__(self, window: Window) -> Colours:
        rows, tops, down = self._down.part(window[0])
        columns, lefts, across = self._across.part(window[1])
        out = np.empty((len(tops), len(lefts), 3), float32)
        resample(np.require(self._view((rows, columns)), float32, ["C", "W"]), tops, down, lefts, across, out)
        return out


@dataclass(frozen=True, eq=False)
class _Taps:
    """Along one axis: the first old pixel that each new one reads, and the weights from there on."""

    firsts: NDArray[np.int64]
    weights: NDArray[np.float32]

    @classmethod
    def between(cls, old: int, new: int) -> "_Taps":
        reach = max(old / new, 1)
        count = min(math.ceil(2 * reach), old)
        centres = (np.arange(new) + 0.5) * (old / new) - 0.5
        firsts = np.clip(np.floor(centres - reach).astype(np.int64) + 1, 0, old - count)
        weights = np.maximum(reach - np.abs(firsts[:, None] + np.arange(count) - centres[:, None]), 0)
        return cls(firsts, (weights / weights.sum(1, keepdims=True)).astype(float32))

    def part(self, new: slice) -> tuple[slice, NDArray[np.int64], NDArray[np.float32]]:
        """The old pixels that some new ones read, and their taps counted from the first of those."""
        firsts = self.firsts[new]
        return slice(int(firsts[0]), int(firsts[-1]) + self.weights.shape[1]), firsts - firsts[0], self.weights[new]


@kernel
def resample(
    colours: Colours, tops: NDArray[np.int64], down: Colours, lefts: NDArray[np.int64], across: Colours, out: Colours
) -> None:
    line = np.empty(3 * colours.shape[1], float32)
    for i in range(len(tops)):
        line[:] = 0
        for tap in range(down.shape[1]):
            row, weight = colours[tops[i] + tap].ravel(), down[i, tap]
            for n in range(len(line)):
                line[n] += weight * row[n]
        for j in range(len(lefts)):
            x = y = z = float32(0)
            for tap in range(across.shape[1]):
                at, weight = uint64(3 * (lefts[j] + tap)), across[j, tap]
                x, y, z = x + weight * line[at], y + weight * line[at + uint64(1)], z + weight * line[at + uint64(2)]
            out[i, j, 0], out[i, j, 1], out[i, j, 2] = x, y, z
