"""The last stage: a finished picture or a document goes to its file, whole or not at all."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import BinaryIO

from .. import files, page
from ..files.formats import tiff_writing
from ..files.refusals import naming
from ..files.registry import Writer
from ..options import Options
from ..pdf.writer import PdfWriter, write_page
from ..picture.notes import Routine
from ..picture.picture import Picture
from ..picture.windows import strips
from ..runtime.progress import MAPPING, as_one_step, report
from .arrangement import arranged
from .document import Document, Page
from .plan import Plan
from .sheets import Pieces, caption_of
from .transparency import on_paper_if_due, without_opaque_alpha

_MOST_MEGABYTES = 650


@dataclass(frozen=True)
class WrittenPage:
    notes: tuple[str, ...]
    printed_size: str


def save_picture(
    picture: Picture, path: Path, format_: files.Format, options: Options, *, replace: bool, stage: str | None = None
) -> tuple[str, ...]:
    """As it is, in any format. Gives notes on what the format could not keep."""
    write: Writer | None = None
    if format_.name == "pdf":
        write = partial(write_page, options.changed(sheet=None, marks=None), path)
    elif format_.name == "tiff" and options.alpha == "indesign":
        write = partial(tiff_writing.write, is_premultiplied=True)
    stored = on_paper_if_due(without_opaque_alpha(picture), options.alpha, format_.name, picture.model)
    lost = files.write_picture(stored, path, format_, write, replace=replace, stage=stage)
    return (*stored.notes[len(picture.notes) :], *lost)


def save_pieces(pieces: Pieces, path: Path, format_: files.Format, *, replace: bool) -> tuple[str, ...]:
    """On the sheet or with the marks that their options ask for, if any. Gives all the notes, their own too."""
    options = pieces.options

    def fill(file: BinaryIO) -> tuple[str, ...]:
        with PdfWriter(file, path.parent, options) as pdf:
            written = summed_up(add_print(pdf, *each) for each in zip(pieces.prints, pieces.captions, strict=True))
            return (*written.notes, *pdf.finish(path.stem))

    if format_.name == "pdf":
        return files.write_file(path, fill, replace=replace)
    picture = pieces.first_sheet()
    return (*picture.notes, *save_picture(picture, path, format_, options, replace=replace, stage=MAPPING))


def add_print(writer: PdfWriter, result: Picture, caption: tuple[str, ...]) -> WrittenPage:
    """The caption serves only if the page goes on a sheet."""
    with naming("The PDF"), closing(strips(result.pixels, MAPPING)) as rows:
        lost = writer.add_page(result, rows)
    writer.captions.append(caption)
    return WrittenPage((*result.notes, *lost), page.printed_size(result))


def add_pages(writer: PdfWriter, document: Document, plan: Plan, job: str | None = None) -> Iterator[WrittenPage]:
    """Maps each page into the PDF as it is asked for. `job` is the fingerprint for the record."""
    document = arranged(document, plan.options)
    plan = document.planned(plan)
    for path, run in groupby(document.pages, lambda each: each.path if each.is_pdf else None):
        pages = list(run)
        if path:
            written = _add_pdf_pages(writer, path, pages, plan, job)
        else:
            written = (_add_picture(writer, each, plan, job) for each in pages)
        for made, each in zip(written, pages, strict=True):
            is_whole = each.number == each.count > 1 and plan.options.pages is None
            all_pages = [Routine(f"Its {each.count} pages are all in the PDF.")] * is_whole
            yield replace(made, notes=(*made.notes, *all_pages))


def _add_picture(writer: PdfWriter, each: Page, plan: Plan, job: str | None) -> WrittenPage:
    with each.printed(plan) as print_:
        return add_print(writer, replace(print_.render(), record=print_.record(job)), caption_of(each))


def _add_pdf_pages(
    writer: PdfWriter, path: Path, pages: Sequence[Page], plan: Plan, job: str | None
) -> Iterator[WrittenPage]:
    """The notes on the whole file come with its last page."""
    from .pdf_conversion.conversion import converting  # pikepdf and pdfium are slow to import.

    with converting(path, plan, writer, job) as conversion:
        for done, each in enumerate(pages, 1):
            if conversion.is_finished_picture(each.number):
                written = _add_picture(writer, each, plan, job)
            else:
                with each.named_in_errors(), as_one_step(MAPPING, (done - 1) / len(pages)):
                    geometry, notes = conversion.add_page(each.number, each.position)
                writer.captions.append(caption_of(each))
                written = WrittenPage(notes, page.size_of_page(geometry))
            yield replace(written, notes=(*written.notes, *(conversion.notes if done == len(pages) else ())))
        report(MAPPING, 1.0)


def too_large_to_upload(pdf: BinaryIO, options: Options) -> tuple[str, ...]:
    """A warning for a book or a cover that has just been written."""
    megabytes = pdf.tell() / 1e6
    if megabytes <= _MOST_MEGABYTES or (options.binding == "none" and options.spine is None):
        return ()
    cure = "Give a lower --dpi" + ("." if options.dpi else ", such as 300.")
    return (f"The PDF has {megabytes:.0f} MB, and Amazon KDP takes {_MOST_MEGABYTES} MB at most. {cure}",)


def summed_up(pages: Iterator[WrittenPage]) -> WrittenPage:
    """Each note once, and the first page's size."""
    written = list(pages)
    return WrittenPage(tuple(dict.fromkeys(note for each in written for note in each.notes)), written[0].printed_size)
