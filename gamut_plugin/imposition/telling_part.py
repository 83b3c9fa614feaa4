"""Finds the part of a print in which several settings differ most, and which has some detail to judge them by."""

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
_FAINT = 0.2
"""In L*. A mean step between pixels that is no detail, but rounding and noise."""


def most_telling(prints: Sequence[Callable[[Window], Floats]], area: Window, shape: tuple[int, int]) -> Window:
    """The window of `shape` within `area` where the prints, which give CIELAB, are furthest from their mean.

    The sharpest part counts up to twice. Brightness changes a blurred background most, but is judged on the subject.
    """
    rows, columns = (_evenly(span, most) for span, most in zip(area, (_ROWS, _COLUMNS), strict=True))
    places = columns - area[1].start

    def spread_and_step(row: int) -> Floats:
        lines = [each((slice(row, row + 1), area[1]))[0] for each in prints]
        colours, before = np.stack([line[places] for line in lines]), lines[0][np.maximum(places - 2, 0), 0]
        spread = de2000(colours, np.broadcast_to(colours.mean(0), colours.shape)).mean(0)
        return np.array([spread, abs(colours[0, :, 0] - before)])

    samples = np.stack([spread_and_step(int(rows[0])), *in_order(spread_and_step, rows[1:].tolist())], 1)
    (tops, down), (lefts, across) = map(_candidates, area, shape, (rows, columns))
    off_centre = np.add.outer(*(np.linspace(-1, 1, len(each)) ** 2 / 2 for each in (tops, lefts)))
    spreads, steps = down @ samples @ across.T
    merits = spreads * (1 + steps / (steps.max() + _FAINT)) - _UNSEEN * off_centre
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
