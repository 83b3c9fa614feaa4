"""Decoding with libvips, which alone gives a JPEG's or a PNG's rows a few at a time."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...picture.samples import Samples
from ...runtime import memory

_BAND_BYTES = 2**20
"""After each band the thread must wait its turn for the GIL."""
_HEADROOM = 32
"""In MB."""


def jpeg_bands(data: bytes, *, is_strict: bool, shrink: int = 1) -> Iterator[Samples]:
    """CMYK comes as Adobe means it. If `is_strict`, any warning of libjpeg's before the last 8 rows is an error."""
    source = imported_pyvips().Source.new_from_memory(data)
    return _bands("jpegload_source", source, "warning" if is_strict else "error", shrink=shrink)


def png_bands(descriptor: int) -> Iterator[Samples]:
    """Palettes and low depths are expanded, and a colour key becomes alpha."""
    return _bands("pngload_source", imported_pyvips().Source.new_from_descriptor(descriptor), "error")


def imported_pyvips() -> Any:
    memory.require(_HEADROOM * (1 if "pyvips" in sys.modules else 2))
    import pyvips

    return pyvips


def _bands(loader: str, source: Any, fail_on: str, **more: int) -> Iterator[Samples]:
    """Raises `ValueError` for data that makes no sense."""
    pyvips, megabytes = imported_pyvips(), _HEADROOM
    try:
        image = pyvips.Operation.call(loader, source, access="sequential", fail_on=fail_on, memory=False, **more)
        height, width, channels = image.height, image.width, image.bands
        dtype = np.dtype({"uchar": np.uint8, "ushort": np.uint16}[image.format])
        if image.get_typeof("interlaced"):  # The decoder then holds all of it, at up to two bytes a sample.
            megabytes += 2 * height * width * channels >> 20
        step = max(1, _BAND_BYTES // (16 * width * channels * dtype.itemsize)) * 16
        for top in range(0, height, step):
            memory.require(_HEADROOM)
            # A region belongs to one thread, and the next band may be asked for by another.
            rows = pyvips.Region.new(image).fetch(0, top, width, min(step, height - top))
            yield np.frombuffer(rows, dtype).reshape(-1, width, channels)
    except pyvips.Error as error:
        memory.require(megabytes)  # libvips has one error for damage and for a want of memory.
        raise ValueError(str(error)) from error
