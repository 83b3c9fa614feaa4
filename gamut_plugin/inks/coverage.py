"""Total area coverage: the sum of the inks in one spot."""

from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..picture.samples import most_levels
from ..picture.windows import Pixels, strip
from ..runtime.kernels import kernel, stream_strips
from .limit import highest_total
from .tone_scale import as_integers

INK_SLACK = 3.0
"""In per cent. Rounding to 8 bits adds up to 0.8, and a profile's own tables overshoot its limit a little."""


def most_ink(inks: Pixels, held_to: float = 400) -> float:
    """The largest total, in per cent. Where the inks are `held_to` a limit, a pixel that reaches it ends the search."""
    most, full = 0, 255 if inks.dtype == np.uint8 else 65535
    totals = stream_strips(
        lambda rows: _highest(as_integers(strip(inks, rows)).ravel()), inks.shape, "Adding up the ink"
    )
    with closing(totals):
        for total in totals:
            if (most := max(most, total)) >= most_levels(held_to / 100, full):
                break
    return round(100 * most / full, 1)


@kernel
def _highest(values: NDArray[Any]) -> int:
    return int(highest_total(values))
