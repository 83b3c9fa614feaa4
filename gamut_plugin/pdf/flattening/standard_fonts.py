"""PDF/X needs every font embedded. The 14 standard fonts and their metric twins are taken from pdfium's own set."""

import ctypes
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pikepdf
import pypdfium2
from pikepdf import Array, Dictionary, Name
from pypdfium2 import raw

from ..fonts import Font
from ..objects import entry, name
from ..rendering import PDFIUM_LOCK
from .open_type import unwrap_open_type
from .symbol_encodings import SYMBOL_ENCODINGS

_FAMILIES = {
    "Helvetica": ("helvetica", "helv", "arial", "liberationsans", "arimo", "nimbussans", "nimbussanl"),
    "Times": ("times", "timesnewroman", "liberationserif", "tinos", "nimbusroman", "nimbusromno9l"),
    "Courier": ("courier", "couriernew", "liberationmono", "cousine", "nimbusmono", "nimbusmonl"),
    "Symbol": ("symbol",),
    "ZapfDingbats": ("zapfdingbats", "itczapfdingbats"),
}
_STYLES = re.compile(r"(ps)?(mt)?(roman|regular|regu)?(?P<bold>bold)?(?P<slant>italic|ital|oblique)?(mt)?")
_SYMBOLIC, _NONSYMBOLIC = 4, 32
_BLANKS = {"space", "nbspace", "nonbreakingspace", "uni00A0", ".notdef"}


class StandIn(Font):
    """A font that was not embedded, with pdfium's glyphs in its place."""

    lacking: frozenset[int] = frozenset()
    """The codes to which the font's encoding gives a glyph that the stand-in does not have."""


@dataclass(frozen=True)
class _Face:
    program: bytes
    widths: list[int]
    """In thousandths of an em."""
    blanks: set[int]


def standard_name(font_name: str) -> str | None:
    """The standard font that has the same widths."""
    spelt = re.sub(r"[^a-z0-9]", "", font_name.lower())
    for family, twins in _FAMILIES.items():
        for twin in twins:
            if spelt.startswith(twin) and (style := _STYLES.fullmatch(spelt[len(twin) :])):
                if family in ("Symbol", "ZapfDingbats"):
                    return family
                slant = ("Italic" if family == "Times" else "Oblique") * bool(style["slant"])
                ending = "Bold" * bool(style["bold"]) + slant or "Roman" * (family == "Times")
                return f"{family}-{ending}" if ending else family
    return None


def embedded_font(pdf: pikepdf.Pdf, dictionary: Any) -> Font:
    """The font itself if it is embedded, or if it has no stand-in. The new objects are made in `pdf`."""
    font = Font(dictionary)
    unwrap_open_type(pdf, font)
    if font.is_embedded or font.is_composite or (standard := standard_name(font.name)) is None:
        return font
    is_symbolic = standard in SYMBOL_ENCODINGS
    encoding = _encoding(font, standard)
    face = _face(standard, encoding)
    descriptor = Dictionary(
        Type=Name.FontDescriptor,
        FontName=Name(f"/{standard}"),
        Flags=_SYMBOLIC if is_symbolic else _NONSYMBOLIC,
        FontBBox=[-200, -300, 1200, 1000],
        ItalicAngle=-12 * standard.endswith(("Italic", "Oblique")),
        Ascent=750,
        Descent=-250,
        CapHeight=700,
        StemV=80,
        FontFile3=pdf.make_stream(face.program, Subtype=Name.Type1C),
    )
    own = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=descriptor.FontName)
    own.FontDescriptor, own.FirstChar, own.LastChar = pdf.make_indirect(descriptor), 0, 255
    stated = [round(1000 * font.measure(bytes([code]))[0], 2) for code in range(256)]
    own.Widths = Array(stated if font.has_exact_widths else face.widths)
    if encoding:
        own.Encoding = pikepdf.Object.parse(encoding)
    if "/ToUnicode" in dictionary:
        own.ToUnicode = dictionary.ToUnicode
    stand_in = StandIn(pdf.make_indirect(own))
    stand_in.name = font.name
    stand_in.lacking = frozenset(
        code for code in face.blanks if name(font.differences.get(code), "space") not in _BLANKS
    )
    return stand_in


def _encoding(font: Font, standard: str) -> bytes:
    """As PDF spells it."""
    stated = entry(font.dictionary, "/Encoding")
    base = name(stated) or name(entry(stated, "/BaseEncoding")) or "WinAnsiEncoding" * (font.subtype == "TrueType")
    base = "" if standard in SYMBOL_ENCODINGS or base not in ("WinAnsiEncoding", "MacRomanEncoding") else f"/{base}"
    differences = font.differences
    if built_in := SYMBOL_ENCODINGS.get(standard):
        # pdfium knows these fonts by name. Its programs have the Latin encoding, in which other readers find no glyph.
        differences = Font(Dictionary(Encoding=Dictionary(Differences=pikepdf.Object.parse(built_in)))).differences
        differences |= font.differences
    if not differences:
        return base.encode()
    listed = Array([each for pair in differences.items() for each in pair]).unparse()
    return b"<< /Type /Encoding /Differences %s %s >>" % (listed, f"/BaseEncoding {base}".encode() * bool(base))


@lru_cache(64)
def _face(standard: str, encoding: bytes) -> _Face:
    """pdfium sets each code twice on a line, so the second one's place is the first one's width."""
    with pikepdf.new() as pdf:
        page, font = pdf.add_blank_page(), Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name(f"/{standard}"))
        if encoding:
            font.Encoding = pikepdf.Object.parse(encoding)
        lines = (b"BT /F 1000 Tf <%02x> Tj <%02x> Tj ET" % (code, code) for code in range(256))
        page.Resources, page.Contents = Dictionary(Font=Dictionary(F=font)), pdf.make_stream(b"\n".join(lines))
        pdf.save(data := io.BytesIO())
    with _without_system_fonts(), pypdfium2.PdfDocument(data.getvalue()) as document:
        runs = list(document[0].get_objects())[1::2]
        sides = [run.get_bounds() for run in runs]
        handle, size = raw.FPDFTextObj_GetFont(runs[0]), ctypes.c_size_t()
        raw.FPDFFont_GetFontData(handle, None, 0, size)
        raw.FPDFFont_GetFontData(handle, program := (ctypes.c_uint8 * size.value)(), size.value, size)
        blanks = {code for code, (_, bottom, _, top) in enumerate(sides) if top <= bottom}
        return _Face(bytes(program), [round(run.get_matrix().e) for run in runs], blanks)


@contextmanager
def _without_system_fonts() -> Iterator[None]:
    """On Windows and macOS pdfium prefers the system's Arial and Times, which are not ours to embed."""
    with PDFIUM_LOCK:
        raw.FPDF_SetSystemFontInfo(None)
        try:
            yield
        finally:
            raw.FPDF_SetSystemFontInfo(raw.FPDF_GetDefaultSystemFontInfo())
