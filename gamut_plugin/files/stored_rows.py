"""Pixels that stay in their file until they are asked for, so that a picture of any size takes little memory."""

import os
import threading
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np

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


class StoredChannels:
    """Stands in for the array `rows[..., channels]`. A slice of rows, with any slice of columns, is read on its own."""

    def __init__(self, rows: StoredRows, channels: slice | int) -> None:
        self._rows, self._channels = rows, channels
        self.dtype, self.itemsize = rows.dtype.newbyteorder("="), rows.dtype.itemsize
        self.shape = np.broadcast_to(0, rows.shape)[..., channels].shape

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, window: slice | tuple[slice, slice]) -> Samples:
        rows, columns = window if isinstance(window, tuple) else (window, slice(None))
        top, bottom, step = rows.indices(len(self))
        if step != 1:
            return np.asarray(self)[rows, columns]
        return self._rows.read(top, bottom)[:, columns, self._channels]

    def __array__(self, dtype: Any = None, copy: object = None) -> Samples:
        return np.ascontiguousarray(self[:], dtype)
