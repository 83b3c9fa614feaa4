"""JPEG. It is read with libjpeg-turbo straight into an array, at any depth, and written with Pillow."""

import io
import re
import struct
from collections.abc import Iterable
from typing import BinaryIO

import imagecodecs
import numpy as np

from ..colour.icc import Model
from . import captions, exif
from .metadata import Dpi, plausible_dpi, record_comment, record_in
from .picture import Picture
from .pillow_images import pillow_image
from .refusals import DAMAGED, Refusal, check_size, unsupported
from .samples import Samples, from_bits, joined, on_paper

QUALITY = 97

_Segments = list[tuple[int, bytes]]

_MODELS: dict[int, Model] = {1: "grey", 3: "rgb", 4: "cmyk"}
_APP0, _APP1, _APP2, _APP13, _APP14, _COMMENT, _END = 0xE0, 0xE1, 0xE2, 0xED, 0xEE, 0xFE, 0xD9
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
# Coded data holds 0xFF only before a zero or a restart marker, so this also finds the end of a scan.
_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")
_LONGEST_SIDE = 65500
_LARGEST_PROFILE = 255 * 65519
_LONGEST_CREDIT = 30000
"""EXIF must fit in one segment of 64 kB."""


def read(file: BinaryIO) -> Picture:
    data = file.read()
    segments, end = _segments(data)
    frame = next((body for marker, body in segments if marker in _FRAMES), b"")
    bits, height, width, channels = struct.unpack_from(">BHHB", frame)
    check_size(width, height)
    if channels not in _MODELS:
        raise unsupported(f"is a JPEG with {channels} channels")
    model = _MODELS[channels]

    def bodies(wanted: int, prefix: bytes = b"") -> list[bytes]:
        return [body[len(prefix) :] for marker, body in segments if marker == wanted and body.startswith(prefix)]

    # Each part of a profile starts with its number and the count. A lost part shows when the profile is parsed.
    parts = sorted(dict.fromkeys(bodies(_APP2, b"ICC_PROFILE\0")), key=lambda part: part[:1])
    profile = b"".join(part[2:] for part in parts) or None
    metadata = exif.describe_block(b"".join(bodies(_APP1, b"Exif\0\0")), model, profile)
    xmp = next(iter(bodies(_APP1, b"http://ns.adobe.com/xap/1.0/\0")), None)
    captions.complete(metadata, xmp, captions.iptc_in(b"".join(bodies(_APP13, b"Photoshop 3.0\0"))))
    metadata.dpi = _dpi(b"".join(bodies(_APP0, b"JFIF\0")), metadata.dpi)
    metadata.record = record_in(*bodies(_COMMENT))
    if any(map(_lists_other_views, bodies(_APP2, b"MPF\0"))):
        metadata.notes += ("It holds several pictures, and only the first was used.",)
    pixels = from_bits(_decode(data, end, bits), bits)
    if model == "cmyk" and bodies(_APP14, b"Adobe"):
        np.invert(pixels, out=pixels)
    elif model == "cmyk":
        metadata.notes += ("It does not say which way its CMYK values run. Check that the result is no negative.",)
    return metadata.picture(pixels, model)


def _segments(data: bytes) -> tuple[_Segments, int]:
    """The first picture's segments, and the place of its end marker. Without one, libjpeg makes up the rest."""
    segments: _Segments = []
    position = 2
    while found := _MARKER.search(data, position):
        marker, start = found[0][1], found.end()
        if marker == _END:
            return segments, found.start()
        position = start + int.from_bytes(data[start : start + 2])
        segments.append((marker, data[start + 2 : position]))
    raise Refusal(DAMAGED)


def _decode(data: bytes, end: int, bits: int) -> Samples:
    samples = imagecodecs.jpeg8_decode(data)
    # When the coded data runs out before the end marker, libjpeg paints the rest mid-grey without a word.
    # A picture that really ends in that grey does not change when more data follows.
    if (samples[-1, -1] == 2 ** (bits - 1)).all():
        padded = imagecodecs.jpeg8_decode(data[:end] + bytes(1024) + data[end:])
        if not np.array_equal(samples, padded):
            raise Refusal(DAMAGED)
    return samples


def _lists_other_views(index: bytes) -> bool:
    """Whether a multi-picture index (CIPA DC-007) is for a stereo pair or the like, not for previews or gain maps."""
    order = "<" if index.startswith(b"II") else ">"
    _, found, rest = index.partition(struct.pack(order + "HH", 0xB002, 7))
    try:
        (first_entry,) = struct.unpack_from(order + "4xI", rest)
        return bool(found) and struct.unpack_from(order + "I", index, first_entry + 16)[0] >> 16 & 0xFF == 2
    except struct.error:
        return False


def _dpi(jfif: bytes, from_exif: Dpi | None) -> Dpi | None:
    per_inch = {b"\1": 1, b"\2": 2.54}.get(jfif[2:3], 0)
    dpi = plausible_dpi(int.from_bytes(jfif[3:5]) * per_inch, int.from_bytes(jfif[5:7]) * per_inch)
    # JFIF has only whole numbers, so where the two agree EXIF is the more exact.
    return from_exif if dpi is None or (from_exif and np.allclose(dpi, from_exif, atol=0.5)) else dpi


def write(picture: Picture, strips: Iterable[Samples], file: BinaryIO) -> tuple[str, ...]:
    from PIL import ExifTags, Image

    if max(picture.pixels.shape) > _LONGEST_SIDE:
        raise Refusal(f"cannot be a JPEG, which holds at most {_LONGEST_SIDE} pixels a side. Write a TIFF.")
    if len(picture.profile or b"") > _LARGEST_PROFILE:
        raise Refusal(f"cannot be a JPEG, which holds a profile of at most {_LARGEST_PROFILE >> 20} MB. Write a TIFF.")
    tags, names = Image.Exif(), ExifTags.Base
    for tag, text in ((names.Artist, picture.author), (names.Copyright, picture.copyright)):
        if text:
            tags[tag] = text.encode()[:_LONGEST_CREDIT]
    if picture.dpi:  # A CMYK JPEG has no JFIF segment to keep it in.
        tags.update({names.XResolution: picture.dpi[0], names.YResolution: picture.dpi[1], names.ResolutionUnit: 2})
    # Given a real file, Pillow writes to its descriptor and misses a write that a full disk cuts short.
    coded = io.BytesIO()
    pillow_image(
        joined((on_paper(strip, picture.model) for strip in strips), picture.pixels.shape[0]), picture.model
    ).save(
        coded,
        "JPEG",
        quality=QUALITY,
        subsampling="4:4:4",
        icc_profile=picture.profile,
        dpi=picture.dpi if picture.dpi and max(picture.dpi) <= 0xFFFF else (0, 0),
        exif=tags.tobytes() if tags else b"",
        comment=record_comment(picture),
    )
    file.write(coded.getbuffer())
    notes = []
    if picture.pixels.dtype.itemsize > 1:
        notes.append("JPEG holds 8 bits a channel, so the 16 were rounded. TIFF keeps them.")
    if picture.alpha is not None:
        notes.append("JPEG has no transparency, so the picture was put on white. TIFF keeps it.")
    return tuple(notes)
