"""How large a picture prints, and whether it has the pixels for that. It may be a page, or any finished file."""

import math

from ..options.lengths import MM_PER_INCH
from ..picture.geometry import USUAL_DPI
from ..picture.picture import Picture

_SHARP_DOTS = 3000
"""The eye resolves about this many dots along a print's diagonal, from as far away as that is long."""
_LEAST_DPI, _ENOUGH_DPI = 100, 200
"""People walk up to a poster, and few see more than the second figure in a print in their hand."""


def printed_size(picture: Picture) -> str:
    """A sentence."""
    size, sheet = _in_words(*_inches(picture)), picture.geometry
    if picture.dpi is None:
        return f"It states no size. At {USUAL_DPI:g} dpi it would print at {size}."
    dpi = " x ".join(dict.fromkeys(f"{each:.0f}" if each >= 10 else f"{each:.2g}" for each in picture.dpi))
    bleed = f", with {_short(max(sheet.bleed) * MM_PER_INCH, 1)} mm of bleed" if sheet and sheet.bleed else ""
    return f"It prints at {size}, at {dpi} dpi{bleed}."


def too_few_pixels(picture: Picture) -> str | None:
    """The warning, if one is due. Resampling adds no detail, so it goes by the picture's own pixels."""
    if picture.dpi is None:
        return None
    dpi, (width, height) = picture.geometry.picture_dpi if picture.geometry else min(picture.dpi), _inches(picture)
    diagonal = math.hypot(width, height)
    if round(dpi) >= (needed := round(min(max(_SHARP_DOTS / diagonal, _LEAST_DPI), _ENOUGH_DPI))):
        return None
    enough = _LEAST_DPI if dpi * diagonal >= _SHARP_DOTS else _ENOUGH_DPI
    largest = "x".join(str(max(1, int(side * dpi / enough * MM_PER_INCH))) for side in (width, height))
    return (
        f"It has too few pixels for {_in_words(width, height)}: {dpi:.0f} dpi, where {needed} would look sharp. "
        f"Use a larger picture, or a --size of up to {largest}mm."
    )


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
