"""Work that needs a wide margin is done once for each band of rows, and not for each thin strip.

The bands are fixed, so no result depends on the windows that are asked for.
"""

import threading
from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

from numpy.typing import NDArray

from ..runtime.windows import Window
from .neighbours import within

Patch = tuple[Window, NDArray[Any]]
Made = TypeVar("Made")

_KEPT = 4


class Bands(Generic[Made]):
    """Keeps the last few results of `make`, which takes a band's rows. Any thread may ask it."""

    def __init__(self, make: Callable[[slice], Made], height: int, rows: int) -> None:
        self._make, self._height, self._rows = make, height, rows
        self._locks = [threading.Lock() for _ in range(0, height, rows)]
        self._kept: dict[int, Made] = {}
        self._keeping = threading.Lock()

    def across(self, rows: slice) -> Iterator[Made]:
        for band in range(rows.start // self._rows, -(-rows.stop // self._rows)):
            # Threads work on neighbouring strips. Rather than wait for another, one makes the band that comes next.
            if self._locks[band].locked() and band + 1 < len(self._locks) and not self._locks[band + 1].locked():
                self._made(band + 1)
            yield self._made(band)

    def _made(self, band: int) -> Made:
        with self._keeping:
            if band in self._kept:
                return self._kept[band]
        with self._locks[band]:
            with self._keeping:
                if band in self._kept:
                    return self._kept[band]
            made = self._make(slice(band * self._rows, min((band + 1) * self._rows, self._height)))
            with self._keeping:
                self._kept[band] = made
                if len(self._kept) > _KEPT:
                    del self._kept[max(self._kept, key=lambda other: abs(other - band))]
            return made


def paste(bands: Bands[Patch | None], window: Window, values: NDArray[Any]) -> None:
    """Copies into a window's `values` the part of each band's patch that falls in it."""
    for place, patch in filter(None, bands.across(window[0])):
        rows, columns = (slice(max(a.start, b.start), min(a.stop, b.stop)) for a, b in zip(place, window, strict=True))
        if columns.start < columns.stop:
            values[within((rows, columns), window)] = patch[within((rows, columns), place)]
