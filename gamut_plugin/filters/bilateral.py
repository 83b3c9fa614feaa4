"""The 5-D bilateral filter: a mean in which a neighbour counts by its nearness in both place and colour.

The direct sum has some 150,000 terms for each pixel of a 24-megapixel picture. Here the picture is cut into square
cells a little over one sigma wide, and the pixels of each cell are sorted by colour into a few groups. A group stands
in for its pixels, at their mean place and colour, so a pixel sums a few hundred terms whatever the picture's size.
Unlike a grid or a lattice, this also serves sums that are not linear in the neighbours' values, as SCACOMP's is.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from ..colour.tables import Colours
from ..runtime.kernels import STRIP_PIXELS, in_slices, inline, kernel

GROUPS = 16
REACH = 3.25
"""In sigmas. Weights fade to nothing just short of it, so that no seam shows where a group comes into reach."""

_CELL = 1.25
"""A cell's side, in sigmas."""
_BLOCK = 512
_UNIT = 8
"""The kernels measure in this many sigmas, which suits the form of their Gaussian."""

Labels = NDArray[np.uint8]


class Bilateral:
    """The weights that a (height, width, 3) guide gives. `sigma` is in pixels and `colour_sigma` in its own units."""

    def __init__(self, guide: Colours, sigma: float, colour_sigma: float) -> None:
        self._guide, self._size = guide, max(round(_CELL * sigma), math.isqrt(GROUPS))
        self._scales = float32(1 / (_UNIT * sigma)), float32(1 / (_UNIT * colour_sigma))
        self._cells = -(-guide.shape[0] // self._size) * -(-guide.shape[1] // self._size)
        self._labels = np.zeros(guide.shape[:2], np.uint8)
        self._places = np.zeros((self._cells, GROUPS, 3), float32)
        self._by_cells(sort_into_groups, "Sorting colours", guide, self._labels, self._places)
        self._colours = self._pooled(guide)

    def mean(self, values: Colours) -> Colours:
        """Of (height, width, any number of) values."""
        return self._summed(values, np.empty((0, 0, 3), float32), np.empty_like(values))

    def mean_of_greater(self, vectors: Colours, directions: Colours) -> Colours:
        """For each pixel i, the mean over its neighbours j of `max(vectors[j] · d, vectors[i] · d)`, where d is
        `directions[i]`. The result has one channel."""
        return self._summed(vectors, directions, np.empty((*vectors.shape[:2], 1), float32))

    def _pooled(self, values: Colours) -> Colours:
        pooled = np.zeros((self._cells, GROUPS, values.shape[2]), float32)
        self._by_cells(average_groups, None, values, self._labels, pooled)
        return pooled

    def _summed(self, values: Colours, directions: Colours, out: Colours) -> Colours:
        groups = self._places, self._colours, self._pooled(values)
        self._by_cells(sum_groups, "Comparing neighbours", self._guide, self._scales, groups, values, directions, out)
        return out

    def _by_cells(self, work: Callable[..., None], stage: str | None, *arguments: object) -> None:
        step = max(1, STRIP_PIXELS // self._size**2)
        in_slices(lambda cells: work(cells.start, cells.stop, self._size, *arguments), self._cells, step, stage)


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
def sort_into_groups(first: int, last: int, size: int, guide: Colours, labels: Labels, places: Colours) -> None:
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
            if spreads[widest] < 1e-4:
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


@inline
def _vector(table: Colours, cell: int, group: int, scale: float32) -> tuple[float32, float32, float32]:
    return table[cell, group, 0] * scale, table[cell, group, 1] * scale, table[cell, group, 2] * scale


@inline
def _weight(apart: float32, unlike: float32) -> float32:
    """For squared distances in place and in colour. exp(-32 x) is near (1 - x + x² / 2)³², which runs on vectors."""
    rest = max(float32(1) - apart - unlike, float32(0))
    weight = float32(0.5) + float32(0.5) * rest * rest
    for _ in range(5):
        weight *= weight
    fade = (float32((REACH / _UNIT) ** 2) - apart) * float32(_UNIT**2)
    return weight * min(max(fade, float32(0)), float32(1))


@kernel
def sum_groups(
    first: int,
    last: int,
    size: int,
    guide: Colours,
    scales: tuple[float32, float32],
    groups: tuple[Colours, Colours, Colours],
    values: Colours,
    directions: Colours,
    out: Colours,
) -> None:
    """`groups` has their places, colours and values. With no `directions` it is the plain mean."""
    (places, colours, pooled), (near, alike), channels = groups, scales, out.shape[2]
    rows, columns = -(-guide.shape[0] // size), -(-guide.shape[1] // size)
    reach = int(REACH / _UNIT / near / size) + 1
    # A block of pixels is laid out in planes, so that the inner loops run on vectors.
    planes, sums = np.empty((11, _BLOCK), float32), np.empty((channels, _BLOCK), float32)
    down, across, x, y, z = planes[0], planes[1], planes[2], planes[3], planes[4]
    dx, dy, dz, own, weights, totals = planes[5], planes[6], planes[7], planes[8], planes[9], planes[10]
    for cell in range(first, last):
        top, left, height, width = _bounds(cell, size, guide.shape)
        for start in range(0, height * width, _BLOCK):
            count = min(_BLOCK, height * width - start)
            padded = -(-count // 16) * 16  # Whole vectors, with no slow remainder.
            for n in range(padded):
                i, j = divmod(start + min(n, count - 1), width)
                i, j = top + i, left + j
                down[n], across[n], totals[n] = i * near, j * near, 0
                x[n], y[n], z[n] = guide[i, j, 0] * alike, guide[i, j, 1] * alike, guide[i, j, 2] * alike
                for channel in range(channels):
                    sums[channel, n] = 0
                if len(directions):
                    dx[n], dy[n], dz[n] = directions[i, j, 0], directions[i, j, 1], directions[i, j, 2]
                    own[n] = values[i, j, 0] * dx[n] + values[i, j, 1] * dy[n] + values[i, j, 2] * dz[n]

            for row in range(max(top // size - reach, 0), min(top // size + reach + 1, rows)):
                for column in range(max(left // size - reach, 0), min(left // size + reach + 1, columns)):
                    other = row * columns + column
                    for group in range(GROUPS):
                        gi, gj = places[other, group, 0] * near, places[other, group, 1] * near
                        members = places[other, group, 2]
                        above = max(down[0] - gi, gi - down[count - 1], 0)
                        beside = max(left * near - gj, gj - (left + width - 1) * near, 0)
                        if members == 0 or above**2 + beside**2 > (REACH / _UNIT) ** 2:
                            continue
                        gx, gy, gz = _vector(colours, other, group, alike)
                        for n in range(padded):
                            apart = (down[n] - gi) ** 2 + (across[n] - gj) ** 2
                            weight = members * _weight(apart, (x[n] - gx) ** 2 + (y[n] - gy) ** 2 + (z[n] - gz) ** 2)
                            weights[n] = weight
                            totals[n] += weight
                        if len(directions):
                            vx, vy, vz = _vector(pooled, other, group, float32(1))
                            for n in range(padded):
                                sums[0, n] += weights[n] * max(vx * dx[n] + vy * dy[n] + vz * dz[n], own[n])
                        else:
                            for channel in range(channels):
                                amount = pooled[other, group, channel]
                                for n in range(padded):
                                    sums[channel, n] += weights[n] * amount

            for n in range(count):
                i, j = divmod(start + n, width)
                # A pixel weighs 1 in its own sum. One that is like no group gets that weight back here.
                lacking = max(1 - totals[n], 0)
                for channel in range(channels):
                    itself = own[n] if len(directions) else values[top + i, left + j, channel]
                    out[top + i, left + j, channel] = (sums[channel, n] + lacking * itself) / (totals[n] + lacking)
