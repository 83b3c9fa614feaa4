"""Gives marks other colours and leaves their shapes alone: fills, strokes, gradients, patterns and images."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from pikepdf import Array, Dictionary, Name, Stream

from ...colour.spaces import Floats
from ..colour_spaces import PATTERN, ColourSpace
from ..marks import Mark, Paint, Placed
from ..nested_marks import is_coloured_tiling, shading_space
from ..objects import entry, identity, items, number, numbers
from ..opening import PdfFile
from ..redrawing import Redrawer
from .colourless import tiling_like
from .functions import evaluate, sampled_function
from .opacity import Opacity, is_gradient
from .source_colours import looked_up

Colours = tuple[ColourSpace, Floats]
"""Values as (count, channels), in a space that is neither indexed nor a pattern."""

_SHAPE_KEYS = (
    *("/ShadingType", "/Coords", "/Domain", "/Extend", "/BBox", "/Decode", "/VerticesPerRow"),
    *("/BitsPerCoordinate", "/BitsPerComponent", "/BitsPerFlag"),
)
_MOST_STEPS, _LEAST_STEPS = 256, 9
"""Samples of a gradient from one stop to the next. A stop that changes the colour less gets fewer."""
_STEPS_FOR_WHOLE_RANGE = 96


class Recolourer(ABC):
    """What it cannot recolour, such as a mesh or a pattern with transparency, it leaves as it is."""

    def __init__(self, file: PdfFile, opacity: Opacity) -> None:
        self.file, self.opacity = file, opacity
        self._solids: dict[tuple[ColourSpace, tuple[float, ...]], tuple[ColourSpace, tuple[float, ...]]] = {}
        self._made: dict[object, Any] = {}
        self._stencil_spaces: dict[ColourSpace, ColourSpace] = {}
        self.gradients: dict[object, Colours] = {}
        """The colours in each shading that it has made, by the shading's identity."""
        self.cells: dict[object, list[Mark]] = {}
        """The marks in each tiling pattern that it has made."""

    @abstractmethod
    def colours(self, space: ColourSpace, values: Floats) -> Colours:
        """One space always gives the same space."""

    @abstractmethod
    def image(self, mark: Mark) -> list[Mark]: ...

    def gradient_colours(self, space: ColourSpace, values: Floats) -> Colours:
        return self.colours(space, values)

    def cell(self, marks: list[Mark], pattern: Placed) -> list[Mark]:
        return [each for mark in marks for each in self.recoloured(mark)]

    def prepare(self, marks: Iterable[Mark]) -> None:
        """Converts all their solid colours together, which is far quicker than one at a time."""
        paints = {paint[:2] for mark in marks if not mark.has_own_colours for paint in mark.paints}
        self._convert_solids(each for each in paints if each[0].kind != "pattern")

    def recoloured(self, mark: Mark) -> list[Mark]:
        if mark.kind == "image":
            return self.image(mark)
        if mark.kind == "shading":
            assert mark.space
            shading, space = self._shading(mark.source, mark.space)
            return [replace(mark, source=shading, space=space)]
        state = mark.state
        fill = self.paint(state.fill) if mark.fills else state.fill
        stroke = self.paint(state.stroke) if mark.strokes else state.stroke
        return [replace(mark, state=state._replace(fill=fill, stroke=stroke))]

    def paint(self, paint: Paint) -> Paint:
        if (placed := paint.pattern) is None:
            space, values = self._solid(paint.space, paint.values)
            return paint._replace(space=space, values=values)
        pattern = placed.definition
        if not isinstance(pattern, Stream) or is_coloured_tiling(pattern):
            if (key := identity(pattern)) not in self._made:
                self._made[key] = self._tiling(placed) if isinstance(pattern, Stream) else self._shaded(pattern)
            return paint._replace(space=PATTERN, values=(), pattern=Placed(self._made[key], placed.matrix))
        if paint.space.base is None or (stencil := self.opacity.stencil_pattern(pattern)) is None:
            return paint
        base, values = self._solid(paint.space.base, paint.values)
        if base not in self._stencil_spaces:
            definition = Array([Name.Pattern, base.definition])
            self._stencil_spaces[base] = ColourSpace("Pattern", "pattern", base.channels, definition, base=base)
        return paint._replace(space=self._stencil_spaces[base], values=values, pattern=Placed(stencil, placed.matrix))

    def _solid(self, space: ColourSpace, values: tuple[float, ...]) -> tuple[ColourSpace, tuple[float, ...]]:
        if (space, values) not in self._solids:
            self._convert_solids([(space, values)])
        return self._solids[space, values]

    def _convert_solids(self, solids: Iterable[tuple[ColourSpace, tuple[float, ...]]]) -> None:
        wanted: dict[ColourSpace, list[tuple[float, ...]]] = {}
        for space, values in solids:
            if (space, values) not in self._solids:
                wanted.setdefault(space, []).append(values)
        for space, rows in wanted.items():
            new_space, converted = self.colours(*direct(space, np.array(rows, float)))
            for values, row in zip(rows, converted.tolist(), strict=True):
                self._solids[space, values] = new_space, tuple(row)

    def _tiling(self, placed: Placed) -> Any:
        if (marks := self.opacity.cell(placed.definition)) is None:
            return placed.definition
        marks = self.cell(marks, placed)
        tiling = tiling_like(self.file, placed.definition, *Redrawer(self.file.pdf).content(marks))
        self.cells[identity(tiling)] = marks
        return tiling

    def _shaded(self, pattern: Any) -> Any:
        if (space := shading_space(self.file, pattern)) is None:
            return pattern
        copy = Dictionary(Type=Name.Pattern, PatternType=2, Shading=self._shading(pattern.Shading, space)[0])
        if "/Matrix" in pattern:
            copy.Matrix = pattern.Matrix
        return self.file.pdf.make_indirect(copy)

    def _shading(self, shading: Any, space: ColourSpace) -> tuple[Any, ColourSpace]:
        if (key := (identity(shading), space)) not in self._made:
            self._made[key] = self._gradient(shading, space) if is_gradient(shading, space) else (shading, space)
        return self._made[key]

    def _gradient(self, shading: Any, space: ColourSpace) -> tuple[Any, ColourSpace]:
        """Its stops stay where they are, and the colours between each two are sampled."""
        pdf, ramps = self.file.pdf, list[tuple[Any, Floats]]()
        sampled: dict[object, int] = {}
        for part in _parts(shading.Function):
            if sampled.setdefault(identity(part), len(ramps)) == len(ramps):
                ramps.append((part, _ramp(part)))
        background = numbers(entry(shading, "/Background"))
        values = np.vstack([ramp for _, ramp in ramps] + [background] * (len(background) == space.channels))
        new_space, values = self.gradient_colours(*direct(space, values))
        *converted, rest = np.split(values, np.cumsum([len(ramp) for _, ramp in ramps]))
        functions = [sampled_function(pdf, _domain(part), new) for (part, _), new in zip(ramps, converted, strict=True)]

        def rebuilt(function: Any) -> Any:
            if not _is_stitched(function):
                return functions[sampled[identity(function)]]
            kept = {key: function[key] for key in ("/FunctionType", "/Domain", "/Bounds", "/Encode")}
            return Dictionary({**kept, "/Functions": Array([rebuilt(each) for each in items(function.Functions)])})

        copy: Any = pdf.make_stream(shading.read_bytes()) if isinstance(shading, Stream) else Dictionary()
        for key in _SHAPE_KEYS:
            if key in shading:
                copy[key] = shading[key]
        copy.ColorSpace, copy.Function = new_space.definition, rebuilt(shading.Function)
        if len(rest):
            copy.Background = Array(rest[0].tolist())
        copy = copy if copy.is_indirect else pdf.make_indirect(copy)
        self.gradients[identity(copy)] = new_space, values
        return copy, new_space


def direct(space: ColourSpace, values: Floats) -> Colours:
    """With any palette looked up."""
    return (space.painted, looked_up(space, values[:, 0])) if space.kind == "indexed" else (space, values)


def _is_stitched(function: Any) -> bool:
    return number(entry(function, "/FunctionType")) == 3 and all(key in function for key in ("/Bounds", "/Encode"))


def _parts(function: Any) -> list[Any]:
    if not _is_stitched(function):
        return [function]
    return [part for each in items(function.Functions) for part in _parts(each)]


def _domain(function: Any) -> list[float]:
    return numbers(entry(items(function)[0], "/Domain"))[:2]


def _ramp(function: Any) -> Floats:
    def samples(count: int) -> Floats:
        return evaluate(function, np.linspace(*_domain(function), count)[:, None])  # type: ignore[call-overload]

    if number(entry(function, "/FunctionType")) != 2 or entry(function, "/N") != 1:
        return samples(_MOST_STEPS)
    change = min(float(np.ptp(samples(2), axis=0).max()), 1)
    return samples(max(round(change * _STEPS_FOR_WHOLE_RANGE), _LEAST_STEPS))
