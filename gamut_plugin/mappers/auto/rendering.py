"""Takes each pixel through the table, and adds the inks that put its texture back."""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32, uint32
from numpy.typing import NDArray

from ...colour.tables import BLOCK, Colours, find_corners, locate_rgb, place_rgb
from ...runtime.kernels import inline, kernel
from ...runtime.vectors import mix_fours
from .printer_tables import ORDINARY, ORIGINAL, PRINTED, VALUES
from .texture import COLOUR_SHARE

_WIDTH = 4 * (ORDINARY + 1)
_PUSH, _AROUND, _PLAIN, _OWN, _VALUES, _CHANGE = range(0, 24 * BLOCK, 4 * BLOCK)
"""Parts of one array. With many arrays the compiler would not put a block's arithmetic on vectors."""
_NEAR_WHITE = 10.0
"""Within this of white a push fades to nothing, so that bare paper stays bare."""
_TOE, _VIVID_TOE = 4.0, 0.8
"""A shadow's push down eases off toward this many times its height above black, or it would block up. A vivid
one's does so sooner, as it loses its colour on the way."""
_SHOULDER = 0.55
"""A push up eases off toward this share of the way to white, or a face's highlights would bleach on a weak paper."""
_VIVID, _VIVID_BOOST = 50.0, 0.2
"""The table of inks rounds off the gamut's corners, so from this chroma a light colour's push needs up to this more."""
_HUE_SHARE = 0.4
"""Of a push that would turn a hue."""
_MOST_TINT = 0.4
"""Of a pixel's printed chroma: the most that its colour is pushed, so that a grey takes no tint."""
_NO_DOT, _LEAST_DOT = 0.014, 0.036
"""An ink under the first is dropped, and one over the second is left alone. A plate cannot hold such dots evenly."""
_TINT, _SHADE = 0.4, 0.6
"""The total ink over which that sets in. In a pale tint even those dots are needed."""
_BUSY = 0.5
"""And the texture's limit over which it does. In a smooth gradient it draws a band, unless black ink hides that."""


class PictureTable(NamedTuple):
    """A picture's own `nodes`, with the parts of `Tables` that go with them."""

    nodes: Colours
    positions: Colours
    axes: Colours
    inks: Colours
    cleaning: float32
    """How far stray dots are dropped, from 0 to 1."""


class Texture(NamedTuple):
    fields: Colours
    """(rows, columns, 2, 4): each cell's row of `Pushes`, with its lift, and then the cell's own loss."""
    size: int
    """A cell's side in pixels."""
    height: int
    width: int
    """Of the part that the cells cover. Beyond it they are mirrored, as a bleed is."""
    lightness_gain: float32
    colour_gain: float32
    black: float32
    """The printer's darkest lightness."""


def rendered(
    pixels: NDArray[np.uint16], table: PictureTable, texture: Texture, corner: tuple[int, int] = (0, 0), depth: int = 16
) -> NDArray[np.uint16]:
    """Four device values for each RGB pixel of the window that starts at `corner`."""
    values = np.empty((*pixels.shape[:2], 4), np.uint16)
    render(pixels, table, texture, *corner, float32(2**depth - 1), values)
    return values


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
def render(
    pixels: NDArray[np.uint16],
    table: PictureTable,
    texture: Texture,
    top: int,
    left: int,
    full: float32,
    out: NDArray[np.uint16],
) -> None:
    """A push adds the difference between the inks of two colours, so where there is none the table's own are kept."""
    height, width = pixels.shape[:2]
    nodes, inks, side, cells = table.nodes.ravel(), table.inks.ravel(), len(table.nodes), texture.fields.shape[1]
    before, after, along = np.empty(width, uint32), np.empty(width, uint32), np.empty(width, float32)
    for x in range(width):
        first, second, along[x] = _between(left + x, texture.width, texture.size, cells)
        before[x], after[x] = 8 * first, 8 * second
    line, mixed = np.empty(8 * cells, float32), np.zeros(24 * BLOCK, float32)
    block, corners = np.zeros((8, BLOCK), float32), np.empty((8, BLOCK), uint32)
    for y in range(height):
        first, second, share = _between(top + y, texture.height, texture.size, len(texture.fields))
        upper, lower = texture.fields[first].ravel(), texture.fields[second].ravel()
        for n in range(len(line)):
            line[n] = upper[n] + share * (lower[n] - upper[n])
        for start in range(0, width, BLOCK):
            place_rgb(pixels[y, start : start + BLOCK].ravel(), table.positions, block)
            find_corners((side, side, side), _WIDTH, block[:4], corners[:4])
            for n in range(min(BLOCK, width - start)):
                at = np.uint64(start + n)
                both, left_cell, right_cell = (float32(1) - along[at], along[at]), before[at], after[at]
                a, b, c, d = corners[0, n], corners[1, n], corners[2, n], corners[3, n]
                weights = block[0, n], block[1, n], block[2, n], block[3, n]
                mix_fours(line, (left_cell, right_cell), both, mixed, _PUSH + 4 * n)
                mix_fours(line, (uint32(left_cell + 4), uint32(right_cell + 4)), both, mixed, _AROUND + 4 * n)
                mix_fours(nodes, _row(a, b, c, d, VALUES), weights, mixed, _VALUES + 4 * n)
                mix_fours(nodes, _row(a, b, c, d, PRINTED), weights, mixed, _PLAIN + 4 * n)
                mix_fours(nodes, _row(a, b, c, d, ORIGINAL), weights, mixed, _OWN + 4 * n)
            _push(mixed, texture.lightness_gain, texture.colour_gain, texture.black, table.axes, block.ravel())
            sides = table.inks.shape[0], table.inks.shape[1], table.inks.shape[2]
            find_corners(sides, 4, block[:4], corners[:4])
            find_corners(sides, 4, block[4:], corners[4:])
            for n in range(BLOCK):
                plain = corners[0, n], corners[1, n], corners[2, n], corners[3, n]
                pushed = corners[4, n], corners[5, n], corners[6, n], corners[7, n]
                less = -block[0, n], -block[1, n], -block[2, n], -block[3, n]
                more = block[4, n], block[5, n], block[6, n], block[7, n]
                mix_fours(inks, (*plain, *pushed), (*less, *more), mixed, _CHANGE + 4 * n)
            _finish(mixed, table.cleaning, full, out[y, start : start + BLOCK].ravel())


@inline
def _row(a: uint32, b: uint32, c: uint32, d: uint32, row: int) -> tuple[uint32, uint32, uint32, uint32]:
    return uint32(a + 4 * row), uint32(b + 4 * row), uint32(c + 4 * row), uint32(d + 4 * row)


@kernel
def _push(
    mixed: Colours, lightness_gain: float32, colour_gain: float32, black: float32, axes: Colours, places: Colours
) -> None:
    """Gives the places of a block's colours in the table of inks: rows 0 to 2 plain, and rows 4 to 6 pushed."""
    x0, y0, z0 = axes[0, 0], axes[0, 1], axes[0, 2]
    sx, sy, sz = float32(1) / axes[1, 0], float32(1) / axes[1, 1], float32(1) / axes[1, 2]
    for n in range(BLOCK):
        push, around, plain, own = _PUSH + 4 * n, _AROUND + 4 * n, _PLAIN + 4 * n, _OWN + 4 * n
        lightness, red, yellow = mixed[plain], mixed[plain + 1], mixed[plain + 2]
        dl = mixed[own] - lightness - mixed[around]
        dr, dy = mixed[own + 1] - red - mixed[around + 1], mixed[own + 2] - yellow - mixed[around + 2]
        finer = _share_within(dl * dl + float32(COLOUR_SHARE**2) * (dr * dr + dy * dy), mixed[push + 3])
        boost = float32(1) + float32(_VIVID_BOOST) * _ramp(
            min(mixed[own + 3], float32(2) * mixed[own]), _VIVID, 2 * _VIVID
        )
        dl = lightness_gain * boost * (mixed[push] + finer * dl)
        dr, dy = colour_gain * (mixed[push + 1] + finer * dr), colour_gain * (mixed[push + 2] + finer * dy)
        fuller = float32(1 - _HUE_SHARE) * (dr * red + dy * yellow) / (red * red + yellow * yellow + float32(1))
        dr, dy = fuller * red + float32(_HUE_SHARE) * dr, fuller * yellow + float32(_HUE_SHARE) * dy
        toe = float32(_TOE) + float32(_VIVID_TOE - _TOE) * _ramp(mixed[own + 3], _VIVID / 2, _VIVID)
        room = toe * (lightness - black) if dl < 0 else float32(_SHOULDER) * (float32(100) - lightness)
        dl *= _share_within(dl * dl, max(room, float32(0.01)))
        inked = _ramp(float32(99.99) - mixed[own] + mixed[own + 3], 0.0, _NEAR_WHITE)
        tinted = inked * _share_within(dr * dr + dy * dy, float32(_MOST_TINT) * mixed[plain + 3] + float32(0.5))
        x, y, z = (lightness - x0) * sx, (red - y0) * sy, (yellow - z0) * sz
        places[n], places[BLOCK + n], places[2 * BLOCK + n] = x, y, z
        places[4 * BLOCK + n], places[5 * BLOCK + n] = x + inked * dl * sx, y + tinted * dr * sy
        places[6 * BLOCK + n] = z + tinted * dy * sz


@inline
def _share_within(squared: float32, limit: float32) -> float32:
    return limit / np.sqrt(squared + limit * limit + float32(1e-12))


@inline
def _ramp(value: float32, low: float, high: float) -> float32:
    return min(max((value - float32(low)) * float32(1 / (high - low)), float32(0)), float32(1))


@kernel
def _finish(mixed: Colours, cleaning: float32, full: float32, out: NDArray[np.uint16]) -> None:
    """Adds the change, drops stray dots as far as `cleaning` says, and rounds."""
    for n in range(4 * BLOCK):
        mixed[_VALUES + n] = min(max(mixed[_VALUES + n] + mixed[_CHANGE + n], float32(0)), float32(1))
    for n in range(BLOCK):
        at = _VALUES + 4 * n
        total = (mixed[at] + mixed[at + 1]) + (mixed[at + 2] + mixed[at + 3])
        in_texture = _ramp(total, _TINT, _SHADE) * _ramp(mixed[_PUSH + 4 * n + 3], 0.0, _BUSY)
        share = cleaning * max(in_texture, _ramp(mixed[at + 3], _TINT, _SHADE))
        for ink in range(4):
            mixed[_CHANGE + 4 * n + ink] = share
    for n in range(len(out)):
        value = mixed[_VALUES + n]
        dropped = mixed[_CHANGE + n] * (float32(1) - _ramp(value, _NO_DOT, _LEAST_DOT))
        out[n] = int32((value - value * dropped) * full + float32(0.5))
