"""CIEDE2000, as set out by Sharma, Wu and Dalal, Color Research and Application 30(1), 2005."""

import numpy as np
from numpy.typing import ArrayLike

from ..colour.spaces import Floats, lightness_tolerance
from ..errors import PictureError


def de2000(first: ArrayLike, second: ArrayLike) -> Floats:
    """The difference of each pair of CIELAB colours. The channels are the last axis."""
    one, other = np.asarray(first, float), np.asarray(second, float)
    sides = zip(one.shape[::-1], other.shape[::-1], strict=False)
    if not one.shape[-1:] == other.shape[-1:] == (3,) or any(m != n and 1 not in (m, n) for m, n in sides):
        raise PictureError(f"Arrays of the shapes {one.shape} and {other.shape} are not pairs of CIELAB colours.")
    (l1, a1, b1), (l2, a2, b2) = np.moveaxis(one, -1, 0), np.moveaxis(other, -1, 0)
    stretch = 1.5 - 0.5 * _vividness((np.hypot(a1, b1) + np.hypot(a2, b2)) / 2)
    c1, c2 = np.hypot(a1 * stretch, b1), np.hypot(a2 * stretch, b2)
    h1, h2 = np.degrees(np.arctan2(b1, a1 * stretch)) % 360, np.degrees(np.arctan2(b2, a2 * stretch)) % 360
    turn = h2 - h1 - 360 * np.sign(h2 - h1) * (abs(h2 - h1) > 180)
    lightness, chroma, hue = (l1 + l2) / 2, (c1 + c2) / 2, (h1 + turn / 2) % 360

    ripple = 1 + sum(
        gain * np.cos(np.radians(times * hue + phase))
        for gain, times, phase in ((-0.17, 1, -30), (0.24, 2, 0), (0.32, 3, 6), (-0.20, 4, -63))
    )
    by_lightness = (l2 - l1) / lightness_tolerance(lightness)
    by_chroma = (c2 - c1) / (1 + 0.045 * chroma)
    by_hue = 2 * np.sqrt(c1 * c2) * np.sin(np.radians(turn / 2)) / (1 + 0.015 * chroma * ripple)
    rotation = -2 * _vividness(chroma) * np.sin(np.radians(60 * np.exp(-(((hue - 275) / 25) ** 2))))
    return np.sqrt(by_lightness**2 + by_chroma**2 + by_hue**2 + rotation * by_chroma * by_hue)


def _vividness(chroma: Floats) -> Floats:
    return np.sqrt(chroma**7 / (chroma**7 + 25.0**7))
