"""The nodes of a three-dimensional table, as the solver sees them: in one row, at one level of detail."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from ...colour.spaces import Floats

Ends = tuple[slice, ...]


@dataclass(frozen=True, eq=False)
class Lattice:
    spacing: int
    """Every so many nodes of the full table take part."""
    all_aims: Floats
    """The colour that each node of the full table should print."""

    def of(self, nodes: Floats) -> Floats:
        """The (nodes, 4) part of a full table."""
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

    def in_aim_axes(self, colours: Floats) -> Floats:
        """Rotates each node's opponent axes so that the first points along its aim's hue, and the second across it."""
        cosine, sine = self._hues.reshape(2, -1, *[1] * (colours.ndim - 2))
        rotated, first, second = colours.copy(), colours[..., 1], colours[..., 2]
        rotated[..., 1], rotated[..., 2] = cosine * first + sine * second, cosine * second - sine * first
        return rotated

    def links(self) -> Iterator[tuple[Ends, Ends]]:
        """For each of the 13 directions to a neighbour, the two ends of every link along it."""
        ends = {-1: (slice(1, None), slice(-1)), 0: (slice(None), slice(None)), 1: (slice(-1), slice(1, None))}
        for direction in product(ends, repeat=3):
            if direction > (0, 0, 0):
                yield tuple(ends[step][0] for step in direction), tuple(ends[step][1] for step in direction)

    def toward_neighbours(self, nodes: Floats) -> Floats:
        """From each node to the binomial mean of the 3 x 3 x 3 nodes about it.

        A node on a face or an edge of the table looks only along it. The nodes inside would otherwise draw the most
        vivid colours toward their own, duller ones.
        """
        mean = nodes.reshape(*self.shape, -1).copy()
        for axis in range(3):
            line = np.moveaxis(mean, axis, 0)
            line[1:-1] = (line[:-2] + 2 * line[1:-1] + line[2:]) / 4
        return mean.reshape(nodes.shape) - nodes

    def roughness(self, nodes: Floats) -> Floats:
        """For each column, the sum over all links of the squared difference, weighted as in `toward_neighbours`."""
        mean = values = nodes.reshape(*self.shape, -1)
        for axis in range(3):
            line = np.moveaxis(mean, axis, 0)
            line = np.concatenate([line[:1], line, line[-1:]])
            mean = np.moveaxis(line[:-2] + 2 * line[1:-1] + line[2:], 0, axis) / 4
        return np.einsum("ijkc,ijkc->c", values, values - mean)


def refined(nodes: Floats) -> Floats:
    """A table with a new node half way between each two."""
    for axis in range(3):
        places = np.arange(2 * nodes.shape[axis] - 1)
        nodes = (nodes.take(places // 2, axis) + nodes.take((places + 1) // 2, axis)) / 2
    return nodes
