"""The marks that a mark draws by way of a pattern, or of a Type 3 font whose glyphs have their own colours."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from pikepdf import Stream

from .colour_spaces import ColourSpace, colour_space
from .fonts import Font
from .marks import Mark, Paint, State
from .objects import entry, identity, number, values
from .opening import PdfFile
from .walker import marks_in

_COLOURED_GLYPH = re.compile(rb"\s*\S+\s+\S+\s+d0\b")


def shading_space(file: PdfFile, pattern: Any) -> ColourSpace | None:
    """None unless it is a shading pattern."""
    return colour_space(entry(pattern, "/Shading", "/ColorSpace"), None, file.spaces)


def is_coloured_tiling(pattern: Any) -> bool:
    """The cell of the other kind of tiling is a stencil for the paint's own colour."""
    return isinstance(pattern, Stream) and number(entry(pattern, "/PaintType"), 1) == 1


def coloured_glyph_start(glyph: Any) -> bytes | None:
    """The glyph's width and its `d0`, if it may set colours."""
    found = isinstance(glyph, Stream) and _COLOURED_GLYPH.match(glyph.read_bytes())
    return found[0] if found else None


def coloured_glyphs(font: Font) -> list[Stream]:
    return [glyph for glyph in values(entry(font.dictionary, "/CharProcs")) if coloured_glyph_start(glyph)]


def with_nested(file: PdfFile, marks: Iterable[Mark]) -> Iterator[tuple[Mark, bool]]:
    """Each mark, and whether it is nested, so that its matrix and box are not the page's.

    A shading pattern is given as a shading. Each pattern and font is entered once.
    """
    seen: set[object] = set()
    waiting = [(mark, False) for mark in marks]
    for mark, is_nested in waiting:
        yield mark, is_nested
        if mark.has_own_colours:
            continue
        for paint in mark.paints:
            if paint.pattern and (key := identity(pattern := paint.pattern.definition)) not in seen:
                seen.add(key)
                if space := shading_space(file, pattern):
                    state = mark.state._replace(fill=paint)
                    shading = replace(mark, kind="shading", state=state, fills=True, strokes=False, space=space)
                    waiting.append((replace(shading, source=pattern.Shading), True))
                elif is_coloured_tiling(pattern):
                    waiting += [(each, True) for each in marks_in(file, pattern)]
        if mark.kind == "text" and mark.paints and (font := mark.state.text.font) and font not in seen:
            seen.add(font)
            for glyph in coloured_glyphs(font):
                waiting += [(each, True) for each in glyph_marks(file, font, glyph, mark.state.fill)]


def glyph_marks(file: PdfFile, font: Font, glyph: Stream, paint: Paint) -> list[Mark]:
    """`paint` is the text's, which the glyph has until it sets another."""
    plain = Paint(paint.space, paint.values, paint.pattern)
    return marks_in(file, glyph, State(fill=plain, stroke=plain), entry(font.dictionary, "/Resources"))


def spaces_of(mark: Mark) -> list[ColourSpace]:
    """Those of the colours that it puts on the page itself. A pattern's are among its nested marks."""
    if mark.has_own_colours:
        return [mark.space.painted] if mark.space else []
    return [paint.space.painted for paint in mark.paints if paint.space.painted.kind != "pattern"]
