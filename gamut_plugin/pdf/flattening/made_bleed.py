"""Continues a page of marks into a bleed that it lacks, by drawing its edges again mirrored or stretched."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from ..matrices import Box, Matrix

_INSET = 1.0
"""In points. Browsers and office programs round a background to their own pixels, so it may stop short of the edge."""
_OVERLAP = 0.25
"""In points. The page and its bleed overlap, or a viewer that smooths edges would show a line between them."""


@dataclass(frozen=True)
class BleedPart:
    """The marks within `source`, moved by `matrix`, fill `target`."""

    source: Box
    matrix: Matrix
    target: Box


@dataclass(frozen=True)
class _Span:
    source: tuple[float, float]
    target: tuple[float, float]
    is_reversed: bool = False

    @property
    def transform(self) -> tuple[float, float]:
        start, stop = self.target[::-1] if self.is_reversed else self.target
        scale = (stop - start) / (self.source[1] - self.source[0])
        return scale, start - scale * self.source[0]


def bleed_parts(drawn: Box, wanted: Box, edge: str) -> tuple[list[BleedPart], Box]:
    """The parts that fill `wanted` beyond `drawn`, and the box that clips the page when it is put over them."""
    across, down = (list(_spans(drawn[axis::2], wanted[axis::2], edge)) for axis in (0, 1))
    parts = []
    for x, y in list(product(across, down))[1:]:
        (x_scale, x_shift), (y_scale, y_shift) = x.transform, y.transform
        source, target = ((a[0], b[0], a[1], b[1]) for a, b in ((x.source, y.source), (x.target, y.target)))
        parts.append(BleedPart(source, (x_scale, 0, 0, y_scale, x_shift, y_shift), target))
    (left, right), (bottom, top) = across[0].target, down[0].target
    return parts[::-1], (left, bottom, right, top)


def _spans(drawn: tuple[float, ...], wanted: tuple[float, ...], edge: str) -> Iterator[_Span]:
    """The page's own span first."""
    inset = min(_INSET, (drawn[1] - drawn[0]) / 4)
    lacks_start, lacks_end = wanted[0] < drawn[0] - 0.01, wanted[1] > drawn[1] + 0.01
    start, end = drawn[0] + inset, drawn[1] - inset
    own = start - _OVERLAP if lacks_start else wanted[0], end + _OVERLAP if lacks_end else wanted[1]
    yield _Span(own, own)
    if lacks_start:
        mirrored = start - inset, 2 * start - wanted[0]
        yield _Span((start, start + _OVERLAP) if edge == "stretch" else mirrored, (wanted[0], start + inset), True)
    if lacks_end:
        mirrored = 2 * end - wanted[1], end + inset
        yield _Span((end - _OVERLAP, end) if edge == "stretch" else mirrored, (end - inset, wanted[1]), True)
