"""Edge-aware smoothing by weighted least squares, solved along rows and then columns.

Min and others, "Fast global image smoothing based on weighted least squares", IEEE TIP 23(12), 2014.
"""

import numpy as np
from numpy import float32

from ..colour.spaces import Floats
from ..colour.tables import Colours
from ..runtime.kernels import kernel


class Membrane:
    """Springs between neighbours: `across` is (H, W - 1) and `down` is (H - 1, W). A missing one is an edge."""

    def __init__(self, across: Floats, down: Floats) -> None:
        self._across, self._down = _factorise(across.T), _factorise(down)

    def __call__(self, plane: Floats) -> Colours:
        """A flat plane is unchanged, and any plane keeps its sum."""
        for factors in (self._across, self._down):
            plane = np.array(plane.T, float32, order="C")
            solve_columns(factors, plane)
        return plane


def _factorise(springs: Floats) -> Colours:
    factors = np.zeros((2, springs.shape[0] + 1, springs.shape[1]), float32)
    factorise_columns(np.ascontiguousarray(springs, float32), factors)
    return factors


@kernel
def factorise_columns(springs: Colours, factors: Colours) -> None:
    """The LDL' factors of each column's tridiagonal system: 1 / D, and the share that passes to the next row."""
    slack = np.ones(springs.shape[1])
    for i in range(len(springs) + 1):
        for j in range(springs.shape[1]):
            spring = springs[i, j] if i < len(springs) else 0.0
            factors[0, i, j] = 1 / (slack[j] + spring)
            factors[1, i, j] = spring / (slack[j] + spring)
            slack[j] = 1 + slack[j] * spring / (slack[j] + spring)


@kernel
def solve_columns(factors: Colours, plane: Colours) -> None:
    height, width = plane.shape
    for i in range(1, height):
        row, above, passed = plane[i], plane[i - 1], factors[1, i - 1]
        for j in range(width):
            row[j] += passed[j] * above[j]
    for i in range(height - 1, -1, -1):
        row, below, passed, scale = plane[i], plane[min(i + 1, height - 1)], factors[1, i], factors[0, i]
        for j in range(width):
            row[j] = scale[j] * row[j] + passed[j] * below[j]
