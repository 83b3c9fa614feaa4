"""Kimmel, Shaked, Elad and Sobel, "Space-dependent color gamut mapping: a variational approach".

IEEE Transactions on Image Processing 14(6), 2005. Finds a printable picture u whose colours and gradients, both
slightly blurred, are near those of the original u0.

Departures from the paper:

- Equation 6 is printed without its squares. We use the squared norms, from which its equations 7 to 9 follow.
- Sizes are in pixels of the paper's 384 x 256 pictures. A larger picture is solved at that size, and its own size is
  one more level of the pyramid, with no iterations.
- Between levels we enlarge the correction u - u0. Enlarging u would blur the result.
- Gradients are forward differences, so that Δ has five points, and borders are mirrored.
- A step is at most 1 / L, where L is the largest eigenvalue of the operator in equation 7, so none is unstable.
- The converged optimum is reached with momentum, as plain descent would take many thousands of steps.
- The robust penalty takes the length of a whole colour difference, so that it does not depend on the space's axes.
- The blend's weight is printed the wrong way round. As the text asks, the small alpha is used at strong edges.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..colour.spaces import Floats
from ..colour.tables import Colours
from ..filters.pyramid import resized, scaled
from ..filters.spectral import filtered, gaussian_gain, laplacian_gain
from ..gamut.gamut import Pointwise
from ..gamut.nearest import MINDE
from ..runtime.progress import report
from . import Job, View
from .reduced import solve_reduced

_STAGE = "Optimising"
_MOST_STEPS = 2000
_PATIENCE, _LEAST_FALL = 20, 1e-5
"""The energy has converged when this many steps lower it by less than this share."""


def prepare(job: Job) -> View:
    settings, project, levels_per_unit = job.settings, job.gamut.clip(MINDE), job.gamut.space.levels_per_unit

    def solve(u0: Colours) -> Colours:
        def with_alpha(name: str) -> Colours:
            return coarse_to_fine(u0, settings["levels"], settings[name], project, settings, levels_per_unit)

        if not settings["blend"]:
            return with_alpha("alpha")
        w = edge_weight(u0 * levels_per_unit, settings["sigma"], settings["beta"])
        return project(w * with_alpha("alpha-small") + (1 - w) * with_alpha("alpha-high"))  # Section III-E

    factor = settings["working-size"] / math.hypot(*job.shape)
    return job.at_strength(MINDE, lambda: solve_reduced(job, factor, project, solve))


class Energy:
    """Equation 6, or with `robust_scale`, which takes colours to 8-bit levels, equation 10 with rho = √(1 + x²)."""

    def __init__(self, u0: Colours, alpha: float, sigma: float, robust_scale: float | None = None) -> None:
        self._u0, self._alpha, self._robust_scale = u0, alpha, robust_scale
        self._g = gaussian_gain(u0.shape, sigma)
        self._operator = self._g * (1 - alpha * laplacian_gain(u0.shape)) * self._g  # Equation 7
        self.safe_step = 1 / float(self._operator.max())

    def __call__(self, u: Colours) -> tuple[float, Colours]:
        """Its value and its gradient."""
        error = u - self._u0
        if self._robust_scale is None:
            gradient = filtered(error, self._operator)
            return float((error * gradient).sum(dtype=float)) / 2, gradient
        scale = self._robust_scale**2
        d = filtered(error, self._g)  # Equation 3
        down, across = _differences(d)  # Equation 4
        rho1, rho2 = np.sqrt(1 + scale * _squares(d)), np.sqrt(1 + scale * (_squares(down) + _squares(across)))
        gradient = filtered(d / rho1 - self._alpha * _divergence(down / rho2, across / rho2), self._g)
        # Shifted and scaled so that for small differences it is equation 6.
        return float((rho1 - 1 + self._alpha * (rho2 - 1)).sum(dtype=float)) / scale, gradient


def coarse_to_fine(
    u0: Colours, levels: int, alpha: float, project: Pointwise, settings: Mapping[str, Any], levels_per_unit: float
) -> Colours:
    """The pyramid of section III-B."""
    shape, start = (u0.shape[0], u0.shape[1]), u0
    if levels > 1:
        half = scaled(shape, 0.5)
        coarse = resized(u0.__getitem__, shape, half)
        correction = coarse_to_fine(coarse, levels - 1, alpha, project, settings, levels_per_unit) - coarse
        start = u0 + resized(correction.__getitem__, half, shape)
    u = project(start)
    energy = Energy(u0, alpha, settings["sigma"], levels_per_unit if settings["penalty"] == "robust" else None)
    if settings["converge"]:
        for done, better in enumerate(descend_to_optimum(energy, u, project)):
            report(_STAGE, done / _MOST_STEPS)
            u = better
        return u
    tau = min(settings["dt"], energy.safe_step)
    for done in range(settings["iterations"]):
        report(_STAGE, done / settings["iterations"])
        u = project(u - tau * energy(u)[1])  # Equation 9
    return u


def descend_to_optimum(energy: Energy, u: Colours, project: Pointwise) -> Iterator[Colours]:
    """Equation 9 with Nesterov's momentum, which is dropped whenever it would raise the energy. Gives each step."""
    values, ahead, run = [energy(u)[0]], u, 0
    for _ in range(_MOST_STEPS):
        trial = project(ahead - energy.safe_step * energy(ahead)[1])
        value = energy(trial)[0]
        if value < values[-1]:
            ahead, u, run = trial + run / (run + 3) * (trial - u), trial, run + 1
            values.append(value)
            yield u
        elif run:
            ahead, run = u, 0
        else:
            return
        if len(values) > _PATIENCE and values[-1 - _PATIENCE] - values[-1] < _LEAST_FALL * values[-1]:
            return


def edge_weight(u0: Colours, sigma: float, beta: float) -> Floats:
    """Near 1 at strong edges and 0 in smooth areas, for a picture in 8-bit levels."""
    smooth = np.pad(filtered(u0, gaussian_gain(u0.shape, sigma)), ((1, 1), (1, 1), (0, 0)), "edge")
    down, across = (smooth[2:, 1:-1] - smooth[:-2, 1:-1]) / 2, (smooth[1:-1, 2:] - smooth[1:-1, :-2]) / 2
    return 1 - 1 / (1 + beta * (_squares(down) + _squares(across)))


def _squares(colours: Floats) -> Floats:
    return np.einsum("ijc,ijc->ij", colours, colours)[..., None]


def _differences(picture: Floats) -> tuple[Floats, Floats]:
    return np.diff(picture, axis=0, append=picture[-1:]), np.diff(picture, axis=1, append=picture[:, -1:])


def _divergence(down: Floats, across: Floats) -> Floats:
    return np.diff(down, axis=0, prepend=np.float32(0)) + np.diff(across, axis=1, prepend=np.float32(0))
