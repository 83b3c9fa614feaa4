"""The tone curves between a true one and an ordinary conversion's.

`blacks` is the lightness of the source's black, and of the printer's.
"""

import numpy as np

from ...colour.spaces import Floats, with_black

_KNEE = 5.0
"""In L*: half the width over which one line bends into another."""
_LEVELS = np.linspace(0, 100, 201)


def true_tones(lightness: Floats, blacks: Floats) -> Floats:
    """Each tone as it is, and the printer's black for those that are darker."""
    return _soft_max(lightness, blacks[1], np.clip(blacks[1] - blacks[0], 1e-3, _KNEE))


def depth_shares(lightness: Floats, blacks: Floats, slope: float) -> Floats:
    """The deep table's share in a curve that has `slope` times its steps in the shadows, until it meets the true."""
    true = true_tones(_LEVELS, blacks)
    compensated = with_black(np.maximum(_LEVELS, blacks[0])[:, None] * [1, 0, 0], *blacks)[:, 0]
    deep = np.maximum(compensated, true)
    gap, toe = deep - true, blacks[1] + slope * (deep - blacks[1])
    curve = _soft_max(true, toe, np.clip(np.minimum(gap, deep - toe), 1e-6, _KNEE))
    # Where the two curves meet, their tables can still differ in vivid colours.
    shares = (curve - true + 0.05 * slope**16) / (gap + 0.05)
    return np.interp(lightness, _LEVELS, np.clip(shares, 0, 1)).astype(np.float32)


def _soft_max(first: Floats, second: Floats, knee: Floats) -> Floats:
    return np.maximum(first, second) + np.square(np.maximum(knee - abs(first - second), 0)) / (4 * knee)
