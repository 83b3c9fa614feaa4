"""Copies the drawings that take their colour from their user: Type 3 glyphs and uncoloured patterns.

Their resources are often the whole page's, with RGB and transparency that PDF/X-1a forbids even where they are unused.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from typing import Any

from pikepdf import (
    ContentStreamInlineImage,
    Dictionary,
    Name,
    Stream,
    parse_content_stream,
    unparse_content_stream,
)

from .. import objects
from ..fonts import Font
from ..marks import Group, Mark, State
from ..matrices import concatenated
from ..nested_marks import coloured_glyph_start
from ..objects import entry, name
from ..opening import PdfFile
from ..walker import marks_in
from .image_samples import UnreadableImage, copied_bits

_COLOURS = {"g", "rg", "k", "cs", "sc", "scn", "G", "RG", "K", "CS", "SC", "SCN", "sh", "gs"}
_IDLE = {"ri", "i", "BMC", "BDC", "EMC", "MP", "DP"}


class HasColours(Exception):
    """The drawing has colours of its own, or parts that cannot be copied without its resources."""


class ColourlessFont(Font):
    """A copy of a Type 3 font, in which the glyphs that have colours of their own are blank."""

    def __init__(self, file: PdfFile, font: Font) -> None:
        stencils, glyphs, coloured = Dictionary(), Dictionary(), set[str]()
        procedures, resources = entry(font.dictionary, "/CharProcs"), entry(font.dictionary, "/Resources")
        for key, glyph in procedures.items() if isinstance(procedures, Dictionary) else ():
            if isinstance(glyph, Stream):
                start = coloured_glyph_start(glyph)
                try:
                    content = _content(file, glyph, resources, stencils, may_colour=bool(start))
                except HasColours:
                    content = start or b"0 0 d0"
                    coloured.add(key[1:])
                glyphs[key] = file.pdf.make_stream(content)
        copy = Dictionary({key: value for key, value in font.dictionary.items() if value is not None})
        copy.CharProcs, copy.Resources = glyphs, Dictionary(XObject=stencils)
        super().__init__(file.pdf.make_indirect(copy))
        self.coloured_codes = {code for code, glyph in font.differences.items() if name(glyph) in coloured}


def glyph_drawings(file: PdfFile, text: Mark) -> Iterator[Mark]:
    """The marks of which a run's Type 3 glyphs are made, on the page. So an emoji is converted as any drawing is."""
    state, style, run, position = text.state, text.state.text, text.run, 0.0
    assert run and style.font
    font, paint = style.font.dictionary, text.paints[0]._replace(alpha=1.0)
    group = text.group
    if replace(text, group=None).is_blended:
        group = Group(group, Dictionary(S=Name.Transparency), state._replace(fill=text.paints[0]))
    for part in run.parts:
        if not isinstance(part, bytes):
            position -= part * style.size / 1000
            continue
        for code in part:
            placing = (
                style.size * style.horizontal_scale,
                0,
                0,
                style.size,
                position * style.horizontal_scale,
                style.rise,
            )
            matrix = reduce(
                concatenated, (placing, run.matrix, state.matrix), objects.matrix(entry(font, "/FontMatrix"))
            )
            glyph = entry(font, "/CharProcs", style.font.differences.get(code, Name("/.notdef")))
            if isinstance(glyph, Stream):
                start = State(matrix, state.clip, paint, paint, state.line)
                yield from marks_in(file, glyph, start, entry(font, "/Resources"), group)
            position += style.font.measure(bytes([code]))[0] * style.size + style.character_spacing
            position += style.word_spacing * (code == ord(" "))


def colourless_pattern(file: PdfFile, pattern: Stream) -> Stream:
    stencils = Dictionary()
    content = _content(file, pattern, entry(pattern, "/Resources"), stencils, may_colour=False)
    return tiling_like(file, pattern, content, Dictionary(XObject=stencils))


def tiling_like(file: PdfFile, pattern: Stream, content: bytes, resources: Dictionary) -> Stream:
    """A tiling pattern that has another cell."""
    copy = file.pdf.make_stream(content, Type=Name.Pattern, PatternType=1, PaintType=1, TilingType=1)
    copy.Resources = resources
    for key in ("/PaintType", "/TilingType", "/BBox", "/XStep", "/YStep", "/Matrix"):
        if key in pattern:
            copy[key] = pattern[key]
    return copy


def _content(file: PdfFile, stream: Stream, resources: Any, stencils: Dictionary, *, may_colour: bool) -> bytes:
    """`stencils` gains the image masks that it draws."""
    kept: list[Any] = []
    for step in parse_content_stream(stream):
        operator = str(step.operator)
        if isinstance(step, ContentStreamInlineImage):
            if entry(step.iimage.obj, "/ImageMask") is not True:
                raise HasColours
        elif operator == "Tf" or (operator in _COLOURS and may_colour):
            raise HasColours
        elif operator in _COLOURS or operator in _IDLE:
            continue
        elif operator == "Do":
            key: Any = [None, *step.operands][-1]
            image = entry(resources, "/XObject", key) if name(key) else None
            if not isinstance(image, Stream) or entry(image, "/ImageMask") is not True:
                raise HasColours
            try:
                stencils[key] = copied_bits(file, image, as_stencil=True)
            except UnreadableImage as error:
                raise HasColours from error
        kept.append(step)
    return unparse_content_stream(kept)
