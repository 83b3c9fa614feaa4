"""Finds black lettering, rules, bar codes and inked lines in a flat picture.

Drawn black has crisp edges all round: within a pixel or two it goes from true black to its ground. A photograph's
black fades out through dark greys nearly everywhere, and is crisp only here and there. So the edges of all that is
black are counted in cells, and black is line art where nearly all the edges nearby are crisp. Of that, what is broad
stays rich, and so does what is joined to it, less and less with distance.

Levels are those of 8-bit sRGB. Lengths are in millimetres, unless they are said to be in pixels or cells.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..picture.windows import Window
from ..runtime.kernels import inline, kernel
from .neighbours import box_sum, cell_extremes, dilated, grown, overlap, travel, within

Plane = NDArray[np.uint8]
Shares = NDArray[np.float32]

USUAL_DPI = 300.0
"""For a picture that does not say."""
BLACK = 16
"""Up to here is black with a JPEG's noise. Charcoal is a colour of its own."""
GROUND = 40
"""On anything darker, black is not told from a shadow, and a shifted plate would not show."""
BRIGHTNESS_REACH = 4
"""In pixels: how far `brightness` looks round each."""
_MOST_TINGE = 32
"""Of a channel above the luma. More is a dark colour that was meant."""
_BLACK_INKS = 0x231F20, 0x1D1D1B, 0x1F1A17
"""What black ink alone becomes when drawing programs export it to sRGB from their usual CMYK spaces."""

_EDGES, _CRISP, _FLAT, _FLOOR, _DARK, _EVEN, _LIGHT, _DIM, _ZERO, _STARK, _COUNTS = range(11)
"""What is counted in a voting cell:

- black pixels at an edge, those of them that are crisp, and those of these that are on a flat ground;
- round the edges, samples that are true black among those that are dark, and as light as the ground among the light;
- pixels that are nearly black, as shadows are;
- edges of exactly zero, and those of them that are crisp.
"""
_VOTING_CELLS = 9
_PIECE = 768
"""In pixels: the widest that is worked on at once, which bounds the memory."""
_MARGIN = 5
"""In voting cells: about the widest stroke that is not broad."""

BROAD = 3.0
"""The side of a square that fits in a broad area. The stems of 48-point bold type are about this wide."""
_WIDE = 1.3
_FIELD, _REVERSED, _ENCLOSED = 8.0, 0.7, 0.58
"""Where the first share of such a square is black, it is a ground for light lettering. Bar codes stay well below.
From the second, what lies in it counts as joined to that ground, as the inside of a letter does."""
_HOLD, _FADE, _WIDE_COST = 1.0, 2.0, 0.2
"""Along a thin line, richness holds so far from a broad area and then fades. Along a wide one it goes further."""


@dataclass(frozen=True)
class Scale:
    """The finder's sizes in pixels."""

    per_mm: float

    @classmethod
    def of(cls, dpi: tuple[float, float] | None) -> "Scale":
        return cls(min(max((dpi[0] * dpi[1]) ** 0.5 if dpi else USUAL_DPI, 50), 2400) / 25.4)

    @property
    def soft(self) -> int:
        """The width of a soft edge."""
        return max(2, round(0.17 * self.per_mm))

    @property
    def cell(self) -> int:
        """Broad areas are measured in squares of this side."""
        return int(2 ** max(0, round(np.log2(self.per_mm / 3))))

    @property
    def voting_cell(self) -> int:
        return max(8, 2 * self.cell)

    @property
    def voting_reach(self) -> int:
        return (_VOTING_CELLS // 2) * self.voting_cell

    @property
    def broad_reach(self) -> int:
        length = _FIELD / 2 + (_HOLD + _FADE) / _WIDE_COST
        return self.voting_cell * (int(length * self.per_mm / self.voting_cell) + 1)

    def cells(self, length: float) -> int:
        """The nearest odd number."""
        return 2 * int(length * self.per_mm / self.cell / 2) + 1


@dataclass(frozen=True)
class LineArt:
    """A piece of it."""

    place: Window
    window: Window
    """With a margin, in which to find its ground. Each plane has a value for each cell of this."""
    drawn: Shares
    rich: Shares


def find_line_art(
    brightness_of: Callable[[Window], Plane], shape: tuple[int, ...], rows: slice, scale: Scale
) -> Iterator[LineArt]:
    """Piece by piece, in rows that start at a whole voting cell."""
    size, parts = scale.voting_cell, scale.voting_cell // scale.cell
    band = grown((rows, slice(0, shape[1])), _MARGIN * size, shape)
    voters = grown(band, scale.voting_reach, shape)
    votes = drawn_share(brightness_of(voters), scale)[within(band, voters, size)]
    columns = np.flatnonzero(votes.any(0))
    for run in np.split(columns, np.flatnonzero(np.diff(columns * size // _PIECE)) + 1) if len(columns) else ():
        left, right = int(run[0]), int(run[-1]) + 1
        top, bottom = (band[0].start + size * np.flatnonzero(votes[:, left:right].any(1))[[0, -1]]).tolist()
        piece = slice(top, bottom + size), slice(size * left, size * right)
        window = overlap(grown(piece, _MARGIN * size, shape), band)
        around = grown(window, scale.broad_reach, shape)
        rich = rich_share(brightness_of(around), scale)[within(window, around, scale.cell)]
        drawn = votes[within(window, band, size)].repeat(parts, 0).repeat(parts, 1)[: len(rich), : rich.shape[1]]
        place = overlap(piece, (rows, window[1]))
        yield LineArt(place, window, np.ascontiguousarray(drawn), np.ascontiguousarray(rich))


def brightness(pixels: NDArray[Any], tones: Plane) -> Plane:
    """The level of each pixel's greatest channel, by `tones`, but for what is black in disguise."""
    if pixels.shape[2] == 1:
        return tones[pixels[..., 0]]
    plane, is_ink = np.empty(pixels.shape[:2], np.uint8), np.zeros(pixels.shape[:2], bool)
    _brightness(pixels, tones, plane, is_ink)
    if is_ink.any():
        # A photograph's shadows have these colours too, so they are true black only beside a light ground. There
        # resampling makes them ripple.
        is_edge = dilated(is_ink, 3) & (plane < 3 * BLACK) & (dilated(plane, BRIGHTNESS_REACH) >= 3 * GROUND)
        plane[is_ink], plane[is_edge] = BLACK, 0
    return plane


@inline
def _colour(pixels: NDArray[Any], tones: Plane, y: int, x: int) -> tuple[Any, Any, Any]:
    red, green, blue = tones[pixels[y, x, 0]], tones[pixels[y, x, 1]], tones[pixels[y, x, 2]]
    return np.int64(red), np.int64(green), np.int64(blue)


@inline
def _luma(colour: tuple[int, int, int]) -> int:
    return (77 * colour[0] + 150 * colour[1] + 29 * colour[2]) >> 8


@kernel
def _brightness(pixels: NDArray[Any], tones: Plane, plane: Plane, is_ink: NDArray[np.bool_]) -> None:
    height, width, _ = pixels.shape
    greatest = np.empty(width, pixels.dtype)
    for y in range(height):
        row, levels = pixels[y].ravel(), plane[y]
        for x in range(width):
            greatest[x] = max(row[3 * x], max(row[3 * x + 1], row[3 * x + 2]))
        for x in range(width):
            levels[x] = tones[greatest[x]]
    # The few pixels that may be black in disguise are picked out on vectors, and then looked at one by one.
    suspects = np.zeros(width // 8 * 8 + 8, np.uint8)
    suspects[1:width] = 1  # Those at the very ends of a row stay so.
    eights = suspects.view(np.uint64)
    for y in range(height):
        levels, above, below = plane[y], plane[max(y - 3, 0)], plane[min(y + 3, height - 1)]
        for x in range(width - 6):
            level, beside = levels[x + 3], max(max(levels[x], levels[x + 6]), max(above[x + 3], below[x + 3]))
            may_be_ink = (level >= 0x1D) & (level <= 0x23) & (level == levels[x + 2])
            suspects[x + 3] = may_be_ink | ((level > BLACK // 2) & (level <= 4 * BLACK) & (beside >= 6 * BLACK))
        for eight in range(len(eights)):
            for x in range(8 * eight, 8 * eight + 8 * (eights[eight] != 0)):
                if not suspects[x]:
                    continue
                colour = _colour(pixels, tones, y, x)
                if (colour[0] << 16 | colour[1] << 8 | colour[2]) in _BLACK_INKS:
                    is_ink[y, x] |= colour == _colour(pixels, tones, y, x - 1)
                elif _is_tinged_black(pixels, tones, y, x, colour):
                    levels[x] = _luma(colour) ** 2 // (2 * BLACK)


@inline
def _is_tinged_black(pixels: NDArray[Any], tones: Plane, y: int, x: int, colour: tuple[int, int, int]) -> bool:
    """A JPEG keeps colour coarsely, so that of a much lighter ground runs into a thin stroke."""
    channel = 0 if colour[0] >= max(colour[1], colour[2]) else 1 if colour[1] >= colour[2] else 2
    tinge = colour[channel] - _luma(colour)
    if _luma(colour) > 2 * BLACK or not BLACK // 4 < tinge <= _MOST_TINGE:
        return False
    last = pixels.shape[1] - 1
    for i, j in ((max(y - 3, 0), x), (min(y + 3, len(pixels) - 1), x), (y, max(x - 3, 0)), (y, min(x + 3, last))):
        ground = _colour(pixels, tones, i, j)
        if _luma(ground) >= 4 * BLACK and ground[channel] - _luma(ground) >= max(3 * tinge // 2, 2 * BLACK):
            return True
    return False


def drawn_share(plane: Plane, scale: Scale) -> Shares:
    """For each voting cell of a plane of brightness, how surely any black in it was drawn, from 0 to 1."""
    size = scale.voting_cell
    counts = np.zeros((-(-plane.shape[0] // size), -(-plane.shape[1] // size), _COUNTS), np.int32)
    _count_edges(plane, scale.soft, size.bit_length() - 1, counts)
    share = np.zeros(counts.shape[:2], np.float32)
    # In a photograph, few columns are anywhere near a crisp edge.
    near = dilated(counts[..., _CRISP].max(0, keepdims=True) > 0, _VOTING_CELLS - 1)[0]
    if not near.any():
        return share
    votes, voted = box_sum(counts[:, near], _VOTING_CELLS), np.zeros(share.shape, bool)
    voted[:, near] = votes[..., _CRISP] >= size // 2
    edges, crisp, flat, floor, dark, even, light, dim, zero, stark = votes[voted[:, near]].T.astype(np.float32)
    length, clean = edges / size, crisp / edges * floor / np.maximum(dark, 1) * even / light
    # A flat ground is a sign of artwork in itself. Over a photograph it takes more edges, and beside its shadows
    # cleaner ones.
    among_shadows = _rise(dim / edges, 0.45, 1.5)
    on_flat = _rise(flat / edges, 0.15, 0.2) * _rise(crisp / edges, 0.5, 0.6) * _rise(length, 0.5, 1)
    on_any = _rise(clean - 0.25 * among_shadows, 0.21, 0.24) * _rise(length, 6, 8) * _rise(crisp / edges, 0.65, 0.75)
    # Lettering that has never been compressed is exactly zero, which sets it apart from most shadows.
    exact = _rise(stark / np.maximum(zero, 1), 0.78, 0.84) * _rise(stark / size, 9, 11)
    share[voted] = np.maximum.reduce([on_flat * (1 - _rise(dim / edges, 0.8, 1.5)), on_any, exact])
    return share


def _rise(values: Shares, low: float, high: float) -> Shares:
    return np.clip((values - low) / (high - low), 0, 1)


@kernel
def _count_edges(plane: Plane, soft: int, shift: int, counts: NDArray[np.int32]) -> None:
    """Cells are `2 ** shift` pixels wide. The very rim is left out: scans often have a black line there."""
    height, width = plane.shape
    levels, near, far = plane.ravel(), np.empty(25, np.int64), np.empty(25, np.int64)
    for n in range(25):
        down, across = n // 5 - 2, n % 5 - 2
        near[n], far[n] = down * soft // 2 * width + across * soft // 2, (down * width + across) * soft
    for y in range(2 * soft, height - 2 * soft):
        cells = counts[y >> shift]
        for x in range(2 * soft, width - 2 * soft):
            at = y * width + x
            if _level(levels, at) >= 3 * BLACK:
                continue
            if _level(levels, at) > BLACK:
                cells[x >> shift, _DIM] += 1
                continue
            across = max(_level(levels, at - 1), _level(levels, at + 1))
            if max(across, max(_level(levels, at - width), _level(levels, at + width))) <= BLACK:
                continue
            cells[x >> shift, _EDGES] += 1
            beside = ground = level = zeros = floor = dark = even = light = 0
            for n in range(25):
                beside = max(beside, _level(levels, at + near[n]))
                zeros += _level(levels, at + near[n]) == 0
            cells[x >> shift, _ZERO] += zeros >= 2
            if beside < GROUND:
                continue
            for n in range(25):
                ground = max(ground, _level(levels, at + far[n]))
            for n in range(25):
                close, further = _level(levels, at + near[n]), _level(levels, at + far[n])
                floor += close <= 4 + beside // 32
                dark += 3 * close <= beside
                level += further >= ground - 1
                even += 6 * further >= 5 * ground
                light += 4 * further >= ground
            is_flat = level >= 4 and ground >= 2 * GROUND
            # Lettering that was enlarged is softer, which only a flat ground can vouch for.
            is_crisp = floor >= (1 if is_flat else 3) and 10 * beside >= (5 if is_flat else 7) * ground
            cell = cells[x >> shift]
            cell[_CRISP] += is_crisp
            cell[_FLAT] += is_crisp and is_flat
            cell[_STARK] += is_crisp and zeros >= 2 and 3 * zeros >= dark
            cell[_FLOOR] += floor
            cell[_DARK] += dark
            cell[_EVEN] += even
            cell[_LIGHT] += light


@inline
def _level(levels: Plane, at: int) -> Any:
    return np.int64(levels[np.uint64(at)])


def rich_share(plane: Plane, scale: Scale) -> Shares:
    """For each cell of a plane of brightness, how far any black in it belongs to a broad area, from 0 to 1."""
    dark = cell_extremes(np.maximum, plane, scale.cell) < GROUND
    side, field = scale.cells(BROAD), scale.cells(_FIELD)
    cover = box_sum(_dark_pixels(plane, scale.cell), field) / np.float32((field * scale.cell) ** 2)
    broad = _opened(dark, side) | (cover > _REVERSED)
    if not broad.any():
        return np.zeros(dark.shape, np.float32)
    joined = (cell_extremes(np.minimum, plane, scale.cell) < GROUND) | (cover > _ENCLOSED)
    costs = np.where(_opened(dark, scale.cells(_WIDE)), _WIDE_COST, np.where(joined, 1, 1e4))
    distance = np.where(broad, 0, 1e4).astype(np.float32, "C")
    travel((costs * scale.cell / scale.per_mm).astype(np.float32, "C"), distance)
    # The cells beside it too, so that the share can be interpolated right up to an edge.
    return dilated(1 - _rise(distance, _HOLD, _HOLD + _FADE), 1)


def _dark_pixels(plane: Plane, size: int) -> NDArray[np.uint16]:
    padded = np.pad(plane < GROUND, [(0, -side % size) for side in plane.shape], "edge")
    return cell_extremes(np.add, padded.astype(np.uint16), size)


def _opened(cells: NDArray[np.bool_], side: int) -> NDArray[np.bool_]:
    return dilated(box_sum(cells, side) == side * side, side // 2)
