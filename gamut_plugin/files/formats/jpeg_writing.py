"""Writes a JPEG. Bands are coded on every core, each as a picture of its own, and joined by restart markers."""

import struct
from collections.abc import Iterable, Iterator
from itertools import count
from typing import BinaryIO

import imagecodecs
import numpy as np
from numpy.typing import NDArray

from ...colour.icc import Model
from ...picture.paths_and_spots import Resource
from ...picture.picture import Picture
from ...picture.samples import Samples, most_levels, printed_in_8_bits, regrouped
from ...runtime.kernels import in_order, kernel
from ..header import record_comment
from ..metadata import embedding, iptc, photoshop, tiff_directories, xmp
from ..refusals import Refusal
from . import jpeg
from .jpeg import segment
from .jpeg_pixels import END

QUALITY = 97

_LONGEST_SIDE = 65500
_PROFILE_PART = 65519
_LARGEST_PROFILE = 255 * _PROFILE_PART
_LONGEST_PART = 65500
"""Of a segment, after its name."""
_TRIES = 5
_MOST_ROUNDING = 72
"""In levels of total ink. No ink of a pixel moves by more than 18 at `QUALITY`: half the norm of the quantisation
table, and the rounding of the transforms."""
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
    notes = list(embedding.left_out(picture, "A JPEG", holds_paths=True))
    file.write(jpeg.START + b"".join(_headers(picture, notes)))

    def code(band: Samples) -> bytes:
        flat = printed_in_8_bits(band, picture)
        if picture.ink_limit:
            flat = _decoding_within(flat, most_levels(picture.ink_limit / 100, 255))
        return _coded(flat, picture.model)

    for number, coded in enumerate(in_order(code, regrouped(strips, down * _BLOCK))):
        tables, scan_header, scan = _parts(coded, height)
        if number:
            file.write(bytes([0xFF, 0xD0 + (number - 1) % 8]))
        else:
            file.write(tables + segment(jpeg.RESTART_INTERVAL, (across * down).to_bytes(2)) + scan_header)
        file.write(scan)
    file.write(END)
    if picture.pixels.dtype.itemsize > 1:
        notes.append("JPEG holds 8 bits a channel, so the 16 were rounded. TIFF keeps them.")
    if picture.alpha is not None:
        notes.append("JPEG has no transparency, so the picture was put on white. A TIFF can keep it.")
    return tuple(notes)


def _decoding_within(inks: Samples, limit: int) -> Samples:
    """Blocks that would decode to more than the limit give up a little coloured ink, until none does.

    Each block is coded on its own, so only those near the limit are tried. It may change `inks`.
    """
    rows, columns = np.nonzero(_most_ink_by_block(inks) > limit - _MOST_ROUNDING)
    if not len(rows):
        return inks
    height, width, _ = inks.shape
    padding = (0, -height % _BLOCK), (0, -width % _BLOCK), (0, 0)
    padded = np.pad(inks, padding, "edge") if np.any(padding) else inks  # As libjpeg pads them.
    grid = padded.reshape(len(padded) // _BLOCK, _BLOCK, -1, _BLOCK, 4).swapaxes(1, 2)
    for tries in count():
        blocks = grid[rows, columns]
        parts = (blocks[start : start + _BAND_BLOCKS] for start in range(0, len(blocks), _BAND_BLOCKS))
        excess = np.concatenate([*map(_most_ink_once_decoded, parts)]) - limit
        if not (is_over := excess > 0).any():
            break
        rows, columns, blocks = rows[is_over], columns[is_over], blocks[is_over]
        # An even step moves only the block's mean, so that its rounding stays much as it was.
        step = (-(-excess[is_over] // 3)).clip(0, 255).astype(np.uint8)
        # Black gives way too if the others have none left to give.
        giving = np.tile(np.array([1, 1, 1, tries >= _TRIES], np.uint8), _BLOCK**2).reshape(_BLOCK, _BLOCK, 4)
        grid[rows, columns] = blocks - np.minimum(blocks, step[:, None, None, None] * giving)
    return padded[:height, :width]


def _most_ink_once_decoded(blocks: Samples) -> NDArray[np.int32]:
    """They are coded side by side, because libjpeg spends more on each row of a narrow picture than on its pixels."""
    coded = _coded(blocks.swapaxes(0, 1).reshape(_BLOCK, -1, 4), "cmyk")
    return _most_ink_by_block(~imagecodecs.jpeg8_decode(coded)).ravel()


def _most_ink_by_block(inks: Samples) -> NDArray[np.int32]:
    most = np.zeros((-(-inks.shape[0] // _BLOCK), -(-inks.shape[1] // _BLOCK)), np.int32)
    _find_most_ink(np.require(inks, None, ["C", "W"]).view(np.uint32)[..., 0], most)
    return most


@kernel
def _find_most_ink(pixels: NDArray[np.uint32], most: NDArray[np.int32]) -> None:
    """A pixel's four inks come as one number, because that lets the sum run on vectors."""
    by_column = np.zeros(most.shape[1] * _BLOCK, np.int32)
    for row in range(len(most)):
        by_column[:] = 0
        for y in range(row * _BLOCK, min((row + 1) * _BLOCK, len(pixels))):
            for x in range(pixels.shape[1]):
                pairs = (pixels[y, x] & 0x00FF00FF) + (pixels[y, x] >> 8 & 0x00FF00FF)
                by_column[x] = max(by_column[x], np.int32((pairs & 0xFFFF) + (pairs >> 16)))
        for x in range(len(by_column)):
            most[row, x // _BLOCK] = max(most[row, x // _BLOCK], by_column[x])


def _coded(flat: Samples, model: Model) -> bytes:
    """With the standard's Huffman tables, which are then the same for every band."""
    given, stored = _SPACES[model]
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


def _headers(picture: Picture, notes: list[str]) -> Iterator[bytes]:
    """It adds to `notes`."""
    if picture.model != "cmyk":  # JFIF allows only grey and YCbCr.
        is_stated = picture.dpi is not None and max(picture.dpi) <= 0xFFFF
        density = map(round, picture.dpi if picture.dpi and is_stated else (1, 1))
        yield segment(jpeg.APP0, b"JFIF\0\1\1" + struct.pack(">BHH2x", is_stated, *density))
    if tags := embedding.exif_of(picture, is_jpeg=True):
        yield segment(jpeg.APP1, jpeg.EXIF + tiff_directories.packed(tags))
    properties = sorted(embedding.properties_of(picture).values(), key=lambda each: len(xmp.packet_of([each])))
    while len(packet := xmp.packet_of(properties)) > _LONGEST_PART:
        notes.append(f"Its {properties.pop().tag} is too long for a JPEG's XMP, and was left out there. TIFF keeps it.")
    if packet:
        yield segment(jpeg.APP1, jpeg.XMP + packet)
    datasets = iptc.block_of(embedding.properties_of(picture))
    # Scribus looks for the resolution only here and in JFIF, which a CMYK JPEG cannot have.
    resolution = [photoshop.stating_resolution(picture.dpi)] if picture.dpi else []
    resources = photoshop.block_of(
        [*resolution, *[Resource(photoshop.IPTC, datasets)] * bool(datasets), *picture.paths]
    )
    for start in range(0, len(resources), _LONGEST_PART):
        yield segment(jpeg.APP13, jpeg.PHOTOSHOP + resources[start : start + _LONGEST_PART])
    profile = picture.profile or b""
    starts = range(0, len(profile), _PROFILE_PART)
    for number, start in enumerate(starts, 1):
        yield segment(jpeg.APP2, jpeg.PROFILE + bytes([number, len(starts)]) + profile[start : start + _PROFILE_PART])
    if comment := record_comment(picture):
        yield segment(jpeg.COMMENT, comment.encode())
