"""From a picture to the page that is mapped. It comes before the mapping, so that what it makes can be printed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..files.picture import Picture
from ..files.samples import Samples, paper_value
from ..options import Options
from ..runtime.windows import Computed, Window

STAGES: list[Callable[[Picture, Options], Picture]] = []
"""In the order in which they act. Each may give a picture of any size, and works out no pixel until it is asked."""


def lay_out(picture: Picture, options: Options) -> Picture:
    for stage in STAGES:
        picture = stage(picture, options)
    return picture


def bare_where_clear(picture: Picture) -> Picture:
    """What cannot be seen must not steer the mapping, nor print where a driver ignores alpha."""
    pixels, alpha = picture.pixels, picture.alpha
    if alpha is None:
        return picture

    def cleared(window: Window) -> Samples:
        return np.where(alpha[window][..., None] > 0, pixels[window], paper_value(picture))

    return replace(picture, pixels=Computed(pixels.shape, pixels.dtype, cleared))
