"""The default method.

Clipping moves each pixel by its own amount, which is what flattens texture. We move neighbours together: a shift in
CIELAB is stretched over the picture like a membrane, pushed by the colours that do not fit, pulled back toward no
change, and cut at hard edges so that it makes no halo. The little that still sticks out is clipped.

The membrane is solved on about 100,000 cells, whatever the picture's size, and enlarged along the picture's edges.
The constants were fitted together, as docs/figures.md describes, so one seldom improves alone.
"""

from dataclasses import replace

import numpy as np

from ...colour.tables import Colours
from ...filters.cells import Cells
from ...filters.enlarging import Enlarger
from ...gamut.gamut import Rule
from ...gamut.nearest import Nearest
from ...gamut.true_hue import TrueHue
from ...runtime.windows import Window
from .. import Job, View
from .hue_guard import near_own_hues
from .shifts import Toe, shift_colours
from .solver import solve
from .texture import Texture

# The eye minds a change of chroma less the more vivid the colour is, and a few degrees of hue buy a little of both.
_NEAREST = Nearest(lightness_weight=1.0, vivid_weight=2.5, hue_weight=1.5, most_turn=3.0, may_gain_chroma=False)

_MOST_AIMED_TURN, _MOST_SHIFTED_TURN = 1.5, 5.0
"""In degrees: of the hue toward which a cell is pulled, and of a pixel's hue by its shift."""
_CELLS = 100_000
_LIKENESS = np.array([80, 68, 68], np.float32)
"""A pixel this far from a cell's colour takes a sixteenth as much of its shift."""
_TOE_SLOPE = 0.17
_WHITE_GUARD = 10.0
"""Within this distance of white a shift fades to nothing, so that bare paper stays bare."""


def prepare(job: Job) -> View:
    is_seen = job.gamut.space.is_seen
    rule = TrueHue(_NEAREST) if is_seen else _NEAREST
    # Going past the result would sharpen it, so above 1 the strength stiffens the membrane instead.
    effort = max(job.strength, 1)
    blended = replace(job, strength=min(job.strength, 1))
    return blended.at_strength(rule, lambda: _shifted(job, rule, effort, is_seen=is_seen))


def _shifted(job: Job, rule: Rule, effort: float, *, is_seen: bool) -> View:
    clip = job.gamut.clip(rule)
    size = max(1, round((job.shape[0] * job.shape[1] / _CELLS) ** 0.5))
    cells = Cells.of(lambda rows: job.original(job.strip(rows)), job.shape, size, "Studying the picture")
    toe = Toe.fitted(cells.means[..., 0], job.gamut.boundary.black, _TOE_SLOPE * effort**0.5)
    rows, columns, _ = cells.means.shape
    # The membrane reaches across the same share of any picture, but always across a few pixels.
    texture = Texture(cells, reach=max(rows * columns, max(rows, columns) ** 2 / 4, _CELLS / 2) / _CELLS)

    def held(originals: Colours, colours: Colours, degrees: float) -> Colours:
        return near_own_hues(originals, colours, degrees) if is_seen else colours

    def lifted_clip(colours: Colours) -> Colours:
        # Lifting a deep blue in CIELAB is enough to turn it purple, and the clip would keep that hue.
        clipped = clip(toe.applied(colours))
        for _ in range(3):  # Each takes back most of the turn.
            clipped = held(colours, clipped, _MOST_AIMED_TURN)
        return clipped

    shifts = solve(texture, clip, lifted_clip, toe, effort)
    enlarge = Enlarger(cells, texture.as_lines(shifts), texture.trust, _LIKENESS)
    guard = _WHITE_GUARD if is_seen else 0.0

    def view(window: Window) -> Colours:
        colours = job.original(window)
        sums, shifted = enlarge(colours, window[0].start, window[1].start), np.empty_like(colours)
        shift_colours(colours.reshape(-1, 3), sums.reshape(5, -1), toe, guard, shifted.reshape(-1, 3))
        return clip(held(colours, shifted, _MOST_SHIFTED_TURN))

    return view
