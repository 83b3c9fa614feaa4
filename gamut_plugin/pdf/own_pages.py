"""Reads back the pages of a PDF that gamutmap wrote. Those of any other would have to be rendered."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..colour.icc import CHANNELS
from ..files import FORMATS, format_of
from ..files.refusals import DAMAGED, Refusal, check_size, explaining, naming
from ..options.record import Record
from ..picture.picture import Picture
from ..picture.samples import Samples
from .writer import POINTS_PER_INCH, record_in

if TYPE_CHECKING:
    from pikepdf import Page, Pdf

_MODELS = {channels: model for model, channels in CHANNELS.items()}
_FOREIGN = "is not a whole PDF as gamutmap wrote it, and no other can be read. Name its pictures instead."
_DRAWING = ["q", "cm", "Do", "Q"]


def is_pdf(path: Path) -> bool:
    return format_of(path) is FORMATS["pdf"] and path.is_file()


def page_count(path: Path) -> int:
    with _opened(path) as (pdf, _):
        return len(pdf.pages)


@contextmanager
def open_page(path: Path, index: int) -> Iterator[Picture]:
    import pikepdf  # Slow to import.

    with _opened(path) as (pdf, record), explaining():
        try:
            picture = _picture(pdf, pdf.pages[index], record)
        except (pikepdf.PdfError, pikepdf.DataDecodingError) as error:
            raise Refusal(DAMAGED) from error
    yield picture


@contextmanager
def _opened(path: Path) -> Iterator[tuple["Pdf", Record]]:
    import pikepdf

    with naming(path):
        if (record := record_in(path)) is None:
            raise Refusal(_FOREIGN)
        with path.open("rb") as file, pikepdf.open(file) as pdf:  # pikepdf takes only names that are UTF-8.
            if not pdf.pages:
                raise Refusal(_FOREIGN)
            yield pdf, record


def _picture(pdf: "Pdf", page: "Page", record: Record) -> Picture:
    from pikepdf import parse_content_stream

    # An editor keeps our record, but whatever it adds to a page would go unchecked.
    steps = parse_content_stream(page)
    if not steps or [str(step.operator) for step in steps] != _DRAWING * (len(steps) // 4) or "/Annots" in page:
        raise Refusal(_FOREIGN)
    bands: list[Any] = [page.Resources.XObject[str(step.operands[0])] for step in steps[2::4]]
    if any(band.get("/Filter") != "/FlateDecode" or "/SMask" in band for band in bands):
        raise Refusal(_FOREIGN)
    width, height = int(bands[0].Width), sum(int(band.Height) for band in bands)
    check_size(width, height)
    rows = [_samples(band, width) for band in bands]
    across, down = (float(side) / POINTS_PER_INCH for side in list(page.mediabox)[2:])
    pixels = np.concatenate(rows) if len(rows) > 1 else rows[0]
    profile = _profile(pdf, bands[0].ColorSpace)
    return Picture(pixels, _MODELS[pixels.shape[2]], profile, dpi=(width / across, height / down), record=record)


def _samples(band: Any, width: int) -> Samples:
    rows = np.frombuffer(band.get_stream_buffer(), np.uint8).reshape(int(band.Height), -1)
    if band.BitsPerComponent != 1:
        return rows.reshape(len(rows), width, -1)
    palette = np.frombuffer(bytes(band.ColorSpace[3]), np.uint8).reshape(2, -1)
    return palette[np.unpackbits(rows, axis=1, count=width)]


def _profile(pdf: "Pdf", space: Any) -> bytes | None:
    from pikepdf import Array

    if isinstance(space, Array) and space[0] == "/Indexed":
        space = space[1]
    if isinstance(space, Array):
        return space[1].read_bytes()
    return pdf.Root.OutputIntents[0].DestOutputProfile.read_bytes() if "/OutputIntents" in pdf.Root else None
