"""One Gauss-Newton step of a separation: many tiny least-squares problems with bounds and a limit on the sum."""

import numpy as np

from ..colour.spaces import Floats
from ..runtime.kernels import inline, kernel

_TOTAL_STIFFNESS = 1e8


@inline
def _newton_move(hessian: Floats, descent: Floats, pinned: Floats, work: Floats, move: Floats) -> None:
    """Solves `hessian @ move = descent` for the channels that are not pinned, by Gaussian elimination."""
    size = len(move)
    for i in range(size):
        for j in range(size):
            work[i, j] = (1.0 if i == j else 0.0) if pinned[i] or pinned[j] else hessian[i, j]
        move[i] = 0.0 if pinned[i] else descent[i]
    for i in range(size):
        for row in range(size):
            if row != i:
                factor = work[row, i] / work[i, i]
                for j in range(size):
                    work[row, j] -= factor * work[i, j]
                move[row] -= factor * move[i]
    for i in range(size):
        move[i] /= work[i, i]


@inline
def _minimise_in_box(hessian: Floats, pull: Floats, limits: Floats, x: Floats, scratch: Floats, work: Floats) -> None:
    """Takes `x` to the least of `x @ hessian @ x / 2 - pull @ x` between 0 and `limits`, by an active set."""
    size = len(x)
    descent, move, pinned = scratch[0], scratch[1], scratch[2]  # `pinned` is -1 at 0, 1 at the most, and 0 if free.
    for i in range(size):
        pinned[i] = 0
    settled = False
    for _ in range(8 * size):
        for i in range(size):
            descent[i] = pull[i]
            for j in range(size):
                descent[i] -= hessian[i, j] * x[j]
        if settled:
            freed, strongest = -1, 1e-6
            for i in range(size):
                if -pinned[i] * descent[i] > strongest:
                    freed, strongest = i, -pinned[i] * descent[i]
            if freed < 0:
                return
            pinned[freed] = 0
        _newton_move(hessian, descent, pinned, work, move)
        blocked, share = -1, 1.0
        for i in range(size):
            room = limits[i] - x[i] if move[i] > 0 else x[i]
            if room < share * abs(move[i]):
                blocked, share = i, room / abs(move[i])
        for i in range(size):
            x[i] = min(max(x[i] + share * move[i], 0.0), limits[i])
        settled = blocked < 0
        if not settled:
            pinned[blocked] = 1 if move[blocked] > 0 else -1


@kernel
def solve_steps(
    slopes: Floats,
    errors: Floats,
    now: Floats,
    prior: Floats,
    regularisation: Floats,
    damping: Floats,
    limits: Floats,
    tac_limit: float,
    out: Floats,
) -> None:
    """For each row, the `x` from 0 to `limits`, with a sum of at most `tac_limit`, that minimises

    |(x - now) @ slopes - errors|^2 + |regularisation * (x - prior)|^2 + damping * |x - now|^2
    """
    size = now.shape[1]
    hessian, work = np.empty((size, size)), np.empty((size, size))
    pull, scratch = np.empty(size), np.empty((3, size))
    for n in range(len(now)):
        for i in range(size):
            pull[i] = regularisation[i] ** 2 * prior[n, i] + damping[n] * now[n, i]
            for j in range(size):
                hessian[i, j] = 0.0
                for k in range(errors.shape[1]):
                    hessian[i, j] += slopes[n, i, k] * slopes[n, j, k]
                pull[i] += hessian[i, j] * now[n, j]
            for k in range(errors.shape[1]):
                pull[i] += slopes[n, i, k] * errors[n, k]
            hessian[i, i] += regularisation[i] ** 2 + damping[n]
            out[n, i] = now[n, i]
        for _ in range(2):
            _minimise_in_box(hessian, pull, limits[n], out[n], scratch, work)
            total = 0.0
            for i in range(size):
                total += out[n, i]
            if total <= tac_limit:
                break
            # The problem is convex, so the answer now lies on the limit. A steep penalty holds it there.
            for i in range(size):
                pull[i] += _TOTAL_STIFFNESS * tac_limit
                for j in range(size):
                    hessian[i, j] += _TOTAL_STIFFNESS
