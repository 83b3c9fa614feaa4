"""Pieces and sheets as rectangles, with no pixels. Lengths are in inches, from the top left corner."""

from dataclasses import dataclass
from typing import NamedTuple

from ..options.lengths import MM_PER_INCH

MM = 1 / MM_PER_INCH
SLACK = 1e-6
"""For rounding errors, so that a piece that fits exactly does fit."""

Pair = tuple[float, float]
"""Width and height."""


class Rect(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def at(cls, left: float, top: float, size: Pair) -> "Rect":
        return cls(left, top, left + size[0], top + size[1])

    @property
    def size(self) -> Pair:
        return self.right - self.left, self.bottom - self.top

    def grown(self, by: float) -> "Rect":
        return Rect(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def within(self, other: "Rect") -> "Rect | None":
        """The part that the two share."""
        shared = Rect(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))
        return shared if min(shared.size) > SLACK else None


@dataclass(frozen=True)
class Piece:
    """A finished page that is to go on a sheet."""

    size: Pair
    """With its bleed."""
    trim: Rect
    """From its own corner."""
    caption: tuple[str, ...] = ()
    """Its lines."""
    folds: tuple[float, ...] = ()
    """A cover's, from the left of its trim while it is upright."""

    @property
    def has_bleed(self) -> bool:
        return sum(self.size) - sum(self.trim.size) > 100 * SLACK

    @property
    def turned(self) -> "Piece":
        """A quarter turn clockwise."""
        (width, height), (left, top, right, bottom) = self.size, self.trim
        return Piece((height, width), Rect(height - bottom, left, height - top, right), self.caption, self.folds)


@dataclass(frozen=True)
class Slot:
    """Where one piece lies on its sheet."""

    piece: int
    """Its index among those that were given. Copies share one."""
    bleed: Rect
    trim: Rect
    is_turned: bool
    """A quarter turn clockwise."""
    caption: Rect | None
    folds: tuple[float, ...] = ()
    """From the left of the trim, or from its top if the piece is turned."""


@dataclass(frozen=True)
class Sheet:
    size: Pair
    slots: tuple[Slot, ...]
    marks: tuple[Rect, ...]
    """Thin rectangles, to be filled with black ink."""
    is_page: bool = False
    """Whether it is one page with room for its marks, and so has that page's trim."""
