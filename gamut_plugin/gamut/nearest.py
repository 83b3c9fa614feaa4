"""Finds the nearest point of a boundary."""

from dataclasses import dataclass

import numpy as np

from ..colour.spaces import Floats
from ..colour.tables import Colours
from ..runtime.kernels import inline, kernel
from .boundary import Boundary

_STRIDE = 8


@dataclass(frozen=True)
class Nearest:
    """The rule that sends a colour to the nearest one on the boundary. By default it is HPMINDE."""

    lightness_weight: float = 1.0
    """What a change of lightness costs, as a multiple of the same change of chroma."""
    most_turn: float = 0.0
    """In degrees of hue."""

    def __call__(self, boundary: Boundary, colours: Colours) -> Colours:
        """For (n, 3) colours, inside or outside."""
        out = np.empty_like(colours)
        find_nearest(boundary.outlines, colours, float(self.lightness_weight) ** 2, np.radians(self.most_turn), out)
        return out


HPMINDE = Nearest()
MINDE = Nearest(most_turn=180)


@inline
def _nearest_at_hue(
    outlines: Floats, hue: float, lightness: float, chroma: float, weight: float, most_chroma: float
) -> tuple[float, float, float]:
    """The squared distance, lightness and chroma of the nearest point of one hue's outline."""
    place = hue / (2 * np.pi) * len(outlines)
    share, row = place - np.floor(place), int(np.floor(place))
    before, after = outlines[row % len(outlines)], outlines[(row + 1) % len(outlines)]
    last = len(before) - 1
    best, best_l, best_c = np.inf, 0.0, 0.0
    # First along a coarse outline, then along the true one about the best stretch of that.
    start, stop, stride = 0, last, _STRIDE
    for _ in range(2):
        best, found = np.inf, start
        l0 = before[start, 0] + share * (after[start, 0] - before[start, 0])
        c0 = before[start, 1] + share * (after[start, 1] - before[start, 1])
        for j in range(start, stop, stride):
            k = min(j + stride, last)
            l1 = before[k, 0] + share * (after[k, 0] - before[k, 0])
            c1 = before[k, 1] + share * (after[k, 1] - before[k, 1])
            if min(c0, c1) <= most_chroma:
                dl, dc = l1 - l0, c1 - c0
                along = (weight * (lightness - l0) * dl + (chroma - c0) * dc) / (weight * dl * dl + dc * dc + 1e-12)
                along = min(max(along, 0.0), 1.0)
                if c0 + along * dc > most_chroma:
                    along = (most_chroma - c0) / dc
                at_l, at_c = l0 + along * dl, c0 + along * dc
                distance = weight * (at_l - lightness) ** 2 + (at_c - chroma) ** 2
                if distance < best:
                    best, best_l, best_c, found = distance, at_l, at_c, j
            l0, c0 = l1, c1
        start, stop, stride = max(found - _STRIDE, 0), min(found + 2 * _STRIDE, last), 1
    return best, best_l, best_c


@kernel
def find_nearest(outlines: Floats, colours: Colours, weight: float, most_turn: float, out: Colours) -> None:
    for n in range(len(colours)):
        lightness, chroma = np.float64(colours[n, 0]), np.hypot(np.float64(colours[n, 1]), np.float64(colours[n, 2]))
        hue = np.arctan2(np.float64(colours[n, 2]), np.float64(colours[n, 1]))
        # A grey has no hue to follow, so it stays grey.
        most_chroma = np.inf if chroma > 1e-6 else chroma
        best, best_l, best_c, best_turn = np.inf, 0.0, 0.0, 0.0
        # From no turn, try a step either way, and halve the step when neither is better.
        turn, step, side = 0.0, min(most_turn, 0.2), 0
        while True:
            distance = np.inf
            if abs(turn) <= most_turn:
                distance, at_l, at_c = _nearest_at_hue(
                    outlines, hue + turn, lightness, chroma * np.cos(turn), weight, most_chroma
                )
                distance += (chroma * np.sin(turn)) ** 2
            if distance < best:
                best, best_l, best_c, best_turn = distance, at_l, at_c, turn
                side = side or 1
            elif side > 0:
                side = -1
            else:
                side, step = 1, step / 2
            if step * chroma < 0.5:
                break
            turn = best_turn + side * step
        out[n, 0], out[n, 1], out[n, 2] = best_l, best_c * np.cos(hue + best_turn), best_c * np.sin(hue + best_turn)
