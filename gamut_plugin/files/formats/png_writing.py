"""Writes a PNG. Bands are packed on every core, and joined into one zlib stream."""

import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import numpy as np

from ...picture.picture import Picture
from ...picture.samples import Samples, regrouped
from ...runtime.kernels import in_order
from ..header import METRES_PER_INCH, record_comment
from ..metadata import embedding, tiff_directories
from . import png

_BAND_PIXELS = 2**18
_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}
_SUB, _UP = 1, 2
_ZLIB_HEADER, _LAST_BLOCK = b"\x78\x01", b"\3\0"


def write(picture: Picture, strips: Iterable[Samples], file: BinaryIO) -> tuple[str, ...]:
    height, width, channels = picture.pixels.shape
    colour_type = _COLOUR_TYPES[channels + (picture.alpha is not None)]
    header = struct.pack(">IIBB3x", width, height, 8 * picture.pixels.dtype.itemsize, colour_type)
    file.write(png.SIGNATURE + _chunk(b"IHDR", header) + b"".join(_headers(picture)))
    checksum, lead = zlib.adler32(b""), _ZLIB_HEADER
    for rows, packed in in_order(_packed, regrouped(strips, max(1, _BAND_PIXELS // width))):
        file.write(_chunk(b"IDAT", lead + packed))
        checksum, lead = zlib.adler32(rows.data, checksum), b""
    file.write(_chunk(b"IDAT", _LAST_BLOCK + checksum.to_bytes(4)) + _chunk(b"IEND", b""))
    return embedding.left_out(picture, "A PNG")


def _packed(band: Samples) -> tuple[Samples, bytes]:
    """Its filtered rows, and those as deflate blocks that end on a byte. The first row needs no row above it."""
    lines = np.ascontiguousarray(band, band.dtype.newbyteorder(">")).reshape(len(band), -1).view(np.uint8)
    rows, step = np.empty((len(lines), 1 + lines.shape[1]), np.uint8), band[0, 0].nbytes
    rows[0, 0], rows[1:, 0] = _SUB, _UP
    rows[0, 1:] = lines[0]
    rows[0, 1 + step :] -= lines[0, :-step]
    np.subtract(lines[1:], lines[:-1], out=rows[1:, 1:])
    # On photographs, run lengths pack about as well as a full search, in a fraction of the time.
    packer = zlib.compressobj(1, wbits=-zlib.MAX_WBITS, memLevel=9, strategy=zlib.Z_RLE)
    return rows, packer.compress(rows.data) + packer.flush(zlib.Z_SYNC_FLUSH)


def _headers(picture: Picture) -> Iterator[bytes]:
    if picture.profile:
        yield _chunk(b"iCCP", b"ICC profile\0\0" + zlib.compress(picture.profile))
    if picture.dpi:
        across, down = (round(dpi / METRES_PER_INCH) for dpi in picture.dpi)
        yield _chunk(b"pHYs", struct.pack(">IIB", across, down, png.PER_METRE))
    if picture.description.tags and (tags := embedding.exif_of(picture)):
        yield _chunk(b"eXIf", tiff_directories.packed(tags))
    if packet := embedding.xmp_of(picture):
        yield _chunk(b"iTXt", png.XMP.encode() + bytes(5) + packet)
    texts = {"Author": picture.author, "Copyright": picture.copyright, "Comment": record_comment(picture)}
    for keyword, text in texts.items():
        if text:
            kind, separator = (b"tEXt", bytes(1)) if text.isascii() else (b"iTXt", bytes(5))
            yield _chunk(kind, keyword.encode() + separator + text.encode())


def _chunk(kind: bytes, body: bytes) -> bytes:
    return b"".join([len(body).to_bytes(4), kind, body, zlib.crc32(body, zlib.crc32(kind)).to_bytes(4)])
