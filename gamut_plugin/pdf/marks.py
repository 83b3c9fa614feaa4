"""What a page draws, as plain records. Each mark is complete: it can be judged or drawn again without the others."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from .colour_spaces import GREY, ColourSpace
from .fonts import Font
from .matrices import EVERYWHERE, IDENTITY, Box, Matrix, concatenated, mean_scale, side_lengths
from .objects import entry, number

Segment = tuple[bytes, tuple[float, ...]]
"""A path's operator, such as b"l", and its operands."""


@dataclass(frozen=True, eq=False)
class Placed:
    """A pattern or a soft mask, with the matrix from the space in which it was defined to the page."""

    definition: Any
    matrix: Matrix


class Paint(NamedTuple):
    """Of either fills or strokes."""

    space: ColourSpace = GREY
    values: tuple[float, ...] = (0.0,)
    pattern: Placed | None = None
    alpha: float = 1.0
    overprints: bool = False


class Line(NamedTuple):
    """In the mark's own space."""

    width: float = 1.0
    cap: int = 0
    join: int = 0
    miter_limit: float = 10.0
    dashes: tuple[float, ...] = ()
    dash_phase: float = 0.0


class TextStyle(NamedTuple):
    font: Font | None = None
    size: float = 0.0
    character_spacing: float = 0.0
    word_spacing: float = 0.0
    horizontal_scale: float = 1.0
    leading: float = 0.0
    rise: float = 0.0
    mode: int = 0
    """The rendering mode: 0 fills, 1 strokes, 2 does both and 3 neither. Adding 4 also clips."""


@dataclass(frozen=True, eq=False)
class Clip:
    """One link of a chain, all of which apply. It is a path, or runs of text."""

    parent: "Clip | None"
    box: Box
    """Round what the whole chain leaves, on the page."""
    matrix: Matrix = IDENTITY
    path: tuple[Segment, ...] = ()
    is_even_odd: bool = False
    runs: "tuple[Mark, ...]" = ()


class State(NamedTuple):
    """The graphics state. Flatness, smoothness, halftones, black generation and rendering intents are not tracked."""

    matrix: Matrix = IDENTITY
    """From the mark's own space to the page, in points."""
    clip: Clip | None = None
    fill: Paint = Paint()
    stroke: Paint = Paint()
    line: Line = Line()
    text: TextStyle = TextStyle()
    blend: str = "Normal"
    soft_mask: Placed | None = None
    overprint_mode: int = 0
    transfer: Any = None
    """A transfer function, or an array of four, unless it is the identity."""

    @property
    def clip_box(self) -> Box:
        return self.clip.box if self.clip else EVERYWHERE


@dataclass(frozen=True, eq=False)
class Group:
    """One use of a transparency group. Its marks are composited together, and the result is painted with `state`."""

    parent: "Group | None"
    attributes: Any
    state: State

    @property
    def is_opaque(self) -> bool:
        """Whether an opaque mark within it hides what is under the group."""
        state = self.state
        is_plain = state.fill.alpha == 1 and state.blend == "Normal" and state.soft_mask is None
        return is_plain and (self.parent is None or self.parent.is_opaque)


@dataclass(frozen=True, eq=False)
class Run:
    """The strings of one text-showing operator."""

    parts: tuple[bytes | float, ...]
    """Strings, and the adjustments between them in thousandths of an em."""
    matrix: Matrix
    """The text matrix at its start, or at the start of the earliest run that it `follows`."""
    follows: "Mark | None" = None
    """The run at whose end it starts, if that cannot be worked out because a font states no widths."""

    @property
    def text(self) -> bytes:
        return b"".join(part for part in self.parts if isinstance(part, bytes))


@dataclass(frozen=True, eq=False, slots=True)
class Mark:
    kind: Literal["path", "text", "image", "stencil", "shading"]
    """A stencil is an image mask, which paints with the fill colour."""
    state: State
    box: Box
    """On the page and within the clip. It is never too small, and for text and curves it is generous."""
    group: Group | None = None
    fills: bool = True
    strokes: bool = False
    path: tuple[Segment, ...] = ()
    is_even_odd: bool = False
    run: Run | None = None
    source: Any = None
    """The stream of an image or a stencil, inline ones too, or a shading's dictionary."""
    space: ColourSpace | None = None
    """Of an image or a shading. A JPEG 2000 image may state none."""

    @property
    def paints(self) -> tuple[Paint, ...]:
        """None for invisible text. An image or a shading has its own colours, with the fill's alpha and overprint."""
        return (self.state.fill,) * self.fills + (self.state.stroke,) * self.strokes

    @property
    def has_own_colours(self) -> bool:
        return self.kind in ("image", "shading")

    @property
    def has_soft_edges(self) -> bool:
        """Whether it is an image with an alpha channel."""
        return self.kind == "image" and ("/SMask" in self.source or number(entry(self.source, "/SMaskInData")) > 0)

    @property
    def is_blended(self) -> bool:
        """Whether its graphics state, or that of a group round it, lets the backdrop show."""
        state = self.state
        if state.blend != "Normal" or state.soft_mask or (self.group and not self.group.is_opaque):
            return True
        return (self.fills and state.fill.alpha < 1) or (self.strokes and state.stroke.alpha < 1)

    @property
    def line_width(self) -> float:
        """In points on the page."""
        return self.state.line.width * mean_scale(self.state.matrix)

    @property
    def text_size(self) -> float:
        """In points on the page."""
        style = self.state.text
        assert self.run and style.font
        return abs(style.size) * style.font.em * side_lengths(concatenated(self.run.matrix, self.state.matrix))[1]

    @property
    def pixel_size(self) -> tuple[int, int]:
        return int(number(entry(self.source, "/Width"))), int(number(entry(self.source, "/Height")))

    @property
    def dpi(self) -> tuple[float, float]:
        """Of an image or a stencil, as it is placed."""
        (columns, rows), (width, height) = self.pixel_size, side_lengths(self.state.matrix)
        return 72 * columns / max(width, 1e-6), 72 * rows / max(height, 1e-6)
