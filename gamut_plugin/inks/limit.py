"""The last rule: the values that are written never add up to more than the ink limit, however they were rounded."""

import numpy as np

from ..runtime.kernels import kernel
from .rule import InkJob, InkRule, Separation, Values


def prepare(job: InkJob, earlier: Separation) -> InkRule | None:
    if len(job.device.paper) != 4 or job.tac_limit >= 4:
        return None
    most = most_levels(job.tac_limit, job.full)
    return lambda window, values: hold_total(values.reshape(-1), most)


def most_levels(tac_limit: float, full: int) -> int:
    """The largest sum of four values that is within the limit."""
    return int(tac_limit * full + 1e-6)


@kernel
def hold_total(values: Values, most: int) -> None:
    """Takes any excess from the coloured inks, in proportion. Black stays, as text and shadows need it most."""
    highest = np.int32(0)
    for n in range(len(values) // 4):
        total = np.int32(values[4 * n] + values[4 * n + 1] + values[4 * n + 2] + values[4 * n + 3])
        highest = max(highest, total)
    if highest <= most:
        return
    for n in range(0, len(values), 4):
        colour, room = np.int64(values[n] + values[n + 1] + values[n + 2]), most - np.int64(values[n + 3])
        if colour > room:
            # Running sums are rounded, so that the three add up to exactly the room that there is.
            scale = room / colour
            first, second = int(values[n] * scale + 0.5), int((values[n] + values[n + 1]) * scale + 0.5)
            values[n], values[n + 1], values[n + 2] = first, second - first, room - second
