"""S-CIELAB: Zhang and Wandell, "A spatial extension of CIELAB for digital color image reproduction", SID 1996.

The filters are those of the authors' program, which differ a little from the paper's.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..colour.spaces import Floats
from ..errors import SettingError
from .inputs import blur, from_planes, gaussian, lab_pictures, to_planes

_XYZ_TO_OPPONENT = np.array(
    [[0.2787336, 0.7218031, -0.1065520], [-0.4487736, 0.2898056, 0.0771569], [0.0859513, -0.5899859, 0.5011089]]
)
_GAUSSIANS = (
    ((0.05, 1.00327), (0.225, 0.114416), (7.0, -0.117686)),
    ((0.0685, 0.616725), (0.826, 0.383275)),
    ((0.0920, 0.567885), (0.6451, 0.432115)),
)
"""For light-dark, red-green and blue-yellow: each one's width at half height, in degrees, and its weight."""
_FINE_SAMPLES = 224
"""Filters are drawn with at least this many samples a degree."""


def scielab(first: ArrayLike, second: ArrayLike, *, pixels_per_degree: float = 40.0) -> Floats:
    """Each pixel's dE*ab between two (height, width, 3) CIELAB pictures, once both are blurred as the eye blurs.

    `pixels_per_degree` is the pixels per inch times the viewing distance in inches, times 0.01746.
    """
    if not 10 <= pixels_per_degree <= 10_000:  # Below that, the filters lose much of their gain.
        raise SettingError(f"pixels_per_degree must be from 10 to 10000, not {pixels_per_degree}.")
    one, other = (_as_seen(lab, pixels_per_degree) for lab in lab_pictures(first, second))
    return np.linalg.norm(one - other, axis=-1)


def _as_seen(lab: Floats, pixels_per_degree: float) -> Floats:
    planes = [
        np.sum([weight * blur(plane, _filter(width, pixels_per_degree)) for width, weight in gaussians], 0)
        for plane, gaussians in zip(to_planes(lab, _XYZ_TO_OPPONENT), _GAUSSIANS, strict=True)
    ]
    return from_planes(planes, _XYZ_TO_OPPONENT)


def _filter(width: float, pixels_per_degree: float) -> Floats:
    """A Gaussian that is cut off at one degree across, drawn finely and then resampled to pixels."""
    step = math.ceil(_FINE_SAMPLES / pixels_per_degree)
    samples_per_degree = step * pixels_per_degree
    radius = math.ceil(samples_per_degree / 2) - 1
    fine = gaussian((width * samples_per_degree - 1) / math.sqrt(8 * math.log(2)), radius)
    triangle = 1 - abs(np.arange(1 - step, step)) / step
    return np.convolve(fine, triangle, "same")[radius % step :: step]
