"""Shares the translucent marks of a page among patches, the pictures that replace them.

A patch shows the page as it is after its last mark, and is drawn at that point. So any sharing gives the right page.
A patch for one mark keeps that mark's outline as a vector, and covers nothing that comes later. But each costs time,
and stacked ones repeat the same area. So the sharing is chosen to have the least cost, in square inches at 600 dpi.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..marks import Mark
from ..matrices import Box, area, union
from .shapes import boxes_of, touching

_SQUARE_INCH = 72 * 72
_EACH_PATCH = 1.0
_LONE_DENSITY = 0.3
"""A patch for one mark usually needs a lower resolution."""
_LOST = {"text": 1.5, "path": 0.3, "stencil": 0.3, "image": 0.1, "shading": 0.1}
"""What it costs that a mark becomes pixels."""
_LEVELS = 1, 8, 64, 512, 10**9
"""Multiples of the cost of a patch with which to merge. A greedy choice at the true cost stops too soon."""
_RECENT = 12
_MOST_PATCHES = 400


@dataclass
class Patch:
    members: list[int]
    """The places of its marks among the page's."""
    box: Box

    @property
    def place(self) -> int:
        return self.members[-1]


def plan_patches(marks: Sequence[Mark], translucent: Sequence[int]) -> list[Patch]:
    if len(translucent) < 2:
        return [Patch([place], marks[place].box) for place in translucent]
    costs = _Costs(marks, translucent)
    plans = [costs.merged(level * _EACH_PATCH) for level in _LEVELS]
    return min((plan for plan in plans if len(plan) <= _MOST_PATCHES), key=costs.total)


class _Costs:
    def __init__(self, marks: Sequence[Mark], translucent: Sequence[int]) -> None:
        self._marks, self._translucent, self._boxes = marks, translucent, boxes_of(marks)
        self._losses = np.array([_LOST[mark.kind] * bool(mark.paints) for mark in marks])
        self._opaque_losses = self._losses.copy()
        self._opaque_losses[list(translucent)] = 0

    def merged(self, each_patch: float) -> list[Patch]:
        """Each mark joins the recent patch that it suits best, if that costs less than a patch of its own."""
        patches: list[Patch] = []
        for place in self._translucent:
            own = Patch([place], self._marks[place].box)
            growths = [(self._growth(patch, own.box), at) for at, patch in enumerate(patches[-_RECENT:])]
            growth, at = min(growths, default=(np.inf, 0))
            saving = each_patch + self._pixels(own) - growth
            if saving > 0:
                at += max(len(patches) - _RECENT, 0)
                best = patches[at]
                if saving > self._covered(best.place, place, best.box) + self._losses[place]:
                    best.members.append(place)
                    own = Patch(patches.pop(at).members, union([best.box, own.box]))
            patches.append(own)
        return patches

    def total(self, patches: list[Patch]) -> float:
        cost = 0.0
        for patch in patches:
            cost += _EACH_PATCH + self._pixels(patch)
            if len(patch.members) > 1:
                cost += self._covered(patch.members[0], patch.place, patch.box) + self._losses[patch.members].sum()
        return cost

    def _pixels(self, patch: Patch) -> float:
        return area(patch.box) / _SQUARE_INCH * (_LONE_DENSITY if len(patch.members) == 1 else 1)

    def _growth(self, patch: Patch, box: Box) -> float:
        left, bottom, right, top = patch.box
        width, height = max(right, box[2]) - min(left, box[0]), max(top, box[3]) - min(bottom, box[1])
        return width * height / _SQUARE_INCH - self._pixels(patch)

    def _covered(self, start: int, stop: int, box: Box) -> float:
        """The cost of the opaque marks between two places that a patch over `box` would cover."""
        between = slice(start + 1, stop)
        return float(self._opaque_losses[between] @ touching(self._boxes[between], box)) if stop > start + 1 else 0.0
