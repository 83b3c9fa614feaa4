"""Puts a PDF's finished pages on sheets, or on larger pages with crop marks.

Each page becomes a form, so its pictures and vectors stay as they are, and its copies take no more room.
"""

import zlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..colour.icc import Model
from ..imposition.geometry import Piece, Rect, Sheet, Slot
from ..imposition.layouts import arrange, in_words, is_imposed
from ..imposition.lettering import lettering
from ..options import Options
from ..picture.notes import Overall

if TYPE_CHECKING:
    from pikepdf import Object, Page, Pdf

_POINTS = 72
_BLACK = {"cmyk": "0 0 0 1 k", "rgb": "0 0 0 rg", "grey": "0 g"}
_CAPTION_DPI = 1200
"""A caption is a 1-bit mask, so that no font need be embedded, whatever its script."""


def impose_pages(
    pdf: "Pdf", options: Options, model: Model, captions: Sequence[tuple[str, ...]], folds: Sequence[tuple[float, ...]]
) -> tuple[str, ...]:
    """Replaces the pages, which must have no Rotate or UserUnit, by any sheets that are asked for. Gives notes."""
    if not is_imposed(options):
        return ()
    pages = list(pdf.pages)
    pieces = [_piece(*each) for each in zip(pages, captions, folds, strict=True)]
    forms = [_form(page) for page in pages]
    sheets = arrange(pieces, options)
    for sheet in sheets:
        pdf.pages.append(_sheet_page(pdf, sheet, pieces, forms, model))
    del pdf.pages[: len(pages)]
    return (Overall(in_words(sheets, options)),) if options.sheet else ()


def _piece(page: "Page", caption: tuple[str, ...], folds: tuple[float, ...]) -> Piece:
    (left, bottom, right, top), trim = ([float(side) / _POINTS for side in box] for box in _boxes(page))
    within = Rect(trim[0] - left, top - trim[3], trim[2] - left, top - trim[1])
    return Piece((right - left, top - bottom), within, caption, folds)


def _boxes(page: "Page") -> tuple[list["Object"], list["Object"]]:
    return list(page.bleedbox), list(page.trimbox)


def _form(page: "Page") -> "Object":
    """With its origin at the lower left corner of the bleed, to which it is clipped."""
    form, bleed = page.as_form_xobject(handle_transformations=False), _boxes(page)[0]
    form.write(form.read_bytes())  # Until then it only refers to the page, which is about to go.
    form.BBox, form.Matrix = bleed, [1, 0, 0, 1, -float(bleed[0]), -float(bleed[1])]
    return form


def _sheet_page(pdf: "Pdf", sheet: Sheet, pieces: Sequence[Piece], forms: Sequence["Object"], model: Model) -> "Page":
    from pikepdf import Dictionary, Name, Page

    def in_points(rect: Rect) -> list[float]:
        sides = rect.left, sheet.size[1] - rect.bottom, rect.right, sheet.size[1] - rect.top
        return [round(side * _POINTS, 4) for side in sides]

    objects, drawing = Dictionary(), []
    for slot in sheet.slots:
        objects[f"/Piece{slot.piece}"] = forms[slot.piece]
        left, bottom, _, top = in_points(slot.bleed)
        matrix = f"0 -1 1 0 {left:.4f} {top:.4f}" if slot.is_turned else f"1 0 0 1 {left:.4f} {bottom:.4f}"
        drawing.append(f"q {matrix} cm /Piece{slot.piece} Do Q")
    drawing.append(_BLACK[model])
    for left, bottom, right, top in map(in_points, sheet.marks):
        drawing.append(f"{left:.4f} {bottom:.4f} {right - left:.4f} {top - bottom:.4f} re f")
    for number, slot in enumerate(sheet.slots):
        if slot.caption:
            objects[f"/Caption{number}"] = _caption(pdf, slot, pieces[slot.piece].caption)
            left, bottom, right, top = in_points(slot.caption)
            drawing.append(
                f"q {right - left:.4f} 0 0 {top - bottom:.4f} {left:.4f} {bottom:.4f} cm /Caption{number} Do Q"
            )
    paper, only = Rect.at(0, 0, sheet.size), sheet.slots[0]
    page = Dictionary(
        Type=Name.Page,
        MediaBox=in_points(paper),
        BleedBox=in_points(only.bleed if sheet.is_page else paper),
        TrimBox=in_points(only.trim if sheet.is_page else paper),
        Resources=Dictionary(XObject=objects),
        Contents=pdf.make_stream("\n".join(drawing).encode()),
    )
    return Page(pdf.make_indirect(page))


def _caption(pdf: "Pdf", slot: Slot, lines: Sequence[str]) -> "Object":
    from pikepdf import Name

    assert slot.caption
    width, height = (max(1, round(side * _CAPTION_DPI)) for side in slot.caption.size)
    bare = np.packbits(lettering(lines, (height, width)) < 128, axis=1)
    return pdf.make_stream(
        zlib.compress(bare.tobytes()),
        Type=Name.XObject,
        Subtype=Name.Image,
        Width=width,
        Height=height,
        ImageMask=True,
        BitsPerComponent=1,
        Filter=Name.FlateDecode,
    )
