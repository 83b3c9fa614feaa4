"""A TIFF page's samples as they are stored, in bands of (rows, width, samples), but with YCbCr made RGB."""

import math
from collections.abc import Callable, Iterator
from itertools import product

import imagecodecs
import numpy as np
import tifffile
from tifffile import COMPRESSION, FILLORDER, PHOTOMETRIC, PLANARCONFIG, PREDICTOR, SAMPLEFORMAT, TiffPage

from ...picture.samples import Samples
from ...picture.windows import strips
from ...runtime.kernels import stream
from ..picture_file import PictureFile
from ..refusals import DAMAGED, Refusal
from ..stored_rows import StoredRows
from . import lzw

_BAND_PIXELS = 2**18
_LZW_START = 0x80
"""The first byte of a clear code. Files from before TIFF 6.0 have their bits the other way round."""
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
    decode = _decoder(page, wide, samples)

    def band(rows: slice) -> Samples:
        found = np.empty((min(rows.stop * tall, height) - rows.start * tall, width, planes, samples), page.dtype)
        for plane, row, column in product(range(planes), range(rows.start, rows.stop), range(across)):
            index = (plane * down + row) * across + column
            padded = np.empty(page.databytecounts[index] + lzw.PADDING, np.uint8)
            file.fill(padded[: -lzw.PADDING], page.dataoffsets[index])
            place = found[(row - rows.start) * tall :, column * wide :, plane][:tall, :wide]
            place[:] = decode(padded, index, len(place))[: len(place), : place.shape[1]]
        return found.reshape(len(found), width, -1)

    return stream(band, down, max(1, _BAND_PIXELS // (tall * width)))


def _decoder(page: TiffPage, width: int, samples: int) -> Callable[[Samples, int, int], Samples]:
    """Takes a strip or a tile with `lzw.PADDING` after it, its index, and how many of its rows are needed."""
    decode, tables, header = page.decode, page.jpegtables, page.jpegheader
    is_usual_lzw = (
        page.compression == COMPRESSION.LZW
        and (page.sampleformat, page.fillorder) == (SAMPLEFORMAT.UINT, FILLORDER.MSB2LSB)
        and page.bitspersample in (8, 16)
        and page.predictor in (PREDICTOR.NONE, PREDICTOR.HORIZONTAL)
    )

    def decoded(padded: Samples, index: int, rows: int) -> Samples:
        if not is_usual_lzw or padded[0] != _LZW_START:
            piece = decode(padded[: -lzw.PADDING].tobytes(), index, jpegtables=tables, jpegheader=header)[0]
            assert piece is not None
            return piece[0]
        stored = np.dtype(f"{page.parent.byteorder}u{page.bitspersample // 8}")
        values = lzw.unpacked(padded, rows * width * samples * stored.itemsize).view(stored)
        values = values.astype(stored.newbyteorder("="), copy=False).reshape(rows, width, samples)
        return values if page.predictor == PREDICTOR.NONE else imagecodecs.delta_decode(values, axis=1, out=values)

    return decoded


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
