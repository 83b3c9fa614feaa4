"""Output sharpening: an unsharp mask as wide as the spread of ink on the paper.

It acts on lightness alone, and on each plate of a CMYK picture, whose pure inks so stay pure. Texture may overshoot.
A hard edge, such as a letter's, only gets steeper, and so has no halo. All the values are ours.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..options.lengths import MM_PER_INCH
from ..picture.picture import Picture
from ..picture.samples import Samples
from ..picture.tiles import Tiled
from ..picture.windows import Window
from ..runtime.kernels import kernel
from .even_tones import from_unit, unit, within_ink
from .paper import bare_where_clear

Plane = NDArray[np.float32]

PAPERS = {"glossy": (0.06, 0.9), "matte": (0.085, 1.2)}
"""The blur's standard deviation in millimetres, and the amount."""
GRAIN = 0.003
"""Detail that is fainter than this is noise, or a gradient's rounding."""
OVERSHOOT, HARD_EDGE = 0.04, 0.35
"""The most by which a pixel may pass its neighbours, and the contrast at which that has fallen to nothing."""

_FINEST = 0.6
"""In pixels. A narrower blur is hardly one, so a coarse picture gets less of this in its place."""
_LUMA = np.array([0.299, 0.587, 0.114], np.float32)
_TILE = 128, 2048


def sharpened(picture: Picture, paper: str) -> Picture:
    if paper not in PAPERS:
        return picture
    assert picture.dpi
    pixels, (millimetres, amount) = bare_where_clear(picture).pixels, PAPERS[paper]
    sigma = millimetres / MM_PER_INCH * min(picture.dpi)
    amount, sigma = amount * min(sigma / _FINEST, 1), min(max(sigma, _FINEST), 16)
    margin = math.ceil(2.5 * sigma)
    weights = np.exp(-0.5 * (np.arange(-margin, margin + 1) / sigma) ** 2)
    weights = (weights / weights.sum()).astype(np.float32)

    def sharp(window: Window) -> Samples:
        rows, columns = (
            slice(max(span.start - margin, 0), min(span.stop + margin, length))
            for span, length in zip(window, pixels.shape, strict=False)
        )
        missing = [
            (margin - a.start + b.start, margin + a.stop - b.stop) for a, b in zip(window, (rows, columns), strict=True)
        ]
        old = np.pad(pixels[rows, columns], (*missing, (0, 0)), "edge")
        planes = [unit(old[..., channel]) for channel in range(old.shape[2])]
        new = unit(old[margin:-margin, margin:-margin])

        def change_of(plane: Plane) -> Plane:
            change = np.empty(new.shape[:2], np.float32)
            unsharp(plane, weights, math.ceil(sigma), amount, change)
            return change

        if picture.model == "rgb":
            changes = [change_of(planes[0] * _LUMA[0] + planes[1] * _LUMA[1] + planes[2] * _LUMA[2])] * 3
        else:
            changes = [change_of(plane) for plane in planes]
        for channel, change in enumerate(changes):
            new[..., channel] += change
        values = from_unit(new, pixels.dtype)
        return within_ink(values, old) if picture.model == "cmyk" else values

    return replace(picture, pixels=Tiled(pixels.shape, pixels.dtype, _TILE, sharp))


@kernel
def unsharp(plane: Plane, weights: Plane, reach: int, amount: float, change: Plane) -> None:
    """`plane` has a margin of half the `weights`. A pixel's neighbours are those within `reach`."""
    margin, wide, width = len(weights) // 2, plane.shape[1], change.shape[1]
    down, lows, highs = np.empty(wide, np.float32), np.empty(wide, np.float32), np.empty(wide, np.float32)
    blur, low, high = np.empty(width, np.float32), np.empty(width, np.float32), np.empty(width, np.float32)
    one, gain = np.float32(1), np.float32(amount)
    grain, overshoot, softness = np.float32(GRAIN**2), np.float32(OVERSHOOT), np.float32(1 / HARD_EDGE)
    for y in range(len(change)):
        middle = plane[y + margin]
        for x in range(wide):
            down[x], lows[x], highs[x] = 0, middle[x], middle[x]
        for tap in range(len(weights)):
            line, weight = plane[y + tap], weights[tap]
            for x in range(wide):
                down[x] += weight * line[x]
            if abs(tap - margin) <= reach:
                for x in range(wide):
                    lows[x], highs[x] = min(lows[x], line[x]), max(highs[x], line[x])
        own = middle[margin:]
        for x in range(width):
            blur[x], low[x], high[x] = 0, own[x], own[x]
        for tap in range(len(weights)):
            line, lower, higher, weight = down[tap:], lows[tap:], highs[tap:], weights[tap]
            for x in range(width):
                blur[x] += weight * line[x]
            if abs(tap - margin) <= reach:
                for x in range(width):
                    low[x], high[x] = min(low[x], lower[x]), max(high[x], higher[x])
        for x in range(width):
            detail, contrast = own[x] - blur[x], high[x] - low[x]
            step = gain * detail * detail * detail / (detail * detail + grain)
            free = min(overshoot * (one - min(contrast * softness, one)), contrast)
            change[y, x] = min(max(step, low[x] - free - own[x]), high[x] + free - own[x])
