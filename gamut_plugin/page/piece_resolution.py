"""The resolution of a page that is to be a piece on a sheet."""

import math
from dataclasses import replace

from ..options import Options
from ..picture.picture import Picture
from .layout import Layout
from .resampling import is_one_bit

_FINEST = 1200
"""No printer uses more pixels to the inch. A camera's picture has several thousand on a contact sheet."""
_ENOUGH = 300


def with_piece_resolution(picture: Picture, options: Options) -> Options:
    """A piece keeps its pixels, unless they are far too many, or are oblong and so could not be turned."""
    if options.sheet is None or options.dpi:
        return options
    across, down = Layout.of(picture, options).dpi
    if max(across, down) > _FINEST + 0.5:
        return replace(options, dpi=_FINEST if picture.model == "grey" and is_one_bit(picture) else _ENOUGH)
    return options if math.isclose(across, down, rel_tol=0.005) else replace(options, dpi=max(across, down))
