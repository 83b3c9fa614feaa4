"""Tells the marks that can be converted where they stand from those that must be flattened."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from pikepdf import Stream

from ...picture.samples import full_scale
from .. import limits
from ..colour_spaces import ColourSpace
from ..marks import Mark, Paint
from ..nested_marks import is_coloured_tiling, shading_space
from ..objects import entry, identity, number
from ..opening import PdfFile
from ..walker import marks_in
from .colourless import ColourlessFont, HasColours, colourless_pattern
from .functions import BadFunction, evaluate
from .image_samples import UnreadableImage, alpha_of

Found = TypeVar("Found")


class Opacity:
    """For one file. `has_plates` says whether the printer can keep an image of several named inks."""

    def __init__(self, file: PdfFile, *, has_plates: bool) -> None:
        self._file, self._has_plates = file, has_plates
        self._known: dict[object, Any] = {}
        self._depth = 0

    def opaque(self, mark: Mark) -> Mark | None:
        """The mark, out of its groups, if each of its points is either opaque or not painted at all."""
        if not mark.paints:
            state = mark.state._replace(blend="Normal", soft_mask=None, fill=Paint(), stroke=Paint())
            return self.with_colourless_font(replace(mark, state=state, group=None))
        if mark.is_blended:
            return None
        if mark.kind == "image":
            is_plain = self._once(mark.source, lambda: self._is_cut_out(mark))
        elif mark.kind == "shading":
            is_plain = self._once(mark.source, lambda: is_gradient(mark.source, mark.space))
        else:
            is_plain = all(paint.pattern is None or self._is_plain_pattern(paint) for paint in mark.paints)
        if not is_plain:
            return None
        # The side that does not paint may have been left translucent.
        fill, stroke = mark.state.fill, mark.state.stroke
        if mark.group or fill.alpha < 1 or stroke.alpha < 1:
            state = mark.state._replace(fill=fill._replace(alpha=1.0), stroke=stroke._replace(alpha=1.0))
            mark = replace(mark, state=state, group=None)
        return self.with_colourless_font(mark)

    def with_colourless_font(self, mark: Mark) -> Mark | None:
        """None for Type 3 text that has its own colours, or a pattern, which few renderers can paint it with."""
        font = mark.state.text.font
        if mark.kind != "text" or font is None or font.subtype != "Type3" or isinstance(font, ColourlessFont):
            return mark
        copy = self._once(font.dictionary, lambda: ColourlessFont(self._file, font))
        is_coloured = mark.run and not copy.coloured_codes.isdisjoint(mark.run.text)
        if any(is_coloured or paint.pattern for paint in mark.paints):
            return None
        return replace(mark, state=mark.state._replace(text=mark.state.text._replace(font=copy)))

    def cell(self, pattern: Stream) -> list[Mark] | None:
        """The marks of a coloured tiling pattern, if all are opaque."""

        def marks() -> list[Mark] | None:
            if self._depth > limits.MOST_NESTING:
                raise limits.too_deep()
            self._depth += 1
            found = [self.opaque(mark) for mark in marks_in(self._file, pattern) if mark.paints]
            self._depth -= 1
            return [mark for mark in found if mark] if all(found) else None

        return self._once(pattern, marks)

    def stencil_pattern(self, pattern: Stream) -> Stream | None:
        return self._once(pattern, lambda: _or_none(lambda: colourless_pattern(self._file, pattern)))

    def _is_plain_pattern(self, paint: Paint) -> bool:
        assert paint.pattern
        pattern = paint.pattern.definition
        if not isinstance(pattern, Stream):
            shading = entry(pattern, "/Shading")
            return self._once(pattern, lambda: is_gradient(shading, shading_space(self._file, pattern)))
        if is_coloured_tiling(pattern):
            return self.cell(pattern) is not None
        return paint.space.base is not None and self.stencil_pattern(pattern) is not None

    def _is_cut_out(self, mark: Mark) -> bool:
        space = mark.space and mark.space.painted
        if space and space.kind == "inks" and space.channels > 1 and not self._has_plates:
            return False
        if not mark.has_soft_edges:
            return True
        try:
            alpha = alpha_of(self._file, mark.source)
        except UnreadableImage:
            return False
        return bool(((alpha == 0) | (alpha == full_scale(alpha.dtype))).all())

    def _once(self, thing: Any, find: Callable[[], Found]) -> Found:
        if (key := identity(thing)) not in self._known:
            self._known[key] = find()
        return self._known[key]


def is_gradient(shading: Any, space: ColourSpace | None) -> bool:
    """Whether all its colours come from a function of one number. Then only that function need be converted."""
    if space is None or number(entry(shading, "/ShadingType")) not in range(2, 8) or "/Function" not in shading:
        return False
    try:
        return evaluate(shading.Function, np.linspace(0, 1, 3)[:, None]).shape[1] == space.channels
    except BadFunction:
        return False


def _or_none(make: Callable[[], Found]) -> Found | None:
    try:
        return make()
    except HasColours:
        return None
