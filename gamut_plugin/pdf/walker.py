"""Interprets content streams (ISO 32000-1, clauses 8 and 9), and gives the marks that print, in their order.

Forms are followed, the annotations that print come last, and hidden layers are left out. Patterns, soft masks and
the glyphs of Type 3 fonts are not entered: `marks_in` reads those. As in a viewer, an operator that is unknown, or
whose operands make no sense, is skipped.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from pikepdf import Dictionary, Name, Stream

from ..files.refusals import Refusal
from . import limits, objects
from .annotations import printed_appearances
from .colour_spaces import CMYK, GREY, RGB, ColourSpace, colour_space
from .content_steps import Step, Walk
from .graphics_state import SETTERS, with_parameters
from .marks import Clip, Group, Mark, Placed, Segment, State
from .matrices import (
    IDENTITY,
    UNIT_SQUARE,
    Box,
    Matrix,
    concatenated,
    grown,
    intersection,
    is_empty,
    scaling,
    side_lengths,
    transformed,
    union,
)
from .objects import entry, identity, items, name, number
from .opening import PdfFile
from .text_runs import TextCursor

_SEGMENTS = {b"m": 2, b"l": 2, b"c": 6, b"v": 4, b"y": 4, b"re": 4, b"h": 0}
_PAINTERS = {
    # Whether each closes the path, fills it, strokes it, and uses the even-odd rule.
    b"n": (False, False, False, False),
    b"f": (False, True, False, False),
    b"F": (False, True, False, False),
    b"f*": (False, True, False, True),
    b"S": (False, False, True, False),
    b"s": (True, False, True, False),
    b"B": (False, True, True, False),
    b"B*": (False, True, True, True),
    b"b": (True, True, True, False),
    b"b*": (True, True, True, True),
}
_LARGEST_SCALE = 1e12
_HELVETICA = {"/Type": Name.Font, "/Subtype": Name.Type1, "/BaseFont": Name.Helvetica}
"""What viewers use for a font that is missing from the resources."""


def marks_of(file: PdfFile, index: int, matrix: Matrix = IDENTITY, clip: Clip | None = None) -> list[Mark]:
    """Of a page, in true points and before its rotation, or as `matrix` moves them from there.

    Marks that lie wholly outside their own clip, or outside `clip`, are left out.
    """
    page, unit = file.page(index), file.boxes(index).unit
    with file.reading():
        walk, resources = Walk(file), entry(page.obj, "/Resources")
        state = State(concatenated(scaling(unit, unit), matrix), clip)
        streams = [each for each in items(entry(page.obj, "/Contents")) if isinstance(each, Stream)]
        _Interpreter(walk, resources, state, None, 0).run(walk.parsed(streams))
        for form, placing in printed_appearances(file, page.obj):
            fields = entry(file.pdf.Root, "/AcroForm", "/DR")
            _Interpreter(walk, fields, state._replace(matrix=concatenated(placing, state.matrix)), None, 0).form(form)
        return walk.marks


def marks_in(
    file: PdfFile, stream: Stream, state: State | None = None, resources: Any = None, group: Group | None = None
) -> list[Mark]:
    """Of a pattern's cell, a glyph or a soft mask's group, in its own space unless `state` has a matrix."""
    with file.reading():
        walk = Walk(file)
        own = entry(stream, "/Resources")
        _Interpreter(walk, resources if own is None else own, state or State(), group, 0).run(walk.parsed([stream]))
        return walk.marks


class _Interpreter:
    """Of one content stream."""

    def __init__(self, walk: Walk, resources: Any, state: State, group: Group | None, depth: int) -> None:
        self._walk, self._file, self._resources = walk, walk.file, resources
        self._state, self._group, self._depth = state, group, depth
        self._pattern_space = state.matrix
        self._saved: list[State] = []
        self._path: list[Segment] = []
        self._clip_rule: bool | None = None
        self._cursor = TextCursor()
        self._clipping_runs: list[Mark] = []
        self._hidden: list[bool] = [False]
        """For each level of marked content."""
        self._devices = {space: self._space(space.definition) or space for space in (GREY, RGB, CMYK)}

    def run(self, steps: list[Step]) -> None:
        self._walk.steps_left -= len(steps)
        if self._walk.steps_left < 0 or (
            not self._depth and self._walk.cost(steps, self._resources) > limits.MOST_STEPS
        ):
            raise limits.too_many_steps()
        for operator, operands in steps:
            if (count := _SEGMENTS.get(operator)) is not None:
                if len(operands) >= count and (self._path or operator in (b"m", b"re")):
                    self._path.append((operator, tuple(map(number, operands))[len(operands) - count :]))
            elif operator in _PAINTERS:
                self._paint_path(*_PAINTERS[operator])
            elif operator in SETTERS:
                self._state = SETTERS[operator](self._state, operands) if operands else self._state
            elif (known := _OPERATORS.get(operator)) and len(operands) >= known[0]:
                known[1](self, list(operands))

    def form(self, form: Stream) -> None:
        if self._depth >= limits.MOST_NESTING:
            raise limits.too_deep()
        state, group = self._state, self._group
        if name(entry(form, "/Group", "/S")) == "Transparency":
            group = Group(group, form.Group, state)
            fill, stroke = state.fill._replace(alpha=1.0), state.stroke._replace(alpha=1.0)
            state = state._replace(fill=fill, stroke=stroke, blend="Normal", soft_mask=None)
        if (matrix := _bounded(concatenated(objects.matrix(entry(form, "/Matrix")), state.matrix))) is None:
            return
        state = state._replace(matrix=matrix)
        if box := objects.box(entry(form, "/BBox")):
            state = _clipped(state, ((b"re", (box[0], box[1], box[2] - box[0], box[3] - box[1])),), False)
        inner = _Interpreter(self._walk, form.get("/Resources", self._resources), state, group, self._depth + 1)
        inner.run(self._walk.form_steps(form))

    def _add(self, mark: Mark) -> None:
        if not self._hidden[-1] and not is_empty(mark.box):
            self._walk.marks.append(mark)

    def _on_page(self, box: Box, *, strokes: bool = False) -> Box:
        """A box of the current space."""
        state = self._state
        if strokes:
            box = grown(box, state.line.width * (min(state.line.miter_limit, 10) if state.line.join == 0 else 1.5) / 2)
        return intersection(transformed(box, state.matrix), state.clip_box)

    def _named(self, category: str, key: Any) -> Any:
        return entry(self._resources, category, key) if isinstance(key, Name) else None

    def _space(self, given: Any) -> ColourSpace | None:
        return colour_space(given, self._resources, self._file.spaces)

    def save(self, _: list[Any]) -> None:
        if len(self._saved) >= limits.MOST_SAVED_STATES:
            raise Refusal(f"has a page that nests over {limits.MOST_SAVED_STATES} graphics states. Export it again.")
        self._saved.append(self._state)

    def restore(self, _: list[Any]) -> None:
        if self._saved:
            self._state = self._saved.pop()

    def transform(self, operands: list[Any]) -> None:
        matrix = _bounded(concatenated([number(each) for each in operands[-6:]], self._state.matrix))
        self._state = self._state._replace(matrix=matrix or scaling(0, 0))

    def set_parameters(self, operands: list[Any]) -> None:
        parameters = self._named("/ExtGState", operands[-1])
        self._state = with_parameters(self._state, parameters)
        if len(font := items(entry(parameters, "/Font"))) == 2:
            self._use_font(*font)

    def set_device_colour(self, operands: list[Any], side: str, space: ColourSpace) -> None:
        self._set_paint(side, self._devices[space], tuple(map(number, operands[-space.channels :])), None)

    def set_space(self, operands: list[Any], side: str) -> None:
        if space := self._space(operands[-1]):
            self._set_paint(side, space, space.initial, None)

    def set_colour(self, operands: list[Any], side: str) -> None:
        space, pattern = getattr(self._state, side).space, None
        if space.kind == "pattern":
            definition = self._named("/Pattern", operands.pop())
            pattern = Placed(definition, self._pattern_space) if isinstance(definition, Dictionary | Stream) else None
        self._set_paint(side, space, (*map(number, operands), *[0.0] * space.channels)[: space.channels], pattern)

    def _set_paint(self, side: str, space: ColourSpace, values: tuple[float, ...], pattern: Placed | None) -> None:
        paint = getattr(self._state, side)._replace(space=space, values=values, pattern=pattern)
        self._state = self._state._replace(**{side: paint})

    def _sides(self, fills: bool, strokes: bool) -> tuple[bool, bool]:
        """A pattern space with no pattern paints nothing."""
        fill, stroke = self._state.fill, self._state.stroke
        return (
            fills and (fill.space.kind != "pattern" or fill.pattern is not None),
            strokes and (stroke.space.kind != "pattern" or stroke.pattern is not None),
        )

    def set_clip(self, _: list[Any], is_even_odd: bool) -> None:
        self._clip_rule = is_even_odd

    def _paint_path(self, closes: bool, fills: bool, strokes: bool, is_even_odd: bool) -> None:
        path, rule = (*self._path, *[(b"h", ())] * closes) if self._path else (), self._clip_rule
        self._path, self._clip_rule = [], None
        fills, strokes = self._sides(fills, strokes)
        if path and (fills or strokes):
            box = self._on_page(path_box(path), strokes=strokes)
            self._add(Mark("path", self._state, box, self._group, fills, strokes, path, is_even_odd))
        if path and rule is not None:
            self._state = _clipped(self._state, path, rule)

    def begin_text(self, _: list[Any]) -> None:
        self._cursor = TextCursor()

    def end_text(self, _: list[Any]) -> None:
        if runs := tuple(self._clipping_runs):
            clip = Clip(self._state.clip, union(run.box for run in runs), runs=runs)
            self._state, self._clipping_runs = self._state._replace(clip=clip), []

    def set_font(self, operands: list[Any]) -> None:
        self._use_font(self._named("/Font", operands[-2]), operands[-1])

    def _use_font(self, dictionary: Any, size: Any) -> None:
        dictionary = dictionary if isinstance(dictionary, Dictionary) else Dictionary(_HELVETICA)
        if (key := identity(dictionary)) not in self._file.fonts:
            self._file.fonts[key] = self._file.read_font(dictionary)
        self._state = self._state._replace(
            text=self._state.text._replace(font=self._file.fonts[key], size=number(size))
        )

    def set_text_matrix(self, operands: list[Any]) -> None:
        a, b, c, d, e, f = map(number, operands[-6:])
        self._cursor.set_matrix((a, b, c, d, e, f))

    def move_text(self, operands: list[Any], sets_leading: bool = False) -> None:
        if sets_leading:
            self._state = SETTERS[b"TL"](self._state, [-number(operands[-1])])
        self._cursor.next_line(number(operands[-2]), number(operands[-1]))

    def next_line(self, operands: list[Any]) -> None:
        """For T*, and for the two operators that also show a string."""
        if len(operands) > 2:
            self._state = SETTERS[b"Tc"](SETTERS[b"Tw"](self._state, operands[-3:-2]), operands[-2:-1])
        self._cursor.next_line(0, -self._state.text.leading)
        if operands:
            self.show_text(operands)

    def show_text(self, operands: list[Any]) -> None:
        style = self._state.text
        if style.font is None:
            return
        run, box = self._cursor.show(items(operands[-1]), style)
        fills, strokes = self._sides(style.mode % 4 in (0, 2), style.mode % 4 in (1, 2))
        box = self._on_page(transformed(box, run.matrix), strokes=strokes)
        mark = Mark("text", self._state, box, self._group, fills, strokes, run=run)
        self._cursor.passed(mark)
        if run.text:
            self._add(mark)
            if style.mode >= 4 and style.font.subtype != "Type3":
                self._clipping_runs.append(mark)

    def paint_object(self, operands: list[Any]) -> None:
        source = self._named("/XObject", operands[-1])
        if isinstance(source, Stream) and not self._hidden[-1] and self._file.layers.prints(entry(source, "/OC")):
            if (subtype := name(entry(source, "/Subtype"))) == "Form":
                self.form(source)
            elif subtype == "Image":
                self.paint_image([source])

    def paint_image(self, operands: list[Any]) -> None:
        image, state, box = operands[-1], self._state, self._on_page(UNIT_SQUARE)
        if not isinstance(image, Stream) or min(side_lengths(state.matrix)) == 0:
            return
        if entry(image, "/ImageMask") is True:
            mark = Mark("stencil", state, box, self._group, self._sides(True, False)[0], source=image)
        else:
            mark = Mark("image", state, box, self._group, source=image, space=self._space(entry(image, "/ColorSpace")))
        if mark.fills and min(mark.pixel_size) > 0:
            self._add(mark)

    def paint_shading(self, operands: list[Any]) -> None:
        shading = self._named("/Shading", operands[-1])
        if space := self._space(entry(shading, "/ColorSpace")):
            bounds = objects.box(entry(shading, "/BBox"))
            box = self._on_page(bounds) if bounds else self._state.clip_box
            self._add(Mark("shading", self._state, box, self._group, source=shading, space=space))

    def begin_marked(self, operands: list[Any]) -> None:
        layer = self._named("/Properties", operands[-1]) if len(operands) > 1 and name(operands[-2]) == "OC" else None
        self._hidden.append(self._hidden[-1] or not self._file.layers.prints(layer))

    def end_marked(self, _: list[Any]) -> None:
        if len(self._hidden) > 1:
            self._hidden.pop()


def path_box(path: Sequence[Segment]) -> Box:
    """Round its points, a curve's control points among them."""
    points: list[float] = []
    for operator, operands in path:
        if operator == b"re":
            x, y, width, height = operands
            operands = x, y, x + width, y + height
        points += operands
    xs, ys = points[::2], points[1::2]
    return min(xs), min(ys), max(xs), max(ys)


def _clipped(state: State, path: tuple[Segment, ...], is_even_odd: bool) -> State:
    box = intersection(transformed(path_box(path), state.matrix), state.clip_box)
    return state._replace(clip=Clip(state.clip, box, state.matrix, path, is_even_odd))


def _bounded(matrix: Matrix) -> Matrix | None:
    return matrix if max(map(abs, matrix)) < _LARGEST_SCALE else None


_OPERATORS: dict[bytes, tuple[int, Callable[[_Interpreter, list[Any]], None]]] = {
    # Each with the fewest operands that it needs.
    b"q": (0, _Interpreter.save),
    b"Q": (0, _Interpreter.restore),
    b"cm": (6, _Interpreter.transform),
    b"gs": (1, _Interpreter.set_parameters),
    b"W": (0, partial(_Interpreter.set_clip, is_even_odd=False)),
    b"W*": (0, partial(_Interpreter.set_clip, is_even_odd=True)),
    b"BT": (0, _Interpreter.begin_text),
    b"ET": (0, _Interpreter.end_text),
    b"Tf": (2, _Interpreter.set_font),
    b"Tm": (6, _Interpreter.set_text_matrix),
    b"Td": (2, _Interpreter.move_text),
    b"TD": (2, partial(_Interpreter.move_text, sets_leading=True)),
    b"T*": (0, _Interpreter.next_line),
    b"'": (1, _Interpreter.next_line),
    b'"': (3, _Interpreter.next_line),
    b"Tj": (1, _Interpreter.show_text),
    b"TJ": (1, _Interpreter.show_text),
    b"Do": (1, _Interpreter.paint_object),
    b"BI": (1, _Interpreter.paint_image),
    b"sh": (1, _Interpreter.paint_shading),
    b"BMC": (0, _Interpreter.begin_marked),
    b"BDC": (0, _Interpreter.begin_marked),
    b"EMC": (0, _Interpreter.end_marked),
}
for _side, _case in (("fill", bytes.lower), ("stroke", bytes.upper)):
    _OPERATORS[_case(b"cs")] = 1, partial(_Interpreter.set_space, side=_side)
    _OPERATORS[_case(b"sc")] = _OPERATORS[_case(b"scn")] = 1, partial(_Interpreter.set_colour, side=_side)
    for _operator, _device in ((b"g", GREY), (b"rg", RGB), (b"k", CMYK)):
        _set = partial(_Interpreter.set_device_colour, side=_side, space=_device)
        _OPERATORS[_case(_operator)] = _device.channels, _set
