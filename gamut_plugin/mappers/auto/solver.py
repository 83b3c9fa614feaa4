"""Minimises an objective over the device values of a whole table, by damped Gauss-Newton sweeps.

A sweep linearises the printer's forward table at each node. It then moves every node to the minimum of the objective's
quadratic model, within the ink limits, while its neighbours are held still (a Jacobi iteration). A coarse lattice is
solved first, and starts the next finer one.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...colour.spaces import Floats
from ...gamut.forward import Forward
from ...gamut.ink_solver import solve_steps
from ...gamut.separation import within_tac
from . import constants
from .lattice import Lattice, refined

_SPACINGS = 4, 2, 1


class QuadraticModel:
    """The objective near some (nodes, 4) variables: its value, and its gradient and curvature along each variable."""

    def __init__(self, nodes: int) -> None:
        self.value, self.gradient, self.curvature = 0.0, np.zeros((nodes, 4)), np.zeros((nodes, 4))

    def add(self, value: Floats | float, gradient: Floats, curvature: Floats | float, column: int | slice) -> None:
        self.value += float(np.sum(value))
        self.gradient[:, column] += gradient
        self.curvature[:, column] += curvature


class Objective(NamedTuple):
    """The sum of two parts, on one lattice."""

    of_colours: Callable[[Floats], QuadraticModel]
    """Takes the printed colours. Its gradient and curvature are along `Lattice.in_aim_axes`."""
    of_inks: Callable[[Floats], QuadraticModel]
    """Takes the device values. Its curvature is the same at every node."""


class Solution(NamedTuple):
    values: Floats
    history: dict[int, list[float]]
    """For each spacing of the lattice, the objective's mean value for a node before each sweep."""


def minimise(
    forward: Forward, aims: Floats, objective_on: Callable[[Lattice], Objective], start: Floats, limits: Floats
) -> Solution:
    """`aims`, the device values to `start` from, and the `limits` of each are tables with four columns."""
    k, tac_limit = constants.SOLVER, forward.device.tac_limit
    table, history = None, {}
    for spacing in _SPACINGS:
        lattice = Lattice(spacing, aims)
        objective, most = objective_on(lattice), lattice.of(limits)
        values = lattice.of(start) if table is None else refined(table).reshape(-1, 4)
        values = within_tac(np.minimum(values, most), tac_limit)
        damping, table_error, costs = np.full(len(values), k.damping), np.zeros(1), []
        for sweep in range(k.most_sweeps):
            printed, jacobian = forward(values)
            # The sampled forward table is a little off. Once the nodes have nearly settled, that error is constant.
            if (spacing, sweep) == (1, 2):
                table_error = forward.exact(values) - printed
            colours, inks = objective.of_colours(printed + table_error), objective.of_inks(values)
            costs.append((colours.value + inks.value) / len(values))
            fall = costs[-2] / costs[-1] - 1 if sweep else 1
            # No lattice stops before that error has been taken in.
            if sweep > 4 and abs(fall) < k.tolerance:
                break
            if fall < -k.tolerance:
                damping *= 4  # Levenberg's rule, as the last step went further than the linear model holds.
            root, now, values = np.sqrt(colours.curvature + 1e-12), values, np.empty_like(values)
            jacobian, residuals = lattice.in_aim_axes(jacobian) * root[:, None], -colours.gradient / root
            prior, regularisation = now - inks.gradient / inks.curvature, np.sqrt(inks.curvature[0])
            solve_steps(jacobian, residuals, now, prior, regularisation, damping, most, tac_limit, values)
        table, history[spacing] = within_tac(values, tac_limit).reshape(*lattice.shape, 4), costs
    assert table is not None
    return Solution(table, history)
