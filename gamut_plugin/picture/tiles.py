"""Pixels that are worked out in the tiles of a fixed grid, so that they cannot depend on the windows asked for."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .samples import Samples
from .windows import Window

_KEPT_BYTES = 40 * 2**20
_KEPT_ROWS = 5
"""Of tiles, at the least: the later stages read ahead, and read a band again."""


class Tiled:
    """It keeps the latest tiles, as neighbouring strips need the same ones. Threads share out a window's tiles."""

    def __init__(
        self,
        shape: tuple[int, ...],
        dtype: np.dtype[Any],
        tile: tuple[int, int],
        compute: Callable[[Window], NDArray[Any]],
        kept_bytes: int = _KEPT_BYTES,
    ) -> None:
        self.shape, self.dtype, self._tile, self._compute = shape, dtype, tile, compute
        size = math.prod((*map(min, tile, shape), *shape[2:])) * dtype.itemsize
        self._most = max(kept_bytes // size, _KEPT_ROWS * -(-shape[1] // tile[1]))
        self._kept: OrderedDict[tuple[int, int], Future[Samples]] = OrderedDict()
        self._lock = threading.Lock()

    def __getitem__(self, window: Window) -> Samples:
        (rows, columns), (height, width) = window, self._tile
        values = np.empty((rows.stop - rows.start, columns.stop - columns.start, *self.shape[2:]), self.dtype)
        lefts = range(columns.start // width * width, columns.stop, width)
        for top in range(rows.start // height * height, rows.stop, height):
            y, y_end = max(top, rows.start), min(top + height, rows.stop)
            for left, tile in [(left, self._started(top, left)) for left in lefts]:
                x, x_end = max(left, columns.start), min(left + width, columns.stop)
                part = tile.result()[y - top : y_end - top, x - left : x_end - left]
                values[y - rows.start : y_end - rows.start, x - columns.start : x_end - columns.start] = part
        return values

    def _started(self, top: int, left: int) -> Future[Samples]:
        """Works the tile out, unless another thread has or is doing so."""
        with self._lock:
            if (top, left) in self._kept:
                self._kept.move_to_end((top, left))
                return self._kept[top, left]
            tile = self._kept[top, left] = Future()
            if len(self._kept) > self._most:
                self._kept.popitem(last=False)
        bottom, right = min(top + self._tile[0], self.shape[0]), min(left + self._tile[1], self.shape[1])
        try:
            tile.set_result(self._compute((slice(top, bottom), slice(left, right))))
        except BaseException as error:
            with self._lock:  # An editor's view that was stopped will ask again.
                self._kept.pop((top, left), None)
            tile.set_exception(error)
            raise
        return tile
