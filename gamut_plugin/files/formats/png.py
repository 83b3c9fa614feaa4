"""Reads a PNG. libvips decodes the pixels, and the other chunks are handled here."""

import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress

from ...colour.icc import CHANNELS, LARGEST_PROFILE, Model
from ...picture.description import AUTHOR, CAPTION, COPYRIGHT, TITLE
from ...picture.picture import Picture
from ...picture.samples import Samples, to_depth
from ..colour_codes import UNKNOWN_COLOURS, cicp_profile, gamma_profile, srgb_profile
from ..header import METRES_PER_INCH, Dpi, clean_text, plausible_dpi, record_in
from ..metadata import exif, precedence
from ..metadata.photoshop import resources_in
from ..picture_file import PictureFile, version_of
from ..refusals import ANIMATION, DAMAGED, Refusal, check_size
from . import vips

SIGNATURE = b"\x89PNG\r\n\x1a\n"

_HAS_COLOUR = 2
PER_METRE = 1
_USED = (b"IHDR", b"tRNS", b"cICP", b"iCCP", b"sRGB", b"gAMA", b"cHRM", b"pHYs", b"eXIf", b"acTL")
_TEXTS = (b"tEXt", b"zTXt", b"iTXt")
KEYWORDS = {"Author": AUTHOR, "Copyright": COPYRIGHT, "Title": TITLE, "Description": CAPTION}
XMP = "XML:com.adobe.xmp"
_RAW = "Raw profile type "
"""ImageMagick, Exiv2 and GIMP keep other formats' blocks in texts of this name, in hexadecimal."""
_RAW_KINDS = "exif", "APP1", "iptc", "8bim", "xmp", "icc", "icm"
_BAD_CHECKSUM = {
    True: "Its profile has a wrong checksum. If the colours look wrong, name the right profile with --from.",
    False: "Its {} chunk is damaged, and was passed over. Check the result's colours, size and direction.",
}
_LONGEST_TEXT = 2**23


def read(file: PictureFile) -> Picture:
    chunks, texts, damaged = _gather(file)
    width, height, _, colour_type = struct.unpack_from(">IIBB", chunks[b"IHDR"])
    check_size(width, height)
    model: Model = "rgb" if colour_type & _HAS_COLOUR else "grey"
    profile, notes = _profile(chunks, model)
    if b"iCCP" not in chunks and b"cICP" not in chunks:
        profile = _raw(texts, "icc", "icm") or profile
    metadata = exif.describe_block(chunks.get(b"eXIf") or _raw(texts, "exif", "APP1"), model, profile)
    metadata.notes += (*notes, *(_BAD_CHECKSUM[kind == b"iCCP"].format(kind.decode()) for kind in damaged))
    if b"acTL" in chunks:
        metadata.notes += (ANIMATION,)
    datasets = _raw(texts, "iptc")
    precedence.complete(
        metadata,
        texts.get(XMP) or _raw(texts, "xmp") or None,
        datasets if datasets.startswith(b"\x1c") else None,
        resources_in(_raw(texts, "8bim") + datasets),
        dpi=_dpi(chunks.get(b"pHYs")),
        texts={name: texts.get(keyword) for keyword, name in KEYWORDS.items()},
    )
    if len(density := chunks.get(b"pHYs", b"")) >= 8:
        metadata.density = int.from_bytes(density[:4]), int.from_bytes(density[4:8])
    metadata.record = record_in(texts.get("Comment"))
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    bands = vips.png_bands(file.fileno())
    if chunks.get(b"cICP", b"")[3:] == b"\0":
        bands = (_from_video_range(band, model) for band in bands)
    return metadata.streamed(file, bands, height, model)


def _walk(file: PictureFile) -> Iterator[tuple[bytes, bytes, int]]:
    """The kind, body and checksum of each chunk that we use. Raises `struct.error` if the file ends early."""
    start, kind, size = len(SIGNATURE), b"", version_of(file)[0]
    while kind != b"IEND":
        file.seek(start)
        length, kind = struct.unpack(">I4s", file.read(8))
        if (start := start + 8 + length + 4) > size:
            raise Refusal(DAMAGED)
        if kind in _USED or kind in _TEXTS:
            yield kind, file.read(length), int.from_bytes(file.read(4))


def _gather(file: PictureFile) -> tuple[dict[bytes, bytes], dict[str, str | None], list[bytes]]:
    """The chunks that we use by kind, the texts by keyword, and the kinds that have a wrong checksum."""
    chunks: dict[bytes, bytes] = {}
    texts: dict[str, str | None] = {}
    damaged = []
    for kind, body, checksum in _walk(file):
        if kind in _USED:
            if zlib.crc32(body, zlib.crc32(kind)) != checksum:
                if kind in (b"IHDR", b"tRNS"):
                    raise Refusal(DAMAGED)
                damaged.append(kind)
            if kind not in damaged or kind == b"iCCP":  # A packed profile has a checksum of its own.
                chunks.setdefault(kind, body)
        else:
            name, _, rest = body.partition(b"\0")
            keyword = name.decode("latin-1")
            is_used = keyword in (*KEYWORDS, XMP, "Comment") or keyword.removeprefix(_RAW) in _RAW_KINDS
            if is_used and keyword not in texts:
                with suppress(zlib.error, IndexError):  # A broken caption does no harm to the picture.
                    texts[keyword] = clean_text(_text(kind, rest))
    return chunks, texts, list(dict.fromkeys(damaged))


def _raw(texts: dict[str, str | None], *kinds: str) -> bytes:
    """The first of these blocks that is there. Its text is a name, a length, and the digits."""
    for kind in kinds:
        with suppress(ValueError, IndexError):
            return bytes.fromhex((texts.get(_RAW + kind) or "").split("\n", 2)[2])
    return b""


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
        with suppress(zlib.error):
            return _inflate(chunks[b"iCCP"].partition(b"\0")[2][1:], LARGEST_PROFILE), notes
        return b"", notes  # It is refused later, unless the user names another.
    if b"sRGB" in chunks:
        return srgb_profile(model), notes
    gamma = int.from_bytes(chunks[b"gAMA"]) / 1e5 if b"gAMA" in chunks else None
    corners = [number / 1e5 for number in struct.unpack(">8I", chunks[b"cHRM"])] if b"cHRM" in chunks else None
    profile = gamma_profile(gamma, corners, model)
    return profile, (UNKNOWN_COLOURS,) if profile is None and (gamma, corners) != (None, None) else notes


def _from_video_range(band: Samples, model: Model) -> Samples:
    step, colours = 256 ** (band.itemsize - 1), band[..., : CHANNELS[model]]
    colours[:] = to_depth(colours, band.dtype, black=16 * step, white=235 * step)
    return band


def _dpi(chunk: bytes | None) -> Dpi | None:
    if chunk is None or chunk[8:] != bytes([PER_METRE]):
        return None
    return plausible_dpi(*(count * METRES_PER_INCH for count in struct.unpack_from(">II", chunk)))
