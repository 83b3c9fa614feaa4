"""Finds the text in anyone's CMYK file that will blur when the plates shift."""

import numpy as np
from numpy.typing import NDArray

from ..colour.decoding import to_uint16
from ..picture.windows import Computed, Pixels, Window
from .line_art import BROAD, Scale
from .neighbours import dilated
from .strokes import StrokeFinder, Strokes

_TOO_MUCH = 0.3 * 65535
"""Of a coloured ink, above the ground's."""
_LEAST_AREA = 4.0
"""In square millimetres: a word or two."""


def four_ink_text(inks: Pixels, dpi: tuple[float, float] | None) -> Pixels:
    """True on black lettering and thin lines that have coloured ink of their own. Overprinting is no fault."""
    reach = round(0.7 * BROAD * Scale.of(dpi).per_mm)

    def has_colour(strokes: Strokes) -> NDArray[np.bool_]:
        is_text = strokes.is_solid & (strokes.drawn * (1 - strokes.rich) > 0.99) & (strokes.ground >= 0)
        colour = to_uint16(inks[strokes.window])[..., :3]
        # Where several grounds meet, any of them may be the one that runs on.
        is_ground = strokes.ground == np.arange(is_text.size).reshape(is_text.shape)
        behind = np.dstack([dilated(colour[..., ink] * is_ground, reach) for ink in range(3)])
        # The rich black of some presses has only two coloured inks.
        is_text[is_text] = (colour[is_text].astype(np.int32) - behind[is_text] > _TOO_MUCH).sum(-1) >= 2
        return is_text

    patches = StrokeFinder(inks, None, dpi).patches(has_colour)

    def found(window: Window) -> NDArray[np.bool_]:
        is_text = np.zeros([span.stop - span.start for span in window], bool)
        patches.paste(window, is_text)
        return is_text

    return Computed(inks.shape[:2], np.dtype(bool), found)


def is_worth_a_complaint(pixels: int, dpi: tuple[float, float] | None) -> bool:
    return pixels >= _LEAST_AREA * Scale.of(dpi).per_mm ** 2
