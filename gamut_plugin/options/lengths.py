"""Lengths and page sizes. Their values are tidy text that keeps the user's unit, such as `3mm`, `A4` or `8x10in`."""

import re
import unicodedata
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ..errors import SettingError
from .kinds import Kind

MM_PER_INCH = 25.4
_PER_INCH = {"mm": MM_PER_INCH, "cm": MM_PER_INCH / 10, "m": MM_PER_INCH / 1000, "in": 1.0, "pt": 72.0}
_SPELLINGS = {
    "mm": r"mm|millimet(?:er|re)s?",
    "cm": r"cm|centimet(?:er|re)s?",
    "m": r"m|met(?:er|re)s?",
    "in": r"in|inch|inches|\"|''|[\u201c\u201d]|\u2032\u2032",
    "pt": r"pts?|points?",
}
_LENGTH = re.compile(
    r"(?:(?:(?P<whole>[0-9]{1,6})[ -])?(?P<fraction>[0-9]{1,3}/[1-9][0-9]{0,2})"
    r"|(?P<decimal>[0-9]{1,6}[.,]?|[0-9]{0,6}[.,][0-9]{1,20})) ?(?P<unit>[^0-9.,/ ][^0-9]*?)?\.?"
)

_ISO_A = 1189, 841, 594, 420, 297, 210, 148, 105, 74, 52
_ISO_B = 1414, 1000, 707, 500, 353, 250, 176, 125
NAMED_SIZES = {
    **{f"A{n}": f"{_ISO_A[n + 1]}x{_ISO_A[n]}mm" for n in range(len(_ISO_A) - 1)},
    **{f"B{n}": f"{_ISO_B[n + 1]}x{_ISO_B[n]}mm" for n in range(len(_ISO_B) - 1)},
    "A3+": "329x483mm",
    "SRA3": "320x450mm",
    "letter": "8.5x11in",
    "legal": "8.5x14in",
    "tabloid": "11x17in",
}
"""Upright."""
_NAMES = {name.lower(): name for name in NAMED_SIZES} | {"a3plus": "A3+", "supera3": "A3+", "ledger": "tabloid"}


class Length(Kind):
    metavar = "LENGTH"

    def parse(self, name: str, given: Any) -> str:
        number, unit = _read(name, _tidied(given), given, "3mm, 1cm or 0.125in")
        return _with_unit(number, unit, name, given)


class Borders(Length):
    """One length for every side, or four: the top, right, bottom and left."""

    metavar = "LENGTH|T,R,B,L"

    def parse(self, name: str, given: Any) -> str:
        text = _tidied(";".join(map(str, given)) if isinstance(given, list | tuple) else given)
        # A comma may also be a decimal point, and a space may stand before a unit.
        for separator in (r" ?; ?", r" ?, ?", r"(?<=[^0-9 ]) ?[, ] ?(?=[0-9.])|, ", " "):
            if len(parts := re.split(separator, text)) == 4:
                with suppress(SettingError):
                    return self._four([_read(name, part, given, "") for part in parts], name, given)
        number, unit = _read(name, text, given, "15mm, or 1cm,1cm,3cm,1cm for the top, right, bottom and left")
        return _with_unit(number, unit, name, given)

    @staticmethod
    def _four(lengths: list[tuple[float, str | None]], name: str, given: object) -> str:
        last_unit = lengths[-1][1]
        sides = [_with_unit(number, unit or last_unit, name, given) for number, unit in lengths]
        return sides[0] if len(set(sides)) == 1 else ",".join(sides)


class Size(Kind):
    """A word after it, as in `A4 landscape`, fixes its orientation."""

    metavar = "SIZE"

    def parse(self, name: str, given: Any) -> str:
        text = _tidied(given)
        if match := re.fullmatch(r"(.+?)[ _,-]*(portrait|landscape)", text):
            return f"{self._bare(name, match[1], given)} {match[2]}"
        return self._bare(name, text, given)

    @staticmethod
    def _bare(name: str, text: str, given: object) -> str:
        if known := _NAMES.get(re.sub(r"^(din|iso|us)|[ _,-]", "", text)):
            return known
        examples = f"8x10in or 210x297mm, or as one of {', '.join(NAMED_SIZES)}"
        if len(sides := re.split(r" ?(?:[x*\u00d7]|by) ?", text)) != 2:
            raise SettingError(f"{name} '{given}' is not understood. Write it as {examples}.")
        (width, first), (height, unit) = (_read(name, side, given, examples) for side in sides)
        if not (unit := unit or first):
            raise SettingError(f"{name} '{given}' has no unit. Add mm, cm or in, as in 210x297mm or 8x10in.")
        if not (width := width * _PER_INCH[unit] / _PER_INCH[first or unit]) or not height:
            raise SettingError(f"{name} '{given}' has a side of no length.")
        return f"{_written(width)}x{_written(height)}{unit}"


def inches(length: str | None) -> float:
    """Of a checked length. None is no length."""
    number = (length or "0mm").rstrip("cimnpt")
    return float(number) / _PER_INCH[(length or "0mm").removeprefix(number)]


def sides_in_inches(size: str) -> tuple[float, float]:
    """The width and height of a checked size. A named one is upright, unless it says otherwise."""
    bare = size.partition(" ")[0]
    width, height = NAMED_SIZES.get(bare, bare).split("x")
    sides = inches(width + height.lstrip("0123456789.")), inches(height)
    return turned(sides, orientation) if (orientation := orientation_of(size)) else sides


def orientation_of(size: str) -> str | None:
    """The word after a checked size, if it has one."""
    return size.partition(" ")[2] or None


def turned(sides: tuple[float, float], orientation: str) -> tuple[float, float]:
    return (max(sides), min(sides)) if orientation == "landscape" else (min(sides), max(sides))


def as_written(size: str | None) -> str | None:
    """A checked size, kept from turning if it is a width by a height. Files that name no orientation mean that."""
    if size is None or size in NAMED_SIZES or orientation_of(size):
        return size
    width, height = sides_in_inches(size)
    return size if width == height else f"{size} {'landscape' if width > height else 'portrait'}"


def borders_in_inches(border: str | None) -> list[float]:
    """The top, right, bottom and left of a checked border."""
    sides = [inches(side) for side in (border or "0mm").split(",")]
    return sides * (4 // len(sides))


def _with_unit(number: float, unit: str | None, name: str, given: object) -> str:
    if number and not unit:
        raise SettingError(f"{name} '{given}' has no unit. Write it as {number:g}mm or {number:g}in.")
    return _written(number) + (unit or "mm")


def _tidied(given: object) -> str:
    spaced = re.sub(r"(?<=[0-9])(?=[\u00bc-\u00be\u215b-\u215e])", " ", str(given))  # Or 8½ would become 81/2.
    return " ".join(unicodedata.normalize("NFKC", spaced).replace("\u2044", "/").lower().split())


def _read(name: str, text: str, given: object, examples: str) -> tuple[float, str | None]:
    match = _LENGTH.fullmatch(text)
    unit = match and next((key for key, words in _SPELLINGS.items() if re.fullmatch(words, match["unit"] or "")), None)
    if not match or (match["unit"] and not unit):
        raise SettingError(f"{name} '{given}' is not understood. Write it as {examples}.")
    if match["fraction"]:
        number = int(match["whole"] or 0) + float(Fraction(match["fraction"]))
    elif unit != "in" and re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", match["decimal"]):
        raise SettingError(f"{name} '{given}' can be read in two ways. Leave out the comma, or write a point.")
    else:
        number = float(match["decimal"].replace(",", "."))
    return round(number, 6), unit


def _written(number: float) -> str:
    return f"{number:.6f}".rstrip("0").rstrip(".")
