"""Parts the text that was found from its ground, pixel by pixel, and chooses where its black stays rich.

Lengths are in millimetres, unless they are said to be in pixels.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..picture.windows import Window, within
from .neighbours import STEP, closed, dilated, grown, nearest
from .text_evidence import MOST_TINGE, Flags, Values, rise, tinge
from .text_search import DARK, SOLID, Found
from .tone_scale import Plane

TILE = 256, 1024
"""In pixels: the windows that are worked on, which are fixed so that no result depends on those that are asked for."""
_BROAD = 3.0
"""Black ink alone looks pale in a wider stroke. The stems of 48-point bold type are about this wide."""
_HEAVY, _WEDGE = 0.5, 1.0
"""Several colours would show through an overprinted line of the first mean width, or through a part of the second."""
_TRAP = 0.17
"""How far the ground runs on under rich black, in place of its own coloured inks. It is two pixels at least."""
_FIELD, _REVERSED = 8.0, 0.7
"""Where this share of such a square is black, it is a ground for light lettering. Bar codes stay well below."""
_HOLD, _FADE = 1.5, 2.0
"""Along a line that leaves a broad area, richness holds so far and then fades."""
_FLOOD = 12
"""In pixels: how far a flat ground is followed toward a mark."""
_PAPER, _TEXTURE, _NOISE = 254, 24, 5
"""Levels: bare paper, the deepest dip that may be a ground's own texture, and a JPEG's noise."""


@dataclass(frozen=True)
class Cover:
    """The pixels of a window that hold some text. The arrays but `is_ground` have a value for each."""

    window: Window
    is_ground: Flags
    places: NDArray[np.intp]
    """Flat indices into the window."""
    lines: NDArray[np.void]
    cover: Values
    """The share of the pixel that is ink. It passes 1 where the pixel is darker than its line's ink."""
    ground: Values
    dip: Values
    """The ground's luma, and how many levels darker the pixel is."""
    rich: Values
    """How far the stroke keeps the picture's own four inks, from 0 to 1."""
    is_rim: Flags
    """Whether the pixel is within the trap's width of the stroke's edge, or outside it."""


def cover_in(found: Found, wanted: Window) -> Cover | None:
    """For a window with a margin round the one that is wanted. None if there is no text near it."""
    window = grown(wanted, max(24, round(2 * found.per_mm)), found.picture.shape)
    painted = found.painted(window)
    if not (is_marked := painted >= 0).any():
        return None
    luma, rgb = found.picture.read(window)
    spread = dilated(luma, 1) - ~dilated(~luma, 1)
    # A mark takes in any fill that it outlines and that is darker than its threshold. Such a fill is a ground.
    is_marked &= (spread > _TEXTURE) | (luma <= found.lines["ink"].take(painted) + 2 * _TEXTURE)
    distance, mark = nearest(is_marked)
    line_of = painted.ravel()[mark]
    softness, reach = (
        np.rint(STEP * found.lines[name]).astype(np.int16).take(line_of) for name in ("softness", "reach")
    )
    is_ground = ~(is_marked | _is_mixed(luma, (spread == 0) & ~is_marked, distance <= softness, distance <= reach))

    places = np.flatnonzero(~is_ground)
    lines, behind = found.lines[line_of.ravel()[places]], nearest(is_ground)[1].ravel()[places]
    own, ground = (luma.ravel()[at].astype(np.float32) for at in (places, behind))
    ground[behind < 0] = 255
    # One mark may have two blacks, such as a panel of exported black ink with a pure black outline.
    flat_fills = dilated(luma * (is_marked & (spread <= _NOISE) & (luma <= SOLID)), 2).ravel()[places]
    dip, contrast = ground - own, np.maximum(ground - np.maximum(lines["ink"], flat_fills), 3 * _NOISE)
    cover = np.where(dip > contrast, dip / contrast, np.clip((dip - _NOISE) / (contrast - 2 * _NOISE), 0, 1))
    is_solid = is_marked.ravel()[places] & (cover > 0.9)
    # A pixel of another hue, such as a red outline's, is not the ground with some ink on it.
    own_rgb, ground_rgb = (np.take(rgb.reshape(-1, 3), at, 0).T.astype(np.float32, "C") for at in (places, behind))
    is_shade = tinge(own_rgb, ground_rgb, own / np.maximum(ground, 1) + 0.5) <= 2 * MOST_TINGE
    is_kept = (is_shade & (dip >= -_NOISE)) | (is_solid & (own <= _NOISE))

    rich = _richness(found, window, places, lines)
    is_rim = np.ones(len(places), bool)
    if rich.any():
        is_open = np.ones(luma.shape, bool)
        is_open.ravel()[places[is_solid]] = False
        is_rim = nearest(is_open)[0].ravel()[places] <= STEP * max(2, round(_TRAP * found.per_mm)) + 1
    return Cover(window, is_ground, *(each[is_kept] for each in (places, lines, cover, ground, dip, rich, is_rim)))


def _is_mixed(luma: Plane, is_flat: Flags, is_beside: Flags, is_in_reach: Flags) -> Flags:
    """Whether a pixel near a mark may hold some of its ink: on its soft edge, or in a dip or a slope further out."""
    filled = closed(luma, 2)
    is_dip = (filled - luma > _TEXTURE) | ((filled > luma) & (filled >= _PAPER)) | (dilated(luma, 1) - luma > _TEXTURE)
    is_mixed = (is_beside & ~is_flat & (luma < 255)) | (is_in_reach & is_dip)
    # A flat ground goes on right up to a stroke, where its level is exactly the same.
    ways = [(is_mixed, luma[1:] != luma[:-1]), (is_mixed.T, luma.T[1:] != luma.T[:-1])]
    for mixed, differs in ways * _FLOOD:
        mixed[1:] &= mixed[:-1] | differs
        mixed[:-1] &= mixed[1:] | differs
    return is_mixed


def _richness(found: Found, window: Window, places: NDArray[np.intp], lines: NDArray[np.void]) -> Values:
    """A line of lettering has one black throughout. Line art is rich in and near its broad parts."""
    is_heavy = ~lines["is_on_one_colour"] & (lines["width"] >= _HEAVY * found.per_mm)
    rich = ((is_heavy | (lines["width"] >= _BROAD * found.per_mm)) & (lines["ink"] <= DARK)).astype(float)
    if not (is_art := ~lines["is_lettering"]).any():
        return rich
    from scipy import ndimage  # Slow to import, and most text has no line art.

    cell = max(1, round(found.per_mm / 6))
    around = grown(window, round((_FIELD / 2 + _HOLD + _FADE) * found.per_mm), found.picture.shape)
    # The cells are on the picture's own grid, so that neighbouring windows agree.
    around = (
        slice(around[0].start // cell * cell, around[0].stop),
        slice(around[1].start // cell * cell, around[1].stop),
    )
    painted, per_mm = found.painted(around)[::cell, ::cell], found.per_mm / cell
    is_black = np.append(~found.lines["is_lettering"], False)[painted]
    is_between_colours = is_black & ~found.lines["is_on_one_colour"][painted]
    is_broad = ~closed(~is_black, int(_BROAD * per_mm / 2))
    is_broad |= ndimage.uniform_filter(is_black.astype(np.float32), round(_FIELD * per_mm)) > _REVERSED
    is_wedge = ~closed(~is_between_colours, int(_WEDGE * per_mm / 2))
    rows, columns = np.divmod(places, window[1].stop - window[1].start)
    top, left = (span.start for span in within(window, around))

    def nearness(is_seed: Flags) -> Values:
        distance = nearest(is_seed)[0][(top + rows) // cell, (left + columns) // cell] / (STEP * per_mm)
        return 1 - rise(distance, _HOLD, _HOLD + _FADE)

    of_art = np.maximum.reduce([is_heavy * rich, nearness(is_broad), nearness(is_wedge) * ~lines["is_on_one_colour"]])
    return np.where(is_art, of_art, rich)
