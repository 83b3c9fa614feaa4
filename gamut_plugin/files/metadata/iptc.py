"""IPTC's older format, IIM, which agencies and labs still read. Its datasets are given as their twins in XMP."""

import re
import struct
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from ...picture.description import DATE, PROPERTIES, element_of, texts_of
from ..header import clean_text

_NAMES = {bytes([2, each.dataset]): name for name, each in PROPERTIES.items() if each.dataset}
_IS_UTF8, _VERSION_4 = b"\x1c\1\x5a\0\3\x1b%G", b"\x1c\2\0\0\2\0\4"
_LONGEST = {5: 64, 25: 64, 40: 256, 55: 8, 100: 3, 101: 64, 105: 256, 116: 128, 120: 2000}
"""In bytes, by dataset, as IIM 4.2 allows. The others hold 32. XMP holds the whole text."""


def properties_in(block: bytes) -> dict[str, Element]:
    found: dict[str, list[str]] = {}
    start = 0
    while block.startswith(b"\x1c", start):
        name, end = _NAMES.get(block[start + 1 : start + 3]), start + 5 + int.from_bytes(block[start + 3 : start + 5])
        if name and (text := clean_text(block[start + 5 : end])):
            text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text) if name == DATE else text
            found.setdefault(name, []).append(text)
        start = end
    return {name: element_of(name, texts) for name, texts in found.items()}


def block_of(properties: Mapping[str, Element]) -> bytes:
    """Empty if none of them has a twin."""
    block = b""
    for number, name in sorted(_NAMES.items()):
        for text in texts_of(properties.get(name))[: 1 if PROPERTIES[name].container == "Alt" else None]:
            text = text[:10].replace("-", "").ljust(8, "0") if name == DATE else text
            value = text.encode()[: _LONGEST.get(number[1], 32)].decode(errors="ignore").encode()
            block += struct.pack(">B2sH", 0x1C, number, len(value)) + value
    return block and _IS_UTF8 + _VERSION_4 + block
