"""Copies the drawings that take their colour from their user: Type 3 glyphs and uncoloured patterns.

Their resources are often the whole page's, with RGB and transparency that PDF/X-1a forbids even where they are unused.
"""

from typing import Any

from pikepdf import (
    ContentStreamInlineImage,
    Dictionary,
    Name,
    Stream,
    parse_content_stream,
    unparse_content_stream,
)

from ..fonts import Font
from ..nested_marks import coloured_glyph_start
from ..objects import entry, name
from ..opening import PdfFile
from .image_samples import UnreadableImage, copied_bits

_COLOURS = {"g", "rg", "k", "cs", "sc", "scn", "G", "RG", "K", "CS", "SC", "SCN", "sh", "gs"}
_IDLE = {"ri", "i", "BMC", "BDC", "EMC", "MP", "DP"}


class HasColours(Exception):
    """The drawing has colours of its own, or parts that cannot be copied without its resources."""


def colourless_font(file: PdfFile, font: Font) -> Font:
    """Of a Type 3 font."""
    stencils, glyphs = Dictionary(), Dictionary()
    procedures = entry(font.dictionary, "/CharProcs")
    for key, glyph in procedures.items() if isinstance(procedures, Dictionary) else ():
        if isinstance(glyph, Stream):
            resources, may_colour = entry(font.dictionary, "/Resources"), bool(coloured_glyph_start(glyph))
            glyphs[key] = file.pdf.make_stream(_content(file, glyph, resources, stencils, may_colour=may_colour))
    copy = Dictionary({key: value for key, value in font.dictionary.items() if value is not None})
    copy.CharProcs, copy.Resources = glyphs, Dictionary(XObject=stencils)
    return Font(file.pdf.make_indirect(copy))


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
