"""Takes each pixel through the table, and adds the inks that put its texture back."""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32, uint32
from numpy.typing import NDArray

from ...colour.tables import Colours, locate_rgb, look_up_grid
from ...runtime.kernels import inline, kernel
from ...runtime.native.vectors import mix_fours
from .tables import ORDINARY, ORIGINAL, PRINTED, VALUES, Tables
from .texture import COLOUR_SHARE

_WIDTH = 4 * (ORDINARY + 1)
_BLOCK = 256
_PUSH, _AROUND, _PLAIN, _OWN = range(0, 16 * _BLOCK, 4 * _BLOCK)
"""Parts of one array. With many arrays the compiler would not put a block's arithmetic on vectors."""
_NEAR_WHITE = 10.0
"""Within this of white a push fades to nothing, so that bare paper stays bare."""
_TOE = 2.5
"""A shadow's push down eases off toward this many times its height above black, or it would block up."""
_VIVID, _VIVID_BOOST = 50.0, 0.2
"""The table of inks rounds off the gamut's corners, so from this chroma a push of lightness needs up to this more."""
_HUE_SHARE = 0.4
"""Of a push that would turn a hue."""
_MOST_TINT = 0.7
"""Of a pixel's printed chroma: the most that its colour is pushed, so that a grey takes no tint."""
_NO_DOT, _LEAST_DOT = 0.015, 0.033
"""An ink under the first is dropped, and one over the second is left alone. A plate cannot hold such dots evenly."""
_TINT, _SHADE = 0.4, 0.6
"""The total ink over which that sets in. In a pale tint even those dots are needed."""
_BUSY = 0.5
"""And the texture's limit over which it does. In a smooth gradient it draws a band, unless black ink hides that."""


class Texture(NamedTuple):
    fields: Colours
    """(rows, columns, 2, 4): what `pushes` gives for each cell, and then the cell's own loss."""
    size: int
    """A cell's side in pixels."""
    height: int
    width: int
    """Of the part that the cells cover. Beyond it they are mirrored, as a bleed is."""
    lightness_gain: float32
    colour_gain: float32
    black: float32
    """The printer's darkest lightness."""


def render(
    pixels: NDArray[np.uint16],
    tables: Tables,
    nodes: Colours,
    texture: Texture,
    corner: tuple[int, int],
    depth: int,
    is_cmyk: bool,
) -> NDArray[np.uint16]:
    """Four device values for each of a window's RGB pixels. `corner` is its row and column in the texture.

    A push adds the difference between the inks of two colours, so where there is none the table's own are exact.
    """
    values, colours = np.empty((*pixels.shape[:2], 4), float32), np.empty((2, *pixels.shape), float32)
    limits = np.empty(pixels.shape[:2], float32)
    push_colours(*locate_rgb(pixels, tables.positions, len(nodes)), nodes, texture, *corner, values, colours, limits)
    before, after = look_up_grid(tables.axes, tables.inks, colours).reshape(2, -1)
    out = np.empty(values.shape, np.uint16)
    cleaning = float32(is_cmyk * texture.lightness_gain)
    finish(values.reshape(-1), before, after, limits.reshape(-1), cleaning, float32(2**depth - 1), out.reshape(-1))
    return out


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
        a, b = uint32(width * corners[0, n]), uint32(width * corners[1, n])
        c, d = uint32(width * corners[2, n]), uint32(width * corners[3, n])
        weights = shares[0, n], shares[1, n], shares[2, n], shares[3, n]
        for row in range(width // 4):
            mix_fours(flat, _row(a, b, c, d, row), weights, out, n * width + 4 * row)


@inline
def _between(pixel: int, pixels: int, size: int, cells: int) -> tuple[int, int, float32]:
    """The two cells whose middles lie either side of a pixel, and the second's share."""
    pixel = min(max(pixel, -1 - pixel), 2 * pixels - 1 - pixel)
    place = min(max((pixel + 0.5) / size - 0.5, 0.0), cells - 1.0)
    return int(place), min(int(place) + 1, cells - 1), float32(place - int(place))


@kernel
def push_colours(
    corners: NDArray[np.uint32],
    shares: Colours,
    nodes: Colours,
    texture: Texture,
    top: int,
    left: int,
    values: Colours,
    colours: Colours,
    limits: Colours,
) -> None:
    """Fills in, for a window, the table's values, its colours without and with their push, and the texture's limit."""
    height, width = values.shape[:2]
    flat, cells = nodes.ravel(), texture.fields.shape[1]
    before, after, along = np.empty(width, uint32), np.empty(width, uint32), np.empty(width, float32)
    for x in range(width):
        first, second, along[x] = _between(left + x, texture.width, texture.size, cells)
        before[x], after[x] = 8 * first, 8 * second
    line = np.empty(8 * cells, float32)
    mixed, pushed = np.zeros(16 * _BLOCK, float32), np.empty(3 * _BLOCK, float32)
    for y in range(height):
        first, second, share = _between(top + y, texture.height, texture.size, len(texture.fields))
        upper, lower, row = texture.fields[first].ravel(), texture.fields[second].ravel(), values[y].ravel()
        for n in range(len(line)):
            line[n] = upper[n] + share * (lower[n] - upper[n])
        for start in range(0, width, _BLOCK):
            count = min(_BLOCK, width - start)
            for n in range(count):
                x, pixel = np.uint64(start + n), np.uint64(y * width + start + n)
                both, left_cell, right_cell = (float32(1) - along[x], along[x]), before[x], after[x]
                a, b = uint32(_WIDTH * corners[0, pixel]), uint32(_WIDTH * corners[1, pixel])
                c, d = uint32(_WIDTH * corners[2, pixel]), uint32(_WIDTH * corners[3, pixel])
                weights = shares[0, pixel], shares[1, pixel], shares[2, pixel], shares[3, pixel]
                mix_fours(line, (left_cell, right_cell), both, mixed, _PUSH + 4 * n)
                mix_fours(line, (uint32(left_cell + 4), uint32(right_cell + 4)), both, mixed, _AROUND + 4 * n)
                mix_fours(flat, _row(a, b, c, d, VALUES), weights, row, 4 * (start + n))
                mix_fours(flat, _row(a, b, c, d, PRINTED), weights, mixed, _PLAIN + 4 * n)
                mix_fours(flat, _row(a, b, c, d, ORIGINAL), weights, mixed, _OWN + 4 * n)
            _push_block(mixed, texture.lightness_gain, texture.colour_gain, texture.black, pushed)
            plain, moved = colours[0, y, start : start + count].ravel(), colours[1, y, start : start + count].ravel()
            most = limits[y, start : start + count]
            for n in range(count):
                most[n] = mixed[_PUSH + 4 * n + 3]
            for n in range(count):
                for axis in range(3):
                    plain[3 * n + axis] = mixed[_PLAIN + 4 * n + axis]
            for n in range(count):
                for axis in range(3):
                    moved[3 * n + axis] = pushed[axis * _BLOCK + n]


@inline
def _row(a: uint32, b: uint32, c: uint32, d: uint32, row: int) -> tuple[uint32, uint32, uint32, uint32]:
    return uint32(a + 4 * row), uint32(b + 4 * row), uint32(c + 4 * row), uint32(d + 4 * row)


@kernel
def _push_block(mixed: Colours, lightness_gain: float32, colour_gain: float32, black: float32, pushed: Colours) -> None:
    """Gives the pushed colours as three planes."""
    for n in range(_BLOCK):
        push, around, plain, own = _PUSH + 4 * n, _AROUND + 4 * n, _PLAIN + 4 * n, _OWN + 4 * n
        lightness, red, yellow = mixed[plain], mixed[plain + 1], mixed[plain + 2]
        dl = mixed[own] - lightness - mixed[around]
        dr, dy = mixed[own + 1] - red - mixed[around + 1], mixed[own + 2] - yellow - mixed[around + 2]
        finer = _share_within(dl * dl + float32(COLOUR_SHARE**2) * (dr * dr + dy * dy), mixed[push + 3])
        boost = float32(1) + float32(_VIVID_BOOST) * _ramp(mixed[own + 3], _VIVID, 2 * _VIVID)
        dl = lightness_gain * boost * (mixed[push] + finer * dl)
        dr, dy = colour_gain * (mixed[push + 1] + finer * dr), colour_gain * (mixed[push + 2] + finer * dy)
        fuller = float32(1 - _HUE_SHARE) * (dr * red + dy * yellow) / (red * red + yellow * yellow + float32(1))
        dr, dy = fuller * red + float32(_HUE_SHARE) * dr, fuller * yellow + float32(_HUE_SHARE) * dy
        down = min(dl, float32(0))
        dl *= _share_within(down * down, float32(_TOE) * max(lightness - black, float32(0.01)))
        inked = _ramp(float32(99.99) - mixed[own] + mixed[own + 3], 0.0, _NEAR_WHITE)
        tinted = inked * _share_within(dr * dr + dy * dy, float32(_MOST_TINT) * mixed[plain + 3] + float32(0.5))
        pushed[n] = lightness + inked * dl
        pushed[_BLOCK + n], pushed[2 * _BLOCK + n] = red + tinted * dr, yellow + tinted * dy


@inline
def _share_within(squared: float32, limit: float32) -> float32:
    return limit / np.sqrt(squared + limit * limit + float32(1e-12))


@inline
def _ramp(value: float32, low: float, high: float) -> float32:
    return min(max((value - float32(low)) * float32(1 / (high - low)), float32(0)), float32(1))


@kernel
def finish(
    values: Colours,
    before: Colours,
    after: Colours,
    limits: Colours,
    cleaning: float32,
    full: float32,
    out: NDArray[np.uint16],
) -> None:
    """Adds the change, drops stray dots as far as `cleaning` says, and rounds to `full`. The arrays are flat."""
    inks, hidden = np.zeros(4 * _BLOCK, float32), np.zeros(_BLOCK, float32)
    for start in range(0, len(out), 4 * _BLOCK):
        result, own, old, new = out[start : start + 4 * _BLOCK], values[start:], before[start:], after[start:]
        for n in range(len(result)):
            inks[n] = min(max(own[n] + (new[n] - old[n]), float32(0)), float32(1))
        busy = limits[start // 4 : start // 4 + _BLOCK]
        for n in range(len(busy)):
            hidden[n] = _ramp(busy[n], 0.0, _BUSY)
        for n in range(_BLOCK):
            total = (inks[4 * n] + inks[4 * n + 1]) + (inks[4 * n + 2] + inks[4 * n + 3])
            share = cleaning * max(_ramp(total, _TINT, _SHADE) * hidden[n], _ramp(inks[4 * n + 3], _TINT, _SHADE))
            for ink in range(4):
                inks[4 * n + ink] *= float32(1) - share * (float32(1) - _ramp(inks[4 * n + ink], _NO_DOT, _LEAST_DOT))
        for n in range(len(result)):
            result[n] = int32(inks[n] * full + float32(0.5))
