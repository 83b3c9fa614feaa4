"""Continues a picture beyond its edges, to fill a bleed that it lacks."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..options.lengths import MM_PER_INCH
from ..picture.samples import Samples
from ..picture.windows import Pixels, Window

Places = NDArray[np.intp]

_BLUR_MM = 3.0
"""The standard deviation of a blurred edge. The mirror image fades into it over the same distance."""
_CELLS_PER_SIGMA = 2
_BLUR_RADIUS = 3 * _CELLS_PER_SIGMA


def extended(pixels: Pixels, edge: str, dpi: float) -> Callable[[Window], Samples]:
    """Gives any window, which may lie beyond the picture on any side."""
    if edge == "stretch":
        return lambda window: _gathered(pixels, window, _clamped)
    if edge == "blur":
        return lambda window: _blurred_outside(pixels, window, _BLUR_MM / MM_PER_INCH * dpi)
    return lambda window: _gathered(pixels, window, _mirrored)


def _mirrored(span: slice, length: int) -> Places:
    places = np.arange(span.start, span.stop) % (2 * length)
    return np.minimum(places, 2 * length - 1 - places)


def _clamped(span: slice, length: int) -> Places:
    return np.arange(span.start, span.stop).clip(0, length - 1)


def _gathered(pixels: Pixels, window: Window, rule: Callable[[slice, int], Places]) -> Samples:
    rows, columns = map(rule, window, pixels.shape)
    block = pixels[int(rows.min()) : int(rows.max()) + 1, int(columns.min()) : int(columns.max()) + 1]
    for axis, places in enumerate((rows, columns)):
        if places[-1] - places[0] != len(places) - 1:
            block = block.take(places - places.min(), axis)
    return block


def _blurred_outside(pixels: Pixels, window: Window, sigma: float) -> Samples:
    values = np.array(_gathered(pixels, window, _mirrored))
    (rows, columns), (height, width) = window, pixels.shape[:2]
    beside = slice(max(rows.start, 0), min(rows.stop, height))
    for down, across in (
        (slice(rows.start, min(rows.stop, 0)), columns),
        (slice(max(rows.start, height), rows.stop), columns),
        (beside, slice(columns.start, min(columns.stop, 0))),
        (beside, slice(max(columns.start, width), columns.stop)),
    ):
        if down.start >= down.stop or across.start >= across.stop:
            continue
        part = values[down.start - rows.start : down.stop - rows.start]
        part = part[:, across.start - columns.start : across.stop - columns.start]
        distance = np.maximum.outer(_beyond(down, height), _beyond(across, width))
        share = np.minimum(distance / sigma, 1).reshape(*distance.shape, *[1] * (part.ndim - 2))
        mixed = part + share * (_blurred(pixels, (down, across), sigma) - part)
        part[:] = mixed if part.dtype.kind == "f" else np.rint(mixed)
    return values


def _beyond(span: slice, length: int) -> Places:
    return np.abs(np.arange(span.start, span.stop) - _clamped(span, length))


def _blurred(pixels: Pixels, window: Window, sigma: float) -> NDArray[np.float64]:
    """The mirrored picture, blurred on a coarse grid that is fixed to the picture, so that all windows agree."""
    from scipy import ndimage

    cell = max(1, round(sigma / _CELLS_PER_SIGMA))
    down, across = (
        slice((span.start // cell - _BLUR_RADIUS - 1) * cell, (span.stop // cell + _BLUR_RADIUS + 2) * cell)
        for span in window
    )
    block = _gathered(pixels, (down, across), _mirrored)
    cells = block.reshape(len(block) // cell, cell, -1, cell, *block.shape[2:]).mean((1, 3), np.float64)
    for axis, (span, read) in enumerate(zip(window, (down, across), strict=True)):
        cells = ndimage.gaussian_filter1d(cells, min(sigma / cell, _CELLS_PER_SIGMA), axis, truncate=3)
        before, rest = np.divmod(np.arange(span.start, span.stop) - read.start - (cell - 1) / 2, cell)
        share = (rest / cell).reshape(-1, *[1] * (cells.ndim - 1 - axis))
        first, second = (cells.take(before.astype(np.intp) + step, axis) for step in (0, 1))
        cells = first + share * (second - first)
    return cells
