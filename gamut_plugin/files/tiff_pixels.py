"""A TIFF page's samples as they are stored, in bands of (rows, width, samples), but with YCbCr made RGB."""

import math
from collections.abc import Iterator
from itertools import product

import imagecodecs
import numpy as np
import tifffile
from tifffile import COMPRESSION, PHOTOMETRIC, PLANARCONFIG, TiffPage

from ..runtime.kernels import stream
from ..runtime.windows import strips
from .picture_file import PictureFile
from .refusals import DAMAGED, Refusal
from .samples import Samples
from .stored_rows import StoredRows

_BAND_PIXELS = 2**18
_LIBTIFF_MIRRORS = {2: (1,), 3: (0, 1), 4: (0,), 6: (1,), 7: (0, 1), 8: (0,)}


def is_plain_jpeg(page: TiffPage) -> bool:
    return page.compression == COMPRESSION.JPEG and page.planarconfig == PLANARCONFIG.CONTIG


def stored_rows(file: PictureFile, page: TiffPage) -> StoredRows | None:
    """If they lie in one run, and need no decoding."""
    if (
        page.dtype is None
        or not page.is_final
        or page.is_tiled
        or page.bitspersample != 8 * page.dtype.itemsize
        or sum(page.databytecounts) != page.nbytes
        or (page.planarconfig != PLANARCONFIG.CONTIG and page.samplesperpixel > 1)
    ):
        return None
    shape = page.imagelength, page.imagewidth, page.samplesperpixel
    return StoredRows(file, page.dataoffsets[0], shape, page.dtype.newbyteorder(page.parent.byteorder))


def bands(file: PictureFile, page: TiffPage) -> Iterator[Samples]:
    if page.photometric == PHOTOMETRIC.YCBCR and not is_plain_jpeg(page):
        return iter([_from_ycbcr(file, page)])
    if rows := stored_rows(file, page):
        return strips(rows)
    return _decoded(file, page)


def _decoded(file: PictureFile, page: TiffPage) -> Iterator[Samples]:
    """Strips and tiles are packed one by one, so they are decoded on every core."""
    planes, _, height, width, samples = page.shaped
    tall, wide = (page.tilelength, page.tilewidth) if page.is_tiled else (page.rowsperstrip, width)
    down, across = -(-height // tall), -(-width // wide)
    decode, tables, header = page.decode, page.jpegtables, page.jpegheader

    def band(rows: slice) -> Samples:
        found = np.empty((min(rows.stop * tall, height) - rows.start * tall, width, planes, samples), page.dtype)
        for plane, row, column in product(range(planes), range(rows.start, rows.stop), range(across)):
            index = (plane * down + row) * across + column
            packed = np.empty(page.databytecounts[index], np.uint8)
            file.fill(packed, page.dataoffsets[index])
            piece = decode(packed.tobytes(), index, jpegtables=tables, jpegheader=header)[0]
            assert piece is not None
            place = found[(row - rows.start) * tall :, column * wide :, plane][:tall, :wide]
            place[:] = piece[0, : place.shape[0], : place.shape[1]]
        return found.reshape(len(found), width, -1)

    return stream(band, down, max(1, _BAND_PIXELS // (tall * width)))


def _from_ycbcr(file: PictureFile, page: TiffPage) -> Samples:
    """tifffile leaves YCbCr to the JPEG decoder. libtiff knows the other kinds, with their subsampling and ranges."""
    file.seek(0)
    data = file.read()
    _check_unpacking(page, data)
    rgba = imagecodecs.tiff_decode(data, page.index, asrgb=True)
    # It mirrors as the orientation asks but never turns, so the mirroring is undone.
    return np.flip(rgba[..., :3], _LIBTIFF_MIRRORS.get(page.tags.valueof("Orientation"), ()))


def _check_unpacking(page: TiffPage, data: bytes) -> None:
    """Asked for RGB, libtiff passes over a piece of YCbCr that it cannot unpack."""
    if page.compression in (COMPRESSION.JPEG, COMPRESSION.OJPEG):
        return
    unpack = tifffile.TIFF.DECOMPRESSORS[page.compression]
    pieces = zip(page.dataoffsets, page.databytecounts, strict=True)
    size = sum(len(unpack(data[start : start + length])) for start, length in pieces)
    if size < page.imagewidth * page.imagelength * (1 + 2 / math.prod(page.subsampling or (2, 2))):
        raise Refusal(DAMAGED)
