"""Pixels whose decoder can give them much smaller in a fraction of the time, as JPEG's can."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .windows import Computed, Pixels, Window, strip

_FACTORS = 8, 4, 2
_HEADROOM = 1.5
"""The decoder's own filter is crude, so the resampling that follows is left at least this much to do."""
_MOST_HELD = 2**22
"""A reduced picture is held whole, so it may have no more pixels than this."""


@dataclass(frozen=True, eq=False)
class Reducible(Computed):
    decode_reduced: Callable[[int], NDArray[Any] | None]
    """Each side is divided by the factor, and rounded down. It gives None if the file may be damaged."""
    rest: Callable[[], None]
    """Stops decoding at full size, until a window is asked for."""


def at_least(pixels: Pixels, shape: tuple[int, int]) -> Pixels:
    """The cheapest form of the pixels from which that shape can be resampled. It reads nothing until it is asked."""
    if not isinstance(pixels, Reducible):
        return pixels
    height, width, channels = pixels.shape
    most = min(height / shape[0], width / shape[1]) / _HEADROOM
    factor = next((each for each in _FACTORS if each <= most), None)
    if factor is None or height * width / factor**2 > _MOST_HELD:
        return pixels
    pixels.rest()
    lock, held = threading.Lock(), list[NDArray[Any]]()

    def window_of(window: Window) -> NDArray[Any]:
        with lock:
            if not held:
                reduced = pixels.decode_reduced(factor)
                held.append(_averaged(pixels, factor) if reduced is None else reduced)
        return held[0][window]

    return Computed((height // factor, width // factor, channels), pixels.dtype, window_of)


def _averaged(pixels: Pixels, factor: int) -> NDArray[Any]:
    """By the ordinary decoding, which tells damage from an oddity."""
    height, width = (side // factor for side in pixels.shape[:2])
    strip(pixels, slice(pixels.shape[0] - 1, pixels.shape[0]))
    rows = (strip(pixels, slice(row * factor, (row + 1) * factor))[:, : width * factor] for row in range(height))
    return np.array([row.reshape(factor, width, factor, -1).mean((0, 2)).round().astype(pixels.dtype) for row in rows])
