"""Answers an editor's requests to print finished files."""

import math
from pathlib import Path

import numpy as np

from .. import files
from ..editor.protocol import Reply, Request
from ..editor.protocol.printing import (
    DevicePage,
    Measured,
    MeasureFiles,
    PlanPrinting,
    PrintingPlan,
    ReadDevicePage,
    SendToPrinter,
    Sent,
)
from ..errors import GamutmapError, PrinterError
from ..pdf.matrices import POINTS_PER_INCH
from ..pdf.opening import opened
from ..pdf.page_pictures import PdfPage
from ..pdf.plates import PageView, screen_colours
from ..picture.samples import Samples, printed_in_8_bits
from ..picture.windows import whole
from ..print_queue.cups import queues
from ..print_queue.footprints import finished_footprints
from ..print_queue.jobs import FinishedFiles
from ..print_queue.papers import in_millimetres
from ..print_queue.ticket import Ticket

_DRAWING_DPI, _MOST_PIXELS = 600, 40_000_000
"""For a page that is more than one picture."""


def answer(request: Request[Reply]) -> Reply:
    match request:
        case MeasureFiles(paths=paths):
            measured = [(path, *finished_footprints(Path(path))) for path in paths]
            pages = [(path, index, *page.size) for path, _, found in measured for index, page in enumerate(found)]
            return Measured(model=measured[0][1], pages=pages)
        case PlanPrinting():
            return _plan(request)
        case SendToPrinter():
            finished = FinishedFiles(list(map(Path, request.paths)))
            return Sent(job_id=finished.send(Ticket.of(request.printer, finished.model, request.choices)).id)
    assert isinstance(request, ReadDevicePage)
    values = _device_values(Path(request.path), request.index)
    height, width, _ = values.shape
    words = np.full((height, width, 4), 255, np.uint8)
    words[..., :3] = values[..., ::-1]
    return DevicePage(pixels=words.tobytes(), width=width, height=height)


def _plan(request: PlanPrinting) -> PrintingPlan:
    finished, listed = FinishedFiles(list(map(Path, request.paths))), queues()
    queue = max(listed, key=lambda each: (each.name == request.printer, each.is_default))
    printers, menus = [(each.name, each.description) for each in listed], []
    try:
        ticket = Ticket.of(queue.name, finished.model, request.choices if queue.name == request.printer else None)
    except PrinterError as error:
        return PrintingPlan(printers=printers, printer=queue.name, problem=str(error))
    for option in ticket.left_to_the_user:
        menus.append((option.name, option.label, dict(option.choices), ticket.choice_of(option)))
    papers = ticket.papers_that_hold(finished.footprints)
    labels = {paper.name: f"{paper.label} ({in_millimetres(paper.size)})" for paper in papers}
    try:
        paper = ticket.paper_for(finished.footprints)
    except GamutmapError:
        size = in_millimetres(max((page.size for page in finished.footprints), key=math.prod))
        cure = "Choose a larger paper" if papers else "This printer has none that is large enough. Choose another"
        problem = f"The page is {size}, and does not fit the usual paper. {cure}, or export at a smaller size."
        menus = [("media", "Paper Size", labels, ""), *menus]
        return PrintingPlan(printers=printers, printer=queue.name, menus=menus, problem=problem)
    menus = [("media", "Paper Size", labels or {paper.name: in_millimetres(paper.size)}, paper.name), *menus]
    notes = ticket.notes_on(finished.footprints, paper)
    return PrintingPlan(printers=printers, printer=queue.name, menus=menus, notes=notes)


def _device_values(path: Path, index: int) -> Samples:
    """8-bit RGB or grey."""
    if files.format_of(path) is not files.FORMATS["pdf"]:
        picture = files.read_picture(path)
        planes = [whole(plane) for plane in (picture.pixels, picture.alpha) if plane is not None]
        return printed_in_8_bits(np.dstack(planes), picture)
    with opened(path) as file:
        page = PdfPage(file, index)
        if page.box == page.boxes.crop and page.own_picture:
            return whole(page.own_picture.pixels)
        width, height = page.boxes.upright_size(page.boxes.crop)
        scale = min(_DRAWING_DPI / POINTS_PER_INCH, math.sqrt(_MOST_PIXELS / (width * height)))
        shape = round(height * scale), round(width * scale)
        view = PageView((0, 0, width, height), shape, page.boxes.upright(page.boxes.crop), is_smooth=False)
        with screen_colours(file, page.marks, view) as pixels:
            return whole(pixels)
