"""MSGM4: Morovic and Wang, "A multi-resolution, full-colour spatial gamut mapping algorithm", 2003.

The lowest of four bands is compressed in lightness and clipped. The others are added from coarse to fine, with a
clip after each. This is equation 4 of Bonnier and others, from whose description it is built.

Ours: the boxes' sizes; CIELAB in place of CAM97s2; SGCK's S-curve; and k scales only lightness, as g does, since
weaker chroma detail would let colours bleed across edges.
"""

import numpy as np

from ..colour.tables import Colours
from ..filters.blur import box_blur
from ..gamut.nearest import HPMINDE
from ..gamut.rays import SCLIP
from . import Job, View
from .bands import blurred, recoloured
from .sgck import sigmoid


def prepare(job: Job) -> View:
    return job.at_strength(SCLIP, lambda: msgm(job))


def msgm(job: Job) -> View:
    source, target = job.source_gamut().boundary, job.gamut.boundary
    hpminde, sclip = job.gamut.clip(HPMINDE), job.gamut.clip(SCLIP)
    source_range = source.white - source.black
    k = np.array([(target.white - target.black) / source_range, 1, 1], np.float32)

    def g(low: Colours) -> Colours:
        curved = sigmoid(100 * (low[..., 0] - source.black) / source_range, target.black, target.white)
        return hpminde(recoloured(low, curved))

    def add_band(mapped: Colours, finer: Colours, coarser: Colours) -> Colours:
        return sclip(mapped + k * (finer - coarser))

    def merge(original: Colours, fine: Colours, middle: Colours, low: Colours) -> Colours:
        return add_band(add_band(add_band(g(low), middle, low), fine, middle), original, fine)  # (4)

    widths = (share * job.settings["width"] for share in (1 / 16, 1 / 4, 1))
    means = job.original, *blurred(job, job.original, box_blur, *widths)
    return lambda window: merge(*(mean(window) for mean in means))
