"""Finds the text in anyone's CMYK file that will blur when the plates shift."""

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import to_uint16
from ..colour.icc import Profile
from ..colour.spaces import Floats
from ..picture.tiles import Tiled
from ..picture.windows import Pixels, Window, within
from .neighbours import dilated
from .text_cover import TILE, cover_in
from .text_search import Found, pixels_per_mm, search

_TOO_MUCH = 0.15 * 65535
"""Of a coloured ink, above the ground's."""
_BLACK_CHROMA, _GREY_CHROMA = 6.0, 4.0
"""The most C* of a recipe that was meant to be neutral."""
_LEAST_AREA = 4.0
"""In square millimetres: a word or two."""


def four_ink_text(inks: Pixels, dpi: tuple[float, float] | None, found: Found | None = None) -> Pixels:
    """True where neutral lettering and thin lines have coloured ink of their own at their edges.

    Overprinting is no fault, and nor is a rich black whose coloured inks keep back from its edge. `found` is a
    search of `inks`. One that was given the profile also finds the greys of a press with unusual ones.
    """
    found = found or search(inks, None, dpi)

    def has_colour(window: Window) -> NDArray[np.bool_]:
        if (text := cover_in(found, window)) is None:
            return np.zeros([span.stop - span.start for span in window], bool)
        places = text.places[text.is_rim & (text.rich == 0) & (text.cover > 0.75)]
        colour, reach = to_uint16(inks[text.window])[..., :3], max(6, round(found.per_mm))
        # Where several grounds meet, any of them may be the one that runs on.
        behind = np.array([dilated(colour[..., ink] * text.is_ground, reach).ravel()[places] for ink in range(3)])
        excess = colour.reshape(-1, 3)[places].T.astype(np.int32) - behind
        is_faulty = np.zeros(text.is_ground.shape, bool)
        # The rich black of some presses has only two coloured inks.
        is_faulty.ravel()[places] = (excess > _TOO_MUCH).sum(0) >= 2
        return is_faulty[within(window, text.window)]

    return Tiled(inks.shape[:2], np.dtype(bool), TILE, has_colour, kept_bytes=0)


def is_four_ink_neutral(inks: Floats, press: Profile) -> NDArray[np.bool_]:
    """Whether each of these (n, 4) recipes makes a black or a grey with coloured inks, as text should not."""
    chroma = np.hypot(*lcms.to_lab(inks, press).T[1:])
    is_neutral = chroma <= np.where(inks[:, 3] >= 0.85, _BLACK_CHROMA, _GREY_CHROMA)
    return is_neutral & ((inks[:, :3] > _TOO_MUCH / 65535).sum(1) >= 2)


def is_worth_a_complaint(pixels: int, dpi: tuple[float, float] | None) -> bool:
    return pixels >= _LEAST_AREA * pixels_per_mm(dpi) ** 2
