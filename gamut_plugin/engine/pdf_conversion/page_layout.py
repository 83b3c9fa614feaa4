"""Where a PDF's page goes on the result's page, and which boxes that has."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...imposition.layouts import is_imposed
from ...options import Options
from ...page.artwork import Artwork
from ...page.placement import Box as Place
from ...page.placement import is_bound, place
from ...pdf.boxes import PageBoxes
from ...pdf.marks import Mark
from ...pdf.matrices import (
    IDENTITY,
    POINTS_PER_INCH,
    Box,
    Matrix,
    box_onto,
    concatenated,
    intersection,
    transformed,
    union,
)
from ...pdf.opening import PdfFile
from ...pdf.plates import PageView, screen_colours
from ...picture.blank_bleed import blank_sides
from ...picture.geometry import USUAL_DPI, PageGeometry, PagePosition, Sides
from ...picture.picture import Picture
from ...picture.windows import all_of

_BLANK_TEST_DPI = 72


@dataclass(frozen=True)
class PageLayout:
    matrix: Matrix
    """From the file's page, in true points, to the result's."""
    boxes: PageBoxes
    drawn: Box
    """The part of the result's page that the file's marks may paint."""
    covered: Box
    """What is printed. Where it reaches beyond `drawn`, a bleed is made."""
    folds: tuple[float, ...] = ()
    bound_edge: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def geometry(self) -> PageGeometry:
        """For the record, and for words on the page's size."""
        upright = artwork_of(self.boxes)
        bleed, nowhere = upright.bleed or Sides(), all_of(np.empty((0, 0)))
        edge = "left" if self.bound_edge == "left" else "right" if self.bound_edge else None
        return PageGeometry(bleed.within(upright.size), bleed, nowhere, nowhere, USUAL_DPI, self.folds, edge)  # type: ignore[arg-type]


def artwork_of(boxes: PageBoxes) -> Artwork:
    """A page whose trim is all of it states no bleed, so that a `--size` can show that it was drawn with one."""
    outer = _with_bleed(boxes)
    (width, height), trim = boxes.upright_size(outer), transformed(boxes.trimmed, boxes.upright(outer))
    sides = height - trim[3], width - trim[2], trim[1], trim[0]
    bleed = Sides(*(side / POINTS_PER_INCH * (side > 0.01) for side in sides))
    return Artwork((width / POINTS_PER_INCH, height / POINTS_PER_INCH), bleed or None)


def lay_out_page(boxes: PageBoxes, options: Options, position: PagePosition) -> PageLayout:
    if not (
        options.size or options.bleed or options.border or options.spine or is_bound(options) or is_imposed(options)
    ):
        trim = boxes.trimmed
        kept = replace(boxes, trim=trim, bleed=intersection(_with_bleed(boxes), boxes.crop), unit=1)
        return PageLayout(IDENTITY, kept, boxes.crop, boxes.crop)
    placement, outer = place(artwork_of(boxes), options, position), _with_bleed(boxes)
    width, height = (POINTS_PER_INCH * side for side in placement.full_size)

    def in_points(box: Place) -> Box:
        left, top, right, bottom = (POINTS_PER_INCH * side for side in box)
        return left, height - bottom, right, height - top

    whole, artwork, covered = (0, 0, width, height), in_points(placement.artwork), in_points(placement.covered)
    matrix = concatenated(boxes.upright(outer), box_onto((0, 0, *boxes.upright_size(outer)), artwork))
    made = PageBoxes(whole, whole, whole, in_points(placement.trim))
    drawn = intersection(artwork, covered)
    return PageLayout(matrix, made, drawn, covered, placement.folds, placement.bound_edge, placement.notes)


def without_blank_bleed(layout: PageLayout, own_trim: Box, file: PdfFile, marks: Sequence[Mark]) -> PageLayout:
    """A bleed that was left bare beside ink is no bleed. `own_trim` is the file's, on the result's page."""
    bleed = intersection(layout.drawn, layout.boxes.bleed or layout.drawn)
    trim = intersection(own_trim, bleed)
    if np.allclose(trim, bleed, atol=1) or min(trim[2] - trim[0], trim[3] - trim[1]) < 10:
        return layout
    scale = _BLANK_TEST_DPI / POINTS_PER_INCH
    shape = round(scale * (bleed[3] - bleed[1])), round(scale * (bleed[2] - bleed[0]))
    rows = slice(round(scale * (bleed[3] - trim[3])), min(round(scale * (bleed[3] - trim[1])), shape[0]))
    columns = slice(round(scale * (trim[0] - bleed[0])), min(round(scale * (trim[2] - bleed[0])), shape[1]))
    with screen_colours(file, marks, PageView(bleed, shape)) as pixels:
        blank = blank_sides(Picture(pixels, "rgb", dpi=(_BLANK_TEST_DPI,) * 2), (rows, columns))
    if not blank:
        return layout
    covered = intersection(layout.covered, layout.boxes.bleed or layout.covered)
    sides = zip(("left", "bottom", "right", "top"), trim, bleed, strict=True)
    left, bottom, right, top = (inner if side in blank else outer for side, inner, outer in sides)
    return replace(layout, drawn=(left, bottom, right, top), covered=covered)


def _with_bleed(boxes: PageBoxes) -> Box:
    """Without a TrimBox, what a viewer shows is the finished page."""
    return union([boxes.bleed or boxes.crop, boxes.trimmed]) if boxes.trim else boxes.crop
