"""Keeps a PDF's pictures on the disk until the whole can be written, so that a book needs no more memory than a page.

pikepdf holds the streams that it is given, but reads those of a file that it has opened one at a time. So they go into
a bare PDF that has nothing else (ISO 32000-1, clause 7.5).
"""

import math
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import BinaryIO

import numpy as np

from ..picture.samples import Samples

_MOST_BYTES = 80 * 2**20
"""A larger picture is stored as several bands, as each is held whole while it is copied."""


@dataclass(frozen=True)
class Band:
    """An image that lacks only its colour space."""

    number: int
    top: int
    height: int
    palette: bytes = b""
    """Of a 1-bit image: the values of bare paper, and then those of black."""


class ImageStore:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._offsets: list[int] = []
        file.write(b"%PDF-1.3\n")
        self._add(b"<< /Type /Catalog /Pages 2 0 R >>")
        self._add(b"<< /Type /Pages /Kids [] /Count 0 >>")

    def add(self, strips: Iterable[Samples], *, may_split: bool = True) -> list[Band]:
        """Takes 8-bit rows, and stores them without loss. If they hold only black and white, that takes 1 bit."""
        strips, held = iter(strips), list[Samples]()
        for strip in strips:
            width, palette = strip.shape[1], _paper_and_black(strip.shape[2])
            is_black = strip[..., -1] == palette[1, -1]
            if not np.array_equal(strip, palette.take(is_black.view(np.uint8), axis=0)):
                earlier = (palette[np.unpackbits(bits, axis=1, count=width)] for bits in held)
                return self._add_bands(chain(earlier, [strip], strips), _MOST_BYTES if may_split else math.inf)
            held.append(np.packbits(is_black, axis=1))
        return [self._add_bits(np.concatenate(held), width, palette)]

    def _add_bits(self, rows: Samples, width: int, palette: Samples) -> Band:
        packed = zlib.compress(rows.data)
        self._add(
            b"<< /Type /XObject /Subtype /Image /Width %d /Height %d /BitsPerComponent 1 /Length %d "
            b"/Filter /FlateDecode >>\nstream\n%b\nendstream" % (width, len(rows), len(packed), packed)
        )
        return Band(len(self._offsets), 0, len(rows), palette.tobytes())

    def _add_bands(self, strips: Iterator[Samples], most_bytes: float) -> list[Band]:
        bands, top = [], 0
        for first in strips:
            bands.append(self._add_band(first, strips, top, most_bytes))
            top += bands[-1].height
        return bands

    def finish(self) -> BinaryIO:
        file, start, count = self._file, self._file.tell(), len(self._offsets) + 1
        file.write(b"xref\n0 %d\n0000000000 65535 f \n" % count)
        file.writelines(b"%010d 00000 n \n" % offset for offset in self._offsets)
        file.write(b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (count, start))
        file.seek(0)
        return file

    def _add_band(self, first: Samples, later: Iterator[Samples], top: int, most_bytes: float) -> Band:
        file, number, (_, width, channels) = self._file, self._begin(), first.shape
        file.write(
            b"<< /Type /XObject /Subtype /Image /Width %d /Height %d 0 R /BitsPerComponent 8 /Length %d 0 R "
            b"/Filter /FlateDecode /DecodeParms << /Predictor 15 /Colors %d /Columns %d >> >>\nstream\n"
            % (width, number + 1, number + 2, channels, width)
        )
        # On differences, runs alone pack as well as a full search does, in a fraction of its time.
        start, height, packer = file.tell(), 0, zlib.compressobj(1, strategy=zlib.Z_RLE)
        strip: Samples | None = first
        above = np.zeros(width * channels, np.uint8)
        while strip is not None:
            rows = strip.reshape(len(strip), -1)
            file.write(packer.compress(_differences(rows, above).data))
            height, above = height + len(rows), rows[-1]
            strip = next(later, None) if file.tell() - start < most_bytes else None
        file.write(packer.flush())
        length = file.tell() - start
        file.write(b"\nendstream\nendobj\n")
        self._add(b"%d" % height)
        self._add(b"%d" % length)
        return Band(number, top, height)

    def _begin(self) -> int:
        self._offsets.append(self._file.tell())
        self._file.write(b"%d 0 obj\n" % len(self._offsets))
        return len(self._offsets)

    def _add(self, value: bytes) -> None:
        self._begin()
        self._file.write(value + b"\nendobj\n")


def _paper_and_black(channels: int) -> Samples:
    """In CMYK, black is the black ink alone."""
    return np.array([[0, 0, 0, 0], [0, 0, 0, 255]] if channels == 4 else [[255] * channels, [0] * channels], np.uint8)


def _differences(rows: Samples, above: Samples) -> Samples:
    """PNG's filter Up, each row after its number."""
    filtered = np.full((len(rows), 1 + rows.shape[1]), 2, np.uint8)
    np.subtract(rows[0], above, out=filtered[0, 1:])
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    return filtered
