"""The tone curves between a colorimetric one and black point compensation.

`blacks` is the lightness of the source's black, and of the printer's.
"""

import numpy as np

from ...colour.spaces import Floats, with_black
from . import constants

_LEVELS = np.linspace(0, 100, 201)


def colorimetric_tones(lightness: Floats, blacks: Floats) -> Floats:
    """Each tone as it is, and the printer's black for those that are darker."""
    return _soft_max(lightness, blacks[1], np.clip(blacks[1] - blacks[0], 1e-3, constants.TABLE.knee))


def compensated_shares(lightness: Floats, blacks: Floats, slope: float) -> Floats:
    """The compensated table's share in a curve that has `slope` times its steps, until it meets the colorimetric."""
    colorimetric = colorimetric_tones(_LEVELS, blacks)
    compensated = with_black(np.maximum(_LEVELS, blacks[0])[:, None] * [1, 0, 0], *blacks)[:, 0]
    compensated = np.maximum(compensated, colorimetric)
    gap, toe = compensated - colorimetric, blacks[1] + slope * (compensated - blacks[1])
    curve = _soft_max(colorimetric, toe, np.clip(np.minimum(gap, compensated - toe), 1e-6, constants.TABLE.knee))
    shares = (curve - colorimetric) / (gap + 1e-3)
    return np.interp(lightness, _LEVELS, np.clip(shares, 0, 1)).astype(np.float32)


def _soft_max(first: Floats, second: Floats, knee: Floats) -> Floats:
    return np.maximum(first, second) + np.square(np.maximum(knee - abs(first - second), 0)) / (4 * knee)
