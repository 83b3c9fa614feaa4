"""Writes marks as a content stream again, with fresh resources that hold only what those marks use."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import Any

from pikepdf import Array, Dictionary, Name, Page, Pdf, Stream

from . import objects
from .colour_spaces import CMYK, GREY, PATTERN, RGB, ColourSpace
from .marks import Clip, Group, Line, Mark, Paint, Placed, Segment, State, TextStyle
from .matrices import IDENTITY, Box, Matrix, concatenated, translation, union
from .objects import entry, spelt, spelt_matrix

_DEVICE_OPERATORS = {GREY: b"g", RGB: b"rg", CMYK: b"k"}
_PAINTERS = {(True, False): b"f", (False, True): b"S", (True, True): b"B"}
_TEXT_MODES = {(True, False): 0, (False, True): 1, (True, True): 2, (False, False): 3}
_CLIPS_ONLY = 7
_PLAIN = 1.0, 1.0, False, False, 0, "Normal"
"""The parameters that `_Pen.set_parameters` sets, as a stream starts with them."""


class Redrawer:
    """Makes streams in `pdf`. `adopt` gives an object of the marks' file as one that `pdf` can hold."""

    def __init__(self, pdf: Pdf, adopt: Callable[[Any], Any] | None = None) -> None:
        self.pdf, self.adopt = pdf, adopt or self._copied
        self._made: dict[object, tuple[Any, Any]] = {}

    def page(self, marks: Iterable[Mark], box: Box, matrix: Matrix = IDENTITY, group: Any = None) -> Page:
        """Adds a page that shows `box` of the marks, once `matrix` has moved them. `group` is the page's own."""
        form = self.form(marks, box)
        page = Dictionary(Type=Name.Page, MediaBox=[0, 0, box[2] - box[0], box[3] - box[1]])
        form.BBox = Array([-1e6, -1e6, 1e6, 1e6])
        form.Matrix = objects.matrix_array(concatenated(matrix, translation(-box[0], -box[1])))
        page.Resources, page.Contents = Dictionary(XObject=Dictionary(Page=form)), self.pdf.make_stream(b"/Page Do")
        if isinstance(group, Dictionary):
            page.Group = self.adopt(group)
        self._unalign_tilings()
        self.pdf.pages.append(Page(self.pdf.make_indirect(page)))
        return self.pdf.pages[-1]

    def form(self, marks: Iterable[Mark], box: Box, within: Group | None = None) -> Stream:
        content, resources = self.content(marks, within)
        return self.pdf.make_stream(content, Type=Name.XObject, Subtype=Name.Form, BBox=list(box), Resources=resources)

    def content(self, marks: Iterable[Mark], within: Group | None = None) -> tuple[bytes, Dictionary]:
        """A content stream, which leaves the graphics state as it found it, and its resources."""
        pen = _Pen(self)
        for group, members in groupby(marks, lambda mark: _child_of(within, mark.group)):
            if group is None:
                for mark in members:
                    pen.draw(mark)
            else:
                inside = list(members)
                form = self.form(inside, union(mark.box for mark in inside), group)
                form.Group = self.adopt(group.attributes)
                pen.draw_group(form, group.state)
        return pen.finish()

    def once(self, key: object, owner: Any, make: Callable[[], Any]) -> Any:
        """`owner` is kept alive, so that its id can be part of `key`."""
        if key not in self._made:
            self._made[key] = make(), owner
        return self._made[key][0]

    def moved(self, thing: Any, matrix: Matrix) -> Any:
        """A copy of a pattern or a form, whose own matrix is followed by `matrix`."""
        own = self.adopt(thing)
        is_stream = isinstance(own, Stream)
        copy: Any = self.pdf.make_stream(own.read_bytes()) if is_stream else self.pdf.make_indirect(Dictionary())
        for key, value in own.items():
            if key not in ("/Length", "/Filter", "/DecodeParms"):
                copy[key] = value
        copy.Matrix = objects.matrix_array(concatenated(objects.matrix(entry(thing, "/Matrix")), matrix))
        return copy

    def _unalign_tilings(self) -> None:
        """Where a pattern's cell is exactly one step, pdfium rounds the step to whole pixels, and the tiles drift."""
        for made, _ in self._made.values():
            if isinstance(made, Stream) and "/XStep" in made and (cell := objects.box(entry(made, "/BBox"))):
                made.BBox = Array([cell[0] - 1e-5, *cell[1:]])

    def _copied(self, thing: Any) -> Any:
        if getattr(thing, "is_indirect", False):
            return thing if thing.is_owned_by(self.pdf) else self.pdf.copy_foreign(thing)
        if isinstance(thing, Array):
            return Array([self._copied(item) for item in thing])
        if isinstance(thing, Dictionary):
            return Dictionary({key: self._copied(value) for key, value in thing.items() if value is not None})
        return thing


def _child_of(within: Group | None, group: Group | None) -> Group | None:
    """The group directly inside `within` that `group` is in."""
    if group is within:
        return None
    while group and group.parent is not within:
        group = group.parent
    return group


class _Pen:
    """Writes only the changes of state from one mark to the next.

    Each clip is one level of `q`. The innermost level has the soft mask, the matrix and all other state.
    """

    def __init__(self, redrawer: Redrawer) -> None:
        self._redrawer = redrawer
        self._lines: list[bytes] = []
        self._resources: dict[str, dict[str, Any]] = {}
        self._names: dict[object, tuple[bytes, Any]] = {}
        self._clips: list[Clip] = []
        self._frame: tuple[Clip | None, Placed | None, Matrix] | None = None
        self._known: dict[str, object] = {}
        self._is_in_text = False
        self._last_run: Mark | None = None

    def draw(self, mark: Mark) -> None:
        state = mark.state
        self._enter(state, state.matrix)
        if mark.kind != "text":
            self._leave_text()
        self._set_parameters(state)
        if mark.fills and not mark.has_own_colours:
            self._set_paint(state.fill, "fill", bytes.lower)
        if mark.strokes:
            self._set_paint(state.stroke, "stroke", bytes.upper)
            self._set_line(state.line)
        if mark.kind == "path":
            rule = b"*" * (mark.is_even_odd and mark.fills)
            self._lines.append(b"%s %s%s" % (_spelt_path(mark.path), _PAINTERS[mark.fills, mark.strokes], rule))
        elif mark.kind == "text":
            self._show(mark, _TEXT_MODES[mark.fills, mark.strokes], IDENTITY)
        elif mark.kind == "shading":
            self._lines.append(self._source("/Shading", mark) + b" sh")
        else:
            self._lines.append(self._source("/XObject", mark) + b" Do")

    def draw_group(self, form: Stream, state: State) -> None:
        """Its marks have their own clips."""
        self._enter(state._replace(clip=None), IDENTITY)
        self._leave_text()
        self._set_parameters(state._replace(stroke=state.stroke._replace(alpha=state.fill.alpha)))
        self._lines.append(self._name("/XObject", id(form), form, lambda: form) + b" Do")

    def finish(self) -> tuple[bytes, Dictionary]:
        self._leave_frame()
        self._lines += [b"Q"] * len(self._clips)
        resources = Dictionary({category: Dictionary(named) for category, named in self._resources.items()})
        return b"\n".join(self._lines), resources

    def _name(self, category: str, key: object, owner: Any, make: Callable[[], Any]) -> bytes:
        if (category, key) not in self._names:
            name = f"/{category[1]}{len(self._names)}"
            self._resources.setdefault(category, {})[name] = self._redrawer.once((category, key), owner, make)
            self._names[category, key] = name.encode(), owner
        return self._names[category, key][0]

    def _source(self, category: str, mark: Mark) -> bytes:
        """An image or a shading may name a colour space in resources that are no longer there."""

        def make() -> Any:
            own = self._redrawer.adopt(mark.source)
            if mark.space:
                own.ColorSpace = self._redrawer.adopt(mark.space.definition)
            return own

        source = mark.source
        key = (source.objgen, source.is_owned_by(self._redrawer.pdf)) if source.is_indirect else id(source)
        return self._name(category, (key, mark.space), source, make)

    def _leave_text(self) -> None:
        if self._is_in_text:
            self._lines.append(b"ET")
        self._is_in_text, self._last_run = False, None

    def _leave_frame(self) -> None:
        self._leave_text()
        if self._frame:
            self._lines.append(b"Q")
        self._frame, self._known = None, {}

    def _enter(self, state: State, matrix: Matrix) -> None:
        if self._frame == (state.clip, state.soft_mask, matrix):
            return
        self._leave_frame()
        self._set_clip(state.clip)
        self._lines.append(b"q")
        if mask := state.soft_mask:
            self._lines.append(self._name("/ExtGState", mask, mask, lambda: self._soft_mask(mask)) + b" gs")
        if matrix != IDENTITY:
            self._lines.append(spelt_matrix(matrix) + b" cm")
        self._frame = state.clip, mask, matrix

    def _soft_mask(self, mask: Placed) -> Dictionary:
        own = Dictionary(dict(self._redrawer.adopt(mask.definition).items()))
        own.G = self._redrawer.moved(mask.definition.G, mask.matrix)
        return Dictionary(SMask=self._redrawer.pdf.make_indirect(own))

    def _set_clip(self, clip: Clip | None) -> None:
        if clip is (self._clips[-1] if self._clips else None):
            return
        chain: list[Clip] = []
        while clip:
            chain.append(clip)
            clip = clip.parent
        chain.reverse()
        pairs = enumerate(zip(chain, self._clips, strict=False))
        shared = next((place for place, (new, old) in pairs if new is not old), min(len(chain), len(self._clips)))
        self._lines += [b"Q"] * (len(self._clips) - shared)
        for link in chain[shared:]:
            self._lines.append(b"q")
            for run in link.runs:
                self._show(run, _CLIPS_ONLY, run.state.matrix)
            if link.runs:
                # The text state outlasts ET, and the marks within the clip expect it as a stream starts with it.
                self._leave_text()
                self._lines.append(b"0 Tc 0 Tw 100 Tz 0 Ts 0 Tr")
                self._known = {}
            else:
                self._lines.append(
                    _spelt_path(moved_path(link.path, link.matrix)) + b" W%s n" % (b"*" * link.is_even_odd)
                )
        self._clips = chain

    def _changes(self, key: str, value: object, initial: object = None) -> bool:
        if self._known.get(key, initial) == value:
            return False
        self._known[key] = value
        return True

    def _set_parameters(self, state: State) -> None:
        fill, stroke = state.fill, state.stroke
        mode = state.overprint_mode * (fill.overprints or stroke.overprints)
        wanted = fill.alpha, stroke.alpha, fill.overprints, stroke.overprints, mode, state.blend
        before: Any = self._known.get("parameters", _PLAIN)
        if self._changes("parameters", wanted, _PLAIN):
            # Transparency's keys are written only when they change, as PDF 1.3 does not have them.
            keys = {"/op": fill.overprints, "/OP": stroke.overprints, "/OPM": mode}
            changed: dict[str, Any] = keys if wanted[2:5] != before[2:5] else {}
            if wanted[:2] != before[:2]:
                changed |= {"/ca": fill.alpha, "/CA": stroke.alpha}
            if state.blend != before[5]:
                changed["/BM"] = Name(f"/{state.blend}")
            make = lambda: self._redrawer.pdf.make_indirect(Dictionary(changed))  # noqa: E731
            self._lines.append(self._name("/ExtGState", repr(changed), None, make) + b" gs")

    def _set_paint(self, paint: Paint, side: str, case: Callable[[bytes], bytes]) -> None:
        if not self._changes(side, paint[:3]):
            return
        if operator := _DEVICE_OPERATORS.get(paint.space):
            self._lines.append(spelt(*paint.values) + b" " + case(operator))
            return
        operands = spelt(*paint.values)
        if pattern := paint.pattern:
            make = lambda: self._redrawer.moved(pattern.definition, pattern.matrix)  # noqa: E731
            own = pattern.definition
            key = (own.objgen, own.is_owned_by(self._redrawer.pdf)) if own.is_indirect else id(own)
            operands += b" " + self._name("/Pattern", (key, pattern.matrix), pattern, make)
        self._lines.append(b"%s %s %s %s" % (self._space(paint.space), case(b"cs"), operands, case(b"scn")))

    def _space(self, space: ColourSpace) -> bytes:
        if space is PATTERN:
            return b"/Pattern"
        return self._name("/ColorSpace", space, space, lambda: self._redrawer.adopt(space.definition))

    def _set_line(self, line: Line) -> None:
        if self._changes("line", line, Line()):
            width, limit, dashes = spelt(line.width), spelt(line.miter_limit), spelt(*line.dashes)
            phase = spelt(line.dash_phase)
            self._lines.append(b"%s w %d J %d j %s M [%s] %s d" % (width, line.cap, line.join, limit, dashes, phase))

    def _show(self, mark: Mark, mode: int, matrix: Matrix) -> None:
        """A run that starts where unmeasured ones end needs them before it, unseen unless they were just drawn."""
        assert mark.run
        if not self._is_in_text:
            self._lines.append(b"BT")
            self._is_in_text = True
        chain = [mark]
        while (run := chain[-1].run) and run.follows and run.follows is not self._last_run:
            chain.append(run.follows)
        if run and not run.follows:
            self._lines.append(spelt_matrix(concatenated(run.matrix, matrix)) + b" Tm")
        for each in reversed(chain):
            assert each.run
            self._set_text_style(each.state.text, mode if each is mark else 3)
            parts = (b"<%s>" % p.hex().encode() if isinstance(p, bytes) else spelt(p) for p in each.run.parts)
            self._lines.append(b"[%s] TJ" % b" ".join(parts))
        self._last_run = mark

    def _set_text_style(self, style: TextStyle, mode: int) -> None:
        font = style.font
        assert font
        if self._changes("font", (font, style.size)):
            name = self._name("/Font", font, font, lambda: self._redrawer.adopt(font.dictionary))
            self._lines.append(b"%s %s Tf" % (name, spelt(style.size)))
        spacing = style.character_spacing, style.word_spacing, 100 * style.horizontal_scale, style.rise
        if self._changes("spacing", spacing, (0, 0, 100, 0)):
            self._lines.append(b"%s Tc %s Tw %s Tz %s Ts" % tuple(map(spelt, spacing)))
        if self._changes("mode", mode, 0):
            self._lines.append(b"%d Tr" % mode)


def _spelt_path(path: Sequence[Segment]) -> bytes:
    return b" ".join(spelt(*operands) + b" " + operator if operands else operator for operator, operands in path)


def moved_path(path: Sequence[Segment], matrix: Matrix) -> Sequence[Segment]:
    if matrix == IDENTITY:
        return path
    a, b, c, d, e, f = matrix

    def moved(*points: float) -> tuple[float, ...]:
        pairs = zip(points[::2], points[1::2], strict=True)
        return tuple(each for x, y in pairs for each in (a * x + c * y + e, b * x + d * y + f))

    segments: list[Segment] = []
    for operator, operands in path:
        if operator != b"re":
            segments.append((operator, moved(*operands)))
            continue
        x, y, width, height = operands
        if b == c == 0:
            segments.append((b"re", (*moved(x, y), a * width, d * height)))
        else:
            corners = (x + width, y), (x + width, y + height), (x, y + height)
            segments += [(b"m", moved(x, y)), *((b"l", moved(*corner)) for corner in corners), (b"h", ())]
    return segments
