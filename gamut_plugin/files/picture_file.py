"""The open file that a picture's pixels are fetched from, for as long as they are used."""

import io
import os
import threading
from contextlib import ExitStack
from typing import BinaryIO

from ..picture.samples import Samples
from .refusals import DAMAGED, Refusal


def version_of(file: BinaryIO) -> tuple[int, int]:
    """Changes when the open file is written to, but not when it is renamed or another takes its name."""
    status = os.fstat(file.fileno())
    return status.st_size, status.st_mtime_ns


class PictureFile(io.BufferedReader):
    def __init__(self, raw: io.FileIO) -> None:
        self.at_close = ExitStack()
        """For whatever must end before the file does, such as a thread that decodes it."""
        super().__init__(raw)
        self._version, self._lock = version_of(self), threading.Lock()

    def fill(self, array: Samples, offset: int) -> None:
        """With the bytes from `offset` on. Any thread may call it."""
        with self._lock:
            self.seek(offset)
            size = self.readinto(array.data)
        self.check_unchanged()
        if size < array.nbytes:
            raise Refusal(DAMAGED)

    def check_unchanged(self) -> None:
        if version_of(self) != self._version:
            raise Refusal("changed while it was being mapped. Map it again once it is saved.")

    def close(self) -> None:
        self.at_close.close()
        super().close()
