"""Pixels that stay in their file until they are asked for, so that a picture of any size takes little memory."""

import os
import threading
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np

from ..runtime.windows import Computed, Pixels
from .refusals import Refusal, naming
from .samples import Samples


def version_of(file: BinaryIO) -> tuple[int, int]:
    """Changes when the open file is written to, but not when it is renamed or another takes its name."""
    status = os.fstat(file.fileno())
    return status.st_size, status.st_mtime_ns


@dataclass(frozen=True)
class StoredRows:
    """(height, width, channels) samples that lie in one run in an open file. Any thread may read them.

    They are not mapped into memory: mapped pages count as used, and a file that shrank would end the process.
    """

    file: BinaryIO
    version: tuple[int, int]
    offset: int
    shape: tuple[int, int, int]
    dtype: np.dtype[Any]
    """With the file's byte order."""
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def read(self, top: int, bottom: int) -> Samples:
        rows = np.empty((max(bottom - top, 0), *self.shape[1:]), self.dtype)
        with naming(self.file.name):
            try:
                with self._lock:
                    self.file.seek(self.offset + top * self.shape[1] * self.shape[2] * self.dtype.itemsize)
                    size = self.file.readinto(rows)  # type: ignore[attr-defined]
                if size < rows.nbytes or version_of(self.file) != self.version:
                    raise Refusal("changed while it was being mapped. Map it again once it is saved.")
            except OSError as error:
                raise Refusal(f"cannot be read: {error.strerror}.") from error
        return rows.astype(self.dtype.newbyteorder("="), copy=False)

    def channels(self, chosen: slice | int) -> Pixels:
        """As `rows[..., chosen]`."""
        shape, dtype = np.broadcast_to(0, self.shape)[..., chosen].shape, self.dtype.newbyteorder("=")
        return Computed(shape, dtype, lambda window: self.read(window[0].start, window[0].stop)[:, window[1], chosen])
