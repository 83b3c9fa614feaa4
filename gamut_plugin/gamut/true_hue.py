"""Clips in CIELAB, but keeps the hue that is seen.

CIELAB's own hue lines are bent: a blue that loses chroma along one turns purple. IPT's are straight.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..colour.spaces import Floats, lab_to_ipt
from ..colour.tables import Colours
from .boundary import Boundary
from .nearest import Nearest

_MOST_ROUNDS = 8
_BLUES = 225, 245, 260, 280
"""IPT hues, in degrees. Inks are far stronger in purple, so a blue that was free to turn would always go that way."""
_FAINT = 2.0
"""The least chroma at which a hue is judged."""
_NEAR_ENOUGH, _MOST_STEP = 0.01, 0.5
_MOST_TURN = 0.7
"""In radians, as are the two above. The deepest blue needs about 0.6."""


@dataclass(frozen=True)
class TrueHue:
    """The rule that turns a colour until its nearest point has the colour's own IPT hue, and then takes `nearest`.

    Blues get none of the further turn that `nearest` allows.
    """

    nearest: Nearest

    def __call__(self, boundary: Boundary, colours: Colours) -> Colours:
        wanted, straight = _seen_hue(colours), replace(self.nearest, most_turn=0.0)
        turn, last_error, gain = np.zeros(len(colours)), np.zeros(len(colours)), np.ones(len(colours))
        chroma = np.hypot(colours[:, 1], colours[:, 2])
        rows = np.flatnonzero(chroma)
        for _ in range(_MOST_ROUNDS):
            turned = _turned(colours[rows], turn[rows])
            found = straight(boundary, turned)
            # One that lands on grey is judged with a little of its colour, or the search would stop anywhere.
            kept = np.maximum(np.hypot(found[:, 1], found[:, 2]), _FAINT) / np.maximum(chroma[rows], _FAINT)
            found[:, 1:] = turned[:, 1:] * kept[:, None]
            error = np.clip((wanted[rows] - _seen_hue(found) + np.pi) % (2 * np.pi) - np.pi, -_MOST_STEP, _MOST_STEP)
            # Where the gamut widens fast with hue, a full step overshoots. The secant's is then taken.
            overshot = error * last_error[rows] < 0
            gain[rows[overshot]] /= 1 - error[overshot] / last_error[rows[overshot]]
            turn[rows], last_error[rows] = np.clip(turn[rows] + gain[rows] * error, -_MOST_TURN, _MOST_TURN), error
            rows = rows[(abs(error) > _NEAR_ENOUGH) & (abs(turn[rows]) < _MOST_TURN)]
        turned = _turned(colours, turn)
        found = self.nearest(boundary, turned)
        blueness = np.interp(np.degrees(wanted) % 360, _BLUES, (0, 1, 1, 0))
        rows = np.flatnonzero(blueness)
        found[rows] += blueness[rows, None] * (straight(boundary, turned[rows]) - found[rows])
        return found


def _seen_hue(lab: Colours) -> Colours:
    ipt = lab_to_ipt(np.column_stack([np.clip(lab[:, 0], 0, 100), lab[:, 1:]]))
    return np.arctan2(ipt[:, 2], ipt[:, 1])


def _turned(colours: Colours, turn: Floats) -> Colours:
    opponents = (colours[:, 1] + 1j * colours[:, 2]) * np.exp(1j * turn)
    return np.column_stack([colours[:, 0], opponents.real, opponents.imag]).astype(np.float32)
