"""Decides which marks are lettering or line art. Each decision is for a whole mark, or for a line of marks.

A photograph with clipped shadows has pure black with crisp edges, so no one sign is enough. There are four, each
from 0 to 1:

- `drawn`: the mark has one flat fill, and a hard edge all round.
- `plain`: its ground is plain.
- `written`: it is one of a line of letter-like marks with the same ink, alignment and stroke width.
- `apart`: the other marks nearby are drawn or written too. In a photograph they are shadows.

Lettering is written, and shows more than one of the other signs. Line art is not written, so it needs nearly all three.
The ramps were set between the values for rendered and scanned type and those for contrasty photographs, and
`benchmarks/text.py` measures both kinds of error.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import marks as columns
from .marks import CELL, Marks, Numbers, grouped

Flags = NDArray[np.bool_]
Values = NDArray[np.floating]
Pairs = NDArray[np.intp]

MOST_TINGE = 10
"""In levels, of any channel from the luma. An ink with more is a dark colour that was meant."""
_LUMA = np.array([77, 150, 29], np.float32) / 256
_HINT, _LETTERING, _LINE_ART = 1.1, 1.3, 2.3
"""The sum of `drawn`, `plain` and `apart` that a glance needs to search a band, that a written line needs, and that
any other mark needs."""
_ENOUGH_ART = 1000
"""In pixels of stroke, each of which has two edges. Line art that has under half of a picture's edges needs this."""


def rise(values: NDArray[Any], low: float, high: float) -> Values:
    return np.clip((values - low) / (high - low), 0, 1)


def tinge(rgb: NDArray[Any], ground_rgb: NDArray[Any], smear: Values | float) -> Values:
    """How far colours are from neutral, if up to `smear` of the ground's chroma has run into them, as in a JPEG.

    R, G and B are on the first axis.
    """
    chroma, ground_chroma = (each - _LUMA @ each for each in (rgb, ground_rgb))
    share = np.clip((chroma * ground_chroma).sum(0) / ((ground_chroma**2).sum(0) + 1), 0, smear)
    return np.abs(chroma - share * ground_chroma).max(0)


class Edges:
    """What the sums over some edges come to. Each array has a value for each row of `sums`."""

    def __init__(self, sums: NDArray[Any], areas: Values | float = 0) -> None:
        self.samples = sums[:, columns.SAMPLES].astype(float)
        means = sums.T / np.maximum(self.samples, 1)
        self.length = self.samples / 2
        self.stroke_width = np.maximum(areas / np.maximum(self.length, 1), 1)
        self.hardness, self.plainness = means[columns.HARDNESS], means[columns.PLAINNESS]
        self.fill, ground = means[columns.FILL], means[columns.GROUND]
        self.contrast = np.maximum(ground - self.fill, 1)
        fill_deviation = np.sqrt(np.maximum(means[columns.FILL_SQUARED] - self.fill**2, 0))
        self.unevenness = fill_deviation / self.contrast
        # Hairlines do not reach the ink's own level, so it is darker than their mean.
        self.ink = np.maximum(self.fill - fill_deviation, 0)
        open_means = sums.T / np.maximum(sums[:, columns.OPEN], 1)
        fill_rgb, ground_rgb = means[columns.FILL_RGB :][:3], open_means[columns.OPEN_RGB :][:3]
        # A JPEG tints thin black strokes. A lighter stroke with its ground's hue is more likely a painted line.
        smear = np.minimum(0.5 - 0.35 * rise(self.ink, 20, 36), 2 / self.stroke_width)
        self.tinge = tinge(fill_rgb, ground_rgb, smear)
        self.is_neutral = self.tinge <= MOST_TINGE
        self.ground_variance = open_means[columns.OPEN_SQUARED] / 3 - (ground_rgb**2).mean(0)

    @property
    def drawn(self) -> Values:
        return rise(self.hardness, 0.7, 0.95) * (1 - rise(self.unevenness, 0.08, 0.2))

    @property
    def rendered(self) -> Values:
        """A lens never gives edges as hard as a program does, so those count for more."""
        return 0.4 * rise(self.hardness, 0.93, 0.97)

    @property
    def plain(self) -> Values:
        return rise(self.plainness, 0.2, 0.7)


class Lines(Edges):
    """Marks that are judged together. `line_of` gives each mark's line, which may hold that mark alone."""

    def __init__(self, marks: Marks, heights: Numbers, line_of: Numbers) -> None:
        self.line_of, self.count = line_of, np.bincount(line_of)
        super().__init__(np.column_stack([self.total(column) for column in marks.sums.T]), self.total(marks.areas))
        self.slimness = self.total(heights) / self.count / self.stroke_width
        # A row crosses many letters twice, but a window or a fence post only once.
        self.crossings = self.total(marks.run_counts) / self.total(marks.sizes[:, 0])

    def total(self, of_marks: NDArray[Any]) -> Values:
        return np.bincount(self.line_of, of_marks).astype(float)

    @property
    def written(self) -> Values:
        # Blots are stouter than letters, and a comic's frames are far slimmer.
        proportions = rise(self.slimness, 2, 3.5) - rise(self.slimness, 25, 40)
        return rise(self.count, 1, 6) * proportions * (0.6 + 0.4 * rise(self.crossings, 1.05, 1.2))


def could_be_text(cells: NDArray[Any]) -> Flags:
    """The same signs from a sample of the edges, in cells and not in marks.

    `cells` holds (bands, rows, columns, sums) for one threshold. The result has a value for each band.
    """
    edges, band = Edges(cells.reshape(-1, columns.SUMS)), Edges(cells.sum((1, 2)))
    samples, signs = (
        each.reshape(cells.shape[:3]) for each in (edges.samples, (edges.drawn + edges.plain) * edges.is_neutral)
    )
    # Soft edges are everywhere in a photograph, so they count only if they are many and of one ink, as a scan's are.
    is_telling = (edges.hardness > 0.8) | ((edges.samples >= 32) & (edges.unevenness < 0.23))
    is_likely = ((signs - 0.15) * samples >= 10) & is_telling.reshape(samples.shape)
    likely, every = (_neighbourhood_sums(each) for each in (samples * is_likely, samples))
    is_hint = is_likely & (signs + rise(likely / np.maximum(every, 1), 0.4, 0.9) >= _HINT)
    # A page number has few edges, but they are all that its band has.
    return is_hint.any((1, 2)) | ((band.drawn + band.plain >= _LETTERING) & band.is_neutral)


def _neighbourhood_sums(cells: Values) -> Values:
    """Over three by three cells, in the last two axes."""
    sums = np.pad(cells, [(0, 0)] * (cells.ndim - 2) + [(1, 1)] * 2)
    sums = sums[..., :-2, :] + sums[..., 1:-1, :] + sums[..., 2:, :]
    return sums[..., :-2] + sums[..., 1:-1] + sums[..., 2:]


def is_candidate(marks: Marks) -> Flags:
    """Whether a mark is worth keeping to be judged. Most of a photograph's are not."""
    each = Edges(marks.sums, marks.areas)
    # Any speck has a hard edge.
    is_hard = each.hardness > np.where(each.samples < 20, 0.9, 0.6)
    return (each.tinge <= 2 * MOST_TINGE) & (is_hard | (each.plainness > 0.3))


def judged(marks: Marks, all_edges: Values, shape: tuple[int, ...]) -> tuple[Lines, Flags, Flags]:
    """The lines of a picture of this shape, which of them are lettering, and which are line art.

    `marks` are the candidates. `all_edges` counts the edges of all the picture's marks, by cell.
    """
    each = Edges(marks.sums, marks.areas)
    # Marks that the picture's edge cuts off are level with each other by accident.
    is_whole = np.logical_and(*((marks.boxes[..., 0] > 0) & (marks.boxes[..., 1] < shape[:2])).T)
    # Lines run across the page, or down it as on a spine.
    both_ways = [_lines(marks, boxes, each, is_whole) for boxes in (marks.boxes, marks.boxes[:, ::-1])]
    written = np.maximum(*(lines.written[lines.line_of] for lines in both_ways))
    share = _share_nearby(marks, (written > 0.3) | (each.drawn > 0.8), all_edges)

    is_lettering, is_line_art, is_perfect = np.zeros((3, len(written)), bool)
    for lines in both_ways:
        apart = rise(lines.total(share * each.samples) / np.maximum(lines.samples, 1), 0.4, 0.9)
        signs = (lines.drawn + lines.plain + apart) * lines.is_neutral
        is_lettering |= (signs * lines.written >= _LETTERING)[lines.line_of]
        is_line_art |= ((signs + lines.rendered >= _LINE_ART) & (lines.drawn > 0.8))[lines.line_of]
        is_perfect |= ((signs >= 2.9) & (lines.hardness > 0.96))[lines.line_of]
    is_line_art &= ~(_is_along_the_edge(marks, shape) & (each.length > 32))  # Scans often have a black line there.
    # A few marks of any photograph pass by chance, so line art also needs the support of the picture as a whole.
    art, perfect = (each.length[is_line_art & (each.length > 8) & among].sum() for among in (True, is_perfect))
    is_drawing = art >= all_edges.sum() / 4 or (art >= _ENOUGH_ART and is_lettering.any())
    if not is_drawing:
        is_line_art &= is_perfect & (perfect >= _ENOUGH_ART or is_lettering.any())
    is_lettering |= is_line_art & (written > 0.1)  # A short word.

    lines = Lines(marks, marks.sizes[:, 0], _blocks(marks, each, is_lettering))
    is_lettering = lines.total(is_lettering) > 0
    return lines, is_lettering, (lines.total(is_line_art) > 0) & ~is_lettering


def _is_along_the_edge(marks: Marks, shape: tuple[int, ...]) -> Flags:
    """Whether most of a mark is in the outermost four pixels of the picture."""
    rows, starts, stops = marks.runs
    inner = np.diff(np.clip([starts, stops], 4, shape[1] - 4), axis=0)[0] * ((rows >= 4) & (rows < shape[0] - 4))
    return np.bincount(marks.labels, inner) < marks.areas / 2


def _lines(marks: Marks, boxes: Numbers, each: Edges, is_fit: Flags) -> Lines:
    """Links neighbours that are as two letters are: alike, a space apart at most, with their tops or feet level."""
    heights = boxes[:, 0, 1] - boxes[:, 0, 0]
    pairs = _neighbours(boxes, np.flatnonzero(is_fit & (heights >= 5)))
    (left, right), taller = boxes[pairs], heights[pairs].max(0)
    is_close = right[:, 1, 0] - left[:, 1, 1] <= 1.2 * taller
    is_level = np.abs(left[:, 0] - right[:, 0]).min(1) <= np.maximum(0.08 * taller, 1)
    is_alike = (_ratio(heights[pairs]) <= 2) & (_ratio(each.stroke_width[pairs]) <= 1.5) & _have_one_ink(each, pairs)
    return Lines(marks, heights, grouped(len(boxes), pairs[:, is_close & is_level & is_alike]))


def _neighbours(boxes: Numbers, among: Pairs) -> Pairs:
    """Pairs of boxes, of which the second is the next to the right, or the next but one, in some lane of four rows."""
    first, last = boxes[among, 0, 0] // 4, (boxes[among, 0, 1] - 1) // 4
    counts = last - first + 1
    owners = np.repeat(among, counts)
    lanes = np.arange(len(owners)) - np.repeat(np.cumsum(counts) - counts - first, counts)
    order = np.argsort(lanes * 2**32 + boxes[owners, 1, 0], kind="stable")
    owners, lanes = owners[order], lanes[order]
    pairs = [(owners[:-skip] * len(boxes) + owners[skip:])[lanes[:-skip] == lanes[skip:]] for skip in (1, 2)]
    return np.array(np.divmod(np.unique(np.concatenate(pairs)), len(boxes)))


def _ratio(pair: NDArray[Any]) -> Values:
    return pair.max(0) / pair.min(0)


def _have_one_ink(each: Edges, pairs: Pairs) -> Flags:
    """A hairline seems lighter than a stem, which only a plain ground can excuse."""
    return np.ptp(each.fill[pairs], axis=0) <= each.contrast[pairs].max(0) * (1 + each.plain[pairs].min(0)) / 6


def _share_nearby(marks: Marks, is_counted: Flags, all_edges: Values) -> Values:
    """For each mark, the share of the edges round it that belong to the marks that are counted."""
    counted = marks.edges_by_cell(all_edges.shape, weights=is_counted)
    shares = _neighbourhood_sums(counted) / (_neighbourhood_sums(all_edges) + 1e-9)
    return np.bincount(marks.labels, shares[tuple(marks.runs[:2] // CELL)]) / marks.run_counts


def _blocks(marks: Marks, each: Edges, is_lettering: Flags) -> Numbers:
    """Joins lettering into blocks, with the dots, commas and odd letters beside it. Any other mark stays alone."""
    is_fit = is_lettering | (is_lettering.any() & each.is_neutral & (each.drawn + each.plain > 0.3))
    boxes, sizes, among = marks.boxes, marks.sizes.max(1), np.flatnonzero(is_fit)
    pairs = np.hstack([_neighbours(boxes, among), _neighbours(boxes[:, ::-1], among)])
    letter, stray = pairs = np.hstack([pairs, pairs[::-1]])
    reach = np.minimum(sizes, 16 * each.stroke_width)[letter]  # About a letter's height, for a joined-up word too.
    is_close = (boxes[pairs, :, 0].max(0) - boxes[pairs, :, 1].min(0)).max(1) <= reach
    widths = each.stroke_width[stray] / each.stroke_width[letter]
    is_dot = (sizes[stray] <= reach / 2) & (widths > 0.3) & ~is_lettering[stray]
    is_alike = (widths < 1.6) & (is_dot | ((widths > 0.6) & ((sizes[stray] <= 2 * reach) | is_lettering[stray])))
    pairs, is_joined = pairs[:, is_close & is_alike & _have_one_ink(each, pairs)], is_lettering.copy()
    for _ in range(3):  # A stray may lead on to another, but not far into a photograph.
        is_joined[pairs[1, is_joined[pairs[0]]]] = True
    return grouped(len(boxes), pairs[:, is_joined[pairs].all(0)])
