"""How much a PDF may hold. Each limit is far above what real files need."""

import base64
import binascii
import zlib
from typing import Any

from pikepdf import Array, Dictionary, Stream

from ..files.refusals import Refusal, check_size
from .objects import entry, items, name, number

MOST_PAGES = 10_000
MOST_NESTING = 64
"""Of forms, patterns and soft masks within each other."""
MOST_SAVED_STATES = 4096
MOST_STEPS = 20_000_000
"""Drawing operators on one page, where a form counts each time that it is used."""
MOST_STREAM_BYTES = 256 * 2**20
"""Of one stream once it is inflated. An image may be as large as its width and height need."""

_BEST_RATIO = 2000
"""No one filter packs better: Flate reaches 1032 to 1, and LZW about 1400."""
_CHUNK = 2**22
_BACK_LINKS = {"/Parent", "/P", "/Dest", "/A", "/AA", "/B", "/PieceInfo", "/Thumb", "/Metadata", "/Popup", "/FS"}


def too_deep() -> Refusal:
    return Refusal(f"has drawings nested over {MOST_NESTING} deep, or one that contains itself. Export it again.")


def too_many_steps() -> Refusal:
    return Refusal(f"has a page of over {MOST_STEPS // 10**6} million drawing steps. Export that page as a picture.")


def check_streams(root: Any, seen: set[tuple[int, int]]) -> None:
    """Refuses a page that leads to a stream which inflates past its limit. `seen` spares those checked before."""
    waiting = [root]
    while waiting:
        thing = waiting.pop()
        if not isinstance(thing, Array | Dictionary | Stream) or thing.objgen in seen:
            continue
        if thing.is_indirect:
            seen.add(thing.objgen)
        if isinstance(thing, Stream):
            check_stream(thing)
        if isinstance(thing, Array):
            waiting.extend(thing)
        else:
            waiting.extend(value for key, value in thing.items() if key not in _BACK_LINKS)


def check_stream(stream: Stream) -> None:
    most = MOST_STREAM_BYTES
    if name(entry(stream, "/Subtype")) == "Image":
        width, height = (max(int(number(entry(stream, side))), 1) for side in ("/Width", "/Height"))
        check_size(width, height)
        most = max(most // 4, (10 * width + 1) * height)  # Five inks of 16 bits, and a predictor's byte.
    filters = [name(each) for each in items(entry(stream, "/Filter"))]
    data = stream.read_raw_bytes() if filters else b""
    if len(data) * _BEST_RATIO ** min(len(filters), 4) > most and _inflates_past(data, filters, most):
        raise Refusal(f"has a part that inflates to over {most // 2**20} MB, more than it can need. Export it again.")


def _inflates_past(data: bytes, filters: list[str], most: int) -> bool:
    """Damaged data is left for its reader to report."""
    try:
        for place, each in enumerate(filters, 1):
            if each in ("FlateDecode", "Fl"):
                size, data = _inflated(data, most, keep=place < len(filters))
            elif each in ("LZWDecode", "LZW"):
                from imagecodecs import lzw_decode

                size = len(data := bytes(lzw_decode(data, out=min(most + 1, len(data) * _BEST_RATIO))))
            elif each in ("RunLengthDecode", "RL"):
                from imagecodecs import packbits_decode

                size = len(data := bytes(packbits_decode(data))) if len(data) * 64 <= 4 * most else most + 1
            elif each in ("ASCII85Decode", "A85"):
                size = len(data := base64.a85decode(data.partition(b"~")[0]))
            elif each in ("ASCIIHexDecode", "AHx"):
                size = len(data := binascii.unhexlify(b"".join(data.partition(b">")[0].split())))
            else:
                return False  # An image's codec, which the image's size bounds.
            if size > most:
                return True
    except (zlib.error, ValueError, RuntimeError):
        pass
    return False


def _inflated(data: bytes, most: int, *, keep: bool) -> tuple[int, bytes]:
    """It stops soon after `most` bytes."""
    inflater, size, parts = zlib.decompressobj(), 0, []
    for start in range(0, len(data), _CHUNK):
        rest = data[start : start + _CHUNK]
        while rest and size <= most and not inflater.eof:
            part = inflater.decompress(rest, _CHUNK)
            size, rest = size + len(part), inflater.unconsumed_tail
            if keep:
                parts.append(part)
    return size, b"".join(parts)
