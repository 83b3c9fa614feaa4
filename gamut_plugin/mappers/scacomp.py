"""SCACOMP, spatial and colour adaptive compression: Bonnier, Schmitt, Hull and Leynadier, 2007.

The low band is clipped and the detail is put back. Each pixel then moves toward the middle grey: as far as it must,
and farther if its neighbours must go farther, which keeps them apart.

Departures: equation 18 divides by the pixel's own offset, which is zero inside the gamut. We multiply it out and use
the unit direction toward grey, so a pixel inside makes room for its neighbours too. No pixel passes the grey. A last
clip catches any that stops in a hollow of the gamut.
"""

import numpy as np

from ..colour.tables import Colours
from ..filters.bilateral import Sums
from ..filters.group_sums import Patch
from ..gamut.nearest import HPMINDE
from ..gamut.rays import SCLIP
from ..picture.windows import Window
from . import Job, View
from .bands import add_bands, bilateral_of, length, lightness_and_chroma, split_bands


def prepare(job: Job) -> View:
    return job.at_strength(HPMINDE, lambda: scacomp(job))


def scacomp(job: Job) -> View:
    hpminde, sclip = job.gamut.clip(HPMINDE), job.gamut.clip(SCLIP)
    grey = np.array([job.gamut.boundary.middle_grey, 0, 0], np.float32)
    bilateral = bilateral_of(job)
    bands = bilateral.pooled(lightness_and_chroma)

    def merged_and_offsets(patch: Patch, sums: Sums) -> tuple[Colours, Colours]:
        low, high = split_bands(patch.colours, sums)  # (11, 12)
        merged = add_bands(hpminde(low), high, patch.colours)  # (13)
        return merged, sclip(merged) - merged  # (14, 15)

    neighbours = bilateral.pooled(lambda patch: merged_and_offsets(patch, bilateral.sums(patch, bands))[1])

    def view(window: Window) -> Colours:
        patch = bilateral.patch(window)
        merged, offsets = merged_and_offsets(patch, sums := bilateral.sums(patch, bands))
        way = np.stack([grey[axis] - merged[..., axis] for axis in range(3)])
        distance = length(np.moveaxis(way, 0, -1))
        directions = way / np.maximum(distance, 1e-6)
        own = directions[0] * offsets[..., 0] + directions[1] * offsets[..., 1] + directions[2] * offsets[..., 2]
        # (16, 18), times the length of the pixel's own offset
        shift = own + bilateral.excess(patch, neighbours, directions, own) / np.maximum(sums.weights, 1)
        for axis, move in enumerate(directions * np.minimum(shift, distance)):
            merged[..., axis] += move  # (17)
        return sclip(merged)

    return view
