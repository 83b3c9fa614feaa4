"""Finds the texture that the table loses, on the picture's cells, and makes room for it in the printer's gamut."""

from typing import NamedTuple

import numpy as np
from numpy import float32

from ...colour.tables import Colours
from ...filters.membrane import Membrane
from . import weights
from .activity import activity_of, length, over_squares
from .printer_tables import ORDINARY, ORIGINAL, PRINTED, Tables

COLOUR_SHARE = 0.4
"""How much a difference of colour shows in texture, beside one of lightness."""
_SEEN = np.array([1, COLOUR_SHARE, COLOUR_SHARE], float32)[:, None, None]
_STRONG_EDGE = 150.0
"""A step of this size is an edge however busy its surroundings are."""
_FINEST_PUSH = 9.0
"""The most that a pixel is pushed, for each unit of the spread within cells."""
_SMALL_AND_LARGE = 1, 7
"""The side of a cell, in pixels, in a picture that gets `reach` and in one that gets `large_reach`."""
_NEAR = 0.4
"""Of the reach: the stiffness over which room is made."""


class Pushes(NamedTuple):
    rows: Colours
    """For each cell: the push that its colour gets, and the most that a pixel may add."""
    lift: Colours
    """A further push of its lightness, which makes room for the others."""


class Membranes:
    """Stretched over a picture's cells, and cut at its edges.

    `swing` is how far each cell's lighter pixels are from its mean, and `size` is its side. `effort` is 1, or up to 2
    for more texture.
    """

    def __init__(self, original: Colours, swing: Colours, size: int, effort: float) -> None:
        w, colours = weights.PICTURE, _as_planes(original)[:3] * _SEEN
        activity, roughness = activity_of(colours)
        # A smooth sky would show a halo however busy the branches beside it are.
        hidden = w.rough_push * roughness * (1 + w.masking * roughness)
        self._limit = np.minimum(w.most_push * activity, hidden)
        edge = np.minimum(w.edge * activity * (1 + w.masking * activity), w.rough_edge * hidden)
        edge = np.minimum(edge, _STRONG_EDGE) + float32(1e-3)
        across, down = _springs(colours, edge)
        # They always reach across a few pixels. A large picture's finer texture needs room that the broader would take.
        stiffness = np.interp(size, _SMALL_AND_LARGE, (w.reach, w.large_reach))
        reach = float32(stiffness * effort**2 * max(activity.size / w.cells, 0.5))
        self._wide, self._near = (Membrane(share * reach * across, share * reach * down) for share in (1, _NEAR))
        self._effort = effort
        # Texture finer than a cell has spread in every cell, and an edge in only a line of them. Beside an edge, a
        # pixel's difference from the cells about it is the edge's own, and would draw an outline.
        swing = _as_planes(swing)[:3]
        spread = length(swing * _SEEN)
        finest = _FINEST_PUSH * over_squares(spread, np.minimum, 1)
        # That texture hides a small step, even where the cells' means have none.
        across, down = _springs(colours, np.maximum(edge, np.minimum(finest, _STRONG_EDGE)))
        joined = np.ones_like(activity)
        for links, ends in ((down, joined), (across.T, joined.T)):
            np.minimum(ends[1:], links, out=ends[1:])
            np.minimum(ends[:-1], links, out=ends[:-1])
        self._pixels_limit = np.maximum(self._limit, finest) * joined
        self._swing = swing * _share_within(spread, self._pixels_limit)

    def pushes(self, rows: Colours, tables: Tables) -> Pushes:
        """From a table's rows at each cell."""
        w, near = weights.PICTURE, self._near
        original, printed = _as_planes(rows[..., ORIGINAL, :3]), _as_planes(rows[..., PRINTED, :3])
        loss = original - printed
        push = loss - np.array([near(self._wide(plane)) for plane in loss])
        push *= _share_within(length(push * _SEEN), 2 * self._limit)

        def clipped(colours: Colours) -> Colours:
            above_black = np.stack([np.maximum(colours[0], float32(tables.blacks[1])), *colours[1:]], -1)
            return _as_planes(tables.nearest(above_black)[..., :3]) - colours

        # About half of a texture sticks out, so the room that it needs is twice the mean of what is clipped.
        pushed, most_lift = printed + push, self._effort * w.most_lift
        room = clipped(pushed + self._swing) + clipped(pushed - self._swing) - 2 * clipped(printed)
        room = np.array([near(plane) for plane in room])
        spare_chroma = near(rows[..., PRINTED, 3] - (1 - w.most_dulling) * rows[..., ORDINARY, 3])
        room[0] = np.clip(room[0], -2 * most_lift, most_lift)
        room[1:] *= _share_within(length(room[1:]), float32(self._effort) * np.maximum(spare_chroma, float32(0.5)))
        room *= _share_within(length(room * _SEEN), 2 * self._limit)
        return Pushes(np.stack([push[0], *(push + room)[1:], self._pixels_limit], -1), room[0])


def _springs(colours: Colours, edge: Colours) -> tuple[Colours, Colours]:
    return _springs_down(colours.swapaxes(1, 2), edge.T).T, _springs_down(colours, edge)


def _springs_down(colours: Colours, edge: Colours) -> Colours:
    """Between each cell and the one below: 1 within a texture, and nearly 0 across an edge."""
    padded = np.pad(colours, ((0, 0), (1, 1), (0, 0)), "edge")
    step = length(colours[:, 1:] - colours[:, :-1])
    # A soft edge, or one that falls within a cell, shows its full size only over a longer stride.
    step = np.maximum(step, np.minimum(3 * step, 0.8 * length(padded[:, 3:] - padded[:, :-3])))
    ratio = step / np.minimum(edge[1:], edge[:-1])
    return np.reciprocal(np.square(1 + ratio * ratio * ratio))


def _as_planes(colours: Colours) -> Colours:
    return np.ascontiguousarray(np.moveaxis(colours, -1, 0))


def _share_within(size: Colours, limit: Colours) -> Colours:
    """What brings a size smoothly under a limit, and never reverses an order."""
    return np.divide(limit, np.sqrt(size * size + limit * limit + float32(1e-12)))
