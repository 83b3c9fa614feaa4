"""Measures pages without mapping them, so that one that cannot fit the paper is refused at once."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from .. import files
from ..colour.icc import Model
from ..engine.document import Page
from ..errors import PictureError
from ..imposition.composing import piece_of
from ..imposition.geometry import Piece, Rect
from ..imposition.layouts import SHEET_MARGIN, arrange
from ..options import Options
from ..options.lengths import borders_in_inches, sides_in_inches
from ..options.record import Record
from ..page.layout import artwork_of, is_asked_for
from ..page.placement import place
from ..page.stated_size import without_placeholder_dpi
from ..pdf.opening import opened
from ..pdf.page_pictures import PdfPage
from ..pdf.writer import record_in
from ..picture.geometry import Sides
from .full_sheets import shown_sizes
from .papers import Footprint

FOR_A_LAB = "an RGB result is for a lab, which converts it. To print here, make the printer's own values."


def planned_footprints(pages: Sequence[Page], options: Options) -> list[Footprint]:
    """Of the pages as the options will lay them out."""
    if options.sheet:
        return [Footprint("the sheet", sides_in_inches(options.sheet), Sides.all_round(SHEET_MARGIN))]
    is_laid_out = is_asked_for(options.changed(format=None)) or options.marks
    sizes_in, bare_in = cache(shown_sizes), cache(lambda path: _bare_edges(record_in(path)))

    def of(page: Page) -> Footprint:
        if page.is_pdf and not is_laid_out:  # It keeps any crop marks of its own.
            return Footprint(page.name, sizes_in(page.path)[page.number - 1], bare_in(page.path))
        return _planned(page, options)

    return list(map(of, pages))


def finished_footprints(path: Path) -> tuple[Model, list[Footprint]]:
    """Of a print file's pages, with the kind of values that it holds."""
    if files.format_of(path) is files.FORMATS["pdf"]:
        with opened(path) as file:
            first = PdfPage(file, 0)
            model = first.intent.model if first.intent else _fullest(first.models)
        record, sizes = record_in(path), shown_sizes(path)
    else:
        with files.open_picture(path) as picture:
            model, record, sizes = picture.model, picture.record, [piece_of(picture).size]
    if record is None or record.result != "device":
        raise PictureError(FOR_A_LAB if record and record.result == "rgb" else f"{path} is not a print file.")
    return model, [Footprint(path.name, size, _bare_edges(record)) for size in sizes]


def _planned(page: Page, options: Options) -> Footprint:
    if (artwork := page.artwork) is None:
        with page.opened() as picture:
            if picture.record and not (options.size or options.border or options.bleed or options.marks):
                return Footprint(page.name, piece_of(picture).size, _bare_edges(picture.record))
            artwork = artwork_of(without_placeholder_dpi(picture, options), options)
    placed = place(artwork, options, page.position)
    (width, height), covered = placed.full_size, placed.covered
    if options.marks:
        (sheet,) = arrange([Piece(placed.full_size, Rect(*placed.trim), ())], options)
        return Footprint(page.name, sheet.size)
    bare = Sides(covered.top, width - covered.right, height - covered.bottom, covered.left)
    return Footprint(page.name, (width, height), bare)


def _fullest(models: frozenset[str]) -> Model:
    return "cmyk" if models & {"cmyk", "inks"} else "rgb" if "rgb" in models else "grey"


def _bare_edges(record: Record | None) -> Sides:
    options = (record and record.options) or Options()
    return Sides.all_round(SHEET_MARGIN) if options.sheet else Sides(*borders_in_inches(options.border))
