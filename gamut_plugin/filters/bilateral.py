"""The 5-D bilateral filter: a mean in which a neighbour counts by its nearness in both place and colour.

The direct sum has some 150,000 terms for each pixel of a 24-megapixel picture. Here the picture is cut into square
cells a little over one sigma wide, and the pixels of each cell are sorted by colour into a few groups. A group stands
in for its pixels, at their mean place and colour, so a pixel sums a few hundred terms whatever the picture's size.
Unlike a grid or a lattice, this also serves sums that are not linear in the neighbours' values, as SCACOMP's is.

The groups of a large picture are found from a sample of its pixels. Any window can then be filtered on its own.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import float32

from ..colour.tables import Colours
from ..picture.windows import Window
from ..runtime.kernels import STRIP_PIXELS, in_slices, in_strips
from .colour_groups import GROUPS, ColourGroups
from .group_sums import UNIT, GroupTables, Patch, sum_groups

SAMPLES = 1_000_000
"""About how many pixels of a large picture are sorted into groups."""

_CELL = 1.25
"""A cell's side, in sigmas."""
_FEWEST_SAMPLES = 12
"""Along a cell's side. A narrow filter takes more than `SAMPLES`, or its means would be noisy."""
_TOLERANCE = 0.1
"""In colour sigmas. A sampled cell that fewer groups describe to within this gets no more, which saves most time."""


class Sums(NamedTuple):
    """Over each pixel's neighbours: their weights, and planes of their weighted values."""

    weights: Colours
    values: Colours

    def mean(self, channel: int, own: Colours) -> Colours:
        """A pixel weighs 1 in its own sum. One that is like no group gets that weight back here."""
        return own + (self.values[channel] - self.weights * own) / np.maximum(self.weights, 1)


class Bilateral:
    """The weights that a picture's colours give. `sigma` is in pixels and `colour_sigma` in the colours' units."""

    def __init__(
        self, picture: Callable[[Window], Colours], shape: tuple[int, ...], sigma: float, colour_sigma: float
    ) -> None:
        step = max(1, min(round(math.sqrt(shape[0] * shape[1] / SAMPLES)), int(_CELL * sigma / _FEWEST_SAMPLES)))
        self._picture, self._step, self._samples = picture, step, _sampled(picture, (*shape[:2], 3), step)
        size, tolerance = max(round(_CELL * sigma / step), math.isqrt(GROUPS)), _TOLERANCE * colour_sigma * (step > 1)
        self._groups = groups = ColourGroups(self._samples, size, tolerance)
        scales = float32(step / (UNIT * sigma)), float32(1 / (UNIT * colour_sigma))
        self._tables = GroupTables(size, groups.places, groups.colours, float32(step**2), *scales)

    def patch(self, window: Window) -> Patch:
        return Patch(
            np.require(self._picture(window), float32, ["C", "W"]), window[0].start, window[1].start, self._step
        )

    def pooled(self, function: Callable[[Patch], Colours]) -> Colours:
        """Each group's mean of the (height, width, channels) values that `function` gives for a patch."""
        channels = function(Patch(self._samples[:1, :1].copy(), 0, 0, 1)).shape[2]
        values = np.empty((*self._samples.shape[:2], channels), float32)

        def fill(rows: slice) -> None:
            values[rows] = function(Patch(self._samples[rows], rows.start, 0, 1))

        in_strips(fill, values.shape, "Comparing neighbours")
        return self._groups.means(values)

    def pooled_picture(self, values: Colours) -> Colours:
        """As `pooled`, for values that are at hand for every pixel."""
        return self._groups.means(_sampled(values.__getitem__, values.shape, self._step))

    def sums(self, patch: Patch, pooled: Colours) -> Sums:
        planes = self._summed(patch, pooled, np.empty((0, 0, 0), float32), 1 + pooled.shape[3])
        return Sums(planes[0], planes[1:])

    def excess(self, patch: Patch, vectors: Colours, directions: Colours, own: Colours) -> Colours:
        """For each pixel i, the weighted sum over its neighbours j of `max(vectors[j] · directions[i] - own[i], 0)`.

        `vectors` are pooled, and `directions` are three planes, of at most unit length.
        """
        return self._summed(patch, vectors, np.concatenate([directions, own[None]]), 1)[0]

    def _summed(self, patch: Patch, pooled: Colours, probes: Colours, planes: int) -> Colours:
        out = np.empty((planes, *patch.colours.shape[:2]), float32)
        sum_groups(patch, self._tables, pooled, probes, out)
        return out


def _sampled(picture: Callable[[Window], Colours], shape: tuple[int, ...], step: int) -> Colours:
    """One pixel from each square of `step`. Its place there is random, or a fine pattern would alias."""
    height, width, channels = shape
    samples = np.empty((-(-height // step), -(-width // step), channels), float32)

    def fill(rows: slice) -> None:
        part = picture((slice(rows.start * step, min(rows.stop * step, height)), slice(0, width)))
        if step > 1:
            places = np.indices(samples[rows].shape[:2]) * step
            places += np.random.default_rng(rows.start).integers(0, step, places.shape)
            part = part[np.minimum(places[0], len(part) - 1), np.minimum(places[1], width - 1)]
        samples[rows] = part

    in_slices(fill, len(samples), max(1, STRIP_PIXELS // (step * width)), "Studying the picture")
    return samples
