"""Where a page stands in its document, where it is cut and folded, and what is on it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from .windows import Window

USUAL_DPI = 300.0
"""For a picture that states none, where a size is needed."""

Pair = tuple[float, float]
"""Across and down."""
Side = Literal["left", "right"]


class Sides(NamedTuple):
    """A length in inches for each side of a page, in the order of `--border`."""

    top: float = 0.0
    right: float = 0.0
    bottom: float = 0.0
    left: float = 0.0

    @classmethod
    def all_round(cls, length: float) -> "Sides":
        return cls(length, length, length, length)

    def __bool__(self) -> bool:
        return any(self)

    def around(self, size: Pair) -> Pair:
        """The width and height with these lengths added."""
        return size[0] + self.left + self.right, size[1] + self.top + self.bottom

    def within(self, size: Pair) -> Pair:
        """The width and height with these lengths taken off."""
        return size[0] - self.left - self.right, size[1] - self.top - self.bottom


@dataclass(frozen=True)
class PagePosition:
    """What the layout of one page must know of its document. The default is for a picture on its own."""

    number: int = 1
    """In the finished document. In a bound book it decides the side of the spine."""
    half: Side | None = None
    """The half that this page shows, if its picture is a spread."""
    orientation: str | None = None
    """Either "portrait" or "landscape", where all pages must have one size."""
    anchor: str | None = None
    """This page's own, as `Options` has checked it, in place of the job's."""


@dataclass(frozen=True)
class PageGeometry:
    """The page's pixels span the trimmed size and the bleed round it."""

    size: Pair
    """The trimmed width and height in inches, exactly as they were asked for."""
    bleed: Sides
    trim: Window
    covered: Window
    """By the picture and its bleed. The rest is bare paper."""
    picture_dpi: float
    """How many of the picture's own pixels fall in an inch of the print, whatever they were resampled to."""
    folds: tuple[float, ...] = ()
    """A cover's two folds, in inches from the left of the trim."""
    bound_edge: Side | None = None
    """The edge of a book's page that lies in the spine."""
