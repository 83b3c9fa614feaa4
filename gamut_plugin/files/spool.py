"""Any window of a picture whose decoder can only run from the top down, in little memory.

A thread decodes it once, into a temporary file that has no name. A window waits only for the rows that it needs, so
decoding overlaps the rest of the work. Reading the rows back costs a tenth of decoding them again.
"""

import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from ..errors import PictureError
from ..picture.orientation import Turn
from ..picture.samples import Samples, regrouped
from ..picture.windows import Window
from .picture_file import PictureFile
from .refusals import DAMAGED, Refusal, explaining, naming

_TURNED_ROWS = 256
"""Stored rows become columns, and a window takes one read for each band of them."""


class Spool:
    """Upright (height, width, channels) samples. `shape` is that of the stored ones, which `bands` give in order."""

    def __init__(
        self, file: PictureFile, bands: Iterable[Samples], shape: tuple[int, ...], dtype: np.dtype[Any], turn: Turn
    ) -> None:
        self.shape, self.dtype = (shape[1], shape[0], shape[2]) if turn.swaps else shape, dtype
        self._file, self._turn, self._stored_rows = file, turn, shape[0]
        self._axis = int(turn.swaps)
        self._is_reversed = (turn.across if turn.swaps else turn.down) < 0
        self._blocks: list[tuple[int, int, int]] = []
        """Each band's start and stop along `_axis` of the upright picture, and its offset in the store."""
        self._rows_done, self._is_wanted = 0, True
        self._is_read = self._is_resting = False
        self._failure: BaseException | None = None
        self._changed = threading.Condition()
        with self._explaining_store():
            self._store = tempfile.TemporaryFile()  # noqa: SIM115
        self._thread = threading.Thread(target=self._fill, args=[bands], name="gamutmap decoding")
        self._thread.start()
        file.at_close.callback(self._close)

    def __getitem__(self, window: Window) -> Samples:
        (top, bottom, _), (left, right, _) = window[0].indices(self.shape[0]), window[1].indices(self.shape[1])
        found = self._empty(bottom - top, right - left)
        first, last = (left, right) if self._axis else (top, bottom)
        needed = self._stored_rows - first if self._is_reversed else last
        with self._changed:
            if not self._is_read:
                self._is_read, self._is_resting = True, False
                self._changed.notify_all()
            self._changed.wait_for(lambda: self._failure or self._rows_done >= needed)
            if self._failure:
                raise self._failure
            for start, stop, offset in self._blocks:
                if stop <= first or start >= last or first >= last:
                    continue
                low, high = max(start, first), min(stop, last)
                if self._axis:
                    part = self._read(offset, top, self._empty(bottom - top, stop - start))
                    found[:, low - left : high - left] = part[:, low - start : high - start]
                elif right - left == self.shape[1]:
                    self._read(offset, low - start, found[low - top : high - top])
                else:
                    part = self._read(offset, low - start, self._empty(high - low, self.shape[1]))
                    found[low - top : high - top] = part[:, left:right]
        return found

    def rest(self) -> None:
        """Stops decoding until a window is asked for, unless one has been already."""
        with self._changed:
            self._is_resting = not self._is_read

    def _empty(self, height: int, width: int) -> Samples:
        return np.empty((max(height, 0), max(width, 0), self.shape[2]), self.dtype)

    def _read(self, offset: int, top: int, rows: Samples) -> Samples:
        """Fills `rows` from a block, from its row `top` on."""
        with naming(self._file.name), self._explaining_store():
            self._store.seek(offset + top * rows[:1].nbytes)
            self._store.readinto(rows.data)
        return rows

    def _fill(self, bands: Iterable[Samples]) -> None:
        try:
            with naming(self._file.name), explaining():
                try:
                    for band in regrouped(bands, _TURNED_ROWS) if self._axis else bands:
                        with self._changed:
                            self._changed.wait_for(lambda: not (self._is_resting and self._is_wanted))
                        if not self._is_wanted:
                            return
                        self._add(band)
                finally:
                    self._file.check_unchanged()  # That would be the cause of any other failure.
                if self._rows_done < self._stored_rows:
                    raise Refusal(DAMAGED)
        except BaseException as error:
            self._fail(error)

    def _add(self, band: Samples) -> None:
        self._file.check_unchanged()
        block, done = self._turn.applied(band), self._rows_done
        start = self._stored_rows - done - len(band) if self._is_reversed else done
        offset = done * band[0].nbytes
        with self._changed, self._explaining_store():
            self._store.seek(offset)
            self._store.write(block.data)
            self._blocks.append((start, start + len(band), offset))
            self._rows_done += len(band)
            self._changed.notify_all()

    def _fail(self, error: BaseException) -> None:
        with self._changed:
            self._failure = error
            self._changed.notify_all()

    def _close(self) -> None:
        with self._changed:
            self._is_wanted = False
            self._changed.notify_all()
        self._thread.join()
        self._fail(PictureError(f"{self._file.name} has been closed."))
        with suppress(OSError):  # What a full disk did not take is no longer needed.
            self._store.close()

    @contextmanager
    def _explaining_store(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            megabytes = np.prod(self.shape) * self.dtype.itemsize / 1e6
            raise Refusal(
                f"needs {megabytes:.0f} MB in the folder for temporary files: {error.strerror}. "
                "Make room there, or name another folder in TMPDIR."
            ) from error
