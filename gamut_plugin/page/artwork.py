"""What is to be put on a page, as far as its size goes, and whether it was drawn with a bleed."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..options.lengths import MM_PER_INCH
from ..picture.geometry import Pair, Sides

HAIR = 0.5 / MM_PER_INCH
"""Sizes that differ by less were meant to be the same, and differ only as they were rounded to pixels."""
_WIDEST_BLEED = 0.26
"""In inches: a quarter of an inch, or 6 mm, with their rounding."""
_DRAWING_DPIS = 100, 150, 200, 240, 250, 300, 350, 360, 400, 450, 500, 600, 800, 1200
"""The resolutions at which people set up a canvas."""


@dataclass(frozen=True)
class Artwork:
    """A picture, or a page of a PDF."""

    size: Pair
    """All of it, in inches."""
    bleed: Sides | None = None
    """The part of that which its file says is bleed. None if the file does not say."""
    pixels: tuple[int, int] | None = None
    """Across and down, if it is a picture."""
    folds: tuple[float, ...] = ()
    """Those of a finished cover, from the left of its trim."""

    def found_bleed(self, trim: Pair, bleeds: Iterable[Sides]) -> tuple[Sides, float] | None:
        """The first of the bleeds with which it was drawn for this trim, and the scale that brings it to that size.

        Its stated size is the best evidence. Many programs export with a wrong resolution or none, so its count of
        pixels comes next, and then its shape, where that differs from the trim's.
        """
        bleeds = [bleed for bleed in bleeds if bleed]
        for bleed in bleeds:
            if self._measures(bleed.around(trim), min(HAIR, max(bleed))):
                return bleed, 1.0
        if self._measures(trim, HAIR):
            return None
        # Another shop's template has a bleed of another width. A square could as well be a larger picture.
        other = Sides.all_round((self.size[1] - trim[1]) / 2)
        is_template = 0 < other.top <= _WIDEST_BLEED and self._measures(other.around(trim), HAIR / 2)
        has_asked_shape = any(self._misfit(bleed.around(trim)) <= HAIR for bleed in bleeds)
        if bleeds and is_template and not has_asked_shape and self._misfit(trim) > HAIR:
            return other, 1.0
        for bleed in bleeds:
            full = bleed.around(trim)
            misfit, pixel = self._misfit(full), max(full) / max(self.pixels) if self.pixels else HAIR / 5
            has_its_shape = misfit <= max(HAIR, pixel) and misfit + pixel < self._misfit(trim)
            if has_its_shape or (self._is_canvas_of(full) and not self._is_canvas_of(trim)):
                return bleed, max(full) / max(self.size)
        return None

    def _measures(self, size: Pair, slack: float) -> bool:
        pixel = max(own / count for own, count in zip(self.size, self.pixels, strict=True)) if self.pixels else 0
        return all(abs(own - side) <= max(slack, pixel) for own, side in zip(self.size, size, strict=True))

    def _misfit(self, size: Pair) -> float:
        """In inches, along the shorter side when the longer one fits."""
        scale = max(size) / max(self.size)
        return max(abs(own * scale - side) for own, side in zip(self.size, size, strict=True))

    def _is_canvas_of(self, size: Pair) -> bool:
        pixels = self.pixels
        return pixels is not None and any(
            all(abs(count - side * dpi) <= 1 for count, side in zip(pixels, size, strict=True)) for dpi in _DRAWING_DPIS
        )
