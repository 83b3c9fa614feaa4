"""Functions of four inks, sampled once and then looked up."""

from collections.abc import Callable

import numpy as np

from ..colour.spaces import Floats
from ..colour.tables import Colours, as_nodes, look_up_cmyk
from ..runtime.cache import cached
from .rule import Values


def ink_table(name: str, key: object, side: int, function: Callable[[Floats], Floats]) -> Callable[[Values], Colours]:
    """`function` takes (n, 4) inks from 0 to 1 to three values each. The result takes (n, 4) inks of 16 bits."""

    def bake() -> dict[str, Floats]:
        inks = np.roll(np.indices([side] * 4).reshape(4, -1).T / (side - 1), -1, -1)
        return {"nodes": as_nodes(function(inks).reshape(*[side] * 4, 3))}

    nodes = cached(name, key, bake)["nodes"]

    def look_up(inks: Values) -> Colours:
        found = np.empty((len(inks), 3), np.float32)
        look_up_cmyk(np.ascontiguousarray(inks), nodes, found)
        return found

    return look_up
