"""Meyer and Barth, "Color gamut matching for hard copy", 1989: the first spatial method.

Lightness is a slow part times the detail, and only the slow part is scaled to the target's range. Chroma is then
compressed and clipped at constant lightness and hue. This is equation 3 of Bonnier and others, whose sum is one of
logarithms. It is built from their description and Morovic's.

Ours: the Gaussian's width; SGCK's knee; and the product is of L* + 16, which goes as the cube root of luminance and
is not zero at black.
"""

import numpy as np

from ..colour.spaces import Floats
from ..colour.tables import Colours
from ..filters.blur import gaussian_blur
from ..gamut.boundary import Boundary
from ..gamut.rays import LEVEL, crossings
from . import Job, View
from .bands import blurred, chroma, recoloured
from .sgck import knee_distance

_OFFSET = 16


def prepare(job: Job) -> View:
    return job.at_strength(LEVEL, lambda: meyer_barth(job))


def meyer_barth(job: Job) -> View:
    source, target, knee = job.source_gamut(), job.gamut.boundary, job.settings["knee"]
    key = "meyer-barth", source.key, knee
    compress = job.gamut.table(key, lambda colours: compress_chroma(colours, source.boundary, target, knee))
    clip = job.gamut.clip(LEVEL)

    def merge(colours: Colours, low: Colours) -> Colours:
        slow = np.exp(low)
        detail = (colours[..., 0] + _OFFSET) / slow
        scaled = _rescaled(slow - _OFFSET, source.boundary, target) + _OFFSET  # g
        return clip(compress(recoloured(colours, scaled * detail - _OFFSET)))  # f

    logarithm = job.pointwise(lambda colours: np.log(np.maximum(colours, 0) + _OFFSET))
    (low,) = blurred(job, logarithm, gaussian_blur, job.settings["width"])
    return lambda window: merge(job.original(window), low(window)[..., 0])


def _rescaled(lightness: Floats, source: Boundary, target: Boundary) -> Floats:
    return target.black + (lightness - source.black) * ((target.white - target.black) / (source.white - source.black))


def compress_chroma(colours: Colours, source: Boundary, target: Boundary, knee: float) -> Colours:
    """For (n, 3) colours whose lightness has been scaled. The source's boundary is scaled to match."""
    outlines = source.outlines.copy()
    outlines[..., 0] = _rescaled(outlines[..., 0], source, target)
    level = recoloured(colours, LEVEL.lightness(target, colours))
    to_source, to_target = (chroma(crossings(outline, level[:, 0], level)) for outline in (outlines, target.outlines))
    own = chroma(colours)
    gain = knee_distance(own, to_source, to_target, knee) / np.maximum(own, 1e-6)
    return recoloured(colours, colours[:, 0], gain)
