"""Draws the value of a form's field where the file leaves that to the viewer (ISO 32000-1, clause 12.7.3.3)."""

import re
from collections.abc import Iterator
from typing import Any

from pikepdf import Dictionary, Name, Stream, String

from ..files.refusals import Refusal
from . import objects
from .fonts import Font
from .limits import MOST_NESTING
from .objects import entry, items, name, number, spelt
from .opening import PdfFile

_MULTILINE, _PASSWORD, _COMB = 2**12, 2**13, 2**24
_MARGIN, _LEADING, _USUAL_SIZE = 2.0, 1.15, 12.0
_VALUE = re.compile(rb"/Tx\s+BMC.*EMC", re.DOTALL)
_SHOWS_TEXT = re.compile(rb"[)>\]]\s*(Tj|TJ|'|\")")
_FONT = re.compile(rb"/(\S+)\s+([\d.]+)\s+Tf")
_COLOUR = re.compile(rb"(?:[\d.]+\s+)+(?:rg|g|k)\b")
_TURNS = {90: [0, 1, -1, 0, 0, 0], 180: [-1, 0, 0, -1, 0, 0], 270: [0, -1, 1, 0, 0, 0]}


def filled_appearance(file: PdfFile, widget: Any, stated: Any) -> Any:
    """The appearance of a text or choice field with its value in it, or `stated` if that is to be trusted."""
    form, place, value = entry(file.pdf.Root, "/AcroForm"), objects.box(entry(widget, "/Rect")), _value(widget)
    flags = int(number(_inherited(widget, "/Ff")))
    if not (value and place) or flags & _PASSWORD:
        return stated
    content = stated.read_bytes() if isinstance(stated, Stream) else b""
    is_latin = all(each.encode("cp1252", "ignore") for each in value)
    if _SHOWS_TEXT.search(content) and not (entry(form, "/NeedAppearances") is True and is_latin):
        return stated
    if not is_latin:
        raise Refusal("has a filled field that only a viewer can draw. Open it in one, and print it to a new PDF.")
    turn = int(number(entry(widget, "/MK", "/R"))) % 360
    width, height = (place[2] - place[0], place[3] - place[1])[:: -1 if turn in (90, 270) else 1]
    box = objects.box(entry(stated, "/BBox")) or (0, 0, width, height)
    style = next(
        (bytes(each) for each in (_inherited(widget, "/DA"), entry(form, "/DA")) if isinstance(each, String)), b""
    )
    font = file.read_font(_standard_font(form, style))
    made = file.pdf.make_stream(b"", Subtype=Name.Form, BBox=list(box), Resources=Dictionary(Font=Dictionary()))
    for category, named in stated.Resources.items() if isinstance(entry(stated, "/Resources"), Dictionary) else ():
        made.Resources[category] = Dictionary(dict(named.items())) if isinstance(named, Dictionary) else named
    made.Resources.Font.FieldValue = font.dictionary
    made.Matrix = entry(stated, "/Matrix") or _TURNS.get(turn, [1, 0, 0, 1, 0, 0])
    text = b"\n".join(_typeset(widget, value.encode("cp1252"), font, style, box, flags))
    made.write(b"q %s Q BT %s ET" % (_VALUE.sub(b"", content), text))
    return made


def _inherited(field: Any, key: str) -> Any:
    for _ in range(MOST_NESTING):
        if not isinstance(field, Dictionary) or key in field:
            break
        field = field.get("/Parent")
    return entry(field, key)


def _value(widget: Any) -> str:
    """A choice may store a code, and show a label."""
    value = _inherited(widget, "/V")
    if name(_inherited(widget, "/FT")) not in ("Tx", "Ch") or not isinstance(value, String):
        return ""
    options = (items(each) for each in items(_inherited(widget, "/Opt")))
    return next((str(each[-1]) for each in options if each and each[0] == value), str(value))


def _standard_font(form: Any, style: bytes) -> Any:
    """The form's own font is often a subset without the letters that were typed."""
    found = _FONT.search(style)
    own = name(entry(form, "/DR", "/Font", f"/{found[1].decode('latin-1')}", "/BaseFont")) if found else ""
    family = "Courier" if "Cour" in own or "Mono" in own else "Times" if "Times" in own else "Helvetica"
    standard = f"/{family}-Bold" if "Bold" in own else "/Times-Roman" if family == "Times" else f"/{family}"
    return Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name(standard), Encoding=Name.WinAnsiEncoding)


def _typeset(widget: Any, value: bytes, font: Font, style: bytes, box: Any, flags: int) -> Iterator[bytes]:
    left, bottom, right, top = box
    room, stated, colour = right - left - 2 * _MARGIN, _FONT.search(style), _COLOUR.search(style)

    def ems(text: bytes) -> float:
        return font.measure(text)[0] * (1 if font.has_exact_widths else 0.5)

    fitting = _USUAL_SIZE if flags & _MULTILINE else min(0.7 * (top - bottom), room / max(ems(value), 1))
    size = float(stated[2]) if stated and float(stated[2]) else fitting
    lines, baseline = [b" ".join(value.splitlines())], (top + bottom) / 2 - 0.35 * size
    if flags & _MULTILINE:
        lines, baseline = [], max(top - _MARGIN - 0.9 * size, baseline)
        for first, *words in (paragraph.split(b" ") for paragraph in value.splitlines()):
            lines.append(first)
            for word in words:
                longer = lines[-1] + b" " + word
                lines[-1:] = [longer] if size * ems(longer) <= room else [lines[-1], word]
    alignment, cells = min(number(_inherited(widget, "/Q")), 2) / 2, number(_inherited(widget, "/MaxLen"))
    starts = [(left + _MARGIN + alignment * (room - size * ems(line)), row, line) for row, line in enumerate(lines)]
    if flags & _COMB and cells > 0:
        letters = enumerate(bytes([code]) for code in value)
        starts = [(left + (at + 0.5) * (right - left) / cells - size * ems(one) / 2, 0, one) for at, one in letters]
    yield b"%s /FieldValue %s Tf" % (colour[0] if colour else b"0 g", spelt(size))
    for x, row, text in starts:
        yield b"1 0 0 1 %s Tm <%s> Tj" % (spelt(x, baseline - row * _LEADING * size), text.hex().encode())
