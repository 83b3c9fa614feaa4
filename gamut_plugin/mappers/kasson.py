"""Kasson, "Color image gamut-mapping system with chroma enhancement at human-insensitive spatial frequencies",
US patent 5,450,216, 1995.

Vivid areas are made lighter or darker, toward where the target has more chroma. The change is blurred, because the
eye hardly sees slow changes of lightness. This is equation 5 of Bonnier and others, from whose outline it is built.

Ours: the move and its weight, the blur, and a floor under the lightnesses in the ratio.
"""

import numpy as np

from ..colour.tables import Colours
from ..filters.blur import gaussian_blur
from ..gamut.boundary import Boundary
from ..gamut.gamut import Pointwise
from ..gamut.rays import LEVEL
from . import Job, View
from .bands import blurred, chroma, recoloured

_DARKEST = 5
"""Without this floor, the ratio of lightnesses would turn the noise of black into strong colour."""
_STEPS = 512


def prepare(job: Job) -> View:
    return job.at_strength(LEVEL, lambda: kasson(job))


def kasson(job: Job) -> View:
    relight, clip = job.gamut.table("kasson", toward_cusp(job.gamut.boundary)), job.gamut.clip(LEVEL)

    def merge(colours: Colours, move: Colours) -> Colours:
        old, new = colours[..., 0], colours[..., 0] + move
        return clip(recoloured(colours, new, np.maximum(new, _DARKEST) / np.maximum(old, _DARKEST)))  # (5)

    moves = job.pointwise(lambda colours: relight(colours) - colours)  # g
    (smooth,) = blurred(job, moves, gaussian_blur, job.settings["width"])
    return lambda window: merge(job.original(window), smooth(window)[..., 0])


def toward_cusp(boundary: Boundary) -> Pointwise:
    """Moves lightness until a colour's chroma fits, but not past the cusp, weighted by its share of the cusp's."""
    # By hue and by share of the cusp's chroma: the least lightness that holds it, and the greatest.
    limits = np.empty((2, len(boundary.outlines), _STEPS + 1))
    for hue, outline in enumerate(boundary.outlines):
        ticks = np.linspace(0, outline[:, 1].max(), _STEPS + 1)
        for side, points in enumerate((outline, outline[::-1])):
            rising = points[: points[:, 1].argmax() + 1]
            limits[side, hue] = np.interp(ticks, np.maximum.accumulate(rising[:, 1]), rising[:, 0])

    def relight(colours: Colours) -> Colours:
        cusps, lightness = boundary.cusps(colours), colours[..., 0]
        share = np.minimum(chroma(colours) / np.maximum(cusps[..., 1], 1e-6), 1)
        turns = np.arctan2(colours[..., 2], colours[..., 1]) / (2 * np.pi)
        hues = np.rint(turns * limits.shape[1]).astype(int) % limits.shape[1]
        least, most = limits[:, hues, np.rint(share * _STEPS).astype(int)]
        fitting = np.where(share < 1, np.clip(lightness, least, most), cusps[..., 0])
        return recoloured(colours, lightness + share * (fitting - lightness))

    return relight
