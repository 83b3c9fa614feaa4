"""Where a wide black stroke parts different colours, each runs only a little way under it.

Overprinted, they would meet in its middle and show through as a ghost. A stroke that only crosses from one colour to
another is left overprinted: there the edge that shows through is the ground's own.
"""

import numpy as np
from numpy.typing import NDArray

from .line_art import BROAD, Shares
from .neighbours import box_sum, dilated
from .rule import Values
from .strokes import Strokes

_WIDE = 0.8
"""In millimetres. What runs on under a narrower stroke does not show."""
_FAINT = 0.05
"""Nor does this difference of an ink."""


def trap(inks: Values, strokes: Strokes, overprinted: Shares, per_mm: float, full: int, values: Values) -> None:
    """Leaves within such a stroke only the ink that its grounds share."""
    radius, reach = max(int(_WIDE / 2 * per_mm), 1), round(BROAD / 2 * per_mm)
    # With the corners and wedges that lead off it.
    is_wide = strokes.is_solid & dilated(~dilated(~strokes.is_solid, radius), 3 * radius)
    inner = is_wide & ~strokes.is_rim & (overprinted > 0) & (strokes.ground >= 0)
    if not inner.any():
        return
    behind = inks.reshape(-1, 4)[strokes.ground, :3]
    parting = _parting(strokes.ground, is_wide, behind, _FAINT * full)
    # A stroke that crosses an edge aslant parts the colours too, but only briefly.
    parting &= box_sum(parting, 2 * reach + 1) >= 2 * reach
    if not parting.any():
        return
    for ink in range(3):
        lacking = ~behind[..., ink] * parting
        for _ in range(reach):  # Step by step, so that it does not jump to other black nearby.
            lacking = dilated(lacking, 1) * strokes.is_solid
        excess = behind[inner, ink] - np.minimum(behind[inner, ink], ~lacking[inner])
        values[inner, ink] = np.maximum(values[inner, ink] - np.rint(overprinted[inner] * excess), 0)


def _parting(ground: NDArray[np.int32], is_wide: NDArray[np.bool_], behind: Values, least: float) -> NDArray[np.bool_]:
    """The pairs of pixels, in a stroke's middle, whose grounds lie to opposite sides and differ."""
    height, width = ground.shape
    parting, colours = np.zeros(ground.shape, bool), behind.reshape(-1, 3)
    for down, across in ((1, 0), (0, 1)):
        rows, columns = np.nonzero(is_wide[: height - down, : width - across] & is_wide[down:, across:])
        pair = np.array([[0], [down * width + across]]) + rows * width + columns
        ways = np.subtract(np.divmod(ground.ravel()[pair], width), np.divmod(pair, width))
        is_opposed = (ways[:, 0] * ways[:, 1]).sum(0) < 0
        differs = np.ptp(colours[pair], axis=0).max(-1) > least
        parting.ravel()[pair[:, is_opposed & differs]] = True
    return parting
