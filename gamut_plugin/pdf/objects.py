"""Reads values from a PDF's objects. Viewers ignore an entry of the wrong type, and so do these functions."""

from decimal import Decimal
from typing import Any

from pikepdf import Array, Dictionary, Name, Object, Stream

from .matrices import IDENTITY, Box, Matrix

NUMBERS = int, float, Decimal
LARGEST = 1e9
"""Larger numbers are clamped, so that no product of a few of them overflows."""


def entry(holder: Any, *keys: str | Name) -> Any:
    """The value at the end of a path of keys, or None."""
    for key in keys:
        if not isinstance(holder, Dictionary | Stream):
            return None
        holder = holder.get(key)
    return holder


def items(value: Any) -> list[Any]:
    """An array's items. A lone value stands for an array of one."""
    return list(value) if isinstance(value, Array) else [] if value is None else [value]


def values(holder: Any) -> list[Any]:
    return list(holder.values()) if isinstance(holder, Dictionary) else []


def number(value: Any, default: float = 0.0) -> float:
    return max(-LARGEST, min(float(value), LARGEST)) if isinstance(value, NUMBERS) else default


def numbers(value: Any) -> list[float]:
    return [number(item) for item in value] if isinstance(value, Array) else []


def name(value: Any, default: str = "") -> str:
    """Without its slash. Bytes that are not UTF-8 are read as Latin-1."""
    if not isinstance(value, Name):
        return default
    spelt = bytes(value)[1:]
    try:
        return spelt.decode()
    except UnicodeDecodeError:
        return spelt.decode("latin-1")


def matrix(value: Any) -> Matrix:
    found = numbers(value)
    return (found[0], found[1], found[2], found[3], found[4], found[5]) if len(found) == 6 else IDENTITY


def box(value: Any) -> Box | None:
    if len(found := numbers(value)) != 4:
        return None
    return min(found[::2]), min(found[1::2]), max(found[::2]), max(found[1::2])


def identity(thing: Any) -> object:
    """A key by which to know an object again, within its own file."""
    return thing.objgen if thing.is_indirect else thing.unparse()


def spelt(*figures: float) -> bytes:
    """As operands of a content stream, which allows no exponent."""
    return b" ".join((b"%.6f" % figure).rstrip(b"0").rstrip(b".") for figure in figures)


def spelt_matrix(figures: Matrix) -> bytes:
    """A scale may be tiny, and multiplies large coordinates, so it needs more places than other numbers do."""
    return b" ".join((b"%.10f" % figure).rstrip(b"0").rstrip(b".") for figure in figures)


def matrix_array(figures: Matrix) -> Object:
    return Object.parse(b"[%s]" % spelt_matrix(figures))
