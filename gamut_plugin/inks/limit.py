"""The last rule: the values that are written never add up to more than the ink limit, however they were rounded."""

import numpy as np

from ..picture.samples import most_levels
from ..runtime.kernels import inline, kernel
from .rule import InkJob, Prepared, Separation, Values

_BLOCK = 4 * 128
"""Few pixels are over the limit, and a block that has none is passed over on vectors."""


def prepare(job: InkJob, earlier: Separation) -> Prepared:
    if len(job.device.paper) != 4 or job.tac_limit >= 4:
        return Prepared()
    most = most_levels(job.tac_limit, job.full)
    return Prepared(lambda window, values: hold_total(values.reshape(-1), most))


@kernel
def hold_total(values: Values, most: int) -> None:
    """Takes any excess from the coloured inks, in proportion. Black stays, as text and shadows need it most."""
    for start in range(0, len(values), _BLOCK):
        block = values[start : start + _BLOCK]
        if highest_total(block) <= most:
            continue
        for n in range(0, len(block), 4):
            colour, room = np.int64(block[n] + block[n + 1] + block[n + 2]), most - np.int64(block[n + 3])
            if colour > room:
                # Running sums are rounded, so that the three add up to exactly the room that there is.
                scale = room / colour
                first, second = int(block[n] * scale + 0.5), int((block[n] + block[n + 1]) * scale + 0.5)
                block[n], block[n + 1], block[n + 2] = first, second - first, room - second


@inline
def highest_total(values: Values) -> np.int32:
    highest = np.int32(0)
    for n in range(len(values) // 4):
        highest = max(highest, np.int32(values[4 * n] + values[4 * n + 1] + values[4 * n + 2] + values[4 * n + 3]))
    return highest
