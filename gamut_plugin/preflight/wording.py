"""Figures and lists as a check says them."""

from collections.abc import Iterable

from ..options.lengths import MM_PER_INCH
from ..picture.geometry import Pair

MAPPING = "`gamutmap map` with this --to"
MAP_IT = f"Make the print file: {MAPPING}."


def share(percent: float) -> str:
    if percent < 0.1:
        return "under 0.1%"
    return f"{percent:.1f}%" if percent < 10 or 99 < percent < 99.95 else f"{percent:.0f}%"


def millimetres(inches: float) -> str:
    return f"{round(inches * MM_PER_INCH, 1):g} mm"


def size_in_words(size: Pair) -> str:
    in_mm = " x ".join(f"{round(side * MM_PER_INCH, 1):g}" for side in size)
    return f"{in_mm} mm ({' x '.join(f'{round(side, 3):g}' for side in size)} in)"


def listed(names: Iterable[str], most: int | None = 8) -> str:
    """As "a, b and c". A list of more than `most` ends in "and 3 more"."""
    *first, last = names
    if most and len(first) >= most:
        first, last = first[: most - 1], f"{len(first) - most + 2} more"
    return f"{', '.join(first)} and {last}" if first else last
