"""Converts the pages of one PDF, one at a time, into a PDF that is being written."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from ... import page
from ...files.refusals import naming
from ...options.page_wording import page_ranges
from ...options.record import Record
from ...page.printed_size import too_few_in_a_placed_picture
from ...pdf.colour_spaces import GREY
from ...pdf.flattening.made_bleed import bleed_parts
from ...pdf.flattening.patch_survey import LINE_ART_DPI
from ...pdf.flattening.shapes import clip_to
from ...pdf.flattening.standard_fonts import embedded_font
from ...pdf.marks import Mark
from ...pdf.matrices import area, transformed
from ...pdf.nested_marks import spaces_of
from ...pdf.objects import entry
from ...pdf.opening import PdfFile, opened
from ...pdf.page_pictures import PdfPage, coarsest_dpi
from ...pdf.redrawing import Redrawer
from ...pdf.vector_pages import VectorPage
from ...pdf.walker import marks_of
from ...pdf.writer import RECORD_KEY, PdfWriter, check_page_size
from ...picture.geometry import PageGeometry, PagePosition
from ...picture.picture import Picture
from ..plan import Plan
from .missing_fonts import checked_fonts
from .page_layout import lay_out_page, without_blank_bleed
from .page_marks import MarkConverter
from .printer import DocumentPrinter

_DAMAGED_IMAGE = "A picture on {} is damaged, and only what could be read of it prints."
_PIXELS = "Transparency made some text or line art on {} into pixels, at {:.0f} dpi."
_NO_BLUR = "A PDF's missing bleed cannot be blurred, so it was mirrored."


@contextmanager
def converting(path: Path, plan: Plan, writer: PdfWriter, job: str | None = None) -> Iterator["PdfConversion"]:
    """`job` is the fingerprint for the record."""
    with opened(path) as file:
        file.read_font = partial(embedded_font, file.pdf)
        with file.interpreting():
            conversion = PdfConversion(file, plan, writer, job)
        yield conversion


class PdfConversion:
    def __init__(self, file: PdfFile, plan: Plan, writer: PdfWriter, job: str | None) -> None:
        self._file, self._plan, self._writer, self._job = file, plan, writer, job
        self._printer = DocumentPrinter(file, plan)
        self._converter: MarkConverter | None = None
        self._redrawer = Redrawer(writer.vectors)
        self._pixel_dpis: dict[int, float] = {}
        self._damaged: list[int] = []
        self._soft: dict[int, tuple[float, str]] = {}
        """The pages with a picture that has too few pixels, each with its resolution and the warning."""

    def is_finished_picture(self, number: int) -> bool:
        """Whether the page is a picture that gamutmap laid out. It is then taken as that picture, with its record."""
        with self._file.reading():
            is_ours = entry(self._file.pdf.trailer, "/Info", RECORD_KEY) is not None
            return is_ours and PdfPage(self._file, number - 1).is_one_picture()

    def add_page(self, number: int, position: PagePosition) -> tuple[PageGeometry, tuple[str, ...]]:
        """`number` counts from 1 in the file. Gives the page's geometry, and notes on it."""
        file, options, boxes = self._file, self._plan.options, self._file.boxes(number - 1)
        layout = lay_out_page(boxes, options, position)
        with naming("The PDF"):
            check_page_size([side / 72 for side in layout.boxes.upright_size(layout.boxes.media)])
        with file.interpreting():
            marks = marks_of(file, number - 1, layout.matrix, clip_to(layout.drawn)) if area(layout.drawn) else []
            marks, notes = checked_fonts(file, marks)
            layout = without_blank_bleed(layout, transformed(boxes.trimmed, layout.matrix), file, marks)
            if self._converter is None:
                self._printer.grey_is_ink = self._is_made_for_a_press(marks if number == 1 else marks_of(file, 0))
                self._converter = MarkConverter(file, self._printer, self._writer.images)
            converted = self._converter.converted(marks)
            bleed, own = bleed_parts(layout.drawn, layout.covered, options.edge) if marks else ([], layout.drawn)
            vectors = VectorPage.of(self._redrawer, converted.marks, layout.boxes, bleed, own)
            notes += self._writer.append(vectors, self._facts(layout.geometry))
        if converted.pixel_dpi:
            self._pixel_dpis[number] = converted.pixel_dpi
        dpi = coarsest_dpi(marks, layout.drawn)
        if dpi and (warning := too_few_in_a_placed_picture(dpi, layout.geometry.size)):
            self._soft[number] = dpi, warning
        self._damaged += [number] * converted.has_damaged_image
        return layout.geometry, (*layout.notes, *notes, *[_NO_BLUR] * bool(bleed and options.edge == "blur"))

    @property
    def notes(self) -> tuple[str, ...]:
        """On all the pages so far."""
        notes = [*self._file.notes, *self._printer.notes]
        if self._soft:
            pages = f"{pages_in_words(list(self._soft)).capitalize()}: " * (len(self._file.pages) > 1)
            notes.append(pages + min(self._soft.values())[1])
        if self._pixel_dpis:
            notes.append(
                _PIXELS.format(pages_in_words(list(self._pixel_dpis)), min(*self._pixel_dpis.values(), LINE_ART_DPI))
            )
        return (*notes, *[_DAMAGED_IMAGE.format(pages_in_words(self._damaged))] * bool(self._damaged))

    def _is_made_for_a_press(self, first_page: Sequence[Mark]) -> bool:
        """Other files use DeviceGray for RGB's neutrals. Page 1 speaks for all, so that greys print alike on each."""
        if (intent := self._printer.sources.intent) and intent.model == "cmyk":
            return True
        spaces = {space for mark in first_page for space in spaces_of(mark)} - {GREY}
        return bool(spaces) and all(space.is_ink for space in spaces)

    def _facts(self, geometry: PageGeometry) -> Picture:
        """What the writer takes from a page's picture, with no pixels."""
        plan, profile = self._plan, self._printer.profile
        sheet = page.for_the_record(geometry)
        record = Record.of(plan.options, plan.target.name, plan.target.digest, job=self._job, page=sheet)
        author = None if plan.options.metadata == "none" else entry(self._file.pdf.trailer, "/Info", "/Author")
        return Picture(
            np.empty(0),
            plan.model,
            profile.data if profile else None,
            author=author and str(author),
            record=record,
            geometry=geometry,
        )


def pages_in_words(numbers: Sequence[int]) -> str:
    """Such as "page 3" or "pages 1, 4-6"."""
    numbers = sorted(set(numbers))
    return f"page{'s' * (len(numbers) > 1)} {page_ranges(numbers)}"
