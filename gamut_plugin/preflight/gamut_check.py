"""Counts a picture's colours that are out of gamut: by cause, by distance and by name."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..colour.spaces import Floats
from ..colour.tables import Colours
from ..engine.pipeline import Print
from ..picture.windows import all_of, cropped, strip
from ..proofs.warning import CAUSES, GRADES, KINDS, gauge_of
from ..runtime.kernels import inline, kernel, stream_strips

_HUE_NAMES = {
    20: "reds",
    50: "oranges",
    80: "yellows",
    110: "greens",
    175: "cyans",
    240: "blues",
    312: "purples",
    335: "pinks",
}
"""By the CIELAB hue at which each begins."""
_COLOUR_NAMES = *_HUE_NAMES.values(), "deep shadows"
_SHADOW_LIGHTNESS, _SHADOW_CHROMA = 5.0, 20.0
"""A deep shadow is less than the first above the printer's black, and has less chroma than the second."""


@dataclass(frozen=True)
class GamutTally:
    counts: Floats
    """Of the pixels that can be seen, by kind and by name. The first row is for those that fit."""
    total_distance: float
    largest_distance: float

    @classmethod
    def of(cls, print_: Print) -> "GamutTally":
        page, gauge, hues = print_.page, gauge_of(print_), np.radians(list(_HUE_NAMES))
        content = page.content or all_of(page.pixels)  # A border is no part of the picture, and would thin its shares.
        toned = page.pixels if print_.is_finished else print_.toned(page.pixels)
        pixels, alpha = cropped(toned, content), None if page.alpha is None else cropped(page.alpha, content)
        darkest = gauge.gamut.boundary.black + _SHADOW_LIGHTNESS

        def survey(rows: slice) -> tuple[NDArray[np.int64], Floats]:
            counts, distances = np.zeros((len(KINDS) + 1, len(_COLOUR_NAMES)), np.int64), np.zeros(2)
            seen = strip(pixels, rows)
            seen = seen.reshape(-1, seen.shape[2]) if alpha is None else seen[strip(alpha, rows) > 0]
            tally(*gauge.measure(seen), hues, darkest, counts, distances)
            return counts, distances

        counts, distances = map(np.array, zip(*stream_strips(survey, pixels.shape, "Checking"), strict=True))
        return cls(counts.sum(0), float(distances[:, 0].sum()), float(distances[:, 1].max()))

    @classmethod
    def joined(cls, pages: Sequence["GamutTally"]) -> "GamutTally":
        """Each page counts alike, whatever its resolution."""
        weights = np.array([1 / max(page.counts.sum(), 1) for page in pages])
        weights /= weights.min()
        return cls(
            np.tensordot(weights, [page.counts for page in pages], 1),
            float(weights @ [page.total_distance for page in pages]),
            max(page.largest_distance for page in pages),
        )

    @property
    def percent(self) -> float:
        return self._percents(None)[0]

    @property
    def by_cause(self) -> dict[str, float]:
        return dict(zip(CAUSES, self._percents((1, 2)), strict=True))

    @property
    def by_distance(self) -> dict[str, float]:
        return dict(zip(GRADES, self._percents((0, 2)), strict=True))

    @property
    def by_colour(self) -> dict[str, float]:
        """The largest first."""
        ranked = sorted(zip(_COLOUR_NAMES, self._percents((0, 1)), strict=True), key=lambda pair: -pair[1])
        return {name: part for name, part in ranked if part}

    @property
    def mean_distance(self) -> float:
        return float(self.total_distance / max(self.counts[1:].sum(), 1))

    def _percents(self, axes: tuple[int, ...] | None) -> list[float]:
        outside = self.counts[1:].reshape(len(CAUSES), len(GRADES), -1)
        return np.ravel(100 * outside.sum(axes) / max(self.counts.sum(), 1)).tolist()


@inline
def _turn(a: float, b: float) -> float:
    """Rises with the hue, from 0 to 4, and is far quicker than an arctangent."""
    slope = a / (abs(a) + abs(b) + 1e-9)
    return 1 - slope if b >= 0 else 3 + slope


@kernel
def tally(
    kinds: NDArray[np.uint8], figures: Colours, hues: Floats, darkest: float, counts: NDArray[np.int64], far: Floats
) -> None:
    """Counts colours by kind and by name. `far` gets the sum and the largest of the distances that are outside."""
    edges = np.empty(len(hues))
    for edge in range(len(hues)):
        edges[edge] = _turn(np.cos(hues[edge]), np.sin(hues[edge]))
    fitting, total, largest = 0, 0.0, 0.0
    for n in range(len(kinds)):
        if kinds[n] == 0:
            fitting += 1
            continue
        a, b = figures[n, 1], figures[n, 2]
        name = len(edges)
        if figures[n, 0] >= darkest or a * a + b * b >= _SHADOW_CHROMA**2:
            turn, passed = _turn(a, b), 0
            for edge in range(len(edges)):
                passed += turn >= edges[edge]
            name = (passed or len(edges)) - 1
        counts[kinds[n], name] += 1
        total, largest = total + figures[n, 3], max(largest, figures[n, 3])
    counts[0, 0], far[0], far[1] = fitting, total, largest
