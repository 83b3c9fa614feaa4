"""The per-pixel kernels: each pixel goes through the table, and gains the inks that restore its texture."""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32, uint32
from numpy.typing import NDArray

from ...colour.tables import BLOCK, Colours, find_corners, locate_rgb, place_rgb
from ...runtime.kernels import inline, kernel
from ...runtime.vectors import mix_fours, transpose_fours
from .constants import RenderConstants
from .printer_tables import ORDINARY, ORIGINAL, PRINTED, VALUES

_WIDTH = 4 * (ORDINARY + 1)

# A block's work is all in one array, because with many arrays the compiler would not put the arithmetic on vectors.
_VALUES, _CHANGE, _FOURS, _MORE_FOURS = range(0, 16 * BLOCK, 4 * BLOCK)
"""These parts hold a pixel's four values together, as a table gives them."""
_PRINTED, _ORIGINAL, _CORRECTION, _CELL_ERROR = range(16 * BLOCK, 32 * BLOCK, 4 * BLOCK)
"""These have a row for each of the four values, which makes arithmetic on them twice as quick."""
_CELLS_ABOVE, _CELLS_BELOW, _END = range(32 * BLOCK, 56 * BLOCK, 8 * BLOCK)
"""The correction and the error in the nearest two rows of cells, laid out likewise."""


class RenderTables(NamedTuple):
    """A colour transform's `nodes`, with the parts of `Tables` that go with them."""

    nodes: Colours
    positions: Colours
    clip_axes: Colours
    clip_inks: Colours


class Texture(NamedTuple):
    fields: Colours
    """(rows, columns, 2, 4). The first row is a cell's correction, and the limit of what a pixel adds to it. The second
    is the table's error at the cell's mean, and the gain of the whole correction."""
    size: int
    """A cell's side in pixels."""
    height: int
    width: int
    """Of the part that the cells cover. Beyond it they are mirrored, as a bleed is."""
    cleaning: float32
    """How far dots too small for a plate are avoided, from 0 to 1."""


def rows_at(pixels: NDArray[np.uint16], positions: Colours, nodes: Colours) -> Colours:
    """Every row of a table's nodes, at RGB pixels."""
    corners, shares = locate_rgb(pixels, positions, len(nodes))
    rows = np.empty((*pixels.shape[:-1], *nodes.shape[3:]), float32)
    mix_rows(corners, shares, nodes.reshape(len(nodes) ** 3, -1), rows.reshape(-1))
    return rows


@kernel
def mix_rows(corners: NDArray[np.uint32], shares: Colours, nodes: Colours, out: Colours) -> None:
    flat, width = nodes.ravel(), nodes.shape[1]
    for n in range(corners.shape[1]):
        weights = shares[0, n], shares[1, n], shares[2, n], shares[3, n]
        for row in range(0, width, 4):
            a, b = uint32(width * corners[0, n] + row), uint32(width * corners[1, n] + row)
            c, d = uint32(width * corners[2, n] + row), uint32(width * corners[3, n] + row)
            mix_fours(flat, (a, b, c, d), weights, out, n * width + row)


@inline
def _between(pixel: int, pixels: int, size: int, cells: int) -> tuple[int, int, float32]:
    """The two cells whose middles lie either side of a pixel, and the second's share."""
    pixel = min(max(pixel, -1 - pixel), 2 * pixels - 1 - pixel)
    place = min(max((pixel + 0.5) / size - 0.5, 0.0), cells - 1.0)
    return int(place), min(int(place) + 1, cells - 1), float32(place - int(place))


@kernel
def render(
    pixels: NDArray[np.uint16],
    table: RenderTables,
    texture: Texture,
    top: int,
    left: int,
    limits: RenderConstants,
    colour_share: float32,
    least_dot: float32,
    full: float32,
    out: NDArray[np.uint16],
) -> None:
    """A correction adds the difference between two colours' inks in the clip table, so without one nothing is added."""
    height, width = pixels.shape[:2]
    nodes, inks, side = table.nodes.ravel(), table.clip_inks.ravel(), len(table.nodes)
    values, printed, original = nodes[4 * VALUES :], nodes[4 * PRINTED :], nodes[4 * ORIGINAL :]
    sides = table.clip_inks.shape[0], table.clip_inks.shape[1], table.clip_inks.shape[2]
    mixed, block, corners = np.zeros(_END, float32), np.zeros((8, BLOCK), float32), np.empty((8, BLOCK), uint32)
    columns, along = np.empty((2, BLOCK), uint32), np.empty(BLOCK, float32)
    for start in range(0, width, BLOCK):
        for n in range(BLOCK):
            x = left + min(start + n, width - 1)
            first, second, along[n] = _between(x, texture.width, texture.size, texture.fields.shape[1])
            columns[0, n], columns[1, n] = 8 * first, 8 * second
        spread_row = -1
        for y in range(height):
            first, second, share = _between(top + y, texture.height, texture.size, len(texture.fields))
            if first != spread_row:
                spread_row = first
                for row, part in ((first, _CELLS_ABOVE), (second, _CELLS_BELOW)):
                    _spread(texture.fields[row].ravel(), columns, along, mixed, part)
            for n in range(8 * BLOCK):
                above = mixed[_CELLS_ABOVE + n]
                mixed[_CORRECTION + n] = above + share * (mixed[_CELLS_BELOW + n] - above)

            place_rgb(pixels[y, start : start + BLOCK].ravel(), table.positions, block)
            find_corners((side, side, side), _WIDTH, block[:4], corners[:4])
            for n in range(BLOCK):
                around = corners[0, n], corners[1, n], corners[2, n], corners[3, n]
                weights = block[0, n], block[1, n], block[2, n], block[3, n]
                mix_fours(values, around, weights, mixed, _VALUES + 4 * n)
                mix_fours(printed, around, weights, mixed, _FOURS + 4 * n)
                mix_fours(original, around, weights, mixed, _MORE_FOURS + 4 * n)
            _into_rows(mixed, _PRINTED)

            _correct(mixed, limits, colour_share, table.clip_axes, block.ravel())
            find_corners(sides, 4, block[:4], corners[:4])
            find_corners(sides, 4, block[4:], corners[4:])
            for n in range(BLOCK):
                plain = corners[0, n], corners[1, n], corners[2, n], corners[3, n]
                corrected = corners[4, n], corners[5, n], corners[6, n], corners[7, n]
                less = -block[0, n], -block[1, n], -block[2, n], -block[3, n]
                more = block[4, n], block[5, n], block[6, n], block[7, n]
                mix_fours(inks, (*plain, *corrected), (*less, *more), mixed, _CHANGE + 4 * n)
            _finish(mixed, limits, texture.cleaning, least_dot, full, out[y, start : start + BLOCK].ravel())


@kernel
def _spread(cells: Colours, columns: NDArray[np.uint32], along: Colours, mixed: Colours, part: int) -> None:
    """Interpolates a row of cells at a block's pixels."""
    errors = cells[4:]
    for n in range(BLOCK):
        either_side, both = (columns[0, n], columns[1, n]), (float32(1) - along[n], along[n])
        mix_fours(cells, either_side, both, mixed, _FOURS + 4 * n)
        mix_fours(errors, either_side, both, mixed, _MORE_FOURS + 4 * n)
    _into_rows(mixed, part)


@inline
def _into_rows(mixed: Colours, part: int) -> None:
    """Puts `_FOURS` in a part, and `_MORE_FOURS` in the next."""
    for n in range(0, BLOCK, 4):
        transpose_fours(mixed, _FOURS + 4 * n, part + n, BLOCK)
        transpose_fours(mixed, _MORE_FOURS + 4 * n, part + 4 * BLOCK + n, BLOCK)


@kernel
def _correct(mixed: Colours, limits: RenderConstants, colour_share: float32, axes: Colours, places: Colours) -> None:
    """Gives the places of a block's colours in the clip table: rows 0 to 2 as printed, and rows 4 to 6 corrected."""
    x0, y0, z0, one = axes[0, 0], axes[0, 1], axes[0, 2], float32(1)
    sx, sy, sz = one / axes[1, 0], one / axes[1, 1], one / axes[1, 2]
    for n in range(BLOCK):
        cell, error = _pixel(mixed, _CORRECTION + n), _pixel(mixed, _CELL_ERROR + n)
        (lightness, red, yellow, chroma), original = _pixel(mixed, _PRINTED + n), _pixel(mixed, _ORIGINAL + n)

        # The detail that is finer than a cell: this pixel's error, less that of the cells about it.
        dl = original[0] - lightness - error[0]
        dr, dy = original[1] - red - error[1], original[2] - yellow - error[2]
        fine = _share_within(dl * dl + colour_share * colour_share * (dr * dr + dy * dy), cell[3])
        # Far outside the gamut a change of chroma cannot be printed, and would only disturb the lightness.
        printable = _ramp((chroma + one) / (original[3] + one), limits.far_outside, float32(2) * limits.far_outside)
        gain = error[3] * _ramp(float32(99.99) - original[0] + original[3], 0.0, limits.near_white)
        dl, fine = gain * (cell[0] + fine * dl), fine * printable
        dr, dy = gain * (cell[1] + fine * dr), gain * (cell[2] + fine * dy)

        # The change of colour along the pixel's own hue and across it, each as a share of its chroma.
        inverse = one / (red * red + yellow * yellow + one)
        along, across = (dr * red + dy * yellow) * inverse, (dy * red - dr * yellow) * inverse
        along *= _share_within(along * along, limits.most_tint)
        across *= _share_within(across * across, limits.most_turn)
        dr, dy = along * red - across * yellow, along * yellow + across * red
        headroom = limits.shoulder * max(float32(100) - lightness, float32(0))
        dl *= _share_within(dl * dl, headroom) if dl > 0 else one
        # A lift makes room for darker detail, and no detail is darker than black.
        dl = min(dl, original[0])

        x, y, z = (lightness - x0) * sx, (red - y0) * sy, (yellow - z0) * sz
        places[n], places[BLOCK + n], places[2 * BLOCK + n] = x, y, z
        places[4 * BLOCK + n], places[5 * BLOCK + n] = x + dl * sx, y + dr * sy
        places[6 * BLOCK + n] = z + dy * sz


@inline
def _pixel(mixed: Colours, at: int) -> tuple[float32, float32, float32, float32]:
    return mixed[at], mixed[at + BLOCK], mixed[at + 2 * BLOCK], mixed[at + 3 * BLOCK]


@inline
def _share_within(squared: float32, limit: float32 | float) -> float32:
    return limit / np.sqrt(squared + limit * limit + float32(1e-12))


@inline
def _ramp(value: float32, low: float32 | float, high: float32 | float) -> float32:
    return min(max((value - float32(low)) * (float32(1) / float32(high - low)), float32(0)), float32(1))


@kernel
def _finish(
    mixed: Colours,
    limits: RenderConstants,
    cleaning: float32,
    least_dot: float32,
    full: float32,
    out: NDArray[np.uint16],
) -> None:
    """Adds the change and rounds. As far as `cleaning` says, an ink under the least dot goes to that or to none."""
    half, dense, low = float32(0.5), limits.dense_ink, float32(3 / 8) * least_dot
    if not cleaning:
        for n in range(len(out)):
            out[n] = int32(min(max(mixed[_VALUES + n] + mixed[_CHANGE + n], float32(0)), float32(1)) * full + half)
        return
    for n in range(4 * BLOCK):
        mixed[_VALUES + n] = min(max(mixed[_VALUES + n] + mixed[_CHANGE + n], float32(0)), float32(1))
    for n in range(BLOCK):
        at = _VALUES + 4 * n
        total = (mixed[at] + mixed[at + 1]) + (mixed[at + 2] + mixed[at + 3])
        # In a smooth gradient, where the pixel's limit is under 1, this would draw a band.
        share = cleaning * _ramp(total, half * dense, dense) * _ramp(mixed[_CORRECTION + 3 * BLOCK + n], 0.0, 1.0)
        for ink in range(4):
            mixed[_CHANGE + 4 * n + ink] = share
    for n in range(len(out)):
        value = mixed[_VALUES + n]
        nearest = _ramp(value, low, least_dot - low) * max(value, least_dot)
        out[n] = int32((value + mixed[_CHANGE + n] * (nearest - value)) * full + half)
