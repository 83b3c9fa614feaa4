"""Work that needs a wide margin is done once for each band of rows, and not for each thin strip.

The bands are fixed, so no result depends on the windows that are asked for.
"""

import threading
from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from ..picture.windows import Window
from .neighbours import overlap, within

Patch = tuple[Window, NDArray[Any]]

_KEPT = 4


class Patches:
    """Keeps the last few results of `make`, which takes a band's rows. Any thread may ask it."""

    def __init__(self, make: Callable[[slice], list[Patch]], height: int, rows: int) -> None:
        self._make, self._height, self._rows = make, height, rows
        self._locks = [threading.Lock() for _ in range(0, height, rows)]
        self._kept: dict[int, list[Patch]] = {}
        self._keeping = threading.Lock()

    def paste(self, window: Window, values: NDArray[Any]) -> None:
        """Copies into a window's `values` the part of each patch that falls in it."""
        for band in range(window[0].start // self._rows, -(-window[0].stop // self._rows)):
            # Threads work on neighbouring strips. Rather than wait for another, one makes the band that comes next.
            if self._locks[band].locked() and band + 1 < len(self._locks) and not self._locks[band + 1].locked():
                self._made(band + 1)
            for place, patch in self._made(band):
                shared = overlap(place, window)
                values[within(shared, window)] = patch[within(shared, place)]

    def _made(self, band: int) -> list[Patch]:
        if (made := self._kept.get(band)) is not None:
            return made
        with self._locks[band]:
            if (made := self._kept.get(band)) is not None:
                return made
            made = self._make(slice(band * self._rows, min((band + 1) * self._rows, self._height)))
            with self._keeping:
                self._kept[band] = made
                if len(self._kept) > _KEPT:
                    del self._kept[max(self._kept, key=lambda other: abs(other - band))]
            return made
