"""Draws pages with pdfium, any window at a time, so that a poster needs no more memory than a band of it."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

import numpy as np
import pypdfium2
from numpy.typing import NDArray
from pypdfium2 import raw

from ..files.refusals import Refusal
from ..picture.windows import Window

PDFIUM_LOCK = threading.RLock()
"""pdfium is not thread-safe, even for separate documents."""

_HARD_EDGES = raw.FPDF_RENDER_NO_SMOOTHTEXT | raw.FPDF_RENDER_NO_SMOOTHPATH | raw.FPDF_RENDER_NO_SMOOTHIMAGE
_UNDRAWABLE = "has a page that cannot be drawn. Export it again."


class Renderer:
    """The pages of one PDF. Any thread may ask it. The last page stays loaded, with its decoded images."""

    def __init__(self, document: pypdfium2.PdfDocument) -> None:
        self._document = document
        self._loaded: tuple[int, pypdfium2.PdfPage] | None = None

    def draw(
        self,
        index: int,
        shape: tuple[int, int],
        window: Window | None = None,
        *,
        is_smooth: bool = True,
        has_alpha: bool = False,
    ) -> NDArray[np.uint8]:
        """A window of the page as a viewer shows it, stretched to the height and width `shape`.

        It is sRGB on white, or with `has_alpha` it is straight RGBA. Annotations are not drawn.
        """
        rows, columns = window or (slice(0, shape[0]), slice(0, shape[1]))
        height, width = rows.stop - rows.start, columns.stop - columns.start
        pixels = np.full((height, width, 4 if has_alpha else 3), 0 if has_alpha else 255, np.uint8)
        if not pixels.size:
            return pixels
        layout = raw.FPDFBitmap_BGRA if has_alpha else raw.FPDFBitmap_BGR
        flags = raw.FPDF_REVERSE_BYTE_ORDER | (0 if is_smooth else _HARD_EDGES)
        with PDFIUM_LOCK:
            page = self._page(index)
            buffer = pixels.ctypes.data_as(ctypes.c_void_p)
            if not (bitmap := raw.FPDFBitmap_CreateEx(width, height, layout, buffer, pixels.strides[0])):
                raise MemoryError
            try:
                raw.FPDF_RenderPageBitmap(bitmap, page, -columns.start, -rows.start, shape[1], shape[0], 0, flags)
            finally:
                raw.FPDFBitmap_Destroy(bitmap)
        return pixels

    def _page(self, index: int) -> pypdfium2.PdfPage:
        if self._loaded is None or self._loaded[0] != index:
            if self._loaded:
                self._loaded[1].close()
            try:
                self._loaded = index, self._document[index]
            except pypdfium2.PdfiumError as error:
                self._loaded = None
                raise Refusal(_UNDRAWABLE) from error
        return self._loaded[1]


@contextmanager
def rendering(source: bytes | BinaryIO) -> Iterator[Renderer]:
    """`source` is a whole PDF. A file must stay open, and be left alone, until the block ends."""
    with PDFIUM_LOCK:
        try:
            document = pypdfium2.PdfDocument(source)
        except pypdfium2.PdfiumError as error:
            raise Refusal(_UNDRAWABLE) from error
    try:
        yield Renderer(document)
    finally:
        with PDFIUM_LOCK:
            document.close()
