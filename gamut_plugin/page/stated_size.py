"""Tells a resolution that someone chose from the one that a camera or a screenshot program writes into every file."""

from dataclasses import replace

from ..files.header import PLACEHOLDER_DPIS
from ..options import Options
from ..options.lengths import MM_PER_INCH, NAMED_SIZES, sides_in_inches
from ..picture.picture import Picture

_PRINT_SIZES = "4x6in", "5x7in", "8x10in", "11x14in", "12x18in", "16x20in", "20x30in"
_BANNER_STEPS = 6.0, 50 / MM_PER_INCH
"""In inches. Posters and banners, which are drawn at a low resolution, come in whole half feet or steps of 5 cm."""


def without_placeholder_dpi(picture: Picture, options: Options) -> Picture:
    """72 or 96 dpi counts as stating no size, unless the picture is no camera's and then measures a size of paper."""
    if options.size or picture.dpi not in PLACEHOLDER_DPIS or picture.record or picture.geometry:
        return picture
    assert picture.dpi
    is_cameras = not picture.description.tags.keys().isdisjoint(("Make", "Model"))
    return replace(picture, dpi=None) if is_cameras or not _is_paper(picture, picture.dpi[0]) else picture


def _is_paper(picture: Picture, dpi: float) -> bool:
    counts = sorted(picture.pixels.shape[:2])
    sizes = [sorted(sides_in_inches(size)) for size in (*NAMED_SIZES, *_PRINT_SIZES)]
    sizes += [[step * max(round(count / dpi / step), 1) for count in counts] for step in _BANNER_STEPS]
    return any(all(abs(count - side * dpi) <= 1 for count, side in zip(counts, size, strict=True)) for size in sizes)
