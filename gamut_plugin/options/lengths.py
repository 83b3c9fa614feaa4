"""Lengths and page sizes. Their values are tidy text that keeps the user's unit, such as `3mm`, `A4` or `8x10in`."""

import re
import unicodedata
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
"""Upright. A page of a named size turns to suit its picture."""
_NAMES = {name.lower(): name for name in NAMED_SIZES} | {"a3plus": "A3+", "supera3": "A3+", "ledger": "tabloid"}


class Length(Kind):
    metavar = "LENGTH"

    def parse(self, name: str, given: Any) -> str:
        number, unit = _read(name, _tidied(given), given, "3mm, 1cm or 0.125in")
        if number and not unit:
            raise SettingError(f"{name} '{given}' has no unit. Write it as {number:g}mm or {number:g}in.")
        return _written(number) + (unit or "mm")


class Size(Kind):
    metavar = "SIZE"

    def parse(self, name: str, given: Any) -> str:
        text = _tidied(given)
        word = re.sub(r"^(din|iso|us)|[ _,-]", "", text)
        if known := _NAMES.get(re.sub("(portrait|landscape)$", "", word)):
            upright = NAMED_SIZES[known]
            if word.endswith("landscape"):
                return re.sub(r"([0-9.]+)x([0-9.]+)", r"\2x\1", upright)
            return upright if word.endswith("portrait") else known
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
    """The width and height of a checked size. A named one is upright."""
    width, height = NAMED_SIZES.get(size, size).split("x")
    return inches(width + height.lstrip("0123456789.")), inches(height)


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
