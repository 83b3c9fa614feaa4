"""Nakauchi, Imamura and Usui, "Color gamut mapping by optimizing perceptual image quality".

Finds the printable picture r that is nearest the original o once the eye's band-pass filter h has acted on both.

Departures from the paper:

- The paper gives only the peaks of h. Its shape is ours: the surround is three times as wide as the centre and a
  little weaker, as flat colours would drift freely with no gain at zero frequency. The peak gain is 1.
- Steps 2 and 4 clip to the nearest printable colour, and not by a round trip through the networks. So it works on any
  target, and the second term of equation 4 is always zero. The networks are in `gamut/neural.py`.
- The update rate and the number of steps are ours. Many more steps hide the error in a fine pattern that h cannot see.
- A picture with more than six pixels to a cycle of the lightness peak is solved at that size.
- With no resolution given, a picture is taken to be as large to the eye as the paper's was.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..colour.spaces import Floats
from ..colour.tables import Colours
from ..filters.spectral import filtered, frequencies
from ..gamut.gamut import Pointwise
from ..gamut.nearest import MINDE
from ..runtime.kernels import in_strips
from ..runtime.progress import report
from . import Job, View
from .reduced import solve_reduced

SURROUND_WIDTH = 3.0
_PIXELS_A_CYCLE = 6.0
_PAPER_DIAGONAL, _PAPER_RESOLUTION = math.hypot(175, 252), 72.0
"""The paper's picture in pixels, and the pixels to an inch that we assume for its monitor."""
_SETTLED = 0.005
"""A step that moves no colour by this much is the last."""


def prepare(job: Job) -> View:
    settings, clip = job.settings, job.gamut.clip(MINDE)
    peaks = peak_frequencies(job.shape, settings)
    is_delta = settings["filter"] == "delta"

    def solve(o: Colours) -> Colours:
        reduction = max(job.shape) / max(o.shape[:2])
        h = np.ones(1) if is_delta else observation_gain(o.shape, peaks * reduction, settings["surround"])
        return optimise(o, h, clip, settings["iterations"])

    # A delta filter sees every pixel, so nothing may be reduced away.
    factor = 1 if is_delta else _PIXELS_A_CYCLE * float(peaks.max())
    return job.at_strength(MINDE, lambda: solve_reduced(job, factor, clip, solve))


def peak_frequencies(shape: tuple[int, int], settings: Mapping[str, Any]) -> Floats:
    """For each channel, in cycles a pixel."""
    resolution = settings["resolution"] or _PAPER_RESOLUTION * max(math.hypot(*shape) / _PAPER_DIAGONAL, 1)
    pixels_a_degree = max(resolution, 1) / 2.54 * settings["distance"] * math.radians(1)
    return np.array([settings["lightness-peak"], settings["colour-peak"], settings["colour-peak"]]) / pixels_a_degree


def observation_gain(shape: tuple[int, ...], peaks: Floats, surround: float) -> Floats:
    """The gain of h, a difference of Gaussians whose peaks are at `peaks` cycles a pixel."""
    down, across = frequencies(shape)
    ratio = SURROUND_WIDTH**2
    at_peak = math.log(surround * ratio) / (ratio - 1)  # The centre's exponent where the difference is greatest.
    exponent = (down**2 + across**2) * (at_peak / (2 * np.pi * peaks) ** 2).astype(np.float32)
    highest = math.exp(-at_peak) - surround * math.exp(-ratio * at_peak)
    return (np.exp(-exponent) - surround * np.exp(-ratio * exponent)) / highest


def optimise(o: Colours, h: Floats, clip: Pointwise, iterations: int) -> Colours:
    """Steps 1 to 5, which lower PD = |h * (o - r)|² of equation 1. The gain `h` is at most 1."""
    r, moves = o.copy(), np.empty(len(o))

    def clip_to_r(error: Colours) -> None:
        def clip_rows(rows: slice) -> None:
            clipped = clip(o[rows] + error[rows])
            moves[rows], r[rows] = np.abs(clipped - r[rows]).max(), clipped

        in_strips(clip_rows, o.shape)

    clip_to_r(np.zeros_like(o))  # Steps 1 and 2
    # Step 3. The gradient of PD is 2 h * h * (r - o), so at a rate of 1/2 this share of r - o is left.
    left = 1 - h**2
    for done in range(iterations):
        report("Optimising", done / iterations)
        clip_to_r(filtered(r - o, left))  # Step 4
        if moves.max() < _SETTLED:  # Step 5
            break
    return r
