"""Tells 1-bit art that has a halftone screen, such as a manga's screentone, from lettering and lines."""

import numpy as np

from ..picture.windows import Pixels, strip

_SIDE = 64
"""In pixels: the squares that are examined."""
_LEAST_CYCLES = 3
"""In a square. Anything coarser is a drawing's own shapes."""
_PEAKS, _SHARE = 12, 0.4
"""A square is screened if this many of its frequencies hold this share of its variance."""


def has_screen(pixels: Pixels) -> bool:
    """Whether a few squares hold a fine pattern that repeats. Every other row of squares is examined."""
    window = np.outer(np.hanning(_SIDE), np.hanning(_SIDE)).astype(np.float32)
    is_fine = np.hypot(*np.meshgrid(np.fft.rfftfreq(_SIDE), np.fft.fftfreq(_SIDE))) * _SIDE >= _LEAST_CYCLES
    screened = 0
    for top in range(0, pixels.shape[0] - _SIDE + 1, 2 * _SIDE):
        band = strip(pixels, slice(top, top + _SIDE))[:, : pixels.shape[1] // _SIDE * _SIDE, -1] > 0
        squares = band.reshape(_SIDE, -1, _SIDE).swapaxes(0, 1)
        squares = squares[squares.any((1, 2)) & ~squares.all((1, 2))].astype(np.float32)
        power = np.abs(np.fft.rfft2((squares - squares.mean((1, 2), keepdims=True)) * window)) ** 2
        peaks = np.partition(power[:, is_fine], -_PEAKS)[:, -_PEAKS:].sum(1)
        screened += int((peaks > _SHARE * power.sum((1, 2))).sum())
        if screened >= 2:
            return True
    return False
