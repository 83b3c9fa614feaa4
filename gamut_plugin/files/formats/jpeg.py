"""Reads a JPEG's segments (ITU-T T.81), and has its pixels decoded."""

import re
import struct
from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...colour.icc import Model
from ...picture.picture import Picture
from ...picture.samples import Samples
from ..header import Dpi, plausible_dpi, record_in
from ..metadata import exif, precedence
from ..metadata.photoshop import resources_in
from ..picture_file import PictureFile
from ..refusals import DAMAGED, Refusal, check_size, unsupported
from . import jpeg_pixels

START = b"\xff\xd8"
APP0, APP1, APP2, APP13, APP14, COMMENT = 0xE0, 0xE1, 0xE2, 0xED, 0xEE, 0xFE
SCAN, RESTART_INTERVAL = 0xDA, 0xDD
FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
PROFILE, EXIF, PHOTOSHOP = b"ICC_PROFILE\0", b"Exif\0\0", b"Photoshop 3.0\0"
XMP = b"http://ns.adobe.com/xap/1.0/\0"

_MODELS: dict[int, Model] = {1: "grey", 3: "rgb", 4: "cmyk"}
_END, _NUMBER_OF_LINES = 0xD9, 0xDC
_HUFFMAN_DCT, _PROGRESSIVE = (0xC0, 0xC1, 0xC2), (0xC2, 0xCA)
# Coded data holds 0xFF only before a zero or a restart marker, so this also finds the end of a scan.
_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")
_AFTER_SCAN = re.compile(rb"\xff[^\0\xd0-\xd7\xff]")
_PLAIN_CMYK = b"Adobe\0\x64\0\0\0\0\0"


class Segment(NamedTuple):
    marker: int
    body: bytes
    end: int


def segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body


def with_height(frame: bytes, height: int) -> bytes:
    return frame[:1] + height.to_bytes(2) + frame[3:]


def segments_in(data: bytes) -> Iterator[Segment]:
    """Those of the first picture. The last is its end marker, if it has one."""
    position = len(START)
    while found := _MARKER.search(data, position):
        marker, start = found[0][1], found.end()
        if marker == _END:
            yield Segment(marker, b"", start)
            return
        position = start + int.from_bytes(data[start : start + 2])
        yield Segment(marker, data[start + 2 : position], position)


def read(file: PictureFile) -> Picture:
    data = file.read()
    segments = list(segments_in(data))

    def bodies(wanted: int, prefix: bytes = b"") -> list[bytes]:
        return [body[len(prefix) :] for marker, body, _ in segments if marker == wanted and body.startswith(prefix)]

    frame = [each for each in segments if each.marker in FRAMES][0]  # noqa: RUF015
    bits, height, width, channels = struct.unpack_from(">BHHB", frame.body)
    # A sheet feeder learns the height only when the page has gone through, and states it after the first scan.
    if lines := bodies(_NUMBER_OF_LINES):
        height = int.from_bytes(lines[0][:2])
    check_size(width, height)
    if channels not in _MODELS:
        raise unsupported(f"is a JPEG with {channels} channels")
    model = _MODELS[channels]
    # Each part of a profile starts with its number and the count. A lost part shows when the profile is parsed.
    parts = sorted(dict.fromkeys(bodies(APP2, PROFILE)), key=lambda part: part[:1])
    profile = b"".join(part[2:] for part in parts) or None
    metadata = exif.describe_block(b"".join(bodies(APP1, EXIF)), model, profile)
    resources = resources_in(b"".join(bodies(APP13, PHOTOSHOP)))
    packet, jfif = next(iter(bodies(APP1, XMP)), None), b"".join(bodies(APP0, b"JFIF\0"))
    precedence.complete(metadata, packet, None, resources, dpi=_dpi(jfif))
    if jfif[3:5] != jfif[5:7]:
        metadata.density = int.from_bytes(jfif[3:5]), int.from_bytes(jfif[5:7])
    metadata.record = record_in(*bodies(COMMENT))
    if any(map(_lists_other_views, bodies(APP2, b"MPF\0"))):
        metadata.notes += ("It holds several pictures, and only the first was used.",)
    is_unmarked_cmyk = model == "cmyk" and not bodies(APP14, b"Adobe")
    stop = _end_of(_last_scan(frame, segments), data)
    coded = _coded(data, segments, stop, height, segment(APP14, _PLAIN_CMYK) * is_unmarked_cmyk)

    def decoded(*, is_doubtful: bool = False) -> Iterator[Samples]:
        if bits != 8 or frame.marker not in _HUFFMAN_DCT:
            return jpeg_pixels.rare_bands(coded, bits)
        return jpeg_pixels.checked_bands(coded) if is_doubtful else jpeg_pixels.bands(coded, height)

    if segments[-1].marker != _END:
        # Some phones leave the marker out. As a rule the file is cut off, which must show before any row is used.
        deque(decoded(is_doubtful=True), 0)
    if is_unmarked_cmyk:
        metadata.notes += ("It does not say which way its CMYK values run. Check that the result is no negative.",)
        return metadata.streamed(file, map(np.invert, decoded()), height, model)
    is_reducible = bits == 8 and frame.marker in _HUFFMAN_DCT
    return metadata.streamed(
        file, decoded(), height, model, partial(jpeg_pixels.reduced, coded) if is_reducible else None
    )


def _coded(data: bytes, segments: list[Segment], stop: int, height: int, added: bytes) -> bytes:
    """What the decoder needs and no more."""
    parts = [START, added]
    for marker, body, end in segments:
        if marker == SCAN:
            return b"".join([*parts, segment(marker, body), memoryview(data)[end:stop], jpeg_pixels.END])
        if marker in FRAMES:
            parts.append(segment(marker, with_height(body, height)))
        elif marker < APP0 or marker in (APP0, APP14):
            parts.append(segment(marker, body))
    raise Refusal(DAMAGED)


def _last_scan(frame: Segment, segments: list[Segment]) -> Segment:
    """The one that gives every coefficient its last bit. A file may stop sooner, blurred, only with an end marker."""
    scans, done = [each for each in segments if each.marker == SCAN], set()
    for scan in scans:
        first, last, approximation = scan.body[-3:] if frame.marker in _PROGRESSIVE else (0, 63, 0)
        if not approximation & 0xF:
            done |= {(component, index) for component in scan.body[1:-3:2] for index in range(first, last + 1)}
        if len(done) >= 64 * frame.body[5]:
            return scan
    if segments[-1].marker != _END or frame.marker not in _PROGRESSIVE:
        raise Refusal(DAMAGED)
    return scans[-1]


def _end_of(scan: Segment, data: bytes) -> int:
    """Of its coded data, which libjpeg ends at any marker, even one that is only damage."""
    found = _AFTER_SCAN.search(data, scan.end)
    # A broken download ends in zeros, which would decode as a pattern. Sound data may end in a byte or two of them.
    stop = found.start() if found else min(len(data.rstrip(b"\0")) + 2, len(data))
    return len(data[:stop].rstrip(b"\xff")) if data[stop - 1] == 0xFF else stop


def _lists_other_views(index: bytes) -> bool:
    """Whether a multi-picture index (CIPA DC-007) is for a stereo pair or the like, not for previews or gain maps."""
    order = "<" if index.startswith(b"II") else ">"
    _, found, rest = index.partition(struct.pack(order + "HH", 0xB002, 7))
    try:
        (first_entry,) = struct.unpack_from(order + "4xI", rest)
        return bool(found) and struct.unpack_from(order + "I", index, first_entry + 16)[0] >> 16 & 0xFF == 2
    except struct.error:
        return False


def _dpi(jfif: bytes) -> Dpi | None:
    per_inch = {b"\1": 1, b"\2": 2.54}.get(jfif[2:3], 0)
    return plausible_dpi(int.from_bytes(jfif[3:5]) * per_inch, int.from_bytes(jfif[5:7]) * per_inch)
