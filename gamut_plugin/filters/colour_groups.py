"""Cuts a picture into square cells, and sorts the pixels of each cell by colour into a few groups."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from ..colour.tables import Colours
from ..runtime.kernels import STRIP_PIXELS, in_slices, inline, kernel

GROUPS = 16

Labels = NDArray[np.uint8]


class ColourGroups:
    """Its tables have the shape (rows of cells, columns of cells, `GROUPS`, channels). Spare groups are empty.

    A cell gets no more groups once each adds less than `tolerance` squared to its variance, in any channel.
    """

    def __init__(self, colours: Colours, size: int, tolerance: float) -> None:
        self.size, self._labels = size, np.zeros(colours.shape[:2], np.uint8)
        self.places = self._table(partial(sort_into_groups, tolerance), 3, "Sorting colours", colours)
        """Each group's mean row, mean column and number of pixels."""
        self.colours = self.means(colours)

    def means(self, values: Colours) -> Colours:
        """Each group's mean of (height, width, channels) values."""
        return self._table(average_groups, values.shape[2], None, values)

    def _table(self, fill: Callable[..., None], channels: int, stage: str | None, values: Colours) -> Colours:
        rows, columns = -(-values.shape[0] // self.size), -(-values.shape[1] // self.size)
        table, step = np.zeros((rows * columns, GROUPS, channels), float32), max(1, STRIP_PIXELS // self.size**2)
        in_slices(
            lambda cells: fill(cells.start, cells.stop, self.size, values, self._labels, table), len(table), step, stage
        )
        return table.reshape(rows, columns, GROUPS, channels)


@inline
def _bounds(cell: int, size: int, shape: tuple[int, ...]) -> tuple[int, int, int, int]:
    """A cell's top, left, height and width. Cells are numbered row by row."""
    row, column = divmod(cell, -(-shape[1] // size))
    return row * size, column * size, min(size, shape[0] - row * size), min(size, shape[1] - column * size)


@inline
def _widest_spread(pixels: Colours, start: int, stop: int) -> tuple[float, int, float]:
    """The largest sum of squared deviations in any channel, that channel, and its mean."""
    sx = sy = sz = xx = yy = zz = 0.0
    for n in range(np.uint64(start), np.uint64(stop)):
        x, y, z = np.float64(pixels[n, 0]), np.float64(pixels[n, 1]), np.float64(pixels[n, 2])
        sx, sy, sz, xx, yy, zz = sx + x, sy + y, sz + z, xx + x * x, yy + y * y, zz + z * z
    share = 1 / max(stop - start, 1)
    xx, yy, zz = xx - sx * sx * share, yy - sy * sy * share, zz - sz * sz * share
    if xx >= max(yy, zz):
        return xx, 0, sx * share
    return (yy, 1, sy * share) if yy >= zz else (zz, 2, sz * share)


@kernel
def sort_into_groups(
    tolerance: float, first: int, last: int, size: int, guide: Colours, labels: Labels, places: Colours
) -> None:
    """Halves a cell's most varied group until there are enough. `places` gets each one's row, column and count."""
    pixels = np.empty((min(size, guide.shape[0]) * min(size, guide.shape[1]), 5), float32)  # Colour, row, column.
    starts, stops, channels = np.zeros(GROUPS, np.int64), np.zeros(GROUPS, np.int64), np.zeros(GROUPS, np.int64)
    spreads, middles = np.zeros(GROUPS), np.zeros(GROUPS)
    for cell in range(first, last):
        top, left, height, width = _bounds(cell, size, guide.shape)
        for i in range(height):
            for j in range(width):
                for channel in range(3):
                    pixels[i * width + j, channel] = guide[top + i, left + j, channel]
                pixels[i * width + j, 3], pixels[i * width + j, 4] = i, j
        count, widest, starts[0], stops[0] = 1, 0, 0, height * width
        if height * width <= GROUPS:  # Such a cell may be many sigmas wide, so even equal colours are kept apart.
            count = GROUPS
            for group in range(GROUPS):
                starts[group], stops[group] = min(group, height * width), min(group + 1, height * width)
        while count < GROUPS:
            for group in range(count):
                if group == widest or group == count - 1:
                    spreads[group], channels[group], middles[group] = _widest_spread(
                        pixels, starts[group], stops[group]
                    )
            for group in range(count):
                widest = group if spreads[group] > spreads[widest] else widest
            if spreads[widest] < max(tolerance**2 * height * width, 1e-4):
                break
            channel, middle, border = channels[widest], middles[widest], np.uint64(starts[widest])
            for n in range(border, np.uint64(stops[widest])):
                # Swapping every time is quicker than a branch that cannot be predicted.
                below = pixels[n, channel] < middle
                for k in range(5):
                    pixels[n, k], pixels[border, k] = pixels[border, k], pixels[n, k]
                border += np.uint64(below)
            starts[count], stops[count], stops[widest] = border, stops[widest], border
            count += 1
        for group in range(count):
            rows, columns, members = 0, 0, stops[group] - starts[group]
            for n in range(starts[group], stops[group]):
                i, j = top + int(pixels[n, 3]), left + int(pixels[n, 4])
                labels[i, j], rows, columns = group, rows + i, columns + j
            places[cell, group, 0], places[cell, group, 1] = rows / max(members, 1), columns / max(members, 1)
            places[cell, group, 2] = members


@kernel
def average_groups(first: int, last: int, size: int, values: Colours, labels: Labels, pooled: Colours) -> None:
    channels = values.shape[2]
    for cell in range(first, last):
        top, left, height, width = _bounds(cell, size, values.shape)
        sums, counts = np.zeros((GROUPS, channels)), np.zeros(GROUPS)
        for i in range(np.uint64(top), np.uint64(top + height)):
            for j in range(np.uint64(left), np.uint64(left + width)):
                counts[labels[i, j]] += 1
                for channel in range(channels):
                    sums[labels[i, j], channel] += values[i, j, channel]
        for group in range(GROUPS):
            for channel in range(channels):
                pooled[cell, group, channel] = sums[group, channel] / max(counts[group], 1)
