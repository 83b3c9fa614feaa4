"""WebP. libwebp decodes the pixels. Its binding passes no other chunks, so they are found here (RFC 9649)."""

import struct
from typing import BinaryIO

import imagecodecs

from ...picture.picture import Picture
from ..metadata import exif, precedence
from ..refusals import ANIMATION, DAMAGED, Refusal, check_size


def read(file: BinaryIO) -> Picture:
    data = file.read()
    chunks = _chunks(data)
    # Only this header can claim too much. The others have 14 bits for a side.
    if header := chunks.get(b"VP8X"):
        check_size(int.from_bytes(header[4:7], "little") + 1, int.from_bytes(header[7:10], "little") + 1)
    profile, exif_block, xmp = (bytes(chunks.get(kind, b"")) for kind in (b"ICCP", b"EXIF", b"XMP "))
    metadata = exif.describe_block(exif_block, "rgb", profile or None)
    precedence.complete(metadata, xmp)
    if b"ANIM" in chunks:
        metadata.notes += (ANIMATION,)
    return metadata.picture(imagecodecs.webp_decode(data, 0), "rgb")


def _chunks(data: bytes) -> dict[bytes, memoryview]:
    """The first of each kind. EXIF follows the pixels, so a file that has lost its end could print on its side."""
    chunks: dict[bytes, memoryview] = {}
    start, end = 12, 8 + int.from_bytes(data[4:8], "little")
    if end > len(data):
        raise Refusal(DAMAGED)
    while start + 8 <= end:
        kind, length = struct.unpack_from("<4sI", data, start)
        chunks.setdefault(kind, memoryview(data)[start + 8 : start + 8 + length])
        start += 8 + length + length % 2
    return chunks
