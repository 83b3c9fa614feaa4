"""Makes the PDF that CUPS is given. Its pages are exactly the paper, so no filter need scale or turn them."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from ..pdf.boxes import PageBoxes
from ..pdf.matrices import POINTS_PER_INCH
from ..pdf.opening import opened
from ..picture.geometry import Pair
from .driver import Paper
from .papers import Footprint, PlaceOnPaper

_DEVICE_SPACES = {1: Name.DeviceGray, 3: Name.DeviceRGB, 4: Name.DeviceCMYK}


def write_full_sheets(sources: Sequence[Path], paper: Paper, path: Path) -> None:
    """From PDFs that gamutmap wrote. It names no profile, as a filter might convert from one."""
    with ExitStack() as stack, pikepdf.new() as sheets:
        for source in sources:
            pdf = stack.enter_context(opened(source))
            for index, page in enumerate(pdf.pages):
                sheets.pages.append(_sheet(sheets, page, pdf.boxes(index), paper))
        for each in sheets.objects:
            if isinstance(each, pikepdf.Stream) and Name.ColorSpace in each:
                each.ColorSpace = _untagged(each.ColorSpace)
        with path.open("wb") as file:
            sheets.save(file, min_version="1.6")


def shown_sizes(path: Path) -> list[Pair]:
    """Of each page as a viewer shows it, with any bleed and crop marks, in inches."""
    with opened(path) as file:
        return [_size_of(file.boxes(index)) for index in range(len(file.pages))]


def _size_of(boxes: PageBoxes) -> Pair:
    width, height = boxes.upright_size(boxes.crop)
    return width / POINTS_PER_INCH, height / POINTS_PER_INCH


def _sheet(sheets: pikepdf.Pdf, page: pikepdf.Page, boxes: PageBoxes, paper: Paper) -> pikepdf.Page:
    form = page.as_form_xobject(handle_transformations=False)
    form.BBox, form.Matrix = list(boxes.crop), list(boxes.upright(boxes.crop))
    place = PlaceOnPaper.of(Footprint("", _size_of(boxes)), paper)
    width, height, top, _, bottom, left = (side * POINTS_PER_INCH for side in (*paper.size, *place.around))
    matrix = f"0 -1 1 0 {left:.4f} {height - top:.4f}" if place.is_turned else f"1 0 0 1 {left:.4f} {bottom:.4f}"
    sheet = Dictionary(
        Type=Name.Page,
        MediaBox=[0, 0, round(width, 4), round(height, 4)],
        Resources=Dictionary(XObject=Dictionary(Page=sheets.copy_foreign(form))),
        Contents=sheets.make_stream(f"q {matrix} cm /Page Do Q".encode()),
    )
    return pikepdf.Page(sheets.make_indirect(sheet))


def _untagged(space: Any) -> Any:
    if isinstance(space, Array) and space[0] == Name.ICCBased:
        return _DEVICE_SPACES[int(space[1].N)]
    if isinstance(space, Array) and space[0] == Name.Indexed:
        return Array([space[0], _untagged(space[1]), space[2], space[3]])
    return space
