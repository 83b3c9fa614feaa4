"""Writes a JPEG. Bands are coded on every core, each as a picture of its own, and joined by restart markers."""

import struct
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import imagecodecs

from ..colour.icc import Model
from ..runtime.atomic import write_ahead
from ..runtime.kernels import in_order
from . import jpeg
from .jpeg import segment
from .jpeg_pixels import END
from .metadata import record_comment
from .picture import Picture
from .refusals import Refusal
from .samples import Samples, on_paper, regrouped

QUALITY = 97

_LONGEST_SIDE = 65500
_PROFILE_PART = 65519
_LARGEST_PROFILE = 255 * _PROFILE_PART
_LONGEST_CREDIT = 30000
"""EXIF must fit in one segment of 64 kB."""
_BLOCK, _BAND_BLOCKS = 8, 2**12
# CMYK is not turned into YCCK, whose rounding would put coloured ink into black text.
_SPACES = {"grey": ("grayscale", "grayscale"), "rgb": ("rgb", "ycbcr"), "cmyk": ("cmyk", "cmyk")}


def write(picture: Picture, strips: Iterable[Samples], file: BinaryIO) -> tuple[str, ...]:
    height, width, _ = picture.pixels.shape
    if max(height, width) > _LONGEST_SIDE:
        raise Refusal(f"cannot be a JPEG, which holds at most {_LONGEST_SIDE} pixels a side. Write a TIFF.")
    if len(picture.profile or b"") > _LARGEST_PROFILE:
        raise Refusal(f"cannot be a JPEG, which holds a profile of at most {_LARGEST_PROFILE >> 20} MB. Write a TIFF.")
    across = -(-width // _BLOCK)
    down = max(1, _BAND_BLOCKS // across)
    file.write(jpeg.START + b"".join(_headers(picture)))
    bands = regrouped(strips, down * _BLOCK)
    for number, coded in enumerate(in_order(lambda band: _coded(band, picture.model), bands)):
        tables, scan_header, scan = _parts(coded, height)
        if number:
            file.write(bytes([0xFF, 0xD0 + (number - 1) % 8]))
        else:
            file.write(tables + segment(jpeg.RESTART_INTERVAL, (across * down).to_bytes(2)) + scan_header)
        write_ahead(file, scan)
    file.write(END)
    notes = []
    if picture.pixels.dtype.itemsize > 1:
        notes.append("JPEG holds 8 bits a channel, so the 16 were rounded. TIFF keeps them.")
    if picture.alpha is not None:
        notes.append("JPEG has no transparency, so the picture was put on white. TIFF keeps it.")
    return tuple(notes)


def _coded(band: Samples, model: Model) -> bytes:
    """With the standard's Huffman tables, which are then the same for every band."""
    flat, (given, stored) = on_paper(band, model), _SPACES[model]
    flat = (~flat if model == "cmyk" else flat).ravel().reshape(flat.shape)  # The binding checks every stride.
    return bytes(
        imagecodecs.jpeg8_encode(
            flat, QUALITY, colorspace=given, outcolorspace=stored, subsampling="444", optimize=False
        )
    )


def _parts(coded: bytes, height: int) -> tuple[bytes, bytes, memoryview]:
    """A band's segments as those of a picture of `height` rows, the header of its scan, and the scan."""
    tables = b""
    for marker, body, end in jpeg.segments_in(coded):
        if marker == jpeg.SCAN:
            return tables, segment(marker, body), memoryview(coded)[end : -len(END)]
        if marker != jpeg.APP0:
            tables += segment(marker, jpeg.with_height(body, height) if marker in jpeg.FRAMES else body)
    raise AssertionError("libjpeg wrote no scan")


def _headers(picture: Picture) -> Iterator[bytes]:
    from PIL import ExifTags, Image

    if picture.model != "cmyk":  # JFIF allows only grey and YCbCr.
        is_stated = picture.dpi is not None and max(picture.dpi) <= 0xFFFF
        density = map(round, picture.dpi if picture.dpi and is_stated else (1, 1))
        yield segment(jpeg.APP0, b"JFIF\0\1\1" + struct.pack(">BHH2x", is_stated, *density))
    tags, names = Image.Exif(), ExifTags.Base
    for tag, text in ((names.Artist, picture.author), (names.Copyright, picture.copyright)):
        if text:
            tags[tag] = text.encode()[:_LONGEST_CREDIT]
    if picture.dpi:
        tags.update({names.XResolution: picture.dpi[0], names.YResolution: picture.dpi[1], names.ResolutionUnit: 2})
    if tags:
        yield segment(jpeg.APP1, tags.tobytes())
    profile = picture.profile or b""
    starts = range(0, len(profile), _PROFILE_PART)
    for number, start in enumerate(starts, 1):
        yield segment(jpeg.APP2, jpeg.PROFILE + bytes([number, len(starts)]) + profile[start : start + _PROFILE_PART])
    if comment := record_comment(picture):
        yield segment(jpeg.COMMENT, comment.encode())
