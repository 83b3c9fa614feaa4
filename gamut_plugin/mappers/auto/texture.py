"""Tells a picture's texture, which must be kept, from its edges, where the membrane is cut."""

from collections.abc import Callable

import numpy as np
from numpy import float32

from ...colour.spaces import Floats
from ...colour.tables import Colours
from ...filters.cells import Cells
from ...filters.membrane import Membrane

_EDGE = 15.5
"""A step of this size between flat areas weakens a spring to a quarter."""
_MASKING = 15.0
"""Busy surroundings hide a halo, so there it takes a step this many times their own to count as an edge."""
_STRONG_EDGE = 90.0
"""One of this size does so anywhere. Or sunlit wood beside a deep shadow would be bleached by the shadow's lift."""
_EDGE_WITHIN = 30.0
"""A cell that holds an edge of this size is trusted half as much."""
_WIDEST = 10.0
"""The most room that is made for the texture within one cell."""
_FAINT_VARIANCE = 10.0
"""Of lightness. Texture much fainter than this counts as flat."""
_EDGE_VARIANCE = 100.0
"""And what is much stronger than this counts as an edge."""
_SURROUNDINGS = 40.0
"""The stiffness of the membrane that averages a cell's surroundings."""


class Texture:
    """`reach` multiplies every spring. Colours are held as three planes."""

    def __init__(self, cells: Cells, reach: float) -> None:
        self.means = as_planes(cells.means)
        ends = [as_planes(end) for end in cells.ends]
        width = length(ends[1] - ends[0])
        # A lone line of wide cells is an edge and not a texture. It needs no room, and its shift suits neither side.
        textured = _about(_about(width, np.minimum), np.maximum)
        self.trust = np.reciprocal(1 + np.square((width - textured) / _EDGE_WITHIN))
        """How far each cell's shift suits its pixels."""
        share = np.minimum(textured, _WIDEST) / (width + 1e-6)
        self.probes = [self.means + share * end for end in ends[: min(cells.size, 2)]]
        """The colours that must fit: both ends of each cell's texture, so that detail finer than a cell has room."""

        lightness, within = self.means[0], np.square(ends[1][0] - ends[0][0]) / 9
        self._variance = _covariance(lightness, lightness)
        variance = self._variance + _about(within, np.add) / 9
        self.contrast = np.sqrt(1 + np.maximum(variance, 0) / _FAINT_VARIANCE)
        """Of the lightness about each cell. It is 1 where the picture is flat."""
        self._across = float32(reach) * _springs(self.means.swapaxes(1, 2), self.trust.T).T
        self._down = float32(reach) * _springs(self.means, self.trust)
        even = Membrane(*(np.full_like(springs, _SURROUNDINGS * reach) for springs in (self._across, self._down)))
        self.broad_contrast = np.exp(even(np.log(self.contrast)))

    def as_lines(self, shifts: Colours) -> Colours:
        """Gives the shift of lightness as a line in each cell's lightness: the first plane is its value at 0, and a
        fourth is its slope. Across an edge it is the line that joins the two sides, as in He's guided filter.

        A pixel half way up the edge of a shadow would otherwise take the shadow's whole lift, and draw an outline.
        """
        lightness, lift = self.means[0], shifts[0]
        variance, covariance = self._variance, _covariance(lightness, lift)
        slope = np.clip(covariance / (variance + _EDGE_VARIANCE), -1, 0) * variance / (variance + _EDGE_VARIANCE)
        return np.stack([lift - slope * lightness, shifts[1], shifts[2], slope])

    def membrane(self, stiffness: Floats) -> Membrane:
        """One that is cut at the edges. `stiffness` is given for each cell."""
        return Membrane(
            self._across * (stiffness[:, 1:] + stiffness[:, :-1]) / 2, self._down * (stiffness[1:] + stiffness[:-1]) / 2
        )


def as_planes(colours: Colours) -> Colours:
    return np.ascontiguousarray(np.moveaxis(colours, -1, 0))


def length(planes: Floats) -> Colours:
    return np.sqrt(np.square(planes).sum(0))


def _springs(means: Colours, trust: Colours) -> Colours:
    """Between each cell and the one below: 1 within a flat area, and nearly 0 across an edge."""
    padded = np.pad(means, ((0, 0), (1, 1), (0, 0)), "edge")
    step = length(means[:, 1:] - means[:, :-1])
    # A soft edge, or one that falls within a cell, shows its full size only over a longer stride. The flat cells
    # beside it must stay tied to their own side.
    step = np.maximum(step, np.minimum(3 * step, 0.8 * length(padded[:, 3:] - padded[:, :-3])))
    if not step.size:
        return step
    busyness = _about(step, np.maximum)
    for _ in range(3):
        busyness = _about(busyness, np.minimum)
    ratio = step / np.minimum(_EDGE + _MASKING * busyness, _STRONG_EDGE)
    return np.sqrt(np.minimum(trust[1:], trust[:-1])) / np.square(1 + ratio * ratio * ratio)


def _covariance(first: Colours, second: Colours) -> Floats:
    """Over each 3 x 3 neighbourhood."""
    return _about(first * second, np.add) / 9 - _about(first, np.add) * _about(second, np.add) / 81


def _about(plane: Colours, join: Callable[[Colours, Colours], Colours]) -> Colours:
    """The least, the most or the sum of each 3 x 3 neighbourhood."""
    padded = np.pad(plane, 1, "edge")
    rows = join(join(padded[:-2], padded[1:-1]), padded[2:])
    return join(join(rows[:, :-2], rows[:, 1:-1]), rows[:, 2:])
