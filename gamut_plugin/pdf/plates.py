"""The plates that a press would make of a PDF's marks. pdfium draws only RGB, so it draws three plates at a time."""

import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pikepdf
from numpy.typing import NDArray

from ..files.refusals import Refusal
from ..picture.windows import Computed, Pixels, Window
from .colour_spaces import PROCESS_INKS, ColourSpace
from .marks import Mark, Paint, State
from .matrices import IDENTITY, Box, Matrix
from .nested_marks import spaces_of, with_nested
from .opening import PdfFile
from .plate_colours import NOT_INK, RGB_OBJECTS, PartlyOverprinted, PlateColours
from .redrawing import Redrawer
from .rendering import Renderer, rendering

_BAND_PIXELS, _BANDS_KEPT = 2**22, 3
"""pdfium runs through all of a page's objects for each window, so it is asked for broad bands."""
_UINT8 = np.dtype(np.uint8)


@dataclass(frozen=True)
class PageView:
    """`box` of the marks, once `matrix` has moved them, stretched to the height and width `shape`."""

    box: Box
    shape: tuple[int, int]
    matrix: Matrix = IDENTITY
    is_smooth: bool = True


@dataclass(frozen=True)
class Plates:
    """8-bit pixels in which zero is no ink. Any thread may ask them for any window."""

    process: Pixels
    """Cyan, magenta, yellow and black."""
    spots: Pixels | None
    spot_names: tuple[str, ...]


@contextmanager
def plates_of(file: PdfFile, marks: Sequence[Mark], view: PageView, *, grey_is_ink: bool = True) -> Iterator[Plates]:
    """RGB and Lab objects count as bare paper. So does grey, unless it is taken for the black ink."""
    with ExitStack() as stack:
        with file.reading():
            names = spot_names(file, marks)
            drawing = _PlateDrawing(stack, file, marks, view, grey_is_ink)
            # Black is drawn alone, as it is the ink that most often overprints.
            process = drawing.pixels([PROCESS_INKS[:3], PROCESS_INKS[3:]])
            spots = drawing.pixels([names[at : at + 3] for at in range(0, len(names), 3)]) if names else None
        yield Plates(process, spots, names)


@contextmanager
def share_of_rgb(file: PdfFile, marks: Sequence[Mark], view: PageView, *, grey_is_ink: bool = True) -> Iterator[Pixels]:
    """How much the objects that are not inks show, in one channel. Where it is zero, `plates_of` has all there is."""
    with ExitStack() as stack:
        with file.reading():
            share = _PlateDrawing(stack, file, marks, view, grey_is_ink).pixels([(NOT_INK,)])
        yield share


@contextmanager
def screen_colours(file: PdfFile, marks: Sequence[Mark], view: PageView) -> Iterator[Pixels]:
    """As a viewer shows them: in sRGB, with DeviceRGB's values unchanged."""
    with ExitStack() as stack:
        with file.reading():
            redrawer = Redrawer(stack.enter_context(pikepdf.new()))
            bands = _Bands(_renderer(stack, redrawer, marks, view), view, 3)
        yield Computed((*view.shape, 3), _UINT8, bands.window)


@contextmanager
def rgb_objects(file: PdfFile, marks: Sequence[Mark], view: PageView, *, grey_is_ink: bool = True) -> Iterator[Pixels]:
    """In sRGB, all that `plates_of` leaves out. Inks count as white."""
    with ExitStack() as stack:
        with file.reading():
            redrawer = Redrawer(stack.enter_context(pikepdf.new()))
            shown = PlateColours(file, redrawer, [RGB_OBJECTS], grey_is_ink=grey_is_ink).recoloured(marks)
            bands = _Bands(_renderer(stack, redrawer, shown, view), view, 3)
        yield Computed((*view.shape, 3), _UINT8, bands.window)


def spot_names(file: PdfFile, marks: Sequence[Mark]) -> tuple[str, ...]:
    """In the order of their first use."""
    return tuple(_spot_spaces(file, marks))


def spot_colours(file: PdfFile, marks: Sequence[Mark]) -> dict[str, tuple[int, ...]]:
    """Each solid spot ink as a viewer shows it, in 8-bit sRGB."""
    with file.reading():
        spaces, patches = _spot_spaces(file, marks), []
    for left, (spot, space) in enumerate(spaces.items()):
        solid = State(fill=Paint(space, tuple(float(ink == spot) for ink in space.inks)))
        patches.append(Mark("path", solid, (left, 0, left + 1, 1), path=((b"re", (left, 0, 1, 1)),)))
    if not patches:
        return {}
    with screen_colours(file, patches, PageView((0, 0, len(patches), 1), (1, len(patches)))) as drawn:
        return dict(zip(spaces, map(tuple, drawn[0:1, 0 : len(patches)][0].tolist()), strict=True))


def _spot_spaces(file: PdfFile, marks: Sequence[Mark]) -> dict[str, ColourSpace]:
    spaces = dict.fromkeys(space for mark, _ in with_nested(file, marks) for space in spaces_of(mark))
    return {name: space for space in spaces for name in space.spots}


@dataclass(frozen=True)
class _PlateDrawing:
    stack: ExitStack
    file: PdfFile
    marks: Sequence[Mark]
    view: PageView
    grey_is_ink: bool

    def pixels(self, sets: Sequence[Sequence[str]]) -> Pixels:
        """A channel for each plate of these sets, which have up to three."""
        parts = [part for plates in sets for part in self._parts(plates)]
        count = sum(map(len, sets))

        def inks(window: Window) -> NDArray[np.uint8]:
            found, start = np.zeros((*(span.stop - span.start for span in window), count), np.uint8), 0
            for width, bands in parts:
                if bands:
                    np.invert(bands.window(window), out=found[..., start : start + width])
                start += width
            return found

        return Computed((*self.view.shape, count), _UINT8, inks)

    def _parts(self, plates: Sequence[str]) -> "list[tuple[int, _Bands | None]]":
        """For each rendering, how many plates it has, and its pixels unless they are all bare."""
        with pikepdf.new() as pdf:
            redrawer = Redrawer(pdf)
            colours = PlateColours(self.file, redrawer, plates, grey_is_ink=self.grey_is_ink)
            try:
                marks = colours.recoloured(self.marks)
            except PartlyOverprinted:
                return [part for plate in plates for part in self._parts([plate])]
            if not colours.has_ink:
                return [(len(plates), None)]
            return [(len(plates), _Bands(_renderer(self.stack, redrawer, marks, self.view), self.view, len(plates)))]


def _renderer(stack: ExitStack, redrawer: Redrawer, marks: Sequence[Mark], view: PageView) -> Renderer:
    redrawer.page(marks, view.box, view.matrix)
    try:
        with ExitStack() as unless_written:
            scratch = unless_written.enter_context(tempfile.TemporaryFile())
            redrawer.pdf.save(scratch, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
            scratch.flush()
            stack.push(unless_written.pop_all())
    except OSError as error:
        cure = "Make room there, or name another folder in TMPDIR."
        raise Refusal(f"needs room in the folder for temporary files: {error.strerror}. {cure}") from error
    return stack.enter_context(rendering(scratch))


class _Bands:
    """The first `channels` of a rendering, by way of the few bands that were asked for last."""

    def __init__(self, renderer: Renderer, view: PageView, channels: int) -> None:
        (height, width), self._lock, self._channels = view.shape, threading.Lock(), channels
        self._rows = rows = max(_BAND_PIXELS // width, 1)

        @lru_cache(_BANDS_KEPT)
        def band(top: int) -> NDArray[np.uint8]:
            window = slice(top, min(top + rows, height)), slice(0, width)
            return np.ascontiguousarray(renderer.draw(0, view.shape, window, is_smooth=view.is_smooth)[..., :channels])

        self._band = band

    def window(self, window: Window) -> NDArray[np.uint8]:
        rows, columns = window
        with self._lock:
            tops = range(rows.start - rows.start % self._rows, rows.stop, self._rows)
            parts = [self._band(top)[max(rows.start - top, 0) : rows.stop - top, columns] for top in tops]
        if not parts:
            return np.empty((0, columns.stop - columns.start, self._channels), np.uint8)
        return parts[0] if len(parts) == 1 else np.concatenate(parts)
