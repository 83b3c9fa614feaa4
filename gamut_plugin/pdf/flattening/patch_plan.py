"""Shares the translucent marks of a page among patches, the pictures that replace them.

A patch shows the page as it is after its last mark, and is drawn at that point. So any sharing gives the right page.
A patch for one shape keeps that shape's outline as a vector, and covers nothing that comes later. But each costs time,
and stacked ones repeat the same area. So the sharing is chosen to have the least cost, in square inches at 600 dpi.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..marks import Mark
from ..matrices import Box, area, union
from .shapes import boxes_of, outline_clip, touching

_SQUARE_INCH = 72 * 72
_EACH_PATCH = 1.0
_ONE_SHAPE_DENSITY = 0.3
"""A patch for one shape usually needs a lower resolution."""
_LOST = {"text": 1.5, "path": 0.3, "stencil": 0.3, "image": 0.1, "shading": 0.1}
"""What it costs that a mark becomes pixels."""
_LEVELS = 1, 8, 64, 512, 10**9
"""Multiples of the cost of a patch with which to merge. A greedy choice at the true cost stops too soon."""
_RECENT = 12
_MOST_PATCHES = 400
_MOST_IN_A_SHAPE = 500
_KERNING, _LARGEST_LETTER = 0.2, 72
"""As a share of a letter's width, and in points."""


@dataclass
class Patch:
    members: list[int]
    """The places of its marks among the page's."""
    box: Box
    is_one_shape: bool = True
    """Whether it has one mark, or several that look alike and lie side by side, as the letters of a word do."""

    @property
    def place(self) -> int:
        return self.members[-1]


def plan_patches(marks: Sequence[Mark], translucent: Sequence[int]) -> list[Patch]:
    if len(shapes := _shapes(marks, translucent)) < 2:
        return shapes
    costs = _Costs(marks, translucent)
    plans = [costs.merged(shapes, level * _EACH_PATCH) for level in _LEVELS]
    return min((plan for plan in plans if len(plan) <= _MOST_PATCHES), key=costs.total)


def _shapes(marks: Sequence[Mark], translucent: Sequence[int]) -> list[Patch]:
    shapes, boxes = list[Patch](), boxes_of(marks)
    for place in translucent:
        mark, last = marks[place], shapes[-1] if shapes else None
        is_alike = last and all(_are_alike(each, mark) for each in marks[last.place : place] if each.paints)
        if last and is_alike and len(last.members) < _MOST_IN_A_SHAPE and _lies_apart(mark, boxes[last.members]):
            last.members.append(place)
            last.box = union([last.box, mark.box])
        else:
            shapes.append(Patch([place], mark.box))
    return shapes


def _are_alike(one: Mark, other: Mark) -> bool:
    def look(mark: Mark) -> object:
        state = mark.state
        return mark.kind, mark.is_even_odd, mark.group, state.fill, state.blend, state.soft_mask, state.clip

    return one.kind in ("path", "text") and look(one) == look(other) and all(map(outline_clip, (one, other)))


def _lies_apart(mark: Mark, others: NDArray[np.float64]) -> bool:
    """The boxes of neighbouring letters overlap a little, though the letters do not."""
    left, bottom, right, top = mark.box
    slack = _KERNING * (right - left) if top - bottom < _LARGEST_LETTER else 0
    return mark.kind == "text" or not touching(others, (left + slack, bottom, right - slack, top)).any()


class _Costs:
    def __init__(self, marks: Sequence[Mark], translucent: Sequence[int]) -> None:
        self._boxes = boxes_of(marks)
        self._losses = np.array([_LOST[mark.kind] * bool(mark.paints) for mark in marks])
        self._opaque_losses = self._losses.copy()
        self._opaque_losses[list(translucent)] = 0

    def merged(self, shapes: Sequence[Patch], each_patch: float) -> list[Patch]:
        """Each shape joins the recent patch that it suits best, if that costs less than a patch of its own."""
        patches: list[Patch] = []
        for shape in shapes:
            own, recent = replace(shape, members=list(shape.members)), range(len(patches))[-_RECENT:]
            growth, at = min(((self._growth(patches[at], own.box), at) for at in recent), default=(np.inf, 0))
            saving = each_patch + self._pixels(own) - growth - self._losses[own.members].sum()
            if saving > 0 and saving > self._covered(patches[at].place, own.place, patches[at].box):
                best = patches.pop(at)
                best.members += own.members
                own = Patch(best.members, union([best.box, own.box]), is_one_shape=False)
            patches.append(own)
        return patches

    def total(self, patches: list[Patch]) -> float:
        cost = 0.0
        for patch in patches:
            cost += _EACH_PATCH + self._pixels(patch)
            if not patch.is_one_shape:
                cost += self._covered(patch.members[0], patch.place, patch.box) + self._losses[patch.members].sum()
        return cost

    def _pixels(self, patch: Patch) -> float:
        return area(patch.box) / _SQUARE_INCH * (_ONE_SHAPE_DENSITY if patch.is_one_shape else 1)

    def _growth(self, patch: Patch, box: Box) -> float:
        left, bottom, right, top = patch.box
        width, height = max(right, box[2]) - min(left, box[0]), max(top, box[3]) - min(bottom, box[1])
        return width * height / _SQUARE_INCH - self._pixels(patch)

    def _covered(self, start: int, stop: int, box: Box) -> float:
        """The cost of the opaque marks between two places that a patch over `box` would cover."""
        between = slice(start + 1, stop)
        return float(self._opaque_losses[between] @ touching(self._boxes[between], box)) if stop > start + 1 else 0.0
