"""Pixels that stay in their file until they are asked for, so that a picture of any size takes little memory."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..picture.samples import Samples
from ..picture.windows import Window
from .picture_file import PictureFile
from .refusals import explaining, naming


@dataclass(frozen=True)
class StoredRows:
    """(height, width, channels) samples that lie in one run in an open file. Any thread may read them.

    They are not mapped into memory: mapped pages count as used, and a file that shrank would end the process.
    """

    file: PictureFile
    offset: int
    shape: tuple[int, int, int]
    stored_type: np.dtype[Any]
    """With the file's byte order."""

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.stored_type.newbyteorder("=")

    def __getitem__(self, window: Window) -> Samples:
        top, bottom, _ = window[0].indices(self.shape[0])
        rows = np.empty((max(bottom - top, 0), *self.shape[1:]), self.stored_type)
        with naming(self.file.name), explaining():
            self.file.fill(rows, self.offset + top * self.shape[1] * self.shape[2] * rows.itemsize)
        return rows[:, window[1]].astype(self.dtype, copy=False)
