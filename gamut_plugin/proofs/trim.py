"""Marks where a page will be cut."""

import numpy as np
from numpy.typing import NDArray

from ..picture.windows import Window

_DASH = 8
"""In thicknesses of the line."""


def draw_trim(shown: NDArray[np.uint8], window: Window, trim: Window, thickness: int) -> None:
    """On `shown`, which is that window of the page. The line lies in the bleed, and is black and white by turns."""
    places = [np.arange(span.start, span.stop) for span in window]
    rows, columns = (
        np.maximum(span.start - place, place + 1 - span.stop) for span, place in zip(trim, places, strict=True)
    )
    for down, across in (
        ((rows > 0) & (rows <= thickness), columns <= thickness),
        (rows <= 0, (columns > 0) & (columns <= thickness)),
    ):
        dashes = np.add.outer(places[0][down], places[1][across]) // (_DASH * thickness)
        shown[np.ix_(down, across)] = 255 * (dashes % 2)[..., None]
