"""A network of one hidden layer, trained by Levenberg and Marquardt's method.

Training magnifies rounding, and BLAS rounds differently on different numbers of threads. So nothing here uses it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..colour.spaces import Floats
from ..runtime.progress import ONCE_A_PRINTER, report

Doubles = NDArray[np.float64]

_STAGE = f"Learning the printer's colours {ONCE_A_PRINTER}"
_STEPS = 150
_DECAY = 2e-4
"""The cost of large weights, which keeps the network smooth between the patches."""


@dataclass(frozen=True, eq=False)
class Network:
    """Takes three or four values of about -1 to 1 to three others."""

    weights: Doubles
    """Each hidden unit's, then each output unit's. A unit's last is its bias."""
    hidden: int
    is_bounded: bool
    """Whether the outputs are sigmoid, from 0 to 1, and not linear."""

    @classmethod
    def trained(cls, inputs: Floats, wanted: Floats, emphasis: Floats, *, hidden: int, is_bounded: bool) -> "Network":
        """The least-squares fit from a seeded start. Each row's error is multiplied by its `emphasis`."""

        def cost(network: Network) -> float:
            errors = (network(inputs) - wanted) * emphasis[:, None]
            return float((errors**2).sum() + _DECAY * (network.weights**2).sum())

        count = hidden * (inputs.shape[1] + 1) + 3 * (hidden + 1)
        best = cls(np.random.default_rng(0).normal(0, 0.5, count), hidden, is_bounded)
        least, damping = cost(best), 1.0
        for step in range(_STEPS):
            report(_STAGE, step / _STEPS)
            curvature, descent = best.normal_equations(inputs, wanted, emphasis)
            while damping < 1e9:
                move = _solve(curvature + (_DECAY + damping) * np.eye(count), descent - _DECAY * best.weights)
                trial = cls(best.weights + move, hidden, is_bounded)
                if (value := cost(trial)) < least:
                    best, least, damping = trial, value, damping / 3
                    break
                damping *= 2
        return best

    def __call__(self, inputs: Floats) -> Floats:
        return self._run(inputs)[1]

    def normal_equations(self, inputs: Floats, wanted: Floats, emphasis: Floats) -> tuple[Doubles, Doubles]:
        """J'J and J'e, where J holds the slopes of the outputs by the weights and e holds the errors."""
        (first, second), (units, outputs) = self._layers(), self._run(inputs)
        curvature, descent = np.zeros((len(self.weights),) * 2), np.zeros(len(self.weights))
        gains = emphasis[:, None] * (outputs * (1 - outputs) if self.is_bounded else np.ones(3))
        for k in range(3):
            by_first = ((1 - units**2) * second[k, :-1])[:, :, None] * _with_one(inputs)[:, None]
            slopes = np.hstack([by_first.reshape(len(inputs), -1), _with_one(units)]) * gains[:, k, None]
            own = np.r_[: first.size, first.size + k * (self.hidden + 1) + np.arange(self.hidden + 1)]
            slopes = np.ascontiguousarray(slopes.T)
            curvature[np.ix_(own, own)] += np.einsum("in,jn->ij", slopes, slopes)
            descent[own] += np.einsum("in,n->i", slopes, (wanted - outputs)[:, k] * emphasis)
        return curvature, descent

    def _layers(self) -> tuple[Doubles, Doubles]:
        split = -3 * (self.hidden + 1)
        return self.weights[:split].reshape(self.hidden, -1), self.weights[split:].reshape(3, -1)

    def _run(self, inputs: Floats) -> tuple[Floats, Floats]:
        first, second = self._layers()
        units = np.tanh(np.einsum("...i,hi->...h", _with_one(inputs), first))
        outputs = np.einsum("...h,kh->...k", units, second[:, :-1]) + second[:, -1]
        return units, (1 + np.tanh(outputs / 2)) / 2 if self.is_bounded else outputs


def _with_one(values: Floats) -> Floats:
    return np.concatenate([values, np.ones((*values.shape[:-1], 1))], -1)


def _solve(matrix: Floats, vector: Floats) -> Doubles:
    """Gauss-Jordan elimination, which needs no pivoting for a positive definite matrix."""
    work = np.column_stack([matrix, vector]).astype(np.float64)
    for i in range(len(work)):
        row = work[i, i:] / work[i, i]
        work[:, i:] -= work[:, i, None] * row
        work[i, i:] = row
    return work[:, -1]
