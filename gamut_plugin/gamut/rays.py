"""Finds where the line from a grey through a colour meets a boundary."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from ..colour.spaces import Floats
from ..colour.tables import Colours
from ..runtime.kernels import kernel
from .boundary import Boundary

Focus = Literal["middle", "cusp", "own"]


@dataclass(frozen=True)
class Toward:
    """The rule that moves a colour in a straight line toward a grey, and so keeps its hue."""

    focus: Focus
    """The middle grey, the grey as light as this hue's cusp, or the grey as light as the colour."""

    def __call__(self, boundary: Boundary, colours: Colours) -> Colours:
        return crossings(boundary.outlines, self.lightness(boundary, colours), colours)

    def lightness(self, boundary: Boundary, colours: Floats) -> Floats:
        """Of each colour's focus, which is kept just within the gamut's greys."""
        if self.focus == "middle":
            return np.full(colours.shape[:-1], boundary.middle_grey)
        lightness = boundary.cusps(colours)[..., 0] if self.focus == "cusp" else colours[..., 0]
        return np.clip(lightness, boundary.black + 0.01, boundary.white - 0.01)


SCLIP, CUSP, LEVEL = Toward("middle"), Toward("cusp"), Toward("own")


def crossings(outlines: Floats, focus: Floats, colours: Floats) -> Colours:
    """For (n, 3) colours: the crossing nearest each, toward its focus if it is outside and away if it is inside."""
    out = np.empty(colours.shape, np.float32)
    single = partial(np.ascontiguousarray, dtype=np.float32)
    find_crossings(single(outlines), single(focus), single(colours), out)
    return out


@kernel
def find_crossings(outlines: Colours, focus: Colours, colours: Colours, out: Colours) -> None:
    hues, points = outlines.shape[:2]
    ups, outs = np.empty(points), np.empty(points)
    for n in range(len(colours)):
        up, chroma = np.float64(colours[n, 0]) - focus[n], np.hypot(np.float64(colours[n, 1]), colours[n, 2])
        place = np.arctan2(np.float64(colours[n, 2]), colours[n, 1]) / (2 * np.pi) * hues
        share, row = place - np.floor(place), int(np.floor(place))
        before, after = outlines[row % hues], outlines[(row + 1) % hues]
        for j in range(points):
            ups[j] = before[j, 0] + share * (after[j, 0] - before[j, 0]) - focus[n]
            outs[j] = before[j, 1] + share * (after[j, 1] - before[j, 1])
        if chroma < 1e-6:
            out[n, 0], out[n, 1], out[n, 2] = focus[n] + ups[points - 1 if up > 0 else 0], 0, 0
            continue
        # Places on the line are counted from 0 at the focus to 1 at the colour.
        last_within, first_beyond, inside = 0.0, np.inf, False
        side = ups[0] * chroma - outs[0] * up
        for j in range(1, points):
            side_before, side = side, ups[j] * chroma - outs[j] * up
            if (side_before > 0) != (side > 0):
                along = (outs[j - 1] + (outs[j] - outs[j - 1]) * side_before / (side_before - side)) / chroma
                if along > 1:
                    first_beyond, inside = min(first_beyond, along), not inside
                else:
                    last_within = max(last_within, along)
        along = first_beyond if inside else last_within
        out[n, 0], out[n, 1], out[n, 2] = focus[n] + along * up, along * colours[n, 1], along * colours[n, 2]
