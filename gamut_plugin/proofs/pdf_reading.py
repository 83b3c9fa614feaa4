"""Reads back the pages of a PDF that gamutmap wrote. Those of any other would have to be rendered."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..colour.icc import CHANNELS
from ..files import FORMATS, format_of
from ..files.pdf import POINTS_PER_INCH, record_in
from ..files.picture import Picture
from ..files.refusals import DAMAGED, Refusal, check_size, explaining, naming
from ..options.record import Record

if TYPE_CHECKING:
    from pikepdf import Page, Pdf

_MODELS = {channels: model for model, channels in CHANNELS.items()}
_FOREIGN = "is not a whole PDF as gamutmap wrote it, and no other can be checked or proofed. Name its pictures instead."
_DRAWING = ["q", "cm", "Do", "Q"]


def is_pdf(path: Path) -> bool:
    return format_of(path) is FORMATS["pdf"] and path.is_file()


def pdf_pages(path: Path) -> Iterator[tuple[Picture, int]]:
    """Each page, with how many there are."""
    import pikepdf  # Slow to import.

    with naming(path):
        if (record := record_in(path)) is None:
            raise Refusal(_FOREIGN)
        with pikepdf.open(path) as pdf:
            if not pdf.pages:
                raise Refusal(_FOREIGN)
            for page in pdf.pages:
                with explaining():
                    try:
                        picture = _picture(pdf, page, record)
                    except (pikepdf.PdfError, pikepdf.DataDecodingError) as error:
                        raise Refusal(DAMAGED) from error
                yield picture, len(pdf.pages)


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
    rows = [np.frombuffer(band.get_stream_buffer(), np.uint8).reshape(int(band.Height), width, -1) for band in bands]
    across, down = (float(side) / POINTS_PER_INCH for side in list(page.mediabox)[2:])
    pixels = np.concatenate(rows) if len(rows) > 1 else rows[0]
    profile = _profile(pdf, bands[0].ColorSpace)
    return Picture(pixels, _MODELS[pixels.shape[2]], profile, dpi=(width / across, height / down), record=record)


def _profile(pdf: "Pdf", space: Any) -> bytes | None:
    from pikepdf import Array

    if isinstance(space, Array):
        return space[1].read_bytes()
    return pdf.Root.OutputIntents[0].DestOutputProfile.read_bytes() if "/OutputIntents" in pdf.Root else None
