"""Keeps an RGB result looking like its picture.

A lab's conversion compresses dark colours, so to print a slightly cool charcoal exactly, the RGB file would have to be
purple. Nobody can retouch that, and the print hardly differs. So a result may be lighter, darker or duller than the
original, but its colour may otherwise differ only a little. Where the print and the look conflict, the look wins.
"""

import numpy as np
from numpy import float32, int32
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.icc import Profile
from ..colour.tables import Colours
from ..inks.tone_scale import tone_curve
from ..mappers import DeviceValues, Job, ordinary
from ..picture.windows import Window
from ..runtime.kernels import inline, kernel

# A tint is R, G and B less their luma, in levels of 8-bit sRGB.
GREY_TINT = 1.8
"""The most tint that a grey may gain. It is about 1.5 units of CIELAB."""
MORE_CHROMA, ACROSS_HUE = 0.2, 0.5
"""What a colour may gain along its own tint, and across it, as shares of that tint. A blue needs a wide turn in RGB
to print with the same hue."""


def like_the_picture(result: DeviceValues, job: Job, space: Profile) -> DeviceValues:
    """`result` has values in `space`."""
    original = ordinary.convert(job, lcms.RELATIVE)
    assert isinstance(original, DeviceValues)
    curve = tone_curve(space)
    tones, inverse = curve.astype(float32), np.interp(np.linspace(0, 255, 65536), curve, np.linspace(0, 1, 65536))
    values_of_tones = inverse.astype(float32)

    def view(window: Window, depth: int) -> NDArray[np.uint16]:
        values, given = (np.require(each.view(window, 16), np.uint16, ["C", "W"]) for each in (result, original))
        limit_tints(values.reshape(-1, 3), given.reshape(-1, 3), tones, values_of_tones, float32(2**depth - 1))
        return values

    return DeviceValues(view)


@inline
def _luma_and_tint(pixels: NDArray[np.uint16], n: int, tones: Colours) -> tuple[float32, float32, float32, float32]:
    red, green, blue = tones[pixels[n, 0]], tones[pixels[n, 1]], tones[pixels[n, 2]]
    luma = float32(0.3) * red + float32(0.59) * green + float32(0.11) * blue
    return luma, red - luma, green - luma, blue - luma


@inline
def _share_within(squared: float32, limit_squared: float32) -> float32:
    """Nearly 1 for a size that is well under the limit, and never takes a size over it."""
    ratio = squared / limit_squared
    return float32(1) / np.sqrt(np.sqrt(float32(1) + ratio * ratio))


@kernel
def limit_tints(
    values: NDArray[np.uint16], original: NDArray[np.uint16], tones: Colours, inverse: Colours, full: float32
) -> None:
    """Changes 16-bit `values` in place, and leaves them on a scale from 0 to `full`."""
    for n in range(len(values)):
        luma, red, green, blue = _luma_and_tint(values, n, tones)
        _, r, g, b = _luma_and_tint(original, n, tones)
        own = r * r + g * g + b * b
        along = max((red * r + green * g + blue * b) / (own + float32(1e-3)), float32(0))
        red, green, blue = red - along * r, green - along * g, blue - along * b
        across = _share_within(red * red + green * green + blue * blue, float32(GREY_TINT**2 + ACROSS_HUE**2 * own))
        gained = max(along - float32(1), float32(0))
        along -= gained - gained * _share_within(gained * gained * own, float32(GREY_TINT**2 + MORE_CHROMA**2 * own))
        tint = along * r + across * red, along * g + across * green, along * b + across * blue
        for channel in range(3):
            place = min(max(float32(257) * (luma + tint[channel]) + float32(0.5), float32(0)), float32(65535))
            values[n, channel] = int32(full * inverse[int32(place)] + float32(0.5))
