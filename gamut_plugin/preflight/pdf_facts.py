"""Reads the facts of a PDF's page from the marks that it draws."""

import re
from dataclasses import replace

import numpy as np
from pikepdf import Stream

from ..colour.icc import Profile
from ..inks.four_ink_text import is_four_ink_neutral
from ..page.printed_size import too_few_in_a_placed_picture
from ..pdf import limits
from ..pdf.annotations import printed_appearances
from ..pdf.flattening.standard_fonts import standard_name
from ..pdf.marks import Mark, Paint
from ..pdf.matrices import grown, intersection, transformed
from ..pdf.objects import entry, items, name
from ..pdf.opening import PdfFile
from ..pdf.page_pictures import PdfPage, coarsest_dpi
from ..pdf.plate_colours import solid_colour
from ..picture.picture import Picture
from ..picture.windows import Window, whole
from .facts import PdfFacts, ResolutionFacts, SizeFacts
from .page_rules import GUTTER

_COLOURED_INK = 0.15
_SMALL_TEXT, _THIN_LINE = 24.0, 1.5
"""In points. A shift of the plates shows in nothing larger."""
_LETTERING_DPI = 200
_PDF_X_LEVEL = re.compile(r"PDF/X-(\d\w*)")


def pdf_facts(page: PdfPage) -> PdfFacts:
    file, marks = page.file, page.all_marks
    fonts = {mark.state.text.font for mark in marks if mark.paints and mark.run and mark.run.text.strip(b" ")}
    missing = [font for font in fonts if font and not font.is_embedded]
    # An outline round a fill only adds to the fill's size.
    lines = (mark for mark in page.marks if mark.kind == "path" and not mark.fills)
    with file.reading():
        return PdfFacts(
            standard=_claimed_standard(file),
            intent=page.intent,
            intent_name=_intent_name(file),
            models=page.models,
            has_transparency=any(mark.paints and (mark.is_blended or mark.has_soft_edges) for mark in marks),
            missing_fonts=tuple(sorted({font.name for font in missing})),
            are_standard_fonts=all(standard_name(font.name) and not font.is_composite for font in missing),
            thinnest_line=min((mark.line_width for mark in lines), default=None),
            has_overprinting_white=any(map(_is_overprinting_white, marks)),
            has_annotations=any(True for _ in printed_appearances(file, file.pages[page.index].obj)),
        )


def resolution_facts(page: PdfPage) -> ResolutionFacts | None:
    """Of its coarsest picture, if it has any."""
    if (dpi := coarsest_dpi(page.marks, page.box)) is None:
        return None
    return ResolutionFacts(dpi, too_few_in_a_placed_picture(dpi, page.bleed.within(page.size)))


def may_hold_coloured_black(page: PdfPage) -> bool:
    """Whether a search for text in four inks could find any."""

    def has_two_colours(paint: Paint) -> bool:
        space, values = solid_colour(paint)
        return (
            space.channels > 1
            if space.kind == "inks"
            else space.kind == "cmyk" and sorted(values[:3])[1] > _COLOURED_INK
        )

    with page.file.reading():
        return any(
            bool(mark.space and mark.space.is_ink) if mark.has_own_colours else any(map(has_two_colours, mark.paints))
            for mark in page.all_marks
        )


def sets_four_ink_text(page: PdfPage, press: Profile) -> bool:
    """Whether any small text or thin stroke has a black or a grey of four inks."""

    def is_fine(mark: Mark) -> bool:
        if mark.kind == "text":
            return mark.text_size <= _SMALL_TEXT
        return mark.kind == "path" and not mark.fills and mark.line_width <= _THIN_LINE

    with page.file.reading():
        colours = {solid_colour(paint) for mark in filter(is_fine, page.marks) for paint in mark.paints}
    recipes = [values for space, values in colours if space.kind == "cmyk"]
    return bool(recipes) and bool(is_four_ink_neutral(np.clip(recipes, 0, 1), press).any())


def text_near_the_edges(page: PdfPage, size: SizeFacts) -> tuple[list[Window], Picture] | None:
    """The boxes of its glyphs, and the picture that they are in. A run's own box is too generous, so it is drawn."""
    from scipy import ndimage

    upright, reach = page.boxes.upright(page.box), 72 * (max(size.own.bleed if size.own else [0]) + GUTTER)
    middle = grown(transformed(page.box, upright), -reach)

    def is_near(mark: Mark) -> bool:
        box = transformed(mark.box, upright)
        return bool(size.asked.folds) or intersection(box, middle) != box

    def in_black(mark: Mark) -> Mark:
        return replace(mark, state=mark.state._replace(fill=Paint(), stroke=Paint(), blend="Normal"), group=None)

    if not (runs := [in_black(mark) for mark in page.marks if mark.kind == "text" and mark.paints and is_near(mark)]):
        return None
    with page.on_a_screen(_LETTERING_DPI, runs) as drawn:
        glyphs, _ = ndimage.label(np.less(whole(drawn.pixels)[..., 1], 160))
    return ndimage.find_objects(glyphs), drawn


def has_tilted_inks(page: PdfPage) -> bool:
    """Whether an image in inks is placed at an angle."""
    images = (mark for mark in page.all_marks if mark.kind == "image" and mark.space and mark.space.is_ink)
    return any(abs(a * b) + abs(c * d) > 1e-6 for a, b, c, d, _, _ in (mark.state.matrix for mark in images))


def _is_overprinting_white(mark: Mark) -> bool:
    def vanishes(paint: Paint) -> bool:
        if not paint.overprints or paint.pattern:
            return False
        space, values = solid_colour(paint)
        if space.kind == "inks":
            return not any(values) and not {"All", "None"} & set(space.inks)
        return space.kind == "cmyk" and mark.state.overprint_mode == 1 and not any(values)

    return not mark.has_own_colours and any(map(vanishes, mark.paints))


def _claimed_standard(file: PdfFile) -> str | None:
    """PDF/X-1a and X-3 say so in the document's information, and X-4 in its XMP."""
    claims = [str(entry(file.pdf.trailer, "/Info", key)) for key in ("/GTS_PDFXConformance", "/GTS_PDFXVersion")]
    if isinstance(xmp := entry(file.pdf.Root, "/Metadata"), Stream):
        limits.check_stream(xmp)
        claims += re.findall(r"GTS_PDFXVersion[^P]{1,200}(PDF/X-\w+)", xmp.read_bytes().decode("latin-1"))
    return next((found[1] for claim in claims if (found := _PDF_X_LEVEL.search(claim))), None)


def _intent_name(file: PdfFile) -> str | None:
    for intent in items(entry(file.pdf.Root, "/OutputIntents")):
        if name(entry(intent, "/S")) == "GTS_PDFX":
            return str(entry(intent, "/OutputConditionIdentifier") or "no condition")
    return None
