"""Puts any picture's values on one scale of tones, so that "black" and "near" mean the same in linear light too."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import to_uint16
from ..colour.icc import Profile
from ..colour.spaces import Floats, lab_to_xyz

_SAMPLES = np.linspace(0, 1, 513) ** 2
"""Close together in the shadows, where linear light changes fastest."""


def relative_luminance(lab: Floats) -> Floats:
    """Of a ramp from dark to light. It rises strictly from 0 to 1, which is black point compensation."""
    luminance = np.maximum.accumulate(lab_to_xyz(lab.astype(float))[:, 1]) + np.linspace(0, 1e-6, len(lab))
    return (luminance - luminance[0]) / (luminance[-1] - luminance[0])


def tone_curve(source: Profile) -> Floats:
    """Takes each 16-bit value of an RGB or grey picture to the level, from 0 to 255, that its grey has in sRGB."""
    light = relative_luminance(lcms.to_lab(_SAMPLES[:, None].repeat(source.channels, 1), source))
    levels = 255 * np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)
    return np.interp(np.linspace(0, 1, 65536), _SAMPLES, levels)


def as_integers(pixels: NDArray[Any]) -> NDArray[Any]:
    """uint8 or uint16, as a kernel takes them."""
    return np.require(pixels, None, ["C", "W", "A"]) if pixels.dtype == np.uint8 else to_uint16(pixels)


def inks_as_rgb(inks: NDArray[Any]) -> NDArray[np.uint8]:
    """A rough look of CMYK values that needs no profile. It is enough to tell black from its ground."""
    clear = 1 - to_uint16(inks) * np.float32(1 / 65535)
    return (255 * clear[..., :3] * clear[..., 3:] + 0.5).astype(np.uint8)
