"""Packs TIFF's directories of tags, which are also EXIF's. tifffile cannot write one directory below another."""

import struct
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

BYTE, ASCII, SHORT, LONG, RATIONAL, UNDEFINED, SIGNED_RATIONAL, LONG8 = 1, 2, 3, 4, 5, 7, 10, 16

_CODES = {BYTE: "B", SHORT: "H", LONG: "I", RATIONAL: "I", SIGNED_RATIONAL: "i", LONG8: "Q"}


class Entry(NamedTuple):
    """A tag's values, packed little-endian."""

    type: int
    length: int
    data: bytes


Directory = Mapping[int, "Entry | Directory"]


def entry(type_: int, values: str | bytes | Iterable[Any]) -> Entry:
    """Text is written as UTF-8, which readers expect."""
    if isinstance(values, str):
        values = values.encode() + b"\0"
    if isinstance(values, bytes):
        return Entry(type_, len(values), values)
    given: list[Any] = list(values)
    numbers = given
    if type_ in (RATIONAL, SIGNED_RATIONAL):
        ratios = (Fraction(value).limit_denominator(2**31 // (abs(int(value)) + 2)) for value in given)
        numbers = [part for ratio in ratios for part in ratio.as_integer_ratio()]
    return Entry(type_, len(given), struct.pack(f"<{len(numbers)}{_CODES[type_]}", *map(int, numbers)))


def packed(directory: Directory, *, is_big: bool = False) -> bytes:
    """With TIFF's header before it. Its length does not depend on the values of its numbers."""
    header = b"II+\0\x08\0\0\0" + (16).to_bytes(8, "little") if is_big else b"II*\0\x08\0\0\0"
    return header + _packed(directory, len(header), is_big)


def _packed(directory: Directory, start: int, is_big: bool) -> bytes:
    size = 8 if is_big else 4
    table, values = len(directory).to_bytes(8 if is_big else 2, "little"), b""
    start += len(table) + len(directory) * (4 + 2 * size) + size
    for code, tag in sorted(directory.items()):
        here = (start + len(values)).to_bytes(size, "little")
        if not isinstance(tag, Entry):
            values += _packed(tag, start + len(values), is_big)
            tag = Entry(LONG8 if is_big else LONG, 1, here)
        elif len(tag.data) > size:
            values += tag.data + bytes(len(tag.data) % 2)
        inline = tag.data.ljust(size, b"\0") if len(tag.data) <= size else here
        table += struct.pack("<HH", code, tag.type) + tag.length.to_bytes(size, "little") + inline
    return table + bytes(size) + values
