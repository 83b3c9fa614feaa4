"""The geometry of marks that flattening needs: what covers what, how thick a shape is, and its outline as a clip."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..colour_spaces import RGB
from ..marks import Clip, Line, Mark, Paint, Segment, State
from ..matrices import Box, Matrix, contains, grown, intersection, mean_scale, transformed, union
from ..redrawing import moved_path
from ..walker import path_box

_UNIT_PATH: tuple[Segment, ...] = ((b"re", (0.0, 0.0, 1.0, 1.0)),)
_MOST_NESTED = 64
"""With more subpaths than this, holes are told by their direction alone."""


def box_path(box: Box) -> tuple[Segment, ...]:
    return ((b"re", (box[0], box[1], box[2] - box[0], box[3] - box[1])),)


def clip_to(box: Box, parent: Clip | None = None) -> Clip:
    return Clip(parent, intersection(box, parent.box) if parent else box, path=box_path(box))


def boxes_of(marks: Sequence[Mark]) -> NDArray[np.float64]:
    return np.array([mark.box for mark in marks], float).reshape(-1, 4)


def touching(boxes: NDArray[np.float64], box: Box) -> NDArray[np.bool_]:
    return (boxes[:, 0] <= box[2]) & (boxes[:, 2] >= box[0]) & (boxes[:, 1] <= box[3]) & (boxes[:, 3] >= box[1])


def hides_backdrop(mark: Mark) -> bool:
    """Whether an opaque mark leaves nothing showing within its outline."""
    if mark.kind == "image":
        return "/Mask" not in mark.source and "/SMask" not in mark.source and not mark.state.fill.overprints
    if mark.kind == "shading" or not mark.paints:
        return False
    return all(paint.pattern is None and (not paint.overprints or _is_black(paint)) for paint in mark.paints)


def _is_black(paint: Paint) -> bool:
    return paint.space.kind == "cmyk" and paint.values[3] > 0.95


def showing(marks: Sequence[Mark], boxes: NDArray[np.float64], stop: int, box: Box) -> list[int]:
    """The places before `stop` of the marks that paint in a box, from the last one that hides all under it."""
    places = []
    for place in np.flatnonzero(touching(boxes[:stop], box))[::-1].tolist():
        if (mark := marks[place]).paints:
            places.append(place)
            is_opaque = contains(mark.box, box) and not mark.is_blended and hides_backdrop(mark)
            if is_opaque and (filled := filled_box(mark)) and contains(filled, box):
                break
    return places[::-1]


def filled_box(mark: Mark) -> Box | None:
    """The box that it fills wholly, if it is an upright rectangle that no other kind of clip cuts into."""
    path = _UNIT_PATH if mark.kind == "image" else mark.path if mark.fills else ()
    if not is_upright_box(path, mark.state.matrix):
        return None
    box, clip = transformed(path_box(path), mark.state.matrix), mark.state.clip
    while clip:
        if not is_upright_box(clip.path, clip.matrix):
            return None
        box, clip = intersection(box, clip.box), clip.parent
    return box


def is_upright(matrix: Matrix) -> bool:
    """Whether it keeps horizontals and verticals, perhaps by a quarter turn."""
    a, b, c, d = map(abs, matrix[:4])
    return min(max(a, d), max(b, c)) <= 1e-7 * max(a, b, c, d)


def is_upright_box(path: Sequence[Segment], matrix: Matrix) -> bool:
    if not 0 < len(path) <= 7 or not is_upright(matrix) or any(operator in b"cvy" for operator, _ in path):
        return False
    outlines = [points for points in _outlines(path) if len(points) > 1]
    if len(outlines) != 1 or len(set(points := outlines[0])) != 4:
        return False
    is_square = all(x == u or y == v for (x, y), (u, v) in zip(points, [*points[1:], points[0]], strict=True))
    return is_square and len({x for x, _ in points}) == len({y for _, y in points}) == 2


def area_and_perimeter(mark: Mark) -> tuple[float, float]:
    """Of a filled path on the page, with each curve taken as the lines through its control points."""
    areas, boxes, perimeter = [], [], 0.0
    for points in _outlines(mark.path):
        sides = list(zip(points, [*points[1:], points[0]], strict=True))
        areas.append(sum(x * v - y * u for (x, y), (u, v) in sides) / 2)
        perimeter += sum(math.dist(*side) for side in sides)
        xs, ys = zip(*points, strict=True)
        boxes.append((min(xs), min(ys), max(xs), max(ys)))
    if mark.is_even_odd and len(areas) <= _MOST_NESTED:
        areas = [
            abs(area) * (-1) ** (sum(contains(other, box) for other in boxes) - 1)
            for area, box in zip(areas, boxes, strict=True)
        ]
    scale = mean_scale(mark.state.matrix)
    return abs(sum(areas)) * scale**2, perimeter * scale


def outline_clip(mark: Mark) -> Clip | None:
    """What it paints, as a clip. There is none for a stroke, a stencil or a Type 3 font."""
    state = mark.state
    if mark.strokes or mark.kind == "stencil":
        return None
    if mark.kind == "text":
        is_drawn = state.text.font is None or state.text.font.subtype == "Type3"
        return None if is_drawn else Clip(state.clip, mark.box, runs=(mark,))
    if mark.kind == "shading":
        return clip_to(mark.box, state.clip)
    return Clip(state.clip, mark.box, state.matrix, mark.path or _UNIT_PATH, mark.is_even_odd)


def without_idle_clips(mark: Mark) -> Mark:
    """A fill with none of the innermost clips that cut nothing off it, such as the box of a form round one letter."""
    clip, box = mark.state.clip, transformed(path_box(mark.path), mark.state.matrix)
    while clip and contains(grown(clip.box, 0.01), box) and is_upright_box(clip.path, clip.matrix):
        clip = clip.parent
    return mark if clip is mark.state.clip else replace(mark, state=mark.state._replace(clip=clip))


def joint_outline(marks: Sequence[Mark]) -> Clip | None:
    """Of marks that have one kind, one clip and one rule for filling, and do not overlap."""
    first, box = marks[0], union(mark.box for mark in marks)
    if len(marks) == 1:
        return outline_clip(first)
    if first.kind == "text":
        return Clip(first.state.clip, box, runs=tuple(marks))
    path = tuple(segment for mark in marks for segment in moved_path(mark.path, mark.state.matrix))
    return Clip(first.state.clip, box, path=path, is_even_odd=first.is_even_odd)


def silhouette(mark: Mark, rgb: tuple[float, ...]) -> Mark:
    """All that it may paint, in one opaque colour."""
    paint, own = Paint(RGB, rgb), mark.state
    state = State(own.matrix, own.clip, paint, paint, own.line, own.text)
    if mark.kind == "shading":
        return Mark("path", State(clip=own.clip, fill=paint), mark.box, path=box_path(mark.box))
    if mark.kind == "image":
        # The hairline covers the pixels along its edge, which an image paints and a fill may not.
        return Mark("path", state._replace(line=Line(0)), mark.box, strokes=True, path=_UNIT_PATH)
    return replace(mark, state=state, group=None)


def _outlines(path: Sequence[Segment]) -> Iterator[list[tuple[float, float]]]:
    points: list[tuple[float, float]] = []
    for operator, operands in path:
        if operator in (b"m", b"re") and points:
            yield points
            points = []
        if operator == b"re":
            x, y, width, height = operands
            yield [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
        else:
            points += zip(operands[::2], operands[1::2], strict=True)
    if points:
        yield points
