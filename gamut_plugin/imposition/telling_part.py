"""Finds the part of a print in which several settings differ most."""

from collections.abc import Callable, Sequence

import numpy as np

from ..colour.spaces import Floats
from ..metrics import de2000
from ..picture.windows import Window
from ..runtime.kernels import in_order

_ROWS, _COLUMNS = 48, 512
"""How many are sampled. Only those rows of each print are ever worked out."""
_UNSEEN = 0.02
"""The mean dE2000 by which a corner must beat the middle. It settles ties."""


def most_telling(prints: Sequence[Callable[[Window], Floats]], area: Window, shape: tuple[int, int]) -> Window:
    """The window of `shape` within `area` where the prints, which give CIELAB, are furthest from their mean."""
    rows, columns = (_evenly(span, most) for span, most in zip(area, (_ROWS, _COLUMNS), strict=True))

    def spread(row: int) -> Floats:
        colours = np.stack([each((slice(row, row + 1), area[1]))[0, columns - area[1].start] for each in prints])
        return de2000(colours, np.broadcast_to(colours.mean(0), colours.shape)).mean(0)

    spreads = np.stack([spread(int(rows[0])), *in_order(spread, rows[1:].tolist())])
    (tops, down), (lefts, across) = map(_candidates, area, shape, (rows, columns))
    off_centre = np.add.outer(*(np.linspace(-1, 1, len(each)) ** 2 / 2 for each in (tops, lefts)))
    merits = down @ spreads @ across.T - _UNSEEN * off_centre
    row, column = np.unravel_index(merits.argmax(), merits.shape)
    top, left = int(tops[row]), int(lefts[column])
    return slice(top, top + shape[0]), slice(left, left + shape[1])


def centred_on(point: tuple[float, float], area: Window, shape: tuple[int, int]) -> Window:
    """The window of `shape` within `area` whose middle is nearest to a row and column."""

    def span(middle: float, within: slice, length: int) -> slice:
        start = min(max(round(middle - length / 2), within.start), within.stop - length)
        return slice(start, start + length)

    return span(point[0], area[0], shape[0]), span(point[1], area[1], shape[1])


def _evenly(span: slice, most: int) -> np.ndarray:
    length = span.stop - span.start
    count = min(most, length)
    return span.start + ((np.arange(count) + 0.5) * length / count).astype(int)


def _candidates(span: slice, length: int, samples: np.ndarray) -> tuple[np.ndarray, Floats]:
    """Where a window might start, and for each start the weights that average the samples in it.

    Those near its edge count for less, so that a small patch that differs ends up in the middle.
    """
    starts = np.linspace(span.start, span.stop - length, 2 * len(samples) + 1).round().astype(int)
    reach = max(length / 2, (span.stop - span.start) / len(samples))
    weights = np.clip(1 - ((samples - (starts[:, None] + length / 2)) / reach) ** 4, 0, None)
    return starts, weights / weights.sum(1, keepdims=True)
