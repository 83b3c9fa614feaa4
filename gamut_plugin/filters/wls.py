"""Edge-aware smoothing by weighted least squares, solved along rows and then columns.

Min and others, "Fast global image smoothing based on weighted least squares", IEEE TIP 23(12), 2014.
"""

import numpy as np
from numpy import float32

from ..colour.spaces import Floats
from ..colour.tables import Colours
from ..runtime.kernels import kernel


class WlsFilter:
    """Gives the u that minimises |u - plane|^2 plus the sum over neighbours of weight * (u_i - u_j)^2.

    The weights `across` are (H, W - 1), and those `down` are (H - 1, W). A weight of 0 is an edge.
    """

    def __init__(self, across: Floats, down: Floats) -> None:
        self._across, self._down = _factorise(across.T), _factorise(down)

    def __call__(self, plane: Floats) -> Colours:
        """A flat plane is unchanged, and any plane keeps its sum."""
        for factors in (self._across, self._down):
            plane = np.array(plane.T, float32, order="C")
            solve_columns(factors, plane)
        return plane


def _factorise(weights: Floats) -> Colours:
    factors = np.zeros((2, weights.shape[0] + 1, weights.shape[1]), float32)
    factorise_columns(np.ascontiguousarray(weights, float32), factors)
    return factors


@kernel
def factorise_columns(weights: Colours, factors: Colours) -> None:
    """The LDL' factors of each column's tridiagonal system: 1 / D, and the share that passes to the next row."""
    excess = np.ones(weights.shape[1])
    for i in range(len(weights) + 1):
        for j in range(weights.shape[1]):
            weight = weights[i, j] if i < len(weights) else 0.0
            factors[0, i, j] = 1 / (excess[j] + weight)
            factors[1, i, j] = weight / (excess[j] + weight)
            excess[j] = 1 + excess[j] * weight / (excess[j] + weight)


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
