"""PDF 1.3, on which PDF/X-1a stands, cannot embed an OpenType font, but can embed the outlines that are inside one."""

import struct
from contextlib import suppress

from pikepdf import Name, Pdf, Stream

from ..fonts import Font
from ..objects import entry, name


def unwrap_open_type(pdf: Pdf, font: Font) -> None:
    """Changes the font's descriptor, in the open file only."""
    program = entry(font.descriptor, "/FontFile3")
    if not isinstance(program, Stream) or name(entry(program, "/Subtype")) != "OpenType":
        return
    data = program.read_bytes()
    with suppress(struct.error):
        records = struct.iter_unpack(">4s4xII", data[12 : 12 + 16 * int.from_bytes(data[4:6])])
        tables = {tag: data[start : start + length] for tag, start, length in records if tag in (b"CFF ", b"glyf")}
        if b"CFF " in tables:
            kind = Name.CIDFontType0C if font.is_composite else Name.Type1C
            font.descriptor.FontFile3 = pdf.make_stream(tables[b"CFF "], Subtype=kind)
        elif tables:
            font.descriptor.FontFile2 = pdf.make_stream(data, Length1=len(data))
            del font.descriptor.FontFile3
