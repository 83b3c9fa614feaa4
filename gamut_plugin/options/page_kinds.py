"""The kinds of value that only the page's options take: an anchor, and a choice of pages."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from ..errors import SettingError
from .kinds import Kind

ANCHORS = {"centre": (50, 50), "top": (50, 0), "bottom": (50, 100), "left": (0, 50), "right": (100, 50)}
"""Across and down, in per cent of the picture."""
_ANCHOR_ALIASES = {"center": "centre", "middle": "centre"}
_PERCENT = r"([0-9]{1,3}(?:\.[0-9]{0,20})?|\.[0-9]{1,20}) ?%?"
_RANGE = re.compile(r"([0-9]{1,7})?(-)?([0-9]{1,7})?")


class Anchor(Kind):
    metavar = "WHERE"
    allowed = f"{', '.join(ANCHORS)}, auto, or X,Y in per cent"

    def parse(self, name: str, given: Any) -> str:
        text = _as_text(given)
        if (word := _ANCHOR_ALIASES.get(text, text)) in (*ANCHORS, "auto"):
            return word
        match = re.fullmatch(f"{_PERCENT} ?[,; ] ?{_PERCENT}", text)
        if not match or max(float(match[1]), float(match[2])) > 100:
            raise SettingError(f"{name} must be {self.allowed} from the top left, such as 50,30, not '{given}'.")
        return f"{round(float(match[1]), 3):g},{round(float(match[2]), 3):g}"


def anchor_point(anchor: str | None) -> tuple[float, float]:
    """Of a checked anchor, in shares of the width and height. `auto` needs the pixels, and without them is central."""
    if anchor is None or anchor == "auto":
        anchor = "centre"
    across, down = ANCHORS.get(anchor) or map(float, anchor.split(","))
    return across / 100, down / 100


class PageRanges(Kind):
    """Pages counted from 1, such as `2-5,8,11-`."""

    metavar = "RANGE"

    def parse(self, name: str, given: Any) -> str:
        text = re.sub(r" ?(?:[-\u2010-\u2015\u2212]|\.\.|to) ?", "-", _as_text(given))
        ranges = []
        for part in re.split(r"[,; ]+", re.sub(r"-(end|last)\b", "-", text).strip(",; ")):
            if not (match := _RANGE.fullmatch(part)) or not (match[1] or match[3]) or (match[3] and not match[2]):
                raise SettingError(f"{name} '{given}' is not understood. Write it as 3, 2-5 or 1,4,7-.")
            first, last = int(match[1] or 1), int(match[3]) if match[3] else None
            if first == 0:
                raise SettingError(f"{name} '{given}' names page 0, and the first page is 1.")
            if last is not None and last < first:
                raise SettingError(f"{name} '{given}' runs backwards. Write {last}-{first}.")
            ranges.append(f"{first}-{last or ''}" if match[2] else str(first))
        return ",".join(ranges)


def page_numbers(ranges: str | None, count: int) -> list[int]:
    """The pages that checked ranges choose among `count`, each once and in the document's order. None is all."""
    chosen: set[int] = set()
    for part in (ranges or "1-").split(","):
        start, dash, end = part.partition("-")
        first, last = int(start), int(end or (count if dash else start))
        if (highest := max(first, last)) > count:
            there_are = "there is only one page" if count == 1 else f"there are only {count} pages"
            raise SettingError(f"--pages {ranges} asks for page {highest}, and {there_are}.")
        chosen.update(range(first, last + 1))
    return sorted(chosen)


def _as_text(given: object) -> str:
    """Python's callers may give numbers in a sequence."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        given = ",".join(map(str, given))
    return " ".join(unicodedata.normalize("NFKC", str(given)).lower().split())
