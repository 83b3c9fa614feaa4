"""Flattens a translucent fill over text and line art without any pixels, as for a watermark or a highlight.

The marks under it are drawn again, clipped to its outline, each in the colour that it has when seen through the fill.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...colour.spaces import Floats
from ..colour_spaces import CMYK, GREY, RGB, ColourSpace
from ..marks import Clip, Mark
from ..matrices import intersection, is_empty
from ..nested_marks import spaces_of, with_nested
from ..objects import entry
from .blending import Blender
from .recolouring import Colours, Recolourer, direct
from .shapes import boxes_of, outline_clip, showing

_MODES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "Normal": lambda backdrop, source: source,
    "Multiply": np.multiply,
    "Darken": np.minimum,
}
_MOST_STACKED = 3
"""Each fill over the same spot doubles the marks there."""
_SPARE_COPIES = 500
"""A page may gain this many marks more than it has."""


def overlays(
    blender: Blender, marks: Sequence[Mark], opaque: Sequence[Mark | None], even: dict[int, Mark]
) -> dict[int, list[Mark]]:
    """Opaque marks that replace translucent ones, by the places of those. The even marks need none."""
    flattener = _Flattener(blender, marks, opaque, even)
    wanted = (place for place, mark in enumerate(opaque) if mark is None and place not in even)
    return {place: pieces for place in wanted if (pieces := flattener.pieces(place, 1))}


class _Flattener:
    def __init__(
        self, blender: Blender, marks: Sequence[Mark], opaque: Sequence[Mark | None], even: dict[int, Mark]
    ) -> None:
        self._blender, self._marks, self._opaque, self._even = blender, marks, opaque, even
        self._boxes, self._copies_left = boxes_of(marks), len(marks) + _SPARE_COPIES
        self._found: dict[int, list[Mark] | None] = {}
        self._depths: dict[int, int] = {}

    def pieces(self, place: int, depth: int) -> list[Mark] | None:
        if mark := self._opaque[place]:
            return [mark]
        # An even mark is known to be so only where it is on top. For the rest of a run of text that is good enough.
        if place in self._even and self._marks[place].kind == "text":
            return [self._even[place]]
        if place not in self._found and depth <= _MOST_STACKED:
            self._found[place] = self._flattened(place, depth)
        return self._found.get(place)

    def _flattened(self, place: int, depth: int) -> list[Mark] | None:
        mark = self._marks[place]
        if not _is_plain_tint(mark) or (outline := outline_clip(mark)) is None:
            return None
        places, under = showing(self._marks, self._boxes, place, mark.box), list[Mark]()
        if len(places) > self._copies_left:
            return None
        for each in places:
            if self._marks[each].kind == "image" or (pieces := self.pieces(each, depth + 1)) is None:
                return None
            under += (piece for piece in pieces if not is_empty(intersection(piece.box, mark.box)))
        self._depths[place] = 1 + max((self._depths.get(each, 0) for each in places), default=0)
        if self._depths[place] > _MOST_STACKED or len(under) > self._copies_left:
            return None
        if (space := self._blending_space([mark, *under])) is None:
            return None
        self._copies_left -= len(under)
        tinting, clips = _Tinting(self._blender, space, mark), dict[Clip | None, Clip]({None: outline})
        paper = mark.state.fill._replace(space=space, values=(float(space.kind != "cmyk"),) * space.channels, alpha=1.0)
        base = replace(mark, state=mark.state._replace(fill=paper, stroke=paper, blend="Normal"), group=None)
        return [
            each for piece in (base, *(_clipped(piece, clips) for piece in under)) for each in tinting.recoloured(piece)
        ]

    def _blending_space(self, marks: Sequence[Mark]) -> ColourSpace | None:
        """The one RGB or CMYK space that they all are in, but for greys."""
        nested = [mark for mark, _ in with_nested(self._blender.file, marks)]
        if any(mark.kind == "image" or any(paint.overprints for paint in mark.paints) for mark in nested):
            return None
        spaces, sources = {space for mark in nested for space in spaces_of(mark)}, self._blender.sources
        coloured = [space for space in spaces if space.kind != "grey"] or [CMYK if self._blender.is_ink(GREY) else RGB]
        if any(space.kind not in ("rgb", "cmyk") for space in coloured) or len(set(map(sources.profile, coloured))) > 1:
            return None
        is_alike = all(self._blender.is_ink(space) == self._blender.is_ink(coloured[0]) for space in spaces)
        return coloured[0] if is_alike else None


class _Tinting(Recolourer):
    """Gives colours as they look under `mark` (ISO 32000-1, clause 11.3.3)."""

    def __init__(self, blender: Blender, space: ColourSpace, mark: Mark) -> None:
        super().__init__(blender.file, blender.opacity)
        fill, self._space, self._mode = mark.state.fill, space, _MODES[mark.state.blend]
        self._alpha, self._source = fill.alpha, self._light(*direct(fill.space, np.array([fill.values])))

    def colours(self, space: ColourSpace, values: Floats) -> Colours:
        backdrop = self._light(space, values)
        light = backdrop + self._alpha * (self._mode(backdrop, self._source) - backdrop)
        return self._space, 1 - light if self._space.kind == "cmyk" else light

    def image(self, mark: Mark) -> list[Mark]:
        raise AssertionError("A fill over an image becomes a patch.")

    def _light(self, space: ColourSpace, values: Floats) -> Floats:
        values = values.clip(0, 1)
        if space.kind != "grey":
            return 1 - values if space.kind == "cmyk" else values
        return np.hstack([np.ones((len(values), 3)), values]) if self._space.kind == "cmyk" else values.repeat(3, 1)


def _is_plain_tint(mark: Mark) -> bool:
    """Whether it is one colour that is blended straight with all that is under it."""
    state, group = mark.state, mark.group
    if mark.kind not in ("path", "text") or not mark.fills or state.fill.pattern or state.soft_mask:
        return False
    while group:
        is_apart = entry(group.attributes, "/K") is True or (entry(group.attributes, "/I") and state.blend != "Normal")
        if is_apart or not group.is_opaque:
            return False
        group = group.parent
    return state.blend in _MODES


def _clipped(mark: Mark, clips: dict[Clip | None, Clip]) -> Mark:
    """With its own clips inside the one that `clips` has for None."""
    chain, link = [], mark.state.clip
    while link and link not in clips:
        chain.append(link)
        link = link.parent
    for link in reversed(chain):
        clips[link] = replace(link, parent=clips[link.parent], box=intersection(link.box, clips[link.parent].box))
    clip = clips[mark.state.clip]
    return replace(mark, state=mark.state._replace(clip=clip), box=intersection(mark.box, clip.box))
