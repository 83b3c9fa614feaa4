"""Finds the connected dark marks of a picture, and measures their edges. Nothing is judged here.

A mark is a set of touching pixels whose luma is at most some threshold. It is held as horizontal runs, so a picture
can be read band by band. Levels are those of 8-bit sRGB, and lengths are in pixels.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..runtime.kernels import inline, kernel
from .tone_scale import Plane

Numbers = NDArray[np.int32]
Measures = NDArray[np.float32]
Runs = NDArray[np.int32]
"""Three rows: each run's row in the picture, its first column and the column after its last, in reading order."""

CELL = 64
"""The side of the squares in which edges are counted, to tell what a mark's surroundings are like."""
REACH = 9
"""How far outside an edge its ground is sampled."""
_LEAST_CONTRAST = 28
"""A fainter edge does not count as hard, however abrupt. A shifted plate would not show there."""

SAMPLES, HARDNESS, PLAINNESS, FILL, FILL_SQUARED, GROUND, OPEN, OPEN_SQUARED = range(8)
FILL_RGB, OPEN_RGB, SUMS = 8, 11, 14
"""The columns of the sums over a mark's edge. `_sample_edge` defines them."""


@dataclass(frozen=True)
class Marks:
    """The marks at one threshold. Apart from `runs` and `labels`, each array has a row for each mark."""

    runs: Runs
    labels: Numbers
    """The mark that each run belongs to."""
    sums: Measures

    @classmethod
    def in_band(cls, luma: Plane, rgb: Plane, threshold: int, top: int) -> "Marks":
        """The planes have a margin of `REACH` all round. The band starts at the picture's row `top`."""
        runs = _runs_of(luma[REACH:-REACH], threshold)
        labels = labelled(runs)
        sums = np.zeros((labels.max(initial=-1) + 1, SUMS), np.float32)
        measure_edges(luma, rgb, threshold, runs, labels, sums)
        runs[0] += top
        return cls(runs, labels, sums)

    @classmethod
    def joined(cls, bands: list["Marks"]) -> "Marks":
        """A mark that crosses from one band to the next becomes one."""
        runs = np.hstack([band.runs for band in bands])
        labels, start = labelled(runs), 0
        sums = np.zeros((labels.max(initial=-1) + 1, SUMS), np.float32)
        for band in bands:
            mark_of = np.empty(len(band.sums), np.int32)
            mark_of[band.labels] = labels[start : start + len(band.labels)]
            np.add.at(sums, mark_of, band.sums)
            start += len(band.labels)
        return cls(runs, labels, sums)

    def only(self, is_kept: NDArray[np.bool_]) -> "Marks":
        of_runs, numbers = is_kept[self.labels], np.cumsum(is_kept, dtype=np.int32) - 1
        return Marks(self.runs.compress(of_runs, 1), numbers[self.labels[of_runs]], self.sums[is_kept])

    def edges_by_cell(
        self, shape: tuple[int, ...], top: int = 0, weights: NDArray[np.bool_] | int = 1
    ) -> NDArray[np.float64]:
        """How many samples of edges fall in each `CELL` of a grid that starts at the row `top`."""
        places = (self.runs[0] - top) // CELL * shape[1] + self.runs[1] // CELL
        of_runs = (weights * self.sums[:, SAMPLES] / self.run_counts)[self.labels]
        return np.bincount(places, of_runs, shape[0] * shape[1]).reshape(shape).astype(float)

    @cached_property
    def boxes(self) -> Numbers:
        """(marks, 2, 2): the start and the stop of the rows, and then of the columns."""
        rows, starts, stops = self.runs
        boxes = np.tile(np.array([[2**31 - 1], [0]], np.int32), (2, 1, len(self.sums)))
        for axis, ends in enumerate([(rows, rows + 1), (starts, stops)]):
            np.minimum.at(boxes[axis, 0], self.labels, ends[0])
            np.maximum.at(boxes[axis, 1], self.labels, ends[1])
        return boxes.transpose(2, 0, 1)

    @cached_property
    def sizes(self) -> Numbers:
        """Heights and widths."""
        return self.boxes[..., 1] - self.boxes[..., 0]

    @cached_property
    def run_counts(self) -> NDArray[np.intp]:
        return np.bincount(self.labels)

    @cached_property
    def areas(self) -> NDArray[np.float64]:
        return np.bincount(self.labels, self.runs[2] - self.runs[1], len(self.sums)).astype(float)


def _runs_of(luma: Plane, threshold: int) -> Runs:
    """The plane has a margin of `REACH` to the left and to the right."""
    is_dark = luma <= threshold
    is_dark[:, :REACH] = is_dark[:, -REACH:] = False
    rows, ends = np.divmod(np.flatnonzero(is_dark.ravel()[1:] != is_dark.ravel()[:-1]) + 1 - REACH, luma.shape[1])
    return np.array([rows[::2], ends[::2], ends[1::2]], np.int32)


def labelled(runs: Runs) -> Numbers:
    """Numbers the marks that runs make up, corners touching."""
    parents = np.arange(runs.shape[1], dtype=np.int32)
    _join_runs(runs, parents)
    return _numbered(parents)


def grouped(count: int, pairs: NDArray[np.intp]) -> Numbers:
    """Numbers the connected components of a graph, whose edges are the columns of `pairs`."""
    parents = np.arange(count, dtype=np.int32)
    _join_pairs(np.ascontiguousarray(pairs), parents)
    return _numbered(parents)


def _numbered(parents: Numbers) -> Numbers:
    while ((above := parents[parents]) != parents).any():
        parents = above
    return (np.cumsum(parents == np.arange(len(parents)), dtype=np.int32) - 1)[parents]


@inline
def _join(parents: Numbers, one: int, other: int) -> None:
    """The union of union-find, by Rem's algorithm. The root of a set is its lowest member."""
    while parents[one] != parents[other]:
        if parents[one] < parents[other]:
            one, other = other, one
        above, parents[one] = parents[one], parents[other]
        if above == one:
            break
        one = above


@kernel
def _join_pairs(pairs: NDArray[np.intp], parents: Numbers) -> None:
    for n in range(pairs.shape[1]):
        _join(parents, pairs[0, n], pairs[1, n])


@kernel
def _join_runs(runs: Runs, parents: Numbers) -> None:
    rows, starts, stops, first = runs[0], runs[1], runs[2], 0
    for n in range(len(rows)):
        while rows[first] < rows[n] - 1 or (rows[first] < rows[n] and stops[first] < starts[n]):
            first += 1
        above = first
        while rows[above] < rows[n] and starts[above] <= stops[n]:
            _join(parents, n, above)
            above += 1


@kernel
def measure_edges(luma: Plane, rgb: Plane, threshold: int, runs: Runs, labels: Numbers, sums: Measures) -> None:
    """Adds each run's edges to the sums for its label. The planes have a margin of `REACH` all round."""
    levels, colours, width = luma.ravel(), rgb.ravel(), luma.shape[1]
    for n in range(len(labels)):
        row = (runs[0, n] + REACH) * width + REACH
        first, last = row + runs[1, n], row + runs[2, n] - 1
        for at, outward in ((first, -1), (last, 1)):
            if levels[at + outward] > threshold:
                _sample_edge(levels, colours, at, outward, width, sums, labels[n])
        for outward in (-width, width):
            for at in range(first, last + 1):
                if levels[np.uint64(at + outward)] > threshold:
                    _sample_edge(levels, colours, at, outward, 1, sums, labels[n])


@kernel
def measure_crossings(
    luma: Plane, rgb: Plane, threshold: int, of_rows: Numbers, of_columns: Numbers, sums: Measures
) -> None:
    """As `measure_edges`, for rows that are separate lines through a picture, with a margin only at their ends.

    A run's label is the sum of those of its row and its first column.
    """
    levels, colours, width = luma.ravel(), rgb.ravel(), luma.shape[1]
    for row in range(len(luma)):
        start = row * width + REACH
        at, stop = start, start + width - 2 * REACH
        while at < stop:
            first = at
            while at < stop and _level(levels, at) <= threshold:
                at += 1
            if at > first:
                for end, outward in ((first, -1), (at - 1, 1)):
                    if _level(levels, end + outward) > threshold:
                        _sample_edge(levels, colours, end, outward, 0, sums, of_rows[row] + of_columns[first - start])
            while at < stop and _level(levels, at) > threshold:
                at += 1


@inline
def _level(levels: Plane, at: int) -> int:
    return np.int64(levels[np.uint64(at)])  # type: ignore[return-value]


@inline
def _sample_edge(levels: Plane, colours: Plane, at: int, outward: int, along: int, sums: Measures, mark: int) -> None:
    """Adds the profile across an edge, from the mark's last pixel `at`, to the mark's sums.

    - The fill is the darkest of the three pixels inside, and the ground is the lightest of the four outside.
    - Hardness is the share of the rise between them that takes place within two pixels. It is 1 for type.
    - Plainness is 1 if four pixels outside are level with the ground, or with the lightest within `REACH`.
    - An edge is open if its ground has levelled out after four pixels. Only there is the ground's colour taken.
    """
    across = abs(_level(levels, at + outward) - _level(levels, at - outward))
    if across < abs(_level(levels, at + along) - _level(levels, at - along)):
        return  # A profile at a shallow angle to the edge would seem soft.
    darkest = at
    for step in range(1, 3):
        if _level(levels, at - step * outward) < _level(levels, darkest):
            darkest = at - step * outward
    fill, ground, peak, like_ground, like_peak = _level(levels, darkest), 0, 0, 0, 0
    for step in range(1, REACH + 1):
        peak = max(peak, _level(levels, at + step * outward))
        ground = peak if step <= 4 else ground
    for step in range(1, REACH + 1):
        like_ground += 16 * abs(ground - _level(levels, at + step * outward)) <= ground - fill
        like_peak += 16 * (peak - _level(levels, at + step * outward)) <= peak - fill
    rise, beyond = max(across, _level(levels, at + 2 * outward) - _level(levels, at)), at + 4 * outward
    sums[mark, SAMPLES] += 1
    sums[mark, HARDNESS] += min(rise / max(ground - fill, _LEAST_CONTRAST), 1)
    sums[mark, PLAINNESS] += max(like_ground, like_peak) >= 4 and ground - fill >= _LEAST_CONTRAST
    sums[mark, FILL] += fill
    sums[mark, FILL_SQUARED] += fill * fill
    sums[mark, GROUND] += ground
    for channel in range(3):
        sums[mark, FILL_RGB + channel] += _level(colours, 3 * darkest + channel)
    if 8 * (ground - min(_level(levels, beyond), _level(levels, beyond - outward))) <= ground - fill:
        sums[mark, OPEN] += 1
        for channel in range(3):
            sums[mark, OPEN_RGB + channel] += _level(colours, 3 * beyond + channel)
            sums[mark, OPEN_SQUARED] += _level(colours, 3 * beyond + channel) ** 2
