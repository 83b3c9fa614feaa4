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
from ..filters.bilateral import Sums
from ..filters.group_sums import REACH, Patch
from ..gamut.nearest import HPMINDE
from ..gamut.rays import CUSP, SCLIP
from ..picture.windows import Window
from ..runtime.kernels import kernel
from ..runtime.progress import report
from . import Job, View
from .bands import add_bands, bilateral_of, in_pixels, length, lightness_and_chroma, split_bands

_MOST_SCAN_TERMS = 3e9
"""About half a minute's work."""


def prepare(job: Job) -> View:
    return job.at_strength(HPMINDE, lambda: scaclip(job))


def scaclip(job: Job) -> View:
    sigma = in_pixels(job.settings["width"], job.shape)
    if job.settings["scan"]:
        _refuse_long_scan(job.shape, sigma)
    clips = [job.gamut.clip(rule) for rule in (HPMINDE, CUSP, SCLIP)]
    bilateral = bilateral_of(job)
    bands = bilateral.pooled(lightness_and_chroma)

    def trials(patch: Patch, sums: Sums) -> tuple[list[Colours], list[Colours]]:
        """Each clip's result, and the detail that it gains."""
        low, high = split_bands(patch.colours, sums)  # (11, 12)
        low = clips[0](low)  # (13)
        merged, before = add_bands(low, high, patch.colours), length(high)
        results = [clip(merged) for clip in clips]
        return results, [length(result - low) - before for result in results]  # (19)

    if job.settings["scan"]:
        patch = bilateral.patch(job.strip(slice(0, job.shape[0])))
        results, gained = trials(patch, bilateral.sums(patch, bands))
        energies = scan(patch.colours, np.stack(gained, -1), sigma, job.settings["colour-width"])
        best = _best(results, list(np.moveaxis(energies, -1, 0)))
        return lambda window: best[window].copy()

    # (20): the weights are the same in both energies, so the difference of the means is the mean of the differences.
    gains = bilateral.pooled(lambda patch: np.stack(trials(patch, bilateral.sums(patch, bands))[1], -1))
    pooled = np.concatenate([bands, gains], -1)

    def view(window: Window) -> Colours:
        patch = bilateral.patch(window)
        results, gained = trials(patch, sums := bilateral.sums(patch, pooled))
        return _best(results, [sums.mean(2 + n, own) for n, own in enumerate(gained)])

    return view


def _best(results: list[Colours], gained_energies: list[Colours]) -> Colours:
    """Equations 21 and 22."""
    first, second, third = map(np.abs, gained_energies)
    select = np.where(third < np.minimum(first, second), 2, second < first).ravel()
    rows = np.stack(results).reshape(-1, 3).take(select * len(select) + np.arange(len(select)), 0)
    return rows.reshape(results[0].shape)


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
