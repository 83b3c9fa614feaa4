"""Where a laid-out page is cut, and what is on it."""

from dataclasses import dataclass

from .windows import Window

USUAL_DPI = 300.0
"""For a picture that states none, where a size is needed."""


@dataclass(frozen=True)
class PageGeometry:
    """The page's pixels span the trimmed size, and the bleed all round it."""

    size: tuple[float, float]
    """The trimmed width and height in inches, exactly as they were asked for."""
    bleed: float
    """In inches."""
    trim: Window
    covered: Window
    """By the picture and its bleed. The rest is bare paper."""
    picture_dpi: float
    """How many of the picture's own pixels fall in an inch of the print, whatever they were resampled to."""
