"""Puts any picture's values on one scale of tones, so that "black" and "near" mean the same in linear light too."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import to_uint16
from ..colour.icc import Profile
from ..colour.rgb_spaces import named_profile
from ..colour.spaces import Floats, lab_to_xyz
from ..gamut.device import Device
from ..picture.windows import Pixels, Window, all_of
from ..runtime.kernels import kernel
from .neighbours import grown

Plane = NDArray[np.uint8]
Offsets = NDArray[np.uint64]

_SLIGHT_CAST = 5
"""In levels. A press whose greys look no more coloured than this needs no correction."""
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


def black_tints(device: Device, luminance: Floats) -> Floats:
    """The tints of black ink, from 0 to 1, that print each relative luminance, where 0 is solid ink and 1 is paper."""
    tints = np.linspace(1, 0, 256)
    return np.interp(luminance, relative_luminance(device.a2b(tints[:, None] * [0, 0, 0, 1])), tints)


class Toned:
    """A picture of any kind as luma and RGB, in levels of 8-bit sRGB.

    CMYK gets a rough look, which is enough to tell a neutral ink from its ground. Its profile, if there is one, only
    says which mixtures are grey: some presses make their black of cyan, magenta and black.
    """

    def __init__(self, pixels: Pixels, source: Profile | None) -> None:
        self.pixels, self.shape = pixels, pixels.shape[:2]
        curve = tone_curve(source) if source and pixels.shape[2] < 4 else np.linspace(0, 255, 65536)
        self._tones = np.rint(curve[:: 257 if pixels.dtype == np.uint8 else 1]).astype(np.uint8)
        self._casts: Floats | None = None
        if source and source.channels == pixels.shape[2] == 4 and source.is_invertible:
            greys = lcms.convert(
                np.linspace(0, 1, 64)[None, :, None].repeat(3, 2), named_profile("sRGB"), source, bpc=True
            )
            luma, rgb = (plane[0].astype(float) for plane in Toned(to_uint16(greys), None).read(all_of(greys)))
            casts = np.array([np.interp(range(256), np.maximum.accumulate(luma), channel - luma) for channel in rgb.T])
            self._casts = casts.T.astype(np.float32) if np.abs(casts).max() > _SLIGHT_CAST else None

    def read(self, window: Window, margin: int = 0) -> tuple[Plane, Plane]:
        """Where the margin passes the picture's edge, the edge is repeated."""
        around = grown(window, margin, self.shape)
        rows, columns = (
            np.arange(span.start - margin, span.stop + margin).clip(held.start, held.stop - 1) - held.start
            for span, held in zip(window, around, strict=True)
        )
        return self.sampled(as_integers(self.pixels[around]), rows, columns)

    def sampled(self, samples: NDArray[Any], rows: NDArray[Any], columns: NDArray[Any]) -> tuple[Plane, Plane]:
        """Some rows and columns of `samples`, which come from `as_integers` and may have been transposed."""
        luma, rgb = np.empty((len(rows), len(columns)), np.uint8), np.empty((len(rows), len(columns), 3), np.uint8)
        down, across = (stride // samples.itemsize for stride in samples.strides[:2])
        offsets = (rows * down).astype(np.uint64), (columns * across).astype(np.uint64)
        apply_tones(samples.ravel("K"), samples.shape[2], *offsets, self._tones, luma, rgb)
        if self._casts is not None:
            # As much of the cast comes off as a pixel has, so black ink alone stays neutral too.
            casts, chroma = self._casts[luma], rgb - luma[..., None].astype(np.float32)
            share = np.vecdot(chroma, casts) / (np.vecdot(casts, casts) + 1)
            rgb = (rgb - share.clip(0, 1)[..., None] * casts).clip(0, 255).astype(np.uint8)
        return luma, rgb


@kernel
def apply_tones(
    samples: NDArray[Any], channels: int, rows: Offsets, columns: Offsets, tones: Plane, luma: Plane, rgb: Plane
) -> None:
    step = np.uint64(min(channels // 2, 1))
    for y in range(len(rows)):
        for x in range(len(columns)):
            at = rows[y] + columns[x]
            red, green = np.int64(tones[samples[at]]), np.int64(tones[samples[at + step]])
            blue = np.int64(tones[samples[at + step + step]])
            if channels == 4:
                cyan = red - red * (255 - red) // 730  # A grey has more cyan than magenta and yellow.
                clear = 255 - np.int64(tones[samples[at + np.uint64(3)]])
                red, green, blue = (
                    (255 - cyan) * clear // 255,
                    (255 - green) * clear // 255,
                    (255 - blue) * clear // 255,
                )
            rgb[y, x, 0], rgb[y, x, 1], rgb[y, x, 2] = red, green, blue
            luma[y, x] = (77 * red + 150 * green + 29 * blue + 128) >> 8
