"""Finds the translucent marks that come out as one colour, such as grey text made of 87 % black. They stay vectors.

The page is drawn twice with hard edges: once with a different colour for each mark, and once as it is. A mark is even
if the second picture has one colour wherever the first shows that mark on top.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from pikepdf import Array, Name

from ...picture.windows import Pixels, strip
from ..colour_spaces import CMYK, PROCESS_INKS, ColourSpace
from ..marks import Mark, Paint
from ..matrices import area, grown, union
from ..plates import PageView, screen_colours
from .blending import Blended, Blender
from .shapes import boxes_of, hides_backdrop, silhouette, touching

_DPI, _MOST_PIXELS = 150, 12e6
_BAND_PIXELS = 2**20
_TOLERANCE = 2
"""In levels of 255, for rounding."""
_LEAST_SHARE = 0.75
"""Of a run's pixels that must have its main colour. The rest must be where translucent glyphs overlap."""
_SCRAMBLE, _COLOURS = 0x9E3779, 2**24
"""Numbers become scattered colours, so that a mixture of two at a soft edge is almost never a third mark's."""
_GRID = 64


def even_marks(blender: Blender, marks: Sequence[Mark], opaque: Sequence[Mark | None]) -> dict[int, Mark]:
    """Opaque marks, by the places of those that they can replace. `opaque` has None for each translucent mark."""
    wanted = {place: mark for place, mark in enumerate(marks) if opaque[place] is None and _is_solid(mark)}
    if not wanted:
        return {}
    near = _near(marks, list(wanted))
    box = grown(union(marks[place].box for place in wanted), 1)
    scale = min(_DPI / 72, math.sqrt(_MOST_PIXELS / area(box)))
    shape = math.ceil((box[3] - box[1]) * scale), math.ceil((box[2] - box[0]) * scale)
    view = PageView(box, shape, is_smooth=False)
    numbered = [
        silhouette(marks[place], _colour_of(place))
        for place in near
        if place in wanted or (opaque[place] and hides_backdrop(marks[place]))
    ]
    with (
        screen_colours(blender.file, numbered, view) as numbers,
        blender.rendered([marks[place] for place in near], view) as blended,
    ):
        counted = _counted(numbers, blended, np.array(list(wanted)))
    paints = {place: _paint(blended, _main_colour(marks[place], *found)) for place, found in counted.items()}
    return {
        place: _painted(wanted[place], paint) for place, paint in _with_the_unseen(wanted, paints) if paint is not None
    }


def _is_solid(mark: Mark) -> bool:
    return bool(mark.paints) and not mark.has_own_colours and all(paint.pattern is None for paint in mark.paints)


def _colour_of(place: int) -> tuple[float, ...]:
    code = (place + 1) * _SCRAMBLE % _COLOURS
    return tuple((code >> shift & 255) / 255 for shift in (0, 8, 16))


def _near(marks: Sequence[Mark], wanted: list[int]) -> list[int]:
    """The places of the marks that may touch those wanted, judged on a coarse grid."""
    boxes = boxes_of(marks)
    box = union(marks[place].box for place in wanted)
    size = np.maximum([box[2] - box[0], box[3] - box[1]], 1e-6)
    cells = ((boxes - np.tile(box[:2], 2)) / np.tile(size, 2) * _GRID).clip(0, _GRID - 1).astype(int)
    is_wanted = np.zeros((_GRID, _GRID), bool)
    for left, bottom, right, top in np.unique(cells[wanted], axis=0):
        is_wanted[left : right + 1, bottom : top + 1] = True
    sums = np.pad(is_wanted.cumsum(0).cumsum(1), (1, 0))
    left, bottom, right, top = (cells + np.array([0, 0, 1, 1])).T
    is_near = sums[right, top] - sums[left, top] - sums[right, bottom] + sums[left, bottom] > 0
    return [place for place in np.flatnonzero(is_near & touching(boxes, box)).tolist() if marks[place].paints]


def _layers(blended: Blended) -> list[Pixels]:
    plates = (blended.plates.process, blended.plates.spots) if blended.plates else ()
    return [each for each in (blended.rgb, *plates) if each is not None]


def _counted(
    numbers: Pixels, blended: Blended, wanted: NDArray[np.int64]
) -> dict[int, tuple[NDArray[np.int64], NDArray[np.int64]]]:
    """For each wanted mark that shows, its distinct colours and how many pixels have each."""
    height, width, _ = numbers.shape
    codes = (wanted + 1) * _SCRAMBLE % _COLOURS
    is_wanted, places = np.zeros(_COLOURS, bool), dict(zip(codes.tolist(), wanted.tolist(), strict=True))
    is_wanted[codes] = True
    found, step = [], max(_BAND_PIXELS // width, 1)
    for top in range(0, height, step):
        rows = slice(top, min(top + step, height))
        shown = strip(numbers, rows).reshape(-1, 3)
        code = shown[:, 0] | shown[:, 1].astype(np.int32) << 8 | shown[:, 2].astype(np.int32) << 16
        if len(pixels := np.flatnonzero(is_wanted[code])):
            colours = [strip(layer, rows).reshape(len(code), -1).take(pixels, 0) for layer in _layers(blended)]
            found.append(_tallied(np.hstack([shown.take(pixels, 0), *colours]), None))
    if not found:
        return {}
    rows_found, counts = _tallied(*(np.concatenate(each) for each in zip(*found, strict=True)))
    values = rows_found.astype(np.int64)
    code = values[:, 0] | values[:, 1] << 8 | values[:, 2] << 16
    starts = np.flatnonzero(np.diff(code, prepend=-1))
    parts = zip(starts, np.split(values[:, 3:], starts[1:]), np.split(counts, starts[1:]), strict=True)
    return {places[int(code[start])]: (colours, weights) for start, colours, weights in parts}


def _tallied(rows: NDArray[np.uint8], counts: NDArray[np.int64] | None) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """The distinct rows in order, with their totals. Runs of equal rows are joined first, as sorting is slow."""
    packed = np.ascontiguousarray(rows).view(f"V{rows.shape[1]}")[:, 0]
    if counts is None:
        starts = np.flatnonzero(np.concatenate([[True], packed[1:] != packed[:-1]]))
        packed, counts = packed[starts], np.diff(starts, append=len(packed))
    distinct, places = np.unique(packed, return_inverse=True)
    return distinct.view(np.uint8).reshape(len(distinct), -1), np.bincount(places, counts).astype(np.int64)


def _main_colour(mark: Mark, colours: NDArray[np.int64], counts: NDArray[np.int64]) -> NDArray[np.int64] | None:
    main = colours[counts.argmax()]
    is_other = np.abs(colours - main).max(1) > _TOLERANCE
    if not is_other.any():
        return main
    paint = mark.paints[0]
    if mark.kind != "text" or colours.shape[1] != 3 or paint.space.kind not in ("grey", "rgb") or paint.alpha == 1:
        return None
    own = 255 * np.array(paint.values)
    twice = own + (1 - paint.alpha) * (main - own)
    is_overlap = np.abs(colours[is_other] - twice).max() <= 2 * _TOLERANCE
    return main if is_overlap and counts[is_other].sum() <= (1 - _LEAST_SHARE) * counts.sum() else None


def _paint(blended: Blended, colour: NDArray[np.int64] | None) -> Paint | None:
    """None if it is not even, or if it mixes RGB with inks."""
    if colour is None:
        return None
    rgb, inks = np.split(colour / 255, [0 if blended.rgb is None else 3])
    if not inks.any():
        return Paint(blended.space, tuple(rgb.tolist())) if len(rgb) else Paint(CMYK, (0.0,) * 4)
    if (rgb < 1).any() or blended.plates is None:
        return None
    if not inks[4:].any():
        return Paint(blended.cmyk_space, tuple(inks[:4].tolist()))
    names = tuple(ink for ink, value in zip((*PROCESS_INKS, *blended.plates.spot_names), inks, strict=True) if value)
    return Paint(plate_space(names), tuple(inks[inks > 0].tolist()))


def plate_space(inks: tuple[str, ...]) -> ColourSpace:
    """For values that were read from plates. It is for recolouring, and cannot be written."""
    return ColourSpace("DeviceN", "inks", len(inks), Array([Name.DeviceN]), inks)


def _with_the_unseen(wanted: dict[int, Mark], paints: dict[int, Paint | None]) -> Iterator[tuple[int, Paint | None]]:
    """A mark that showed no pixel is blank, tiny or hidden. It goes with the nearest earlier one that is like it."""

    def kind(mark: Mark) -> object:
        return mark.kind, mark.paints, mark.state.blend, mark.state.soft_mask, mark.group

    latest = {kind(wanted[place]): paints[place] for place in sorted(paints, reverse=True)}
    for place, mark in wanted.items():
        if place in paints:
            latest[kind(mark)] = paints[place]
        yield place, latest.get(kind(mark))


def _painted(mark: Mark, paint: Paint) -> Mark:
    state = mark.state._replace(fill=paint, stroke=paint, blend="Normal", soft_mask=None)
    return replace(mark, state=state, group=None)
