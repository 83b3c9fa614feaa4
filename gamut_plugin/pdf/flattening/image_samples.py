"""Decodes a PDF's images and their masks (ISO 32000-1, clause 8.9), and writes the simplest kinds again."""

import io
import struct
import zlib
from typing import Any

import numpy as np
import pikepdf
from pikepdf import Array, Name, Stream

from ...files.lab import from_lab
from ...picture.samples import Samples, bands, from_bits, full_scale
from ..colour_spaces import CMYK, GREY, RGB, ColourSpace
from ..marks import Mark, State
from ..matrices import UNIT_SQUARE
from ..objects import entry, items, name, number, numbers
from ..opening import PdfFile
from ..plates import PageView, screen_colours
from .source_colours import looked_up, ranges

_JPEG, _JPEG_2000, _JBIG2 = ("DCTDecode", "DCT"), "JPXDecode", "JBIG2Decode"
_BILEVEL_CODECS = "CCITTFaxDecode", "CCF", _JBIG2
_BY_CHANNELS = {1: GREY, 2: GREY, 3: RGB, 4: CMYK}


class UnreadableImage(Exception):
    """Its data is damaged, or is not what its dictionary says."""


def size_of(image: Stream) -> tuple[int, int]:
    """Its height and width."""
    return int(number(entry(image, "/Height"))), int(number(entry(image, "/Width")))


def is_bilevel(image: Stream, space: ColourSpace | None) -> bool:
    is_one_bit = entry(image, "/ImageMask") is True or entry(image, "/BitsPerComponent") == 1
    return is_one_bit and (space is None or space.channels == 1) and _codec(image) != _JPEG_2000


def colours_of(file: PdfFile, image: Stream, space: ColourSpace | None) -> tuple[Samples, ColourSpace]:
    """(height, width, channels) of 8 or 16 bits, after any Decode and palette, and the space that they are in.

    Lab becomes ProPhoto RGB, as it does in a picture file.
    """
    codes, bits = _codes(file, image, space.channels if space else None)
    space = space or _BY_CHANNELS[codes.shape[2]]
    codes, levels = codes[..., : space.channels], np.linspace(0, 1, 2**bits)[:, None]
    usual = np.array([[0.0, 2**bits - 1]]) if space.kind == "indexed" else ranges(space)
    stated = np.array(numbers(entry(image, "/Decode")))
    decode = stated.reshape(-1, 2) if stated.size == usual.size else usual
    if space.kind not in ("indexed", "lab") and np.array_equal(decode, usual):
        return from_bits(codes, bits), space
    table, places = decode[:, 0] + levels * (decode[:, 1] - decode[:, 0]), list(range(space.channels))
    if space.kind == "indexed":
        table, space, places = looked_up(space, table[:, 0]), space.painted, [0] * space.painted.channels
    is_lab = space.kind == "lab"
    samples = np.empty((*codes.shape[:2], space.channels), np.uint16 if bits > 8 or is_lab else np.uint8)
    table = table.astype(np.float32) if is_lab else np.rint(table.clip(0, 1) * full_scale(samples.dtype))
    table = table if is_lab else table.astype(samples.dtype)
    for band in bands(samples):
        found = np.dstack([table[:, channel][codes[band, :, place]] for channel, place in enumerate(places)])
        samples[band] = from_lab(found, is_signed=True) if is_lab else found
    return samples, space


def two_colours(image: Stream, space: ColourSpace) -> tuple[ColourSpace, Samples]:
    """Of a 1-bit image: the space and the values of its colours for 0 and for 1."""
    stated = numbers(entry(image, "/Decode"))
    values = np.array(stated if len(stated) == 2 else [0.0, 1.0])
    return (space.painted, looked_up(space, values)) if space.kind == "indexed" else (space, values[:, None])


def alpha_of(file: PdfFile, image: Stream) -> Samples:
    """Of an image that has a soft mask."""
    if not isinstance(mask := entry(image, "/SMask"), Stream):
        raise UnreadableImage
    return colours_of(file, mask, GREY)[0][..., 0]


def hard_mask(file: PdfFile, image: Stream, space: ColourSpace | None) -> Stream | None:
    """As a stencil, for an image whose every pixel is either opaque or clear. None if all are opaque."""
    stated = entry(image, "/Mask")
    if "/SMask" in image:
        is_clear = alpha_of(file, image) == 0
    elif isinstance(stated, Stream):
        return copied_bits(file, stated, as_stencil=True)
    elif space and len(keys := numbers(stated)) == 2 * space.channels:
        codes = _codes(file, image, space.channels)[0][..., : space.channels]
        is_clear = ((codes >= np.array(keys[::2])) & (codes <= np.array(keys[1::2]))).all(2)
    else:
        return None
    return _packed(file, is_clear, ImageMask=True) if is_clear.any() else None


def copied_bits(file: PdfFile, image: Stream, *, as_stencil: bool) -> Stream:
    """A 1-bit image with nothing but its data, in a form that PDF 1.3 has. Only a stencil keeps its Decode."""
    if _codec(image) == _JBIG2 or not is_bilevel(image, None):
        codes, bits = _codes(file, image, 1)
        copy = _packed(file, codes[..., 0] >= 2 ** (bits - 1))
    else:
        copy = _stream_like(file, image, image.read_raw_bytes(), BitsPerComponent=1)
        for key in ("/Filter", "/DecodeParms"):
            if key in image:
                copy[key] = image[key]
    if as_stencil:
        copy.ImageMask = True
        if numbers(entry(image, "/Decode"))[:1] == [1]:
            copy.Decode = Array([1, 0])
    return copy


def with_samples(file: PdfFile, image: Stream, space: ColourSpace | None, samples: Samples) -> Stream:
    """An image that has other samples, and the same transparency."""
    height, width, _ = samples.shape
    data = samples.astype(samples.dtype.newbyteorder(">"), copy=False).tobytes()
    copy = _stream_like(file, image, data, BitsPerComponent=8 * samples.itemsize)
    copy.Width, copy.Height = width, height
    if "/SMask" in image:
        copy.SMask = image.SMask
    elif mask := hard_mask(file, image, space):
        copy.Mask = mask
    return copy


def _stream_like(file: PdfFile, image: Stream, data: bytes, **keys: Any) -> Stream:
    height, width = size_of(image)
    return file.pdf.make_stream(data, Type=Name.XObject, Subtype=Name.Image, Width=width, Height=height, **keys)


def _packed(file: PdfFile, bits: Samples, **keys: Any) -> Stream:
    data = zlib.compress(np.packbits(bits, axis=1).tobytes())
    size = {"Width": bits.shape[1], "Height": len(bits), "BitsPerComponent": 1}
    return file.pdf.make_stream(data, Type=Name.XObject, Subtype=Name.Image, Filter=Name.FlateDecode, **size, **keys)


def _codec(image: Stream) -> str:
    return name([None, *items(entry(image, "/Filter"))][-1])


def _codes(file: PdfFile, image: Stream, channels: int | None) -> tuple[Samples, int]:
    """The stored numbers as (height, width, channels), and how many bits each has."""
    codec, (height, width) = _codec(image), size_of(image)
    try:
        if codec in _JPEG or codec == _JPEG_2000:
            decode = _jpeg_2000 if codec == _JPEG_2000 else _jpeg
            codes, bits = decode(_before_codec(file, image), 4 * height * width + 2**20)
            codes = codes.reshape(*codes.shape[:2], -1)
            if not (channels or 1) <= codes.shape[2] <= (channels or 3) + 1:
                raise UnreadableImage
            return codes, bits
        if codec in _BILEVEL_CODECS:
            return _drawn_bits(file, image), 1
        bits = 1 if entry(image, "/ImageMask") is True else int(number(entry(image, "/BitsPerComponent")))
        if bits not in (1, 2, 4, 8, 16) or channels is None or min(height, width) < 1:
            raise UnreadableImage
        data: Any = image.get_stream_buffer(pikepdf.StreamDecodeLevel.specialized)
        return _unpacked(np.frombuffer(data, np.uint8), (height, width, channels), bits), bits
    except (pikepdf.PdfError, pikepdf.DataDecodingError, OSError, RuntimeError, ValueError, struct.error) as error:
        raise UnreadableImage from error


def _unpacked(data: Samples, shape: tuple[int, int, int], bits: int) -> Samples:
    height, count = shape[0], shape[1] * shape[2]
    rows = data[: height * -(-count * bits // 8)].reshape(height, -(-count * bits // 8))
    if bits >= 8:
        return (rows if bits == 8 else rows.view(">u2").astype(np.uint16)).reshape(shape)
    shifts = np.arange(8 - bits, -1, -bits, dtype=np.uint8)
    return ((rows[..., None] >> shifts) & np.uint8(2**bits - 1)).reshape(height, -1)[:, :count].reshape(shape)


def _before_codec(file: PdfFile, image: Stream) -> bytes:
    if not (filters := items(entry(image, "/Filter"))[:-1]):
        return image.read_raw_bytes()
    outer = file.pdf.make_stream(image.read_raw_bytes(), Filter=filters)
    if len(parameters := items(entry(image, "/DecodeParms"))) > len(filters):
        outer.DecodeParms = Array(parameters[:-1])
    data = outer.read_bytes(pikepdf.StreamDecodeLevel.specialized)
    outer.write(b"")
    return data


def _jpeg(data: bytes, most_pixels: int) -> tuple[Samples, int]:
    import imagecodecs
    from PIL import JpegImagePlugin

    try:
        header = JpegImagePlugin.JpegImageFile(io.BytesIO(data))
    except SyntaxError as error:
        raise UnreadableImage from error
    if header.width * header.height > most_pixels or b"\xff\xd9" not in data[len(data) // 2 :]:
        raise UnreadableImage
    return imagecodecs.jpeg8_decode(data, outcolorspace="CMYK" if header.mode == "CMYK" else None), 8


def _jpeg_2000(data: bytes, most_pixels: int) -> tuple[Samples, int]:
    import imagecodecs

    size = data.index(b"\xff\x4f\xff\x51")  # The code stream's SIZ segment (ITU-T T.800, clause A.5.1).
    right, bottom, left, top, channels, depth = struct.unpack_from(">4I16xHB", data, size + 8)
    if (right - left) * (bottom - top) > most_pixels or channels > 5 or depth > 15:
        raise UnreadableImage
    codes = imagecodecs.jpeg2k_decode(data)
    return codes, depth + 1 if codes.itemsize == depth // 8 + 1 else 8 * codes.itemsize


def _drawn_bits(file: PdfFile, image: Stream) -> Samples:
    """pdfium has the decoders for fax and JBIG2."""
    plain = _stream_like(file, image, image.read_raw_bytes(), BitsPerComponent=1, Filter=image.Filter)
    if "/DecodeParms" in image:
        plain.DecodeParms = image.DecodeParms
    height, width = size_of(image)
    mark = Mark("image", State((width, 0, 0, height, 0, 0)), UNIT_SQUARE, source=plain, space=GREY)
    with screen_colours(file, [mark], PageView((0, 0, width, height), (height, width), is_smooth=False)) as drawn:
        codes = np.empty((height, width, 1), np.uint8)
        for band in bands(codes):
            codes[band] = drawn[slice(band.start, min(band.stop, height)), slice(0, width)][..., :1] >> 7
    return codes
