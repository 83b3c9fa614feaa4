"""Searches a picture for neutral lettering and line art: rules, bar codes and inked lines.

    glance -> marks (marks.py) -> verdict (text_evidence.py) -> Found -> cover and ground (text_cover.py)

The glance reads every eighth row and column, and rules out most of any photograph. In the bands that are left, marks
are found at several thresholds, since ink may be black or grey, and its ground light or dark.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..colour.icc import Profile
from ..picture.geometry import USUAL_DPI
from ..picture.windows import Pixels, Window, strip
from ..runtime.kernels import kernel, stream
from .marks import CELL, REACH, SAMPLES, SUMS, Marks, Measures, Numbers, Runs, measure_crossings
from .text_evidence import Flags, Lines, could_be_text, is_candidate, judged
from .tone_scale import Toned, as_integers

THRESHOLDS = 168, 88, 40, 8
"""Of luma. Marks at a later one are painted over those at an earlier one."""
SOLID = 36
"""An ink up to this level prints solid. Drawing programs export black ink as #231F20, #1D1D1B or #1F1A17."""
DARK = 64
"""An ink up to this level is dark enough to overprint."""
_BAND, _STRIDE = 128, 8
"""In pixels: the rows that are read at once, and the gap between the lines that a glance reads."""
_GREY_AREA = 1.0
"""In millimetres. A wider grey shape is a ground, unless it is a letter."""
_SEARCHING = "Looking for text"

LINE = np.dtype(
    [
        ("ink", "f4"),
        ("width", "f4"),
        ("softness", "f4"),
        ("reach", "f4"),
        ("is_lettering", "?"),
        ("is_on_one_colour", "?"),
    ]
)
"""What is known of a line: its ink's level, the widths of its strokes and of their soft edges, and how far out its
hairlines and a JPEG's ringing can be told from the ground. Lengths are in pixels."""


def pixels_per_mm(dpi: tuple[float, float] | None) -> float:
    return float(min(max((dpi[0] * dpi[1]) ** 0.5 if dpi else USUAL_DPI, 50), 2400) / 25.4)


@dataclass(frozen=True)
class Found:
    """The lettering and line art of one picture."""

    picture: Toned
    per_mm: float
    lines: NDArray[np.void]
    """A `LINE` for each."""
    layers: list[tuple[Runs, Numbers]]
    """For each threshold, the runs of what was found, and the line that each belongs to."""

    def painted(self, window: Window) -> Numbers:
        """The line that each pixel belongs to, or -1."""
        rows, columns = window
        plane = np.full((rows.stop - rows.start, columns.stop - columns.start), -1, np.int32)
        inks = self.lines["ink"].copy()
        for runs, line_of in self.layers:
            first, last = np.searchsorted(runs[0], np.array([rows.start, rows.stop], np.int32))
            paint_runs(runs[:, first:last].copy(), line_of[first:last], inks, rows.start, columns.start, plane)
        return plane

    def lettering_boxes(self) -> list[Window]:
        """One round each block of lettering."""
        boxes = np.tile([2**31, 0], (len(self.lines), 2, 1))
        for (rows, starts, stops), line_of in self.layers:
            for axis, ends in enumerate([(rows, rows + 1), (starts, stops)]):
                np.minimum.at(boxes[:, axis, 0], line_of, ends[0])
                np.maximum.at(boxes[:, axis, 1], line_of, ends[1])
        return [(slice(*rows), slice(*columns)) for rows, columns in boxes[self.lines["is_lettering"]].tolist()]


@kernel
def paint_runs(runs: Runs, line_of: Numbers, inks: NDArray[np.float32], top: int, left: int, plane: Numbers) -> None:
    """A line replaces another unless its ink is clearly lighter, as that of a letter's stray hairline seems to be."""
    for n in range(len(line_of)):
        for x in range(max(runs[1, n] - left, 0), min(runs[2, n] - left, plane.shape[1])):
            before = plane[runs[0, n] - top, x]
            if before < 0 or inks[line_of[n]] <= inks[before] + 8:
                plane[runs[0, n] - top, x] = line_of[n]


def search(pixels: Pixels, source: Profile | None, dpi: tuple[float, float] | None) -> Found:
    """`dpi` is that at which these pixels print."""
    picture, per_mm = Toned(pixels, source), pixels_per_mm(dpi)
    cells = np.array([*stream(lambda rows: _glance(picture, rows), pixels.shape[0], _BAND, _SEARCHING)])
    # By band and threshold. The counts of edges are estimates until their band is searched.
    hints = np.transpose([could_be_text(each) for each in cells.swapaxes(0, 1)])
    all_edges = _STRIDE * cells[..., SAMPLES]
    # A mark may reach into the next band.
    is_wanted = hints | np.pad(hints, ((1, 0), (0, 0)))[:-1] | np.pad(hints, ((0, 1), (0, 0)))[1:]

    def marks_in(rows: slice) -> dict[int, Marks]:
        band, kept = rows.start // _BAND, {}
        if is_wanted[band].any():
            luma, rgb = picture.read((rows, slice(0, pixels.shape[1])), REACH)
            for n in np.flatnonzero(is_wanted[band]).tolist():
                marks = Marks.in_band(luma, rgb, THRESHOLDS[n], rows.start)
                all_edges[band, n] = marks.edges_by_cell(all_edges.shape[2:], rows.start)
                is_cut = (marks.boxes[:, 0] == [rows.start, rows.stop]).any(1)
                kept[n] = marks.only(is_cut | is_candidate(marks))
        return kept

    bands = [*stream(marks_in, pixels.shape[0], _BAND, _SEARCHING)] if hints.any() else []
    lines, layers = np.zeros(0, LINE), []
    for n in np.flatnonzero(hints.any(0)).tolist():
        marks = Marks.joined([band.pop(n) for band in bands if n in band])
        marks = marks.only(is_candidate(marks))
        if len(marks.sums):
            found, line_of = _kept(*judged(marks, np.vstack(list(all_edges[:, n])), pixels.shape), per_mm)
            is_kept = line_of[marks.labels] >= 0
            layers.append((marks.runs.compress(is_kept, 1), len(lines) + line_of[marks.labels[is_kept]]))
            lines = np.concatenate([lines, found])
    return Found(picture, per_mm, lines, layers)


def _kept(lines: Lines, is_lettering: Flags, is_line_art: Flags, per_mm: float) -> tuple[NDArray[np.void], Numbers]:
    """The lines that were found, and which of them each mark belongs to, or -1."""
    is_grey_area = (lines.ink > DARK) & (lines.stroke_width > _GREY_AREA * per_mm)
    is_kept = is_lettering | (is_line_art & ~is_grey_area)
    softness = 2.3 / np.maximum(lines.hardness, 0.3)
    reach = softness * np.where(lines.plain > 0.5, 5, 1.5)
    fields = [lines.ink, lines.stroke_width, softness, reach, is_lettering, lines.ground_variance < 12**2]
    numbers = np.where(is_kept, np.cumsum(is_kept) - 1, -1).astype(np.int32)
    return np.rec.fromarrays([field[is_kept] for field in fields], LINE), numbers[lines.line_of]


def _glance(picture: Toned, rows: slice) -> Measures:
    """The sums of a sample of a band's edges, as (thresholds, rows of cells, columns of cells, sums)."""
    samples = as_integers(strip(picture.pixels, rows))
    height, width, _ = samples.shape
    cells_across = -(-width // CELL)
    sums = np.zeros((len(THRESHOLDS), _BAND // CELL * cells_across, SUMS), np.float32)
    down, across = np.arange(height, dtype=np.int32) // CELL * cells_across, np.arange(width, dtype=np.int32) // CELL
    for is_turned, (lines, along) in enumerate([(down, across), (across, down)]):
        places = np.arange(0, len(lines), _STRIDE), np.arange(-REACH, len(along) + REACH).clip(0, len(along) - 1)
        luma, rgb = picture.sampled(samples.swapaxes(0, is_turned), *places)
        for threshold, totals in zip(THRESHOLDS, sums, strict=True):
            measure_crossings(luma, rgb, threshold, lines[places[0]], along, totals)
    return sums.reshape(len(THRESHOLDS), -1, cells_across, SUMS)
