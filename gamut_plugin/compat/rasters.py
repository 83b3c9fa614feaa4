"""Arithmetic on layers' samples: (height, width, channels) with alpha last, in the image's own type.

Samples are never changed in place once a layer holds them, so copies of a layer can share them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from ..picture.samples import Samples, bands, full_scale, to_depth, with_alpha

Box = tuple[int, int, int, int]
"""Left, top, width and height."""

_LUMINANCE = (0.22248840, 0.71690369, 0.06060791)  # Of sRGB's primaries at D50, as GIMP has them.


@dataclass(frozen=True)
class Composited:
    """A layer, as far as compositing cares."""

    samples: Samples
    offsets: tuple[int, int]
    opacity: float = 1.0
    needs_linearising: bool = False
    hides_backdrop: bool = False


def overlap(one: Box, other: Box) -> Box | None:
    left, top = (max(one[axis], other[axis]) for axis in (0, 1))
    right, bottom = (min(box[axis] + box[axis + 2] for box in (one, other)) for axis in (0, 1))
    return (left, top, right - left, bottom - top) if right > left and bottom > top else None


def has_alpha(samples: Samples) -> bool:
    return samples.shape[2] % 2 == 0


def is_opaque(samples: Samples) -> bool:
    return not has_alpha(samples) or bool(samples[..., -1].min() == full_scale(samples.dtype))


def split(samples: Samples) -> tuple[Samples, Samples | None]:
    return (samples[..., :-1], samples[..., -1]) if has_alpha(samples) else (samples, None)


def opaque(samples: Samples) -> Samples:
    """With an alpha channel, if there was none."""
    if has_alpha(samples):
        return samples
    return with_alpha(samples, np.full(samples.shape[:2], full_scale(samples.dtype), samples.dtype))


def as_type(samples: Samples, dtype: DTypeLike) -> Samples:
    if np.dtype(dtype).kind == "f":
        return samples.astype(np.float32) / np.float32(full_scale(samples.dtype))
    return to_depth(samples, dtype)


def with_colours(samples: Samples, channels: int) -> Samples:
    """Grey as RGB, or RGB as the grey of the same luminance."""
    colours, alpha = split(samples)
    if colours.shape[2] == channels:
        return samples
    if channels == 3:
        return with_alpha(colours.repeat(3, axis=2), alpha)
    grey = np.empty((*colours.shape[:2], 1), samples.dtype)
    for band in bands(grey):
        grey[band] = as_type(_encoded(_linear(as_type(colours[band], "f4")) @ _LUMINANCE)[..., None], samples.dtype)
    return with_alpha(grey, alpha)


def inverted(samples: Samples, needs_linearising: bool, needs_encoding: bool) -> Samples:
    """The negative of the stored values, or of the light or the coded values that they stand for."""
    colours, alpha = split(samples)
    negative = np.empty(colours.shape, samples.dtype)
    for band in bands(colours):
        values = as_type(colours[band], "f4")
        if needs_linearising:
            values = _encoded(1 - _linear(values))
        else:
            values = _linear(1 - _encoded(values)) if needs_encoding else 1 - values
        negative[band] = as_type(values, samples.dtype)
    return with_alpha(negative, alpha)


def composite(sheets: Sequence[Composited], box: Box, channels: int, dtype: DTypeLike) -> Samples:
    """What is seen of sheets that are listed from the top down. `channels` counts the colours; alpha is added."""
    left, top, width, height = box
    canvas = np.zeros((height, width, channels + 1), dtype)
    for sheet in reversed(sheets):
        if sheet.hides_backdrop:
            canvas[:] = 0
        x, y = sheet.offsets[0] - left, sheet.offsets[1] - top
        over = sheet.samples[max(-y, 0) : max(height - y, 0), max(-x, 0) : max(width - x, 0)]
        under = canvas[max(y, 0) :, max(x, 0) :][: over.shape[0], : over.shape[1]]
        for band in bands(over) if over.size else ():
            under[band] = _blend(opaque(over[band]), under[band], sheet)
    return canvas


def _blend(over: Samples, under: Samples, sheet: Composited) -> Samples:
    if sheet.opacity == 1 and (over[..., -1].min() == full_scale(over.dtype) or not under[..., -1].any()):
        return over
    upper, lower = as_type(over, "f4"), as_type(under, "f4")
    cover = upper[..., -1:] * sheet.opacity
    alpha = cover + lower[..., -1:] * (1 - cover)
    share = cover / np.where(alpha > 0, alpha, 1)
    if sheet.needs_linearising:
        colours = _encoded(share * _linear(upper[..., :-1]) + (1 - share) * _linear(lower[..., :-1]))
    else:
        colours = share * upper[..., :-1] + (1 - share) * lower[..., :-1]
    return as_type(np.dstack((colours, alpha)), over.dtype)


def scaled(samples: Samples, width: int, height: int, interpolation: int, needs_linearising: bool) -> Samples:
    """Pillow has no deep colour, so each channel goes through it alone, as floats."""
    from PIL import Image

    filters = Image.Resampling
    method = (filters.NEAREST, filters.BILINEAR, filters.BICUBIC, filters.LANCZOS, filters.LANCZOS)[interpolation]

    def resized(plane: Samples) -> Samples:
        return np.asarray(Image.fromarray(plane).resize((width, height), method))

    colours, alpha = split(samples)
    # Colours are weighted by alpha, so that those that cannot be seen do not bleed in.
    cover = None if alpha is None else as_type(alpha, "f4")
    new_cover = None if cover is None else resized(cover)
    planes = []
    for channel in range(colours.shape[2]):
        plane = as_type(colours[..., channel], "f4")
        plane = _linear(plane) if needs_linearising else plane
        plane = resized(plane if cover is None else plane * cover)
        plane = (plane if new_cover is None else plane / np.maximum(new_cover, 1e-6)).clip(0, 1)
        planes.append(_encoded(plane) if needs_linearising else plane)
    return as_type(np.dstack(planes if new_cover is None else [*planes, new_cover.clip(0, 1)]), samples.dtype)


# GIMP 2.10 takes every picture that is not linear to have sRGB's curve.
def _linear(values: Samples) -> Samples:
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def _encoded(values: Samples) -> Samples:
    return np.where(values <= 0.0031308, values * 12.92, 1.055 * values ** (1 / 2.4) - 0.055)
