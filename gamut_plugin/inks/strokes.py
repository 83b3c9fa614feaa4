"""Parts line art from its ground: how much of each pixel is black, and where the colour behind it is to be seen."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour.icc import Profile
from ..picture.windows import Pixels, Window
from ..runtime.kernels import inline, kernel, stream
from .line_art import BLACK, BRIGHTNESS_REACH, GROUND, LineArt, Plane, Scale, Shares, brightness, find_line_art
from .neighbours import STEP, closed, dilated, grown, nearest, within
from .patches import Patch, Patches
from .tone_scale import as_integers, inks_as_rgb, tone_curve

_SLAB_PIXELS = 2**19
_PAPER = 254
_LIGHT = 190
_CONTRAST = 24
"""A smaller dip in a ground may be its own texture."""
_ZONE = 6
"""In soft edges: how far from solid black a hairline or a JPEG's ringing is looked for."""


@dataclass(frozen=True)
class Strokes:
    """Each plane has a value for each pixel of `window`."""

    window: Window
    is_solid: NDArray[np.bool_]
    cover: Shares
    """The share of the pixel that is black."""
    ground: NDArray[np.int32]
    """The flat index of the nearest pixel that shows the ground alone, or -1."""
    is_rim: NDArray[np.bool_]
    """Whether that pixel is within a soft edge's width."""
    is_on_light: NDArray[np.bool_]
    drawn: Shares
    """How surely the pixel is part of line art, or of the crisp edge of a broad area."""
    rich: Shares


class StrokeFinder:
    def __init__(self, pixels: Pixels, source: Profile | None, dpi: tuple[float, float] | None) -> None:
        """`source` is needed only for RGB and grey."""
        self.scale, self._shape = Scale.of(dpi), pixels.shape
        self._read: Callable[[Window], NDArray[Any]]
        if source is None or source.model == "cmyk":
            self._tones, self._read = np.arange(256, dtype=np.uint8), lambda window: inks_as_rgb(pixels[window])
        else:
            self._tones = np.rint(tone_curve(source)[:: 257 if pixels.dtype == np.uint8 else 1]).astype(np.uint8)
            self._read = lambda window: as_integers(pixels[window])
        self._rows = max(384, 16 * self.scale.voting_cell)
        found = stream(
            lambda rows: [*find_line_art(self.brightness, self._shape, rows, self.scale)], self._shape[0], self._rows
        )
        self._bands = list(found)

    def pieces(self) -> Iterator[Strokes]:
        return (_part(self._read(art.window), self._tones, art, self.scale) for band in self._bands for art in band)

    def brightness(self, window: Window) -> Plane:
        """It is read a slab at a time, as a wide band's own pixels would take much memory."""
        rows, columns = window
        plane = np.empty((rows.stop - rows.start, columns.stop - columns.start), np.uint8)
        step = max(64, _SLAB_PIXELS // plane.shape[1])
        for top in range(rows.start, rows.stop, step):
            slab = slice(top, min(top + step, rows.stop)), columns
            around = grown(slab, BRIGHTNESS_REACH, self._shape)
            plane[within(slab, window)] = brightness(self._read(around), self._tones)[within(slab, around)]
        return plane

    def patches(self, make: Callable[[Strokes], NDArray[Any]]) -> Patches:
        """`make` gives a value for each pixel of a piece of drawn black."""

        def in_band(rows: slice) -> list[Patch]:
            patches = []
            for art in self._bands[rows.start // self._rows]:
                made = make(_part(self._read(art.window), self._tones, art, self.scale))
                patches.append((art.place, made[within(art.place, art.window)]))
            return patches

        return Patches(in_band, self._shape[0], self._rows)


def _part(pixels: NDArray[Any], tones: Plane, art: LineArt, scale: Scale) -> Strokes:
    bright, soft = brightness(pixels, tones), scale.soft
    edge = STEP * soft + 2
    rgb, luma = np.empty((*bright.shape, 3), np.uint8), np.empty_like(bright)
    _toned(pixels, tones, rgb, luma)
    is_solid = bright <= BLACK
    is_solid |= closed(is_solid, 1) & (dilated(bright, 1) < 3 * BLACK)  # A JPEG's specks within a stroke.
    distance, solid = nearest(is_solid)

    # A ground is seen alone beyond the soft edge, and in a narrow gap where it is level and as light as any nearby.
    filled = closed(luma, soft)
    is_level = _is_level(luma)
    is_dip = filled - luma > np.where(filled >= _PAPER, np.uint8(0), np.uint8(_CONTRAST))
    is_slope = dilated(luma, 1) - luma > _CONTRAST
    is_mixed = (
        ((distance <= edge) & ~((is_level | (luma >= _PAPER)) & (dilated(luma, 3 * soft) == luma)))
        | ((distance <= STEP * 2 * soft) & (is_slope | (bright < GROUND)))
        | ((distance <= STEP * _ZONE * soft) & is_dip)
    )
    is_ground = ~(is_mixed | is_solid)
    _flood(luma, is_solid, is_ground)
    depth, ground = nearest(is_ground)

    cover, drawn, rich = (np.zeros(bright.shape, np.float32) for _ in range(3))
    shares = art.drawn, art.rich, scale.cell
    _cover(rgb, luma, is_level, distance, solid, ground, edge, shares, cover, drawn, rich)
    return Strokes(art.window, is_solid, cover, ground, depth <= edge, luma.ravel()[ground] >= _LIGHT, drawn, rich)


def _is_level(luma: Plane) -> NDArray[np.bool_]:
    """Whether a pixel is the same as a neighbour in its row and as one in its column."""
    across, down = np.zeros(luma.shape, bool), np.zeros(luma.shape, bool)
    for same, lines in ((down, luma), (across.T, luma.T)):
        same[1:] = lines[1:] == lines[:-1]
        same[:-1] |= same[1:]
    return across & down


@kernel
def _flood(luma: Plane, is_solid: NDArray[np.bool_], is_ground: NDArray[np.bool_]) -> None:
    """A flat ground goes on, right up to a stroke, for as long as its level is exactly the same."""
    height, width = luma.shape
    for way in (1, -1):
        for y in range(1, height, 1) if way > 0 else range(height - 2, -1, -1):
            for x in range(1, width) if way > 0 else range(width - 2, -1, -1):
                if not (is_ground[y, x] or is_solid[y, x]):
                    is_ground[y, x] = (is_ground[y - way, x] and luma[y - way, x] == luma[y, x]) or (
                        is_ground[y, x - way] and luma[y, x - way] == luma[y, x]
                    )


@kernel
def _toned(pixels: NDArray[Any], tones: Plane, rgb: Plane, luma: Plane) -> None:
    given, channels, colours, lumas = pixels.ravel(), pixels.shape[2], rgb.ravel(), luma.ravel()
    step = channels // 3
    for n in range(len(lumas)):
        at = channels * n
        red, green, blue = tones[given[at]], tones[given[at + step]], tones[given[at + 2 * step]]
        colours[3 * n], colours[3 * n + 1], colours[3 * n + 2] = red, green, blue
        lumas[n] = (77 * int(red) + 150 * int(green) + 29 * int(blue) + 128) >> 8


@inline
def _between_cells(cells: Shares, cell: int, y: int, x: int) -> float:
    down, across = max((y + 0.5) / cell - 0.5, 0.0), max((x + 0.5) / cell - 0.5, 0.0)
    top, left = int(down), int(across)
    bottom, right = min(top + 1, cells.shape[0] - 1), min(left + 1, cells.shape[1] - 1)
    upper = cells[top, left] + (across - left) * (cells[top, right] - cells[top, left])
    lower = cells[bottom, left] + (across - left) * (cells[bottom, right] - cells[bottom, left])
    return upper + (down - top) * (lower - upper)


@inline
def _is_shaded(colour: Plane, ground: Plane, light: float, left: float, is_edge: bool) -> bool:
    """Whether a colour is `left` of a ground whose luma is `light`, and not one of its own, such as a red outline.

    At an edge a JPEG has more or less of the ground's chroma, but no other hue.
    """
    along = squares = chroma = 0.0
    for channel in range(3):
        tint = ground[channel] - light
        along += tint * (colour[channel] - left * ground[channel])
        squares, chroma = squares + tint * tint, max(chroma, abs(tint))
    smear = min(max(along / (squares + 1), -0.5), 0.5) if is_edge else 0.0
    stray = 0.0
    for channel in range(3):
        stray = max(stray, abs(colour[channel] - left * ground[channel] - smear * (ground[channel] - light)))
    return stray <= (_CONTRAST + chroma / 12 if is_edge else _CONTRAST / 2)


@kernel
def _cover(
    rgb: Plane,
    luma: Plane,
    is_level: NDArray[np.bool_],
    distance: NDArray[np.int32],
    solid: NDArray[np.int32],
    ground: NDArray[np.int32],
    soft: int,
    shares: tuple[Shares, Shares, int],
    cover: Shares,
    drawn: Shares,
    rich: Shares,
) -> None:
    """Leaves `drawn` at 0 where a pixel is not black over its ground."""
    height, width = luma.shape
    colours, lumas, levels = rgb.reshape((-1, 3)), luma.ravel(), is_level.ravel()
    for y in range(height):
        for x in range(width):
            behind = ground[y, x]
            if behind == y * width + x:
                continue
            if distance[y, x] == 0:
                cover[y, x] = 1
            elif behind < 0:
                continue
            else:
                light, is_edge = float(lumas[behind]), distance[y, x] <= soft
                left, noise = luma[y, x] / max(light, 1.0), 1 / 48
                # Far out, only a flat ground shows what is a hairline. Flat charcoal is a colour of its own.
                is_plain = distance[y, x] <= 2 * soft or levels[behind] or light >= _PAPER
                if left > 1 + noise or not is_plain or (is_level[y, x] and luma[y, x] < GROUND and not is_edge):
                    continue
                if not _is_shaded(rgb[y, x], colours[behind], light, left, is_edge):
                    continue
                cover[y, x] = min(max((1 - noise - left) / (1 - noise - BLACK / 255), 0.0), 1.0)
            row, column = divmod(solid[y, x], width)
            drawn[y, x] = _between_cells(shares[0], shares[2], row, column)
            rich[y, x] = _between_cells(shares[1], shares[2], row, column)
