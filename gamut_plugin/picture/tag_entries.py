"""The values of EXIF and TIFF tags, packed as they are stored."""

import struct
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

BYTE, ASCII, SHORT, LONG, RATIONAL, UNDEFINED, SIGNED_RATIONAL, LONG8 = 1, 2, 3, 4, 5, 7, 10, 16

_CODES = {BYTE: "B", SHORT: "H", LONG: "I", RATIONAL: "I", SIGNED_RATIONAL: "i", LONG8: "Q"}


class Entry(NamedTuple):
    """A tag's values, packed little-endian."""

    type: int
    length: int
    data: bytes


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
