"""SCACLIP, spatial and colour adaptive clipping: Bonnier, Schmitt, Hull and Leynadier, 2007.

The low band is clipped and the detail is put back. Each pixel is then clipped by HPMINDE, CUSP or SCLIP: whichever
leaves the energy of the detail about it nearest to what it was.

Departure: the paper scans the picture, and counts the pixels already passed with the clip that they chose. By
default we count every neighbour with the clip on trial, so that the result depends on no order. The setting `scan`
gives the paper's form, by direct sums, for small pictures.
"""

import math

import numpy as np

from ..colour.tables import Colours
from ..errors import SettingError
from ..filters.bilateral import REACH
from ..gamut.nearest import HPMINDE
from ..gamut.rays import CUSP, SCLIP
from ..runtime.kernels import kernel
from ..runtime.progress import report
from . import Job, View
from .bands import add_bands, bilateral_of, each_pixel, in_pixels, length, split_bands, view_of

_MOST_SCAN_TERMS = 3e9
"""About half a minute's work."""


def prepare(job: Job) -> View:
    return job.at_strength(HPMINDE, lambda: scaclip(job))


def scaclip(job: Job) -> View:
    sigma = in_pixels(job.settings["width"], job.shape)
    if job.settings["scan"]:
        _refuse_long_scan(job.shape, sigma)
    clips = [job.gamut.clip(rule) for rule in (HPMINDE, CUSP, SCLIP)]

    def gained_detail(merged: Colours, low: Colours, high: Colours) -> Colours:
        before = length(high)
        return np.stack([length(clip(merged) - low) - before for clip in clips], -1)

    def best_clip(merged: Colours, gained_energy: Colours) -> Colours:
        select, out = np.abs(gained_energy).argmin(-1), clips[0](merged)  # (22)
        for n in (1, 2):
            out[select == n] = clips[n](merged[select == n])  # (21)
        return out

    original = job.whole(job.original)
    bilateral = bilateral_of(job, original)
    low, high = split_bands(original, bilateral)  # (11, 12)
    low = each_pixel(clips[0], low)  # (13)
    merged = each_pixel(add_bands, low, high, original)
    gained = each_pixel(gained_detail, merged, low, high)  # (19)
    del low, high
    # (20): the weights are the same in both energies, so the difference of the means is the mean of the differences.
    if job.settings["scan"]:
        return view_of(best_clip, merged, scan(original, gained, sigma, job.settings["colour-width"]))
    return view_of(best_clip, merged, bilateral.mean(gained))


def _refuse_long_scan(shape: tuple[int, int], sigma: float) -> None:
    if math.prod(side * min(side, 2 * REACH * sigma + 1) for side in shape) > _MOST_SCAN_TERMS:
        raise SettingError(
            f"scan would take too long on {shape[1]} x {shape[0]} pixels. It suits up to about 900 x 600 at the usual "
            "width. Leave it out, or use a smaller picture or width."
        )


def scan(original: Colours, gained: Colours, sigma: float, colour_sigma: float) -> Colours:
    """The weighted means of `gained`, in reading order. A pixel that has chosen counts with its choice alone."""
    gained, energy = gained.copy(), np.empty_like(gained)
    for row in range(len(original)):
        report("Scanning", row / len(original))
        scan_row(original, row, int(REACH * sigma), 0.5 / sigma**2, 0.5 / colour_sigma**2, gained, energy)
    return energy


@kernel
def scan_row(guide: Colours, row: int, reach: int, near: float, alike: float, gained: Colours, energy: Colours) -> None:
    height, width = guide.shape[:2]
    for column in range(width):
        x, y, z = guide[row, column, 0], guide[row, column, 1], guide[row, column, 2]
        first = second = third = total = 0.0
        for i in range(max(row - reach, 0), min(row + reach + 1, height)):
            for j in range(max(column - reach, 0), min(column + reach + 1, width)):
                unlike = (guide[i, j, 0] - x) ** 2 + (guide[i, j, 1] - y) ** 2 + (guide[i, j, 2] - z) ** 2
                weight = np.exp(-near * ((i - row) ** 2 + (j - column) ** 2) - alike * unlike)  # (10)
                first, second = first + weight * gained[i, j, 0], second + weight * gained[i, j, 1]
                third, total = third + weight * gained[i, j, 2], total + weight
        means, select = energy[row, column], 0
        means[0], means[1], means[2] = first / total, second / total, third / total
        for n in range(1, 3):
            select = n if abs(means[n]) < abs(means[select]) else select
        gained[row, column, :] = gained[row, column, select]
