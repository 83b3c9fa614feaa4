"""Finds the device values of a whole lattice of colours, by Gauss-Newton steps through the forward table.

Every term of an objective is a spring, on the printed colour or on the inks. Each sweep takes a node to where its
springs balance while its neighbours stand still. A coarse lattice settles first, and starts the next.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from ...colour.spaces import Floats
from ...gamut.forward import Forward
from ...gamut.ink_solver import solve_steps
from ...gamut.separation import within_tac
from . import weights

_SWEEPS = {4: 24, 2: 24, 1: 10}
"""By the spacing of the nodes that take part."""
_DAMPING = 30.0
_TRACE = 0.03
"""Less of an ink than this in the profile's own separation counts as none."""


class Springs:
    """Pulls on the columns of an array. Any number of them add up to one."""

    def __init__(self, stiffness: Floats, stretch: Floats) -> None:
        self.stiffness, self.force = np.broadcast_to(stiffness, stretch.shape).copy(), stiffness * stretch

    def add(self, stiffness: Floats | float, stretch: Floats, column: int | slice = slice(None)) -> None:
        self.stiffness[:, column] += stiffness
        self.force[:, column] += stiffness * stretch


@dataclass(frozen=True, eq=False)
class Level:
    """The nodes that take part, in one row."""

    spacing: int
    all_aims: Floats

    def of(self, nodes: Floats) -> Floats:
        return np.ascontiguousarray(nodes[:: self.spacing, :: self.spacing, :: self.spacing]).reshape(-1, 4)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple((side - 1) // self.spacing + 1 for side in self.all_aims.shape[:3])

    @cached_property
    def aims(self) -> Floats:
        return self.of(self.all_aims)

    @cached_property
    def _hues(self) -> Floats:
        angles = np.arctan2(self.aims[:, 2], self.aims[:, 1])
        return np.stack([np.cos(angles), np.sin(angles)])

    def turned(self, vectors: Floats) -> Floats:
        """Each node's vectors, along its aim's own three axes: lightness, chroma and hue."""
        cosine, sine = self._hues.reshape(2, -1, *[1] * (vectors.ndim - 2))
        lightness, first, second = vectors[..., 0], vectors[..., 1], vectors[..., 2]
        return np.stack([lightness, cosine * first + sine * second, cosine * second - sine * first], -1)

    def neighbours(self) -> Iterator[tuple[tuple[slice, ...], tuple[slice, ...]]]:
        """For each of the 13 directions, the two ends of every link along it."""
        ends = {-1: (slice(1, None), slice(-1)), 0: (slice(None), slice(None)), 1: (slice(-1), slice(1, None))}
        for direction in product(ends, repeat=3):
            if direction > (0, 0, 0):
                yield tuple(ends[step][0] for step in direction), tuple(ends[step][1] for step in direction)

    def toward_neighbours(self, nodes: Floats) -> Floats:
        """From each node to the mean about it. The lattice's faces and edges look only along themselves."""
        mean = nodes.reshape(*self.shape, -1).copy()
        for axis in range(3):
            line = np.moveaxis(mean, axis, 0)
            line[1:-1] = (line[:-2] + 2 * line[1:-1] + line[2:]) / 4
        return mean.reshape(nodes.shape) - nodes


Objective = Callable[[Level], Callable[[Floats], Springs]]
"""Gives, for a level, the springs that act on its printed colours, along the axes of `Level.turned`."""


def fit(
    forward: Forward, aims: Floats, objective: Objective, guide: Floats, limits: Floats, evenness: Floats
) -> Floats:
    """`guide` is the profile's own inks for about these colours, and `limits` the most of each. Each has four columns.

    `evenness` is the stiffness with which a node's inks keep to its neighbours'.
    """
    w, tac_limit, is_cmyk = weights.TABLE, forward.device.tac_limit, len(forward.device.paper) == 4
    lattice = None
    for spacing, sweeps in _SWEEPS.items():
        level = Level(spacing, aims)
        springs, usual, most = objective(level), level.of(guide), level.of(limits)
        values = within_tac(np.minimum(usual if lattice is None else _doubled(lattice), most), tac_limit)
        damping, defect = np.full(len(values), _DAMPING), np.zeros(1)
        for sweep in range(sweeps):
            printed, slopes = forward(values)
            if (spacing, sweep) == (1, 2):  # The quick table's own small error hardly changes from here on.
                defect = forward.exact(values) - printed
            colour = springs(printed + defect)
            ink = Springs(evenness / spacing**2, level.toward_neighbours(values))
            if is_cmyk:
                ink.add(w.black_ink, usual[:, 3] - values[:, 3], 3)
                ink.force -= w.clean_ink * np.maximum(1 - usual / _TRACE, 0)
            root, now, values = np.sqrt(colour.stiffness), values, np.empty_like(values)
            slopes, errors, rest = level.turned(slopes) * root[:, None], colour.force / root, ink.force / ink.stiffness
            solve_steps(slopes, errors, now, now + rest, np.sqrt(ink.stiffness[0]), damping, most, tac_limit, values)
        lattice = within_tac(values, tac_limit).reshape(*level.shape, 4)
    assert lattice is not None
    return lattice


def _doubled(nodes: Floats) -> Floats:
    for axis in range(3):
        places = np.arange(2 * nodes.shape[axis] - 1)
        nodes = (nodes.take(places // 2, axis) + nodes.take((places + 1) // 2, axis)) / 2
    return nodes.reshape(-1, 4)
