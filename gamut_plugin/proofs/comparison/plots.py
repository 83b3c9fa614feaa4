"""The figures behind the plots of each version's colours against the printers' gamuts, in CIELAB."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...colour.spaces import Floats
from ...gamut.boundary import HUES, Boundary
from .versions import Version

_SLICES = 2
_HALF_SLICE = 8
"""A slice takes in the hues this many degrees to each side."""
_SLICES_APART = 40
_GREY = 1.0
"""A colour with less chroma has no hue to speak of, and belongs to every slice."""
_DOT_SPACING = 2.0
"""Colours are thinned to one in each square of this side, so that a rare colour shows as well as a common one."""


def describe_plots(boundaries: Sequence[Boundary], versions: Sequence[Version]) -> list[list[dict[str, Any]]]:
    """The view from above, and slices through the hues that stick out most, each for every version.

    A plot has an outline for each printer, as the original is drawn against that of the print beside it.
    """
    colours = [version.samples.reshape(-1, 3) for version in versions]
    views = [[_from_above(boundaries, lab) for lab in colours]]
    for hue in _worst_hues(boundaries, colours[0]):
        # A blue that stays blue as it pales changes its CIELAB hue, so a slice turns with the pixels that began in it.
        began_here = _degrees_apart(_hue(colours[0]), hue) <= _HALF_SLICE
        sums = np.array([lab[began_here].sum(0) for lab in colours])
        middles = np.where(_chroma(sums) > _GREY * began_here.sum(), _hue(sums), hue)
        views.append([_slice(boundaries, lab, round(at) % 360) for lab, at in zip(colours, middles, strict=True)])
    return views


def _from_above(boundaries: Sequence[Boundary], lab: Floats) -> dict[str, Any]:
    turn = np.linspace(0, 2 * np.pi, HUES, endpoint=False)
    rims = (each.outlines[..., 1].max(1)[:, None] * np.stack([np.cos(turn), np.sin(turn)], -1) for each in boundaries)
    return {"hue": None, "outlines": [_listed(rim[::2]) for rim in rims], "dots": _dots(lab[:, 1:], lab)}


def _slice(boundaries: Sequence[Boundary], lab: Floats, hue: int) -> dict[str, Any]:
    # The widest that the gamut gets within the slice, so that no printable colour is drawn outside.
    near = _degrees_apart(np.linspace(0, 360, HUES, endpoint=False), hue) <= _HALF_SLICE
    widest = (Boundary(each.centre, each.radii[near].max(0, keepdims=True)) for each in boundaries)
    outlines = [_listed(each.outlines[0, ::2, ::-1]) for each in widest]
    lab = lab[(_degrees_apart(_hue(lab), hue) <= _HALF_SLICE) | (_chroma(lab) < _GREY)]
    return {"hue": hue, "outlines": outlines, "dots": _dots(np.column_stack([_chroma(lab), lab[:, 0]]), lab)}


def _worst_hues(boundaries: Sequence[Boundary], lab: Floats) -> list[int]:
    # Where all fits, the picture's main hues are shown. Shadows that are merely too deep count for little.
    weights = (sum(np.maximum(-each.depth(lab), 0) for each in boundaries) + 0.01) * _chroma(lab)
    degrees = np.arange(360.0)
    by_degree = np.bincount(_hue(lab).round().astype(int) % 360, weights, 360)
    # Hues count for less toward a slice's edges, or a lone hue could end up on the edge.
    by_slice = np.maximum(_HALF_SLICE - _degrees_apart(degrees[:, None], degrees), 0) @ by_degree
    hues = []
    for _ in range(_SLICES):
        hues.append(int(by_slice.argmax()))
        by_slice[_degrees_apart(degrees, hues[-1]) < _SLICES_APART] = -1
    return hues


def _dots(positions: Floats, lab: Floats) -> list[list[float]]:
    """Each is [x, y, L, a, b]."""
    squares = np.floor(positions / _DOT_SPACING) @ [1, 4096]
    _, kept = np.unique(squares, return_index=True)
    return _listed(np.column_stack([positions[kept], lab[kept]]))


def _listed(points: Floats) -> list[list[float]]:
    return points.astype(float).round(1).tolist()


def _hue(lab: Floats) -> Floats:
    return np.degrees(np.arctan2(lab[:, 2], lab[:, 1]))


def _chroma(lab: Floats) -> Floats:
    return np.hypot(lab[:, 1], lab[:, 2])


def _degrees_apart(hues: Floats, others: Floats | int) -> Floats:
    return abs((hues - others + 180) % 360 - 180)
