"""Tells texture, which hides a correction, from flat areas, clean edges and smooth gradients, which would show it.

Colours here are planes, (3, rows, columns), with their opponent axes scaled by how much they show in texture.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import float32

from ...colour.tables import Colours
from ...filters.wls import WlsFilter
from . import constants

_TINY = float32(1e-3)


class Masking(NamedTuple):
    across: Colours
    down: Colours
    """The affinity of each cell to the next: 1 within a texture, and nearly 0 across an edge."""
    cell_limit: Colours
    """The largest correction that a cell's surroundings hide."""
    pixel_limit: Colours
    """The largest that one of its pixels may add to that."""


def masking_of(colours: Colours, deviation: Colours) -> Masking:
    """`colours` are the cells' means, and `deviation` is how far each cell's pixels are from theirs."""
    k, soft = constants.TEXTURE, _blurred(colours)
    fine = length(colours - soft)
    # A closing. It gives a smooth sky its own roughness right up to the branches beside it, whose blur reaches 3 cells.
    roughness = over_squares(fine, np.maximum, k.smooth_radius)
    roughness = _blurred(over_squares(roughness, np.minimum, k.smooth_radius + 3))
    edge = np.minimum(_hidden_by_activity(colours, soft, fine), k.edge_ratio * roughness) + _TINY

    # Texture that is finer than a cell gives every cell a deviation, and an edge gives one to only a line of them.
    finest = k.limit_ratio * over_squares(deviation, np.minimum, 1)
    # Beside an edge, a pixel's difference from the cells about it is the edge's own, and would draw an outline.
    steps, unbroken = _steps(colours), np.ones_like(edge)
    across, down = _affinities(steps, np.maximum(edge, finest))
    for links, ends in ((down, unbroken), (across.T, unbroken.T)):
        _least_of_links(links, ends)
    cell_limit = np.minimum(edge, k.limit_ratio * roughness)
    return Masking(*_affinities(steps, edge), cell_limit, np.maximum(cell_limit, finest) * unbroken)


def _hidden_by_activity(colours: Colours, soft: Colours, fine: Colours) -> Colours:
    """The largest step that the activity about each cell hides.

    Activity is the part of the variation that cancels out, so no single edge has any.
    See Xu and others, "Structure extraction from texture via relative total variation", ACM TOG 31(6), 2012.
    """
    k, (height, width) = constants.TEXTURE, fine.shape
    about = WlsFilter(np.full((height, width - 1), k.surroundings), np.full((height - 1, width), k.surroundings))
    total, net = np.zeros((2, height, width), float32)
    for axis in (1, 2):
        slopes = np.gradient(soft, axis=axis) if soft.shape[axis] > 1 else np.zeros_like(soft)
        total += length(slopes)
        net += length(np.array([about(plane) for plane in slopes]))
    peak = over_squares(fine, np.maximum, 1)
    beyond_noise = about(total) - net - k.noise_share * over_squares(peak, np.minimum, k.smooth_radius // 2)
    # Noise is faint and has no gaps either, so only what was drawn can count as a pattern.
    pattern = over_squares(peak / (1 + np.square(np.square(peak / k.faint_pattern))), np.minimum, k.smooth_radius)
    drawn = np.minimum(about(_plateaus(colours, peak)) / k.mostly_drawn, 1)
    return _blurred(np.maximum(k.edge_ratio * beyond_noise * (1 - drawn), k.limit_ratio * pattern * drawn))


def _plateaus(colours: Colours, peak: Colours) -> Colours:
    """How surely each cell lies in a flat colour, from 0 to 1."""
    least_step = np.full_like(peak, np.inf)
    for planes, least in ((colours, least_step), (colours.swapaxes(1, 2), least_step.T)):
        _least_of_links(length(planes[:, 1:] - planes[:, :-1]), least)
    contrast = over_squares(peak, np.maximum, 1) + _TINY
    return np.maximum(1 - least_step / (constants.TEXTURE.plateau * contrast), 0)


def _steps(colours: Colours) -> tuple[Colours, Colours]:
    """The colour difference from each cell to the next one across, and to the next one down."""

    def down(planes: Colours) -> Colours:
        padded = np.pad(planes, ((0, 0), (1, 1), (0, 0)), "edge")
        step = length(planes[:, 1:] - planes[:, :-1])
        # A soft edge, or one that falls within a cell, shows its full size only over three links.
        return np.clip(length(padded[:, 3:] - padded[:, :-3]), step, 3 * step)

    return down(colours.swapaxes(1, 2)).T, down(colours)


def _affinities(steps: tuple[Colours, Colours], edge: Colours) -> tuple[Colours, Colours]:
    ratios = steps[0] / np.minimum(edge[:, 1:], edge[:, :-1]), steps[1] / np.minimum(edge[1:], edge[:-1])
    across, down = (np.square(1 / (1 + ratio * ratio * ratio)) for ratio in ratios)
    return across, down


def _least_of_links(links: Colours, cells: Colours) -> None:
    """Lowers each cell to the values of its links with the rows above and below."""
    np.minimum(cells[1:], links, out=cells[1:])
    np.minimum(cells[:-1], links, out=cells[:-1])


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
