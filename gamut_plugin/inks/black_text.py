"""Prints black text and line art in black ink alone. In four inks they blur when the plates shift.

They overprint: the inks of the ground run on under them, so a shifted plate leaves no white gap. Where a wide stroke
parts different colours, each runs only far enough under it to make a trap.
"""

import numpy as np
from numpy.typing import NDArray

from ..picture.windows import Window
from ..runtime.kernels import kernel
from .limit import hold_total, most_levels
from .line_art import Shares
from .rule import InkJob, Prepared, Separation, Values
from .strokes import StrokeFinder, Strokes
from .trap import trap

FOUND = "Black text or line art was found, and prints in black ink alone, over the colour behind it."
_LEAST_TO_NOTE = 2.0
"""In square millimetres of solid black: a short word."""
_PURE, _NOT_PURE = 3, 12
"""Where all pure black is asked for, the levels between which black ink alone gives way to the picture's inks."""


def _is_wanted(job: InkJob) -> bool:
    """Whoever made a CMYK picture chose its blacks, so they stay unless `on` is asked for."""
    asked = job.options.black_text
    return job.has_black_ink and (asked == "on" or (asked == "auto" and job.source.model != "cmyk"))


def prepare(job: InkJob, earlier: Separation) -> Prepared:
    if not _is_wanted(job):
        return Prepared()
    find = StrokeFinder(job.original, job.source, job.dpi)
    # A CMYK picture has no pure black but black ink alone.
    is_all = job.options.black_text == "on" and job.source.model != "cmyk"

    def overprinted(strokes: Strokes) -> Values:
        thin = strokes.drawn * (1 - strokes.rich)
        inks = np.require(earlier(strokes.window), np.uint16, ["C", "W"])
        # A broad area's coloured inks keep away from a light ground, or a shifted plate would show as a fringe.
        share, under = np.where(strokes.is_rim & strokes.is_on_light, strokes.drawn, thin), np.ones_like(thin)
        if is_all:
            # Under a broad area the ground's inks would show, so they run on only far enough to make a trap.
            share, under = strokes.drawn, np.where(strokes.is_rim, under, 1 - strokes.rich)
            _pure_black(inks, find.brightness(strokes.window), job.full)
        values, ground, cover = inks.copy(), strokes.ground.ravel(), strokes.cover.ravel()
        overprint(inks.reshape(-1, 4), ground, cover, share.ravel(), under.ravel(), job.full, values.reshape(-1, 4))
        trap(inks, strokes, share * under, find.scale.per_mm, job.full, values)
        # Even in a file that is not held to the profile's limit, overprinting must not pass it.
        changed = values[share > 0]
        hold_total(changed.reshape(-1), most_levels(job.device.tac_limit, job.full))
        values[share > 0] = changed
        return values

    patches = find.patches(overprinted)

    def rule(window: Window, values: Values) -> None:
        if is_all:
            _pure_black(values, find.brightness(window), job.full)
        patches.paste(window, values)

    areas = (np.count_nonzero(each.is_solid & (each.drawn * (1 - each.rich) > 0.99)) for each in find.pieces())
    return Prepared(rule, (FOUND,) if any(area >= _LEAST_TO_NOTE * find.scale.per_mm**2 for area in areas) else ())


def _pure_black(values: Values, brightness: NDArray[np.uint8], full: int) -> None:
    near = brightness < _NOT_PURE
    kept = np.maximum(brightness[near, None] - np.float32(_PURE), 0) / (_NOT_PURE - _PURE)
    values[near] = np.rint(kept * values[near] + (1 - kept) * [0, 0, 0, full])


@kernel
def overprint(
    inks: Values, ground: NDArray[np.int32], cover: Shares, share: Shares, under: Shares, full: int, out: Values
) -> None:
    """Moves each pixel, by `share`, to `cover` of black over `under` of the inks at its `ground`."""
    for n in range(len(inks)):
        if share[n] > 0:
            for ink in range(4):
                value = under[n] * inks[ground[n], ink] if ground[n] >= 0 else 0.0
                if ink == 3:
                    value += cover[n] * (full - value)
                out[n, ink] = int(inks[n, ink] + share[n] * (value - inks[n, ink]) + 0.5)
