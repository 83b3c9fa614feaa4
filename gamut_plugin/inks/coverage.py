"""Total area coverage: the sum of the inks in one spot."""

import numpy as np

from ..colour.decoding import to_uint16
from ..picture.windows import Pixels, strip
from ..runtime.kernels import stream_strips

INK_SLACK = 3.0
"""In per cent. Rounding to 8 bits adds up to 0.8, and a profile's own tables overshoot its limit a little."""


def most_ink(inks: Pixels) -> float:
    """The largest total, in per cent."""
    totals = stream_strips(
        lambda rows: (to_uint16(strip(inks, rows)) @ np.ones(4, np.float32)).max(), inks.shape, "Adding up the ink"
    )
    return round(float(max(totals)) / 655.35, 1)
