"""The tone stage: `--brightness` and `--shadows`, which change the picture before any method sees it."""

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import to_uint16
from ..colour.icc import Profile
from ..colour.spaces import Floats, with_black
from ..gamut.target import Target
from ..options import Options
from ..picture.windows import Computed, Pixels, Window
from ..runtime.kernels import kernel

_SHADOWS_END = 60.0
"""The L* above which `--shadows` changes nothing. It lifts most at a third of this."""
_LARGEST_STEP = 20.0
"""In L*. A much larger bump would turn tones backwards, so a large amount is applied in several."""
_SAMPLES = np.linspace(0, 1, 1025) ** 2
"""Close together in the shadows, where linear light changes fastest."""


def changes_tones(options: Options) -> bool:
    return bool(options.brightness or options.shadows)


def adjusted_lightness(lightness: Floats, brightness: float, shadows: float) -> Floats:
    """L* from 0 to 100. Both ends stay, and the curve rises everywhere."""
    for step in _steps(shadows):
        depth = np.minimum(lightness / _SHADOWS_END, 1)
        lightness = lightness + step * 27 / 4 * depth * (1 - depth) ** 2
    for step in _steps(brightness):
        lightness = lightness + step * 4 * (lightness / 100) * (1 - lightness / 100)
    return lightness


def _steps(amount: float) -> list[float]:
    whole, rest = divmod(abs(amount), _LARGEST_STEP)
    return [np.copysign(step, amount) for step in (*[_LARGEST_STEP] * int(whole), rest)]


def _before_printing(gain: float, lightness: float, black: float) -> float:
    """What a grey must gain, for its print to gain so much on a paper whose black has this L*."""
    greys = np.linspace(0, 100, 101)
    printed = with_black(greys[:, None] * [1, 0, 0], 0, black)[:, 0]
    return float(np.interp(np.interp(lightness, greys, printed) + gain, printed, greys) - lightness) if gain else 0.0


def toned(pixels: Pixels, source: Profile, target: Target, options: Options) -> Pixels:
    """The amounts are of the print. A paper with a pale black compresses every step, so it needs larger ones."""
    if not changes_tones(options):
        return pixels
    device = target.device(options.ink_limit)
    black = float(device.a2b(device.b2a(np.zeros((1, 3))))[0, 0]) if target.is_seen else 0.0
    brightness = _before_printing(options.brightness, 50, black)
    curve = _curve(source, brightness, _before_printing(options.shadows, _SHADOWS_END / 3, black))

    def compute(window: Window) -> NDArray[np.uint16]:
        values = to_uint16(pixels[window])
        if source.model == "cmyk":
            return curve[values]
        scale_by_largest(values, curve, scaled := np.empty_like(values))
        return scaled

    return Computed(pixels.shape, np.dtype(np.uint16), compute)


def _curve(source: Profile, brightness: float, shadows: float) -> NDArray[np.uint16]:
    """For each 16-bit value, along the picture's greys. Every ink takes black ink's, so solids stay solid."""
    is_ink = source.model == "cmyk"
    ramp = (1 - _SAMPLES[:, None]) * [0, 0, 0, 1] if is_ink else _SAMPLES[:, None].repeat(source.channels, 1)
    lightness = np.maximum.accumulate(lcms.to_lab(ramp, source)[:, 0]) + 1e-4 * _SAMPLES
    lightness = 100 * (lightness - lightness[0]) / (lightness[-1] - lightness[0])
    wanted = adjusted_lightness(np.interp(np.linspace(0, 1, 65536), _SAMPLES, lightness), brightness, shadows)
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
