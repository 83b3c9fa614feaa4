"""Pillow's Lanczos filter, without its ringing.

Each new pixel is held within the values of the old ones under it. So a flat colour stays flat right up to a letter's
edge, and white paper gets no faint rings of ink.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..picture.picture import Picture
from ..picture.samples import Samples, bands, full_scale, paper_value
from ..picture.tiles import Tiled
from ..picture.windows import Pixels, Window, strip
from ..runtime.kernels import kernel
from .even_tones import from_unit, unit, within_ink
from .screens import has_screen

Plane = NDArray[np.float32]

_LOBES = 3
_CLEAR_EDGE = 0.75
"""The contrast at which a line of 1-bit art is still drawn by the new pixels. A finer one turns grey."""
_EDGE_REACH = 2


def resampled(picture: Picture, shape: tuple[int, int]) -> Picture:
    pixels, alpha = picture.pixels, picture.alpha
    if pixels.shape[:2] == shape:
        return picture
    channels, paper = pixels.shape[2], np.float32(picture.model != "cmyk")
    # Rounding a screen's dots to whole pixels would make some larger and others smaller, in a plaid.
    is_line_art = cache(lambda: alpha is None and is_one_bit(picture) and not has_screen(pixels))

    def colours(window: Window) -> Samples:
        is_crisp = is_line_art()
        patch = _Patch.under(window, pixels, shape, _EDGE_REACH * is_crisp)
        old = pixels[patch.old]
        planes = [unit(old[..., channel]) for channel in range(channels)]
        if alpha is None:
            new = [patch.crisp(plane) if is_crisp else patch.resized(plane) for plane in planes]
        else:  # A clear pixel's colour must not show.
            cover = unit(alpha[patch.old])
            new_cover = np.maximum(patch.resized(cover), 1e-6)
            new = [np.add(paper, patch.resized((plane - paper) * cover) / new_cover) for plane in planes]
        values = from_unit(np.dstack(new), pixels.dtype)
        return within_ink(values, old) if picture.model == "cmyk" else values

    new_alpha, spots = (None if each is None else _plainly_resampled(each, shape) for each in (alpha, picture.spots))
    return replace(picture, pixels=_tiled(pixels, shape, colours), alpha=new_alpha, spots=spots)


def _plainly_resampled(pixels: Pixels, shape: tuple[int, int]) -> Pixels:
    """Each channel on its own."""

    def planes(window: Window) -> Samples:
        patch = _Patch.under(window, pixels, shape, 0)
        old = np.atleast_3d(pixels[patch.old])
        if not old.any():  # Most of a spot plate is bare.
            return np.zeros((*(span.stop - span.start for span in window), *pixels.shape[2:]), pixels.dtype)
        new = np.dstack([patch.resized(unit(old[..., channel])) for channel in range(old.shape[2])])
        return from_unit(new.reshape(*new.shape[:2], *pixels.shape[2:]), pixels.dtype)

    return _tiled(pixels, shape, planes)


def _tiled(old: Pixels, shape: tuple[int, int], compute: Callable[[Window], Samples]) -> Pixels:
    """A tile covers about a million old pixels at most."""
    down, across = (max(before / after, 2) for before, after in zip(old.shape, shape, strict=False))
    tile = max(8, int(256 / down)), max(8, int(4096 / across))
    return Tiled((*shape, *old.shape[2:]), old.dtype, tile, compute)


@dataclass(frozen=True)
class _Patch:
    """A window of the new picture with a margin, and the old pixels that it is made from."""

    old: Window
    new: Window
    wanted: Window
    """Within `new`."""
    steps: tuple[float, float]
    """Old pixels to a new one."""

    @classmethod
    def under(cls, window: Window, pixels: Pixels, shape: tuple[int, int], margin: int) -> "_Patch":
        def axis(span: slice, before: int, after: int) -> tuple[slice, slice, slice, float]:
            step, start, stop = before / after, max(span.start - margin, 0), min(span.stop + margin, after)
            reach = _LOBES * max(step, 1) + 1
            old = slice(max(math.floor(start * step - reach), 0), min(math.ceil(stop * step + reach), before))
            return old, slice(start, stop), slice(span.start - start, span.stop - start), step

        return cls(*zip(*map(axis, window, pixels.shape, shape), strict=True))

    def resized(self, plane: Plane) -> Plane:
        from PIL import Image  # Slow to import, and most pictures keep their pixels.

        (top, bottom), (left, right) = (
            (new.start * step - old.start, min(new.stop * step, old.stop) - old.start)
            for old, new, step in zip(self.old, self.new, self.steps, strict=True)
        )
        height, width = (span.stop - span.start for span in self.new)
        new = np.array(
            Image.fromarray(plane).resize((width, height), Image.Resampling.LANCZOS, (left, top, right, bottom))
        )
        hold_within(plane, self._beneath(0), self._beneath(1), new)
        return new

    def crisp(self, plane: Plane) -> Plane:
        from scipy import ndimage

        new = self.resized(plane)
        if max(self.steps) <= 1:
            return np.rint(new[self.wanted])
        contrast = ndimage.morphological_gradient(new, 2 * _EDGE_REACH + 1)
        return np.where(contrast > _CLEAR_EDGE, np.rint(new), new)[self.wanted]

    def _beneath(self, axis: int) -> NDArray[np.int64]:
        """For each new pixel, the first and the last old one in the filter's main lobe."""
        old, new, step = self.old[axis], self.new[axis], self.steps[axis]
        middles, reach = (np.arange(new.start, new.stop) + 0.5) * step - 0.5, max(step, 1) - 1e-6
        ends = np.stack([np.ceil(middles - reach), np.floor(middles + reach)], 1)
        return ends.clip(old.start, old.stop - 1).astype(np.int64) - old.start


@kernel
def hold_within(old: Plane, rows: NDArray[np.int64], columns: NDArray[np.int64], new: Plane) -> None:
    lows, highs = np.empty(old.shape[1], np.float32), np.empty(old.shape[1], np.float32)
    for y in range(new.shape[0]):
        for n in range(len(lows)):
            lows[n] = highs[n] = old[rows[y, 0], n]
        for row in range(rows[y, 0] + 1, rows[y, 1] + 1):
            for n in range(len(lows)):
                lows[n], highs[n] = min(lows[n], old[row, n]), max(highs[n], old[row, n])
        for x in range(new.shape[1]):
            low, high = lows[columns[x, 0]], highs[columns[x, 0]]
            for n in range(columns[x, 0] + 1, columns[x, 1] + 1):
                low, high = min(low, lows[n]), max(high, highs[n])
            new[y, x] = min(max(new[y, x], low), high)


def is_one_bit(picture: Picture) -> bool:
    """Whether it is only black and paper. A photograph shows in its first rows that it is not."""
    pixels, paper = picture.pixels, paper_value(picture)
    black = np.array([0, 0, 0, full_scale(pixels.dtype)] if picture.model == "cmyk" else 0, pixels.dtype)
    for rows in bands(np.broadcast_to(0, pixels.shape)):
        values = strip(pixels, slice(rows.start, min(rows.stop, pixels.shape[0])))
        if not (values == np.where(values[..., -1:] == paper, paper, black)).all():
            return False
    return True
