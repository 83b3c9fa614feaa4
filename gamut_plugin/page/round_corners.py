"""Art for a die-cut card often comes with its corners rounded off already. What the die removes is bleed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..options import Options
from ..options.lengths import inches
from ..picture.notes import Routine
from ..picture.picture import Picture
from ..picture.samples import Samples, bands, full_scale
from ..picture.windows import Computed, Pixels, Window, overlap, strip, within
from .layout import artwork_of
from .placement import is_bound, place

_FILLED = Routine("Its round corners were filled, so that the bleed runs all round. The shop's die cuts them again.")
_LARGEST_RADIUS = 0.2
"""As a share of the shorter side. Anything rounder is a design, such as a vignette."""
_RIM = 2
"""Pixels along a curve that antialiasing may have left partly clear, or mixed with another colour."""


class _Corner(NamedTuple):
    window: Window
    nearest: NDArray[np.intp]
    """For each pixel, the row and column within the window of the nearest one that is well inside the card."""


def with_square_corners(picture: Picture, options: Options) -> Picture:
    """Only if it bleeds off every side of a loose page, and four round corners are all that is clear at its edges."""
    alpha = picture.alpha
    if alpha is None or not inches(options.bleed) or is_bound(options):
        return picture
    placement = place(artwork_of(picture, options), options, picture.position)
    if not np.allclose(placement.covered, (0, 0, *placement.full_size)) or not (corners := _round_corners(alpha)):
        return picture
    cover = _filled(alpha, corners)
    rows = (slice(band.start, min(band.stop, cover.shape[0])) for band in bands(np.broadcast_to(0, cover.shape)))
    is_opaque = all((strip(cover, each) == full_scale(cover.dtype)).all() for each in rows)
    return replace(picture, pixels=_filled(picture.pixels, corners), alpha=None if is_opaque else cover).noted(_FILLED)


def _round_corners(alpha: Pixels) -> list[_Corner]:
    (height, width), full = alpha.shape, full_scale(alpha.dtype)
    first_row = strip(alpha, slice(0, 1))[0] == full
    clear = int(first_row.argmax())
    if clear == 0 or first_row[-1]:
        return []
    from scipy import ndimage

    # A circle leaves the first row about the square root of its radius before it truly ends.
    side = int(clear + 2 * clear**0.5) + 2 * _RIM + 2
    if clear > _LARGEST_RADIUS * min(height, width) or 2 * side >= min(height, width):
        return []
    middle_rows, middle_columns = slice(side, height - side), slice(side, width - side)
    edges = [alpha[at : at + 1, middle_columns] for at in (0, height - 1)]
    edges += [alpha[middle_rows, at : at + 1] for at in (0, width - 1)]
    if any((edge < full).any() for edge in edges):
        return []
    corners = []
    for rows, down in ((slice(0, side), 1), (slice(height - side, height), -1)):
        for columns, across in ((slice(0, side), 1), (slice(width - side, width), -1)):
            opaque = alpha[rows, columns] == full
            if not _is_quarter_circle(alpha[rows, columns][::down, ::across] > full / 2):
                return []
            inside = ndimage.binary_erosion(opaque, iterations=_RIM, border_value=1)
            nearest = ndimage.distance_transform_edt(~inside, return_distances=False, return_indices=True)
            corners.append(_Corner((rows, columns), nearest))
    return corners


def _is_quarter_circle(inside: NDArray[np.bool_]) -> bool:
    """Of a top left corner. The clear area gives the radius, and all that lies clearly within it must be opaque."""
    radius = ((~inside).sum() / (1 - np.pi / 4)) ** 0.5
    short = np.maximum(radius - np.arange(len(inside)) - 0.5, 0)
    beyond = np.hypot.outer(short, short) - radius
    return bool(radius > 0 and (inside == (beyond < 0))[np.abs(beyond) > _RIM + 0.05 * radius].all())


def _filled(pixels: Pixels, corners: list[_Corner]) -> Pixels:
    def filled(window: Window) -> Samples:
        values = np.array(pixels[window])
        for corner in corners:
            if part := overlap(window, corner.window):
                rows, columns = (places[within(part, corner.window)] for places in corner.nearest)
                values[within(part, window)] = pixels[corner.window][rows, columns]
        return values

    return Computed(pixels.shape, pixels.dtype, filled)
