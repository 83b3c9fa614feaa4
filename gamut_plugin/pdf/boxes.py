"""A page's boxes and rotation (ISO 32000-1, clause 14.11.2)."""

from dataclasses import dataclass
from typing import Any

from . import objects
from .matrices import Box, Matrix, area, concatenated, intersection, scaling, transformed, translation
from .objects import entry, number

_LETTER: Box = (0, 0, 612, 792)
"""What viewers take for a page that states no size."""
_TURNS: dict[int, Matrix] = {
    0: (1, 0, 0, 1, 0, 0),
    90: (0, -1, 1, 0, 0, 0),
    180: (-1, 0, 0, -1, 0, 0),
    270: (0, 1, -1, 0, 0, 0),
}


@dataclass(frozen=True)
class PageBoxes:
    """In true points, whatever the page's UserUnit, and before its rotation."""

    media: Box
    crop: Box
    """What a viewer shows."""
    bleed: Box | None = None
    trim: Box | None = None
    """The TrimBox, or failing that an ArtBox that fills most of the page."""
    rotation: int = 0
    """Clockwise: 0, 90, 180 or 270."""
    unit: float = 1.0
    """Points in one unit of the page's own coordinates."""

    @classmethod
    def of(cls, page: Any) -> "PageBoxes":
        unit = stated if (stated := number(entry(page, "/UserUnit"), 1)) > 0 else 1

        def within(key: str, outer: Box | None) -> Box | None:
            if (box := objects.box(entry(page, key))) is None:
                return None
            box = transformed(box, scaling(unit, unit))
            box = intersection(box, outer) if outer else box
            return box if area(box) > 0 else None

        media = within("/MediaBox", None) or _LETTER
        crop, trim = within("/CropBox", media) or media, within("/TrimBox", media)
        bleed = within("/BleedBox", media)
        # PDF/X lets an ArtBox stand for the trim, but elsewhere it is merely the box round the artwork.
        if trim is None and bleed and (art := within("/ArtBox", media)) and area(art) > 0.8 * area(bleed):
            trim = art
        return cls(media, crop, bleed, trim, round(number(entry(page, "/Rotate")) / 90) % 4 * 90, unit)

    @property
    def trimmed(self) -> Box:
        """The finished page."""
        return (
            intersection(self.trim, self.crop) if self.trim and area(intersection(self.trim, self.crop)) else self.crop
        )

    def upright(self, box: Box) -> Matrix:
        """Turns the page as a viewer does, and puts the lower left corner of `box` at the origin."""
        turn = _TURNS[self.rotation]
        left, bottom, _, _ = transformed(box, turn)
        return concatenated(turn, translation(-left, -bottom))

    def upright_size(self, box: Box) -> tuple[float, float]:
        return transformed(box, self.upright(box))[2:]
