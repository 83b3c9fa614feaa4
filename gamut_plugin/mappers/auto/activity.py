"""Tells texture, which hides a change, from flat areas, clean edges and smooth gradients, which show any."""

from collections.abc import Callable

import numpy as np
from numpy import float32

from ...colour.tables import Colours
from ...filters.membrane import Membrane
from . import weights

_FLAT, _FLAT_SHARE = 0.02, 0.6
"""A cell among others that vary by less was drawn, or clipped. It counts for this much, as photographs have some."""
_PLATEAU, _STARK = 0.07, 8.0
"""So was one that is like a neighbour to within this share of the contrast nearby, if that contrast is this stark."""
_SOME_DRAWN, _MOSTLY_DRAWN = 0.2, 0.34
"""Between these shares of such cells, the others come to count as lettering or lines."""
_NOISE_SHARE = 0.25
"""Of the fine variation that is everywhere about a cell. A camera's noise hides no halo."""
_FAINT, _PATTERN_RADIUS, _PATTERN_SHARE = 5.0, 8, 0.35
"""A drawn pattern is texture all the same if it is this faint and has no gap over this radius. It counts for less."""


def activity_of(colours: Colours) -> tuple[Colours, Colours]:
    """The activity about each cell, and the roughness of its own area, in colour differences. Colours are planes.

    Activity is the part of the variation about a cell that cancels out, as in Xu and others, "Structure extraction from
    texture via relative total variation", ACM Transactions on Graphics 31(6), 2012. No single edge has any.
    """
    height, width = colours.shape[1:]
    stiffness = weights.PICTURE.surroundings
    about = Membrane(np.full((height, width - 1), stiffness), np.full((height - 1, width), stiffness))
    soft = _blurred(colours)
    variation, net = np.zeros((2, height, width), float32)
    for axis in (1, 2):
        slopes = np.gradient(soft, axis=axis) if soft.shape[axis] > 1 else np.zeros_like(soft)
        variation += length(slopes)
        net += length(np.array([about(plane) for plane in slopes]))
    fine = length(colours - soft)
    peak = over_squares(fine, np.maximum, 1)
    photographed = np.clip((_MOSTLY_DRAWN - about(_drawn(colours, peak))) / (_MOSTLY_DRAWN - _SOME_DRAWN), 0, 1)
    pattern = over_squares(peak / (1 + np.square(np.square(peak / _FAINT))), np.minimum, _PATTERN_RADIUS)
    beyond_noise = about(variation) - net - _NOISE_SHARE * over_squares(peak, np.minimum, 3)
    # A closing, which takes a broad, smooth area's own value right up to its edge.
    radius = round(weights.PICTURE.broad)
    roughness = over_squares(over_squares(fine, np.maximum, radius), np.minimum, radius + 3)
    # Noise is faint and has no gaps either, so only what is drawn counts as a pattern.
    activity = np.maximum(beyond_noise * photographed, _PATTERN_SHARE * pattern * (1 - photographed))
    return _blurred(activity), _blurred(roughness)


def _drawn(colours: Colours, peak: Colours) -> Colours:
    """How surely each cell lies in a flat colour. Beside lettering a JPEG rings, but by little against its contrast."""
    least_step = np.full_like(peak, np.inf)
    for planes, least in ((colours, least_step), (colours.swapaxes(1, 2), least_step.T)):
        steps = length(planes[:, 1:] - planes[:, :-1])
        np.minimum(least[1:], steps, out=least[1:])
        np.minimum(least[:-1], steps, out=least[:-1])
    contrast = over_squares(peak, np.maximum, 1)
    plateau = np.maximum(contrast - least_step / float32(_PLATEAU), 0) / np.maximum(contrast, float32(_STARK))
    return np.maximum(plateau, float32(_FLAT_SHARE) * (peak < _FLAT))


def length(planes: Colours) -> Colours:
    return np.sqrt(np.einsum("i...,i...", planes, planes))


def _blurred(planes: Colours) -> Colours:
    """The mean of each 3 x 3, and of each 3 along the picture's edge."""
    planes = planes.copy()
    for lines in (planes, planes.swapaxes(-1, -2)):
        lines[..., 1:-1] = (lines[..., :-2] + lines[..., 1:-1] + lines[..., 2:]) * float32(1 / 3)
    return planes


def over_squares(plane: Colours, join: Callable[[Colours, Colours], Colours], radius: int) -> Colours:
    """The least or the most of each square neighbourhood."""
    plane, covered = np.pad(plane, radius, "edge"), 1
    while step := min(covered, 2 * radius + 1 - covered):
        plane = join(plane[:-step], plane[step:])
        plane, covered = join(plane[:, :-step], plane[:, step:]), covered + step
    return plane
