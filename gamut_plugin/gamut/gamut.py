"""What a mapper knows of its target: a boundary in a working space, and quick ways to clip to it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..colour.spaces import Space
from ..colour.tables import Colours, Grid, displace
from ..runtime.cache import Arrays, cached
from ..runtime.kernels import in_slices
from ..runtime.progress import ONCE_A_PRINTER, report
from .boundary import Boundary, device_boundary, hull_boundary
from .device import Device

Pointwise = Callable[[Colours], Colours]
"""Takes colours of any shape to new ones, on the thread that calls it."""
Rule = Callable[[Boundary, Colours], Colours]
"""Gives each colour's point on the boundary, even for one that is inside. Its `repr` names it in the cache."""

STUDYING = f"Measuring the printer's colours {ONCE_A_PRINTER}"
GRID = Grid.covering(np.array([-10, -140, -140]), np.array([110, 140, 140]), np.array([2, 2.5, 2.5]))


@dataclass(frozen=True, eq=False)
class Gamut:
    key: object
    space: Space
    boundary: Boundary
    device: Device

    @classmethod
    def of(cls, device: Device, space: Space, *, hull: bool = False) -> "Gamut":
        def bake() -> Arrays:
            report(STUDYING)
            boundary = (hull_boundary if hull else device_boundary)(device, space)
            return {"centre": np.array(boundary.centre), "radii": boundary.radii}

        key = device.key, space.name, hull
        baked = cached("boundary", key, bake)
        return cls(key, space, Boundary(float(baked["centre"]), baked["radii"]), device)

    def clip(self, rule: Rule) -> Pointwise:
        """Moves colours that are outside onto the boundary, and leaves the others exactly as they are."""
        return self._baked(rule, lambda colours: rule(self.boundary, colours), only_outside=True)

    def table(self, key: object, function: Pointwise) -> Pointwise:
        """A quick form of any smooth function of (n, 3) colours. `key` names it in this gamut's cache."""
        return self._baked(key, function, only_outside=False)

    def _baked(self, key: object, function: Pointwise, *, only_outside: bool) -> Pointwise:
        def bake() -> Arrays:
            colours = GRID.colours()
            nodes = np.empty((*colours.shape[:-1], 4), np.float32)

            def bake_part(part: slice) -> None:
                start = colours[part].reshape(-1, 3)
                move = function(start) - start
                length = np.linalg.norm(move, axis=-1)
                if only_outside:
                    length = np.copysign(length, -self.boundary.depth(start))
                nodes[part] = np.column_stack([move, length]).reshape(nodes[part].shape)

            in_slices(bake_part, len(colours), 1, STUDYING)
            return {"nodes": nodes}

        return partial(_displaced, cached("clip", (self.key, key, only_outside), bake)["nodes"])


def _displaced(nodes: Colours, colours: Colours) -> Colours:
    colours = np.require(colours, np.float32, ["C", "W"])
    moved = np.empty_like(colours)
    displace(colours.reshape(-1, 3), GRID.axes, nodes, moved.reshape(-1, 3))
    return moved
