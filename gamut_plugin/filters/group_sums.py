"""The bilateral filter's kernel: for each pixel, a weighted sum over the colour groups within its reach.

Pixels and groups are points of five coordinates: down, across and a colour. Places are measured from the corner of the
pixel's own cell, which keeps their squares precise.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import float32

from ..colour.tables import Colours
from ..runtime.kernels import inline, kernel

REACH = 3.25
"""In sigmas. Weights fade to nothing just short of it, so that no seam shows where a group comes into reach."""
UNIT = 8 * 2**0.25
"""The kernel measures in this many sigmas, which suits the form of its Gaussian."""

_FADED = (REACH / UNIT) ** 2
_FADING = _FADED - 1 / UNIT**2
"""The squared distances between which a weight fades."""
_BLOCK = 512
_PIXELS, _VALUES = 5, 6
"""In a listed group, after its coordinates: how many pixels it stands for, and the start of its values."""

Box = tuple[float32, float32, float32, float32]
"""The least and the greatest place of a block's pixels: down, and then across."""


class Patch(NamedTuple):
    """A window of the picture or of its samples, and where that lies."""

    colours: Colours
    top: int
    left: int
    per_sample: int
    """How many of its pixels there are to each sample, along a side."""


class GroupTables(NamedTuple):
    """The first three are those of `ColourGroups`."""

    size: int
    places: Colours
    colours: Colours
    pixels_a_sample: float32
    place_scale: float32
    """What takes a distance in samples to the kernel's unit."""
    colour_scale: float32


@kernel
def sum_groups(patch: Patch, groups: GroupTables, pooled: Colours, probes: Colours, out: Colours) -> None:
    """With no `probes`, `out` gets the planes of `Bilateral.sums`. With four, it gets `Bilateral.excess`."""
    height, width = patch.colours.shape[:2]
    side, pitch = groups.size * patch.per_sample, groups.place_scale / patch.per_sample
    reach = int(REACH / UNIT / groups.place_scale / groups.size) + 1
    # A block of pixels is laid out in planes, so that the inner loops run on vectors.
    points, block_probes = np.zeros((6, _BLOCK), float32), np.zeros((4, _BLOCK), float32)
    weights, sums = np.zeros((4, _BLOCK), float32), np.empty((len(out), _BLOCK), float32)
    near = np.zeros(((2 * reach + 1) ** 2 * pooled.shape[2] + 3, _VALUES + pooled.shape[3]), float32)
    rows, columns = np.empty(_BLOCK, np.uint32), np.empty(_BLOCK, np.uint32)
    for row in range(patch.top // side, (patch.top + height - 1) // side + 1):
        top, bottom = max(row * side - patch.top, 0), min((row + 1) * side - patch.top, height)
        for column in range(patch.left // side, (patch.left + width - 1) // side + 1):
            left, right = max(column * side - patch.left, 0), min((column + 1) * side - patch.left, width)
            i, j = top, left
            while i < bottom:
                count = 0
                while i < bottom and count < _BLOCK:
                    rows[count], columns[count] = i, j
                    points[0, count] = (patch.top + i - row * side + 0.5) * pitch
                    points[1, count] = (patch.left + j - column * side + 0.5) * pitch
                    count += 1
                    i, j = (i, j + 1) if j + 1 < right else (i + 1, left)
                for n in range(count):
                    for axis in range(3):
                        points[2 + axis, n] = patch.colours[rows[n], columns[n], axis] * groups.colour_scale
                    for plane in range(len(probes)):
                        block_probes[plane, n] = probes[plane, rows[n], columns[n]]

                box = points[0, 0], points[0, count - 1], points[1, :count].min(), points[1, :count].max()
                # A vector that is shorter than every pixel's own exceeds none of them.
                shortest = max(0.999 * block_probes[3, :count].min(), 0.0) if len(probes) else -1.0
                listed = _list_near(groups, pooled, row, column, reach, box, shortest, near)
                padded = -(-count // 32) * 32  # Whole vectors, with no slow remainder.
                _add_squares(points, padded)
                sums[:] = 0
                for first in range(0, listed, 4):
                    for k in range(4):
                        _weigh(points, near[first + k], box, weights[k, :padded])
                    if len(probes):
                        for k in range(4):
                            _add_excess(weights[k], near[first + k], block_probes, sums[0, :padded])
                    else:
                        _add_four(weights, near[first : first + 4], sums, padded)

                for plane in range(len(out)):
                    for n in range(count):
                        out[plane, rows[n], columns[n]] = sums[plane, n]


@inline
def _list_near(
    groups: GroupTables, pooled: Colours, row: int, column: int, reach: int, box: Box, shortest: float, near: Colours
) -> int:
    """Lists the groups in reach of a block whose values are longer than `shortest`, and then three empty ones."""
    places, listed = groups.places, 0
    for y in range(max(row - reach, 0), min(row + reach + 1, places.shape[0])):
        for x in range(max(column - reach, 0), min(column + reach + 1, places.shape[1])):
            for group in range(places.shape[2]):
                if places[y, x, group, 2] == 0:
                    continue
                down = (places[y, x, group, 0] + 0.5 - row * groups.size) * groups.place_scale
                across = (places[y, x, group, 1] + 0.5 - column * groups.size) * groups.place_scale
                if max(box[0] - down, down - box[1], 0) ** 2 + max(box[2] - across, across - box[3], 0) ** 2 > _FADED:
                    continue
                near[listed, 0], near[listed, 1] = down, across
                for axis in range(3):
                    near[listed, 2 + axis] = groups.colours[y, x, group, axis] * groups.colour_scale
                near[listed, _PIXELS], squared = places[y, x, group, 2] * groups.pixels_a_sample, 0.0
                for channel in range(pooled.shape[3]):
                    near[listed, _VALUES + channel] = pooled[y, x, group, channel]
                    squared += pooled[y, x, group, channel] ** 2
                listed += np.sqrt(squared) > shortest
    near[listed : listed + 3] = 0
    return listed


@inline
def _add_squares(points: Colours, count: int) -> None:
    """|p - g|² is |p|² + |g|² - 2 p · g, so a pixel's |p|² is worked out once for all groups."""
    for n in range(count):
        points[5, n] = points[0, n] ** 2 + points[1, n] ** 2 + points[2, n] ** 2 + points[3, n] ** 2 + points[4, n] ** 2


@inline
def _weigh(points: Colours, group: Colours, box: Box, weights: Colours) -> None:
    """The weight of one of a group's pixels. exp(-32 t) is near (1 - t + t² / 2)³², which runs on vectors."""
    down, across, x, y, z, squares = points[0], points[1], points[2], points[3], points[4], points[5]
    gi, gj, gx, gy, gz, two = group[0], group[1], group[2], group[3], group[4], float32(2)
    start = float32(math.sqrt(0.5)) - (gi * gi + gj * gj + gx * gx + gy * gy + gz * gz)
    ti, tj, tx, ty, tz = two * gi, two * gj, two * gx, two * gy, two * gz
    for n in range(len(weights)):
        rest = start - squares[n] + ti * down[n] + tj * across[n] + tx * x[n] + ty * y[n] + tz * z[n]
        rest = max(rest, float32(0))  # (1 - t) / √2
        weight = float32(0.5) + rest * rest
        for _ in range(5):
            weight *= weight
        weights[n] = weight
    if max(gi - box[0], box[1] - gi) ** 2 + max(gj - box[2], box[3] - gj) ** 2 > 0.999 * _FADING:
        for n in range(len(weights)):
            fade = (float32(_FADED) - (down[n] - gi) ** 2 - (across[n] - gj) ** 2) * float32(UNIT**2)
            weights[n] *= min(max(fade, float32(0)), float32(1))


@inline
def _add_four(weights: Colours, groups: Colours, sums: Colours, count: int) -> None:
    """Four at once spare most of the writes. They are added in turn, so a sum does not depend on the window."""
    w0, w1, w2, w3 = weights[0], weights[1], weights[2], weights[3]
    for plane in range(len(sums)):
        a, b, c, d, summed = groups[0, _PIXELS], groups[1, _PIXELS], groups[2, _PIXELS], groups[3, _PIXELS], sums[plane]
        if plane:
            at = _PIXELS + plane
            a, b, c, d = a * groups[0, at], b * groups[1, at], c * groups[2, at], d * groups[3, at]
        for n in range(count):
            summed[n] = summed[n] + a * w0[n] + b * w1[n] + c * w2[n] + d * w3[n]


@inline
def _add_excess(weights: Colours, group: Colours, probes: Colours, sums: Colours) -> None:
    members, vx, vy, vz = group[_PIXELS], group[_VALUES], group[_VALUES + 1], group[_VALUES + 2]
    dx, dy, dz, own = probes[0], probes[1], probes[2], probes[3]
    for n in range(len(sums)):
        sums[n] += members * weights[n] * max(vx * dx[n] + vy * dy[n] + vz * dz[n] - own[n], float32(0))
