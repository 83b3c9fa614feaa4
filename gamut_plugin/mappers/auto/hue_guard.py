"""Holds each pixel near its own hue and chroma. A shift suits a cell, and would tint a pixel unlike the rest."""

import numpy as np
from numpy import float32

from ...colour.spaces import D50_XYZ, LMS_TO_IPT, XYZ_TO_LMS
from ...colour.tables import Colours
from ...runtime.kernels import inline, kernel

Pair = tuple[float32, float32]

CONES = (XYZ_TO_LMS * D50_XYZ).astype(float32)
OPPONENTS = LMS_TO_IPT[1:].astype(float32)
MOST_GAIN = 1.1
"""Of chroma. A beige wire would otherwise turn brown, by the shift that pales the blue sky behind it."""
FOURTH_ROOT = 0.22
"""A square root and this much of a fourth give nearly the hues of IPT's power of 0.43, and run on vectors."""
FLARE = 0.0005
"""Added to each cone's light, so that the noise of a deep shadow has no strong hue."""


def near_own_hues(originals: Colours, colours: Colours, degrees: float) -> Colours:
    """`hold_hues`, for colours of any shape."""
    held = np.empty_like(colours)
    hold_hues(originals.reshape(-1, 3), colours.reshape(-1, 3), float(np.radians(degrees)), held.reshape(-1, 3))
    return held


@inline
def _light(response: float32) -> float32:
    """The inverse of CIELAB's cube root."""
    curved = max(response, float32(6 / 29))
    return curved * curved * curved + float32(3 * (6 / 29) ** 2) * (response - curved)


@inline
def _cone(row: int, x: float32, y: float32, z: float32) -> float32:
    root = np.sqrt(max(CONES[row, 0] * x + CONES[row, 1] * y + CONES[row, 2] * z + float32(FLARE), float32(0)))
    return root + float32(FOURTH_ROOT) * np.sqrt(root)


@inline
def _opponents(lightness: float32, a: float32, b: float32) -> Pair:
    middle = (lightness + float32(16)) * float32(1 / 116)
    x, y, z = _light(middle + a * float32(1 / 500)), _light(middle), _light(middle - b * float32(1 / 200))
    medium = _cone(1, x, y, z)
    long, short = _cone(0, x, y, z) - medium, _cone(2, x, y, z) - medium
    return OPPONENTS[0, 0] * long + OPPONENTS[0, 2] * short, OPPONENTS[1, 0] * long + OPPONENTS[1, 2] * short


@kernel
def hold_hues(originals: Colours, colours: Colours, most_turn: float, out: Colours) -> None:
    """Takes (n, 3) CIELAB colours to the nearest that is within `most_turn` radians of their original's seen hue,
    and limits their chroma."""
    given, shifted, result = originals.ravel(), colours.ravel(), out.ravel()
    most_cosine, most_sine = float32(np.cos(most_turn)), float32(np.sin(most_turn))
    for n in range(len(colours)):
        lightness, a, b = shifted[3 * n], shifted[3 * n + 1], shifted[3 * n + 2]
        a0, b0 = given[3 * n + 1], given[3 * n + 2]
        p0, t0 = _opponents(given[3 * n], a0, b0)
        p1, t1 = _opponents(lightness, a, b)
        along, across = p0 * p1 + t0 * t1 + float32(1e-9), p0 * t1 - t0 * p1
        # The cosine and the sine of the turn that is too much, times the same length.
        cosine, sine = along * most_cosine + abs(across) * most_sine, abs(across) * most_cosine - along * most_sine
        sine = max(sine, float32(0))
        share = max(cosine, float32(0)) / (cosine * cosine + sine * sine + float32(1e-30))
        most, kept = float32(MOST_GAIN**2) * (a0 * a0 + b0 * b0), share * max(cosine, float32(0)) * (a * a + b * b)
        share *= np.sqrt(min(most / (kept + float32(1e-12)), float32(1)))
        sine = sine if across > 0 else -sine
        result[3 * n], result[3 * n + 1] = lightness, share * (cosine * a + sine * b)
        result[3 * n + 2] = share * (cosine * b - sine * a)
