"""What a PDF's font dictionary says: whether it is embedded, and how far its text runs (ISO 32000-1, clause 9)."""

import re
from functools import cached_property
from typing import Any

from pikepdf import Array, Name, Stream

from . import objects
from .matrices import Box, transformed, union
from .objects import entry, items, name, number, numbers

_FILES = "/FontFile", "/FontFile2", "/FontFile3"
_USUAL_GLYPH: Box = (-0.1, -0.3, 1.0, 1.0)
_LARGEST_CID = 2**16 - 1


class Font:
    """Lengths are in ems. They serve to bound text, so one that is unknown is taken generously."""

    def __init__(self, dictionary: Any) -> None:
        self.dictionary = dictionary
        self.subtype = name(entry(dictionary, "/Subtype"))
        self.name = re.sub(r"^[A-Z]{6}\+", "", name(entry(dictionary, "/BaseFont"))) or "(unnamed)"
        self.is_composite = self.subtype == "Type0"
        self.descendant = [*items(entry(dictionary, "/DescendantFonts")), None][0] if self.is_composite else dictionary
        self.descriptor = entry(self.descendant, "/FontDescriptor")
        self.is_embedded = self.subtype == "Type3" or any(isinstance(entry(self.descriptor, k), Stream) for k in _FILES)
        encoding = entry(dictionary, "/Encoding")
        self.is_vertical = self.is_composite and (name(encoding).endswith("-V") or entry(encoding, "/WMode") == 1)
        self._is_identity = name(encoding) == "Identity-H"
        self._matrix = objects.matrix(entry(dictionary, "/FontMatrix")) if self.subtype == "Type3" else None

    @cached_property
    def has_exact_widths(self) -> bool:
        return self._is_identity if self.is_composite else isinstance(entry(self.dictionary, "/Widths"), Array)

    @cached_property
    def glyph_box(self) -> Box:
        """Round any one glyph."""
        stated = objects.box(entry(self.dictionary if self._matrix else self.descriptor, "/FontBBox"))
        if stated is None or stated[1] == stated[3]:
            return (-1.0, -1.0, 2.0, 2.0) if self._matrix is None else transformed((-2e3, -2e3, 2e3, 2e3), self._matrix)
        if self._matrix:
            return transformed(stated, self._matrix)
        return union([transformed(stated, (0.001, 0, 0, 0.001, 0, 0)), _USUAL_GLYPH])

    @cached_property
    def em(self) -> float:
        """In text space. A Type 3 font may have any scale, so its glyphs' height stands for its em."""
        stated = objects.box(entry(self.dictionary, "/FontBBox")) if self._matrix else None
        return self.glyph_box[3] - self.glyph_box[1] if stated and stated[1] < stated[3] else 1.0

    @cached_property
    def differences(self) -> dict[int, Name]:
        """The names of the glyphs that its encoding lists, by their codes."""
        names, code = {}, 0
        for item in items(entry(self.dictionary, "/Encoding", "/Differences")):
            if isinstance(item, Name):
                names[code], code = item, code + 1
            elif isinstance(item, int):
                code = item
        return names

    def measure(self, text: bytes) -> tuple[float, int, int]:
        """Its width, and its numbers of glyphs and of word spaces."""
        if not self.is_composite:
            return sum(map(self._widths.__getitem__, text)), len(text), text.count(32)
        if not self._is_identity:
            return float(len(text)), len(text), 0
        widths, usual = self._cid_widths, number(entry(self.descendant, "/DW"), 1000) / 1000
        return sum(widths.get(cid, usual) for cid in self.codes(text)), len(text) // 2, 0

    def codes(self, text: bytes) -> list[int]:
        if self.is_composite:
            return [high << 8 | low for high, low in zip(text[::2], text[1::2], strict=False)]
        return list(text)

    @cached_property
    def _widths(self) -> list[float]:
        if not self.has_exact_widths:
            return [1.0] * 256
        scale = self._matrix[0] if self._matrix else 0.001
        widths = [number(entry(self.descriptor, "/MissingWidth")) * scale] * 256
        first = int(number(entry(self.dictionary, "/FirstChar")))
        for code, width in enumerate(numbers(entry(self.dictionary, "/Widths")), first):
            if 0 <= code < 256:
                widths[code] = width * scale
        return widths

    @cached_property
    def _cid_widths(self) -> dict[int, float]:
        widths: dict[int, float] = {}
        rest = iter(items(entry(self.descendant, "/W")))
        for first, second in zip(rest, rest, strict=False):
            start = max(int(number(first)), 0)
            if isinstance(second, Array):
                widths.update(enumerate((width / 1000 for width in numbers(second)), start))
            else:
                cids = range(start, min(int(number(second)), _LARGEST_CID) + 1)
                widths.update(dict.fromkeys(cids, number(next(rest, None)) / 1000))
        return widths
