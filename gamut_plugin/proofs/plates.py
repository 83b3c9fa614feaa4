"""Views of a print's inks: each plate, and their total against the limit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import SourceTable, to_uint16
from ..colour.icc import Profile
from ..colour.spaces import Floats
from ..engine.plan import Plan
from ..inks.coverage import INK_SLACK
from ..picture.samples import at_depth
from ..picture.windows import Computed, Pixels
from ..runtime.kernels import kernel

INK_NAMES = "Cyan", "Magenta", "Yellow", "Black"
NEAR = 10.0
"""A total is near the limit when it is within this many per cent of it."""
NEAR_COLOUR, OVER_COLOUR = (255, 190, 40), (215, 0, 30)

_STEPS = 655.35
"""Of a 16-bit value, in one per cent."""
_DARKEST_GREY = 70


@dataclass(frozen=True)
class InkLimit:
    percent: float
    tolerated: float
    """A figure that the user gave is exact. A profile's is measured from tables that overshoot it here and there."""

    @classmethod
    def of(cls, plan: Plan) -> "InkLimit":
        """For a CMYK target."""
        own, asked = round(100 * plan.target.device(None).tac_limit, 1), plan.options.ink_limit or 400.0
        return cls(min(own, asked), min(own + INK_SLACK, asked))

    def is_passed(self, totals: NDArray[np.uint32]) -> NDArray[np.bool_]:
        return totals > int(self.tolerated * _STEPS + 1e-6)


def percents(inks: NDArray[Any]) -> Floats:
    return to_uint16(inks) / _STEPS


def totals_of(inks: NDArray[Any]) -> NDArray[np.uint32]:
    """The sum of each pixel's four inks, as 16-bit values."""
    totals = np.empty(inks.shape[:-1], np.uint32)
    _add_up(to_uint16(inks).ravel(), totals.ravel())
    return totals


def as_percent(total: int) -> float:
    return round(total / _STEPS, 1)


@kernel
def _add_up(inks: NDArray[np.uint16], totals: NDArray[np.uint32]) -> None:
    for n in range(len(totals)):
        totals[n] = inks[4 * n] + inks[4 * n + 1] + inks[4 * n + 2] + inks[4 * n + 3]


def plate(inks: NDArray[Any], index: int) -> NDArray[np.uint8]:
    """As RGB, in grey as on film, since yellow on white could not be judged. Black is solid ink."""
    return np.repeat(255 - at_depth(inks[..., index : index + 1], 8), 3, -1)


def ink_map(inks: NDArray[Any], limit: InkLimit) -> NDArray[np.uint8]:
    """As RGB: grey that darkens with the total, and a colour where that is near the limit or over it."""
    totals, greys = totals_of(inks), 256 - _DARKEST_GREY
    palette = np.array([*([255 - step] * 3 for step in range(greys)), NEAR_COLOUR, OVER_COLOUR], np.uint8)
    places = np.minimum(totals * greys // round((limit.percent - NEAR) * _STEPS), greys) + limit.is_passed(totals)
    return palette.take(places, 0)


def ink_legend(limit: InkLimit) -> list[tuple[str, tuple[int, int, int]]]:
    return [(f"within {NEAR:.0f}% of the limit", NEAR_COLOUR), (f"over {limit.percent:g}%", OVER_COLOUR)]


def converted_inks(pixels: Pixels, space: Profile, printer: Profile) -> Pixels:
    """The inks that a lab's conversion makes of an RGB result."""
    table = SourceTable(
        space, ("lab's inks", printer.digest), lambda values: lcms.convert(values, space, printer, bpc=True)
    )
    return Computed((*pixels.shape[:2], 4), np.dtype(np.uint16), lambda window: to_uint16(table(pixels[window])))
