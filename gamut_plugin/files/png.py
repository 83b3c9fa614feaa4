"""PNG. libpng codes the pixels. Its binding passes no other chunks, so they are handled here."""

import struct
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import BinaryIO

import imagecodecs

from ..colour.icc import LARGEST_PROFILE, Model
from . import captions, exif
from .colour_codes import UNKNOWN_COLOURS, cicp_profile, gamma_profile, srgb_profile
from .metadata import METRES_PER_INCH, Dpi, clean_text, plausible_dpi, record_comment, record_in
from .picture import Picture
from .refusals import ANIMATION, DAMAGED, Refusal, check_size
from .samples import Samples, joined, to_depth

SIGNATURE = b"\x89PNG\r\n\x1a\n"

_HEADER_END = len(SIGNATURE) + 25
_HAS_COLOUR = 2
_PER_METRE = 1
_USED = (b"IHDR", b"tRNS", b"cICP", b"iCCP", b"sRGB", b"gAMA", b"cHRM", b"pHYs", b"eXIf", b"acTL")
_TEXTS = (b"tEXt", b"zTXt", b"iTXt")
_KEYWORDS = (b"Author", b"Copyright", b"Comment")
_XMP = b"XML:com.adobe.xmp"
_LONGEST_TEXT = 2**20


def read(file: BinaryIO) -> Picture:
    data = file.read()
    chunks, texts = _gather(data)
    width, height, _, colour_type = struct.unpack_from(">IIBB", chunks[b"IHDR"])
    check_size(width, height)
    model: Model = "rgb" if colour_type & _HAS_COLOUR else "grey"
    profile, notes = _profile(chunks, model)
    metadata = exif.describe_block(chunks.get(b"eXIf"), model, profile)
    metadata.notes += notes
    if b"acTL" in chunks:
        metadata.notes += (ANIMATION,)
    metadata.dpi = _dpi(chunks.get(b"pHYs")) or metadata.dpi
    metadata.author = texts.get(b"Author") or metadata.author
    metadata.copyright = texts.get(b"Copyright") or metadata.copyright
    captions.complete(metadata, texts.get(_XMP))
    metadata.record = record_in(texts.get(b"Comment"))
    # libpng expands palettes and low depths, and turns a colour key into alpha.
    samples = imagecodecs.png_decode(data)
    if chunks.get(b"cICP", b"")[3:] == b"\0":
        _stretch_video_range(samples[..., : 3 if model == "rgb" else 1] if samples.ndim == 3 else samples)
    return metadata.picture(samples, model)


def _walk(data: bytes) -> Iterator[tuple[bytes, memoryview, int]]:
    """Each chunk's kind, body and checksum. Raises `struct.error` if the file ends early."""
    start, kind = len(SIGNATURE), b""
    while kind != b"IEND":
        length, kind = struct.unpack_from(">I4s", data, start)
        end = start + 8 + length
        yield kind, memoryview(data)[start + 8 : end], struct.unpack_from(">I", data, end)[0]
        start = end + 4


def _gather(data: bytes) -> tuple[dict[bytes, bytes], dict[bytes, str | None]]:
    """The chunks that we use by kind, and the texts by keyword."""
    chunks: dict[bytes, bytes] = {}
    texts: dict[bytes, str | None] = {}
    for kind, body, checksum in _walk(data):
        if kind in _USED:
            if zlib.crc32(body, zlib.crc32(kind)) != checksum:
                raise Refusal(DAMAGED)
            chunks.setdefault(kind, bytes(body))
        elif kind in _TEXTS:
            keyword, _, rest = bytes(body).partition(b"\0")
            if keyword in (*_KEYWORDS, _XMP) and keyword not in texts:
                with suppress(zlib.error, IndexError):  # A broken caption does no harm to the picture.
                    texts[keyword] = clean_text(_text(kind, rest))
    return chunks, texts


def _text(kind: bytes, rest: bytes) -> bytes:
    if kind == b"iTXt":
        text = rest[2:].split(b"\0", 2)[2]
        return _inflate(text, _LONGEST_TEXT) if rest[0] else text
    return _inflate(rest[1:], _LONGEST_TEXT) if kind == b"zTXt" else rest


def _inflate(packed: bytes, limit: int) -> bytes:
    return zlib.decompressobj().decompress(packed, limit)


def _profile(chunks: dict[bytes, bytes], model: Model) -> tuple[bytes | None, tuple[str, ...]]:
    """By the order of rank in PNG's third edition: cICP, iCCP, sRGB, then gAMA and cHRM."""
    notes: tuple[str, ...] = ()
    if b"cICP" in chunks:
        primaries, transfer = chunks[b"cICP"][:2]
        if profile := cicp_profile(primaries, transfer, model):
            return profile, ()
        if b"iCCP" not in chunks:
            notes = (UNKNOWN_COLOURS,)
    if b"iCCP" in chunks:
        return _inflate(chunks[b"iCCP"].partition(b"\0")[2][1:], LARGEST_PROFILE), notes
    if b"sRGB" in chunks:
        return srgb_profile(model), notes
    gamma = int.from_bytes(chunks[b"gAMA"]) / 1e5 if b"gAMA" in chunks else None
    corners = [number / 1e5 for number in struct.unpack(">8I", chunks[b"cHRM"])] if b"cHRM" in chunks else None
    profile = gamma_profile(gamma, corners, model)
    return profile, (UNKNOWN_COLOURS,) if profile is None and (gamma, corners) != (None, None) else notes


def _stretch_video_range(colours: Samples) -> None:
    step = 256 ** (colours.itemsize - 1)
    colours[:] = to_depth(colours, colours.dtype, black=16 * step, white=235 * step)


def _dpi(chunk: bytes | None) -> Dpi | None:
    if chunk is None or chunk[8:] != bytes([_PER_METRE]):
        return None
    return plausible_dpi(*(count * METRES_PER_INCH for count in struct.unpack_from(">II", chunk)))


def write(picture: Picture, strips: Iterable[Samples], file: BinaryIO) -> tuple[str, ...]:
    samples = joined(strips, picture.pixels.shape[0])
    # The binding checks the strides even of axes of length 1, which numpy leaves arbitrary. This sets them.
    samples = samples.ravel().reshape(samples.shape)
    # The binding's own guess at the size is too small for narrow pictures.
    room = (samples.nbytes + len(samples)) * 9 // 8 + 4096
    # On photographs, run lengths pack about as well as a full search, in a fraction of the time.
    coded = memoryview(imagecodecs.png_encode(samples, 1, strategy=zlib.Z_RLE, out=room))
    file.write(coded[:_HEADER_END])
    if picture.profile:
        file.write(_chunk(b"iCCP", b"ICC profile\0\0" + zlib.compress(picture.profile)))
    if picture.dpi:
        across, down = (round(dpi / METRES_PER_INCH) for dpi in picture.dpi)
        file.write(_chunk(b"pHYs", struct.pack(">IIB", across, down, _PER_METRE)))
    for keyword, text in zip(_KEYWORDS, (picture.author, picture.copyright, record_comment(picture)), strict=True):
        if text:
            kind, separator = (b"tEXt", bytes(1)) if text.isascii() else (b"iTXt", bytes(5))
            file.write(_chunk(kind, keyword + separator + text.encode()))
    file.write(coded[_HEADER_END:])
    return ()


def _chunk(kind: bytes, body: bytes) -> bytes:
    return len(body).to_bytes(4) + kind + body + zlib.crc32(kind + body).to_bytes(4)
