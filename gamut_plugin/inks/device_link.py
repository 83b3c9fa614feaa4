"""Takes a CMYK picture to another press as a device link does.

Each ink first goes through a curve of its own, which makes up for the presses' dot gain. They then take Gauss-Newton
steps toward the colour that the mapper chose, each with less room the nearer it is to none or to solid. So pure inks
stay pure, and solids solid. Black moves only where the others cannot reach, so the picture keeps its black generation.
"""

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import to_uint16
from ..colour.spaces import Floats, lab_to_xyz
from ..colour.tables import Colours
from ..picture.windows import Window
from ..runtime.kernels import inline, kernel
from .ink_table import ink_table
from .rule import InkJob, Prepared, Separation, Values

PURE, MIXED = 0.015, 0.06
"""Beside black, up to the first share of a coloured ink is a JPEG's noise. From the second, it is all meant."""
_ONE_INK = 0.15
"""Where a second ink has less than this, and less than a third of the first, a colour is more and more a mere tint."""
_GROWTH, _FILLING = 2.0, 0.7
"""How far an ink may move away from either end of its range, and toward solid, as shares of its distance from there."""
_REGULARISATION = 3.0, 3.0, 3.0, 20.0
"""What it costs to move each ink by its whole range, in units of colour difference."""
_NUDGE = 6000
_STEPS, _SWEEPS = 2, 6


def prepare(job: InkJob, earlier: Separation) -> Prepared:
    if job.source.model != "cmyk" or job.is_own or not job.has_black_ink:
        return Prepared()
    curves, forward = _curves(job), ink_table("forward", job.device.key, 21, job.device.a2b)

    def rule(window: Window, values: Values) -> None:
        mapped = values.reshape(-1, 4)
        inks, room = np.empty_like(mapped), np.empty((len(mapped), 2, 4), np.float32)
        through_curves(to_uint16(job.original[window]).reshape(-1, 4), curves, inks, room)
        if len(free := np.flatnonzero(room.reshape(-1, 8) @ np.ones(8, np.float32))):
            start, room = inks[free], room[free]
            goal, printed = forward(mapped[free] * np.uint16(65535 // job.full)), forward(start)
            slopes, now = np.empty((4, *printed.shape), np.float32), start.copy()
            for ink in range(4):
                # It passes smoothly from a nudge up to one down, or the plates would have a contour.
                low, high = start.copy(), start.copy()
                low[:, ink] = start[:, ink] * np.float32(1 - _NUDGE / 65535)
                high[:, ink] = low[:, ink] + np.uint16(_NUDGE)
                slopes[ink] = (forward(high) - forward(low)) * np.float32(65535 / _NUDGE)
            for step in range(_STEPS):
                step_toward(goal - (forward(now) if step else printed), slopes, start, room, now)
            inks[free] = now
        mapped[:] = inks if job.depth == 16 else (inks + np.uint32(128)) // 257

    return Prepared(rule)


def _curves(job: InkJob) -> Values:
    """Solid stays solid, and a tint keeps its place between the paper and the solid."""
    levels, curves = np.linspace(0, 1, 256), []
    for ink in np.eye(4):
        tints = levels[:, None] * ink
        given, printed = _tone(lcms.to_lab(tints, job.source)), _tone(job.device.a2b(tints))
        curves.append(np.interp(np.interp(np.linspace(0, 1, 65536), levels, given), printed, levels))
    return to_uint16(np.array(curves))


def _tone(lab: Floats) -> Floats:
    """The Murray-Davies tone values of a ramp of tints. They rise strictly, from 0 to 1."""
    xyz = lab_to_xyz(lab.astype(float))
    rise = np.maximum.accumulate(np.linalg.norm(xyz - xyz[0], axis=-1)) + np.linspace(0, 1e-4, len(lab))
    return rise / rise[-1]


@kernel
def through_curves(original: Values, curves: Values, inks: Values, room: NDArray[np.float32]) -> None:
    """`room` takes how far each ink may then go down, and up, as shares of its range."""
    for n in range(len(original)):
        cyan, magenta, yellow, black = original[n, 0], original[n, 1], original[n, 2], original[n, 3]
        most = max(cyan, max(magenta, yellow))
        middle = float(cyan) + float(magenta) + float(yellow) - most - min(cyan, min(magenta, yellow))
        # A faint tint of colour with no black is a colour, and not noise on black.
        pure = min(PURE, black / 65535 / 8)
        meant = min(max(most / 65535 - pure, 0.0) / (pure * (MIXED / PURE - 1) + 1e-9), 1.0)
        second, first = max(middle, float(min(most, black))), max(most, black)
        mixed = meant * min(second / min(65535 * _ONE_INK, first / 3 + 1), 1.0)
        for ink in range(4):
            inks[n, ink] = int((meant if ink < 3 else 1.0) * curves[ink, original[n, ink]] + 0.5)
            share = inks[n, ink] / 65535
            room[n, 0, ink] = mixed * min(share, _GROWTH * (1 - share))
            room[n, 1, ink] = mixed * min(_GROWTH * share, _FILLING * (1 - share))


@inline
def _dot(first: Colours, second: Colours) -> float:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


@kernel
def step_toward(errors: Colours, slopes: Colours, start: Values, room: NDArray[np.float32], now: Values) -> None:
    """Coordinate descent, within `room` of `start`, on the `x` that minimises

    |(x - now) @ slopes - errors|^2 + |_REGULARISATION * (x - start)|^2
    """
    hessian, pull, move = np.empty((4, 4)), np.empty(4), np.empty(4)
    for n in range(len(now)):
        for i in range(4):
            move[i] = (float(now[n, i]) - float(start[n, i])) / 65535
        for i in range(4):
            pull[i] = _dot(slopes[i, n], errors[n])
            for j in range(4):
                hessian[i, j] = _dot(slopes[i, n], slopes[j, n])
                pull[i] += hessian[i, j] * move[j]
            hessian[i, i] = 1 / (hessian[i, i] + _REGULARISATION[i] ** 2)
        for sweep in range(_SWEEPS):
            # Black waits until the others have done what they can.
            for i in range(3 if 2 * sweep < _SWEEPS else 4):
                j, k, m = (i + 1) % 4, (i + 2) % 4, (i + 3) % 4
                best = pull[i] - hessian[i, j] * move[j] - hessian[i, k] * move[k] - hessian[i, m] * move[m]
                move[i] = min(max(best * hessian[i, i], -room[n, 0, i]), room[n, 1, i])
        for i in range(4):
            now[n, i] = int(start[n, i] + 65535 * move[i] + 0.5)
