"""Prints through GTK and the system's own dialog, which is the way to a printer on Windows.

GTK and cairo hand 8-bit RGB to the driver with no profile, and never turn Windows' colour management on.
"""

from typing import Any

import cairo

from ...editor.protocol.printing import Measured, ReadDevicePage
from ...errors import GamutmapError, PrinterError
from ..libgimp import GLib
from ..libgtk import Gtk
from .background_worker import BackgroundWorker

_POINTS_PER_INCH, _MM_PER_POINT = 72, 25.4 / 72
_SLACK = 2
"""In points. Drivers round the sizes of papers."""
_NO_CMYK = (
    "Windows gives a printer's driver only RGB. Send this CMYK file to the print shop, or open it in the printer's RIP."
)


def print_with_gtk(
    parent: Any, engine: BackgroundWorker, measured: Measured, title: str, *, to_file: str | None = None
) -> str | None:
    """Gives a sentence on the job, unless the user cancels. `to_file` names a PDF to print to, with no dialog."""
    if measured.model == "cmyk":
        raise PrinterError(_NO_CMYK)
    sizes = [(width * _POINTS_PER_INCH, height * _POINTS_PER_INCH) for _, _, width, height in measured.pages]
    needed, failures = (max(map(min, sizes)), max(map(max, sizes))), list[GamutmapError]()
    operation = Gtk.PrintOperation(job_name=title, n_pages=len(sizes), use_full_page=True, unit=Gtk.Unit.POINTS)
    setup, settings = Gtk.PageSetup(), Gtk.PrintSettings()
    setup.set_paper_size(_paper_for(needed))
    settings.set_paper_size(setup.get_paper_size())
    operation.set_properties(default_page_setup=setup, print_settings=settings, export_filename=to_file)

    def check_paper(_: Any, context: Any) -> None:
        paper = sorted(_size_of(context))
        if any(own > side + _SLACK for own, side in zip(needed, paper, strict=True)):
            fault = f"the page is {_in_words(needed)}, and the paper is only {_in_words(paper)}"
            failures.append(PrinterError(f"{fault}. Choose a larger paper in the printer's preferences."))
            operation.cancel()

    def draw_page(_: Any, context: Any, number: int) -> None:
        try:
            page = engine.answer_to(ReadDevicePage(path=measured.pages[number][0], index=measured.pages[number][1]))
            image = cairo.ImageSurface.create_for_data(
                bytearray(page.pixels), cairo.FORMAT_RGB24, page.width, page.height
            )
            _draw(context.get_cairo_context(), image, sizes[number], _size_of(context))
        except (GamutmapError, cairo.Error, MemoryError) as error:  # GTK would swallow it, and print a blank sheet.
            failures.append(PrinterError(f"page {number + 1} could not be printed: {error}"))
            operation.cancel()

    operation.connect("begin-print", check_paper)
    operation.connect("draw-page", draw_page)
    try:
        result = operation.run(
            Gtk.PrintOperationAction.EXPORT if to_file else Gtk.PrintOperationAction.PRINT_DIALOG, parent
        )
    except GLib.Error as error:
        raise PrinterError(f"the printer did not take the job: {error.message}") from error
    if failures:
        raise failures[0]
    return "It was sent to the printer." if result == Gtk.PrintOperationResult.APPLY else None


def _paper_for(size: tuple[float, float]) -> Any:
    """A standard paper of that size, which drivers know by name. A smaller page goes on the country's usual paper."""
    usual = Gtk.PaperSize.new(None)
    for paper in (usual, *Gtk.PaperSize.get_paper_sizes(False)):
        sides = paper.get_width(Gtk.Unit.POINTS), paper.get_height(Gtk.Unit.POINTS)
        if all(abs(own - side) <= _SLACK for own, side in zip(size, sides, strict=True)):
            return paper
    if size[0] <= usual.get_width(Gtk.Unit.POINTS) and size[1] <= usual.get_height(Gtk.Unit.POINTS):
        return usual
    return Gtk.PaperSize.new_custom("custom", _in_words(size), *size, Gtk.Unit.POINTS)


def _size_of(context: Any) -> tuple[float, float]:
    setup = context.get_page_setup()
    return setup.get_paper_width(Gtk.Unit.POINTS), setup.get_paper_height(Gtk.Unit.POINTS)


def _draw(canvas: Any, image: Any, size: tuple[float, float], paper: tuple[float, float]) -> None:
    """In the middle of the paper, and turned if it lies the other way."""
    canvas.translate(paper[0] / 2, paper[1] / 2)
    if (size[0] - size[1]) * (paper[0] - paper[1]) < 0:
        canvas.transform(cairo.Matrix(0, 1, -1, 0))
    canvas.translate(-size[0] / 2, -size[1] / 2)
    canvas.scale(size[0] / image.get_width(), size[1] / image.get_height())
    canvas.set_source_surface(image)
    canvas.get_source().set_filter(cairo.FILTER_NEAREST)  # Smoothing would make values that were never mapped.
    canvas.rectangle(0, 0, image.get_width(), image.get_height())
    canvas.fill()


def _in_words(size: Any) -> str:
    return " x ".join(f"{side * _MM_PER_POINT:.0f}" for side in size) + " mm"
