"""How large a picture prints, and whether it has the pixels for that. It may be a page, or any finished file."""

import math

from ..options.lengths import MM_PER_INCH, sides_in_inches
from ..picture.geometry import USUAL_DPI, PageGeometry, Pair
from ..picture.picture import Picture
from ..picture.windows import overlap

_ENOUGH_DPI, _IN_THE_HAND = 200, 11
"""Few see more than this resolution in a print with up to this diagonal in inches."""
_LEAST_DPI = 100
"""People walk up to a poster."""
_SLIGHT_SHORTFALL = 0.15


def printed_size(picture: Picture) -> str:
    """A sentence."""
    size, sheet = _in_words(*_inches(picture)), picture.geometry
    if picture.dpi is None:
        return f"It states no size. At {USUAL_DPI:g} dpi it would print at {size}."
    dpi = " x ".join(dict.fromkeys(f"{each:.0f}" if each >= 10 else f"{each:.2g}" for each in picture.dpi))
    return f"It prints at {size}, at {dpi} dpi{_bleed_and_spine(sheet)}.{_inside_the_border(picture)}"


def size_of_page(sheet: PageGeometry) -> str:
    """The same sentence for a page that has no resolution, such as one of text."""
    return f"It prints at {_in_words(*sheet.size)}{_bleed_and_spine(sheet)}."


def needed_dpi(size: Pair) -> int:
    """For a print of this size in inches to look sharp. People stand further from a larger one, but less than in
    proportion, so it falls with the square root of the diagonal."""
    return round(min(max(_ENOUGH_DPI * math.sqrt(_IN_THE_HAND / math.hypot(*size)), _LEAST_DPI), _ENOUGH_DPI))


def too_few_pixels(picture: Picture) -> str | None:
    """The warning, if one is due. Resampling adds no detail, so it goes by the picture's own pixels."""
    if picture.dpi is None:
        return None
    dpi, size = picture.geometry.picture_dpi if picture.geometry else min(picture.dpi), _inches(picture)
    if (made := picture.record and picture.record.options) and made.sheet:
        return _too_few_in_a_piece(dpi, sides_in_inches(made.size) if made.size else size)
    if round(dpi) >= (needed := needed_dpi(size)):
        return None
    fault = f"It has too few pixels for {_in_words(*size)}: {dpi:.0f} dpi, where {needed} would look sharp."
    if picture.geometry and (picture.geometry.folds or picture.geometry.bound_edge):  # A book's size is settled.
        return f"{fault} Use a picture that is {needed / dpi - 1:.0%} wider and taller."
    share = _largest_sharp_diagonal(dpi * math.hypot(*size)) / math.hypot(*size)
    largest = "x".join(str(max(1, int(side * share * MM_PER_INCH))) for side in size)
    if dpi >= (1 - _SLIGHT_SHORTFALL) * needed:
        return f"{fault} That shows only from close up. It is sharp at a --size of up to {largest}mm."
    return f"{fault} Use a larger picture, or a --size of up to {largest}mm."


def too_few_in_a_placed_picture(dpi: float, size: Pair) -> str | None:
    """The same warning for a picture on a PDF's page of this size."""
    if round(dpi) >= (needed := needed_dpi(size)):
        return None
    return (
        f"A picture has too few pixels: {dpi:.0f} dpi, where {needed} would look sharp. "
        "Use a larger picture, or place it smaller."
    )


def _too_few_in_a_piece(dpi: float, size: Pair) -> str | None:
    """A smaller sheet is no cure, as its pieces have the size that was ordered."""
    if round(dpi) >= (needed := needed_dpi(size)):
        return None
    return (
        f"A piece on the sheet has too few pixels: {dpi:.0f} dpi, where {needed} would look sharp. "
        "Make the sheet again from a larger picture, or with a smaller --size."
    )


def _largest_sharp_diagonal(pixels: float) -> float:
    """The inverse of `needed_dpi`, for so many pixels along the diagonal."""
    return min(max(pixels / _ENOUGH_DPI, (pixels / _ENOUGH_DPI) ** 2 / _IN_THE_HAND), pixels / _LEAST_DPI)


def _bleed_and_spine(sheet: PageGeometry | None) -> str:
    parts = []
    if sheet and sheet.bleed:
        is_bare = sheet.bound_edge and not getattr(sheet.bleed, sheet.bound_edge)
        parts.append(
            f"{_short(max(sheet.bleed) * MM_PER_INCH, 1)} mm of bleed" + " but none at the spine" * bool(is_bare)
        )
    if sheet and sheet.folds:
        parts.append(f"a spine of {_short((sheet.folds[-1] - sheet.folds[0]) * MM_PER_INCH, 1)} mm")
    return f", with {' and '.join(parts)}" if parts else ""


def _inside_the_border(picture: Picture) -> str:
    """For cutting a mat."""
    sheet = picture.geometry
    if not (sheet and picture.dpi and (shown := overlap(sheet.covered, sheet.trim))) or shown == sheet.trim:
        return ""
    width, height = ((span.stop - span.start) / dpi for span, dpi in zip(shown[::-1], picture.dpi, strict=True))
    return f" The picture itself is {_in_words(width, height)}."


def _inches(picture: Picture) -> tuple[float, float]:
    if picture.geometry:
        return picture.geometry.size
    across, down = picture.dpi or (USUAL_DPI, USUAL_DPI)
    return picture.pixels.shape[1] / across, picture.pixels.shape[0] / down


def _in_words(width: float, height: float) -> str:
    digits = int(min(width, height) * MM_PER_INCH < 10)
    millimetres = " x ".join(_short(side * MM_PER_INCH, digits) for side in (width, height))
    return f"{millimetres} mm ({_short(width, 2)} x {_short(height, 2)} in)"


def _short(number: float, digits: int) -> str:
    return f"{round(number, digits):g}"
