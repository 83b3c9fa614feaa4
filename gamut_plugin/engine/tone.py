"""The tone stage: `--brightness` and `--shadows`, which change the picture before any method sees it."""

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import to_uint16
from ..colour.icc import Profile
from ..colour.spaces import Floats
from ..options import Options
from ..picture.windows import Computed, Pixels, Window
from ..runtime.kernels import kernel

_SHADOWS_END = 60.0
"""The L* above which `--shadows` changes nothing. It lifts most at a third of this."""
_SAMPLES = np.linspace(0, 1, 1025) ** 2
"""Close together in the shadows, where linear light changes fastest."""


def changes_tones(options: Options) -> bool:
    return bool(options.brightness or options.shadows)


def adjusted_lightness(lightness: Floats, brightness: float, shadows: float) -> Floats:
    """L* from 0 to 100. Both ends stay, and the curve rises everywhere for any values that the options allow."""
    depth = np.minimum(lightness / _SHADOWS_END, 1)
    lifted = lightness + shadows * 27 / 4 * depth * (1 - depth) ** 2
    return lifted + brightness * 4 * (lifted / 100) * (1 - lifted / 100)


def toned(pixels: Pixels, source: Profile, options: Options) -> Pixels:
    if not changes_tones(options):
        return pixels
    curve = _curve(source, options)

    def compute(window: Window) -> NDArray[np.uint16]:
        values = to_uint16(pixels[window])
        if source.model == "cmyk":
            return curve[values]
        scale_by_largest(values, curve, scaled := np.empty_like(values))
        return scaled

    return Computed(pixels.shape, np.dtype(np.uint16), compute)


def _curve(source: Profile, options: Options) -> NDArray[np.uint16]:
    """For each 16-bit value, along the picture's greys. Every ink takes black ink's, so solids stay solid."""
    is_ink = source.model == "cmyk"
    ramp = (1 - _SAMPLES[:, None]) * [0, 0, 0, 1] if is_ink else _SAMPLES[:, None].repeat(source.channels, 1)
    lightness = np.maximum.accumulate(lcms.to_lab(ramp, source)[:, 0]) + 1e-4 * _SAMPLES
    lightness = 100 * (lightness - lightness[0]) / (lightness[-1] - lightness[0])
    wanted = adjusted_lightness(
        np.interp(np.linspace(0, 1, 65536), _SAMPLES, lightness), options.brightness, options.shadows
    )
    values = np.interp(wanted, lightness, _SAMPLES)
    return to_uint16(1 - values[::-1] if is_ink else values)


@kernel
def scale_by_largest(values: NDArray[np.uint16], curve: NDArray[np.uint16], out: NDArray[np.uint16]) -> None:
    """A pixel's largest channel goes through the curve, and the others keep their ratio to it.

    So hue and saturation stay and nothing clips. A curve on each channel would wash out the vivid colours.
    """
    for y in range(values.shape[0]):
        for x in range(values.shape[1]):
            largest = values[y, x, 0]
            for channel in range(1, values.shape[2]):
                largest = max(largest, values[y, x, channel])
            gain = curve[largest] / max(largest, 1)
            for channel in range(values.shape[2]):
                out[y, x, channel] = int(values[y, x, channel] * gain + 0.5)
