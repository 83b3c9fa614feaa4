"""A printer's values as the dialog shows them: the proof, a plate, or the total ink."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour.icc import Profile
from ..editor.protocol.proofs import INK_VIEWS, PLATES, Look
from ..engine.plan import Plan
from ..proofs.plates import InkLimit, ink_map, plate
from ..proofs.screen import Proofer

Shown = NDArray[np.uint8]


@dataclass(frozen=True)
class Printed:
    """The device values of a view, as `Framing.shrink` gives them."""

    means: NDArray[Any]
    middles: NDArray[Any]
    notes: tuple[str, ...] = ()
    is_exact: bool = False


def shown(printed: Printed, plan: Plan, output: Profile, look: Look, screen: Profile | None) -> Shown:
    """`output` is the profile of the values. A printer that has no plates shows its proof."""
    if look.show not in INK_VIEWS or plan.model != "cmyk":
        return Proofer(output, paper=look.paper, screen_black=look.screen_black, screen=screen).whole(printed.means)
    if look.show in PLATES:
        return plate(printed.means, PLATES.index(look.show))
    return ink_map(printed.middles, InkLimit.of(plan))


def blend(under: Shown, over: Shown, share: NDArray[Any]) -> Shown:
    return (under + share[..., None] * (over.astype(np.float32) - under) + 0.5).astype(np.uint8)
