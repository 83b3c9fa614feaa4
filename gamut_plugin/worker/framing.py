"""Which part of a page a view shows, and that part at the view's size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..editor.protocol.proofs import Look
from ..editor.viewport import fitting_scale
from ..picture.windows import Pixels, Window, all_of, cropped, whole
from ..runtime.kernels import STRIP_PIXELS, in_slices

_MOST_REDUCED_PIXELS = 1_200_000
"""A larger view gets a picture of this size to enlarge, so that it too can follow a slider."""


@dataclass(frozen=True)
class Framing:
    window: Window
    size: tuple[int, int]
    """The width and height to show it at."""

    @classmethod
    def of(cls, page: Pixels, look: Look, margin: tuple[float, float] = (0, 0)) -> "Framing":
        """A fitted view leaves the `margin` on each side."""
        height, width = page.shape[:2]
        if look.corner is None:
            window, scale = all_of(page), fitting_scale((look.width, look.height), (width, height), margin)
        else:
            scale = look.zoom
            # An enlarged pixel can be cut by the view's edge, at either end.
            across, down = (math.ceil(side / scale) + (scale != 1) for side in (look.width, look.height))
            window = _span(look.corner[1], down, height), _span(look.corner[0], across, width)
        _, _, width, height = box_of(window)
        if scale < 1:
            scale = min(scale, (_MOST_REDUCED_PIXELS / (width * height)) ** 0.5)
        return cls(window, (max(1, round(width * min(scale, 1))), max(1, round(height * min(scale, 1)))))

    @classmethod
    def covering(
        cls, pixels: Pixels, window: Window, spans: Sequence[tuple[float, float]], size: Sequence[int]
    ) -> "Framing":
        """For a window in other units, in which `pixels` has these starts and lengths, down and across."""

        def part(wanted: slice, start: float, length: float, count: int) -> slice:
            first, last = (round((end - start) / length * count) for end in (wanted.start, wanted.stop))
            first = min(max(first, 0), count - 1)
            return slice(first, min(max(last, first + 1), count))

        rows, columns = (
            part(each, *span, count) for each, span, count in zip(window, spans, pixels.shape, strict=False)
        )
        return cls((rows, columns), (size[0], size[1]))

    @property
    def is_reduced(self) -> bool:
        return self.size != box_of(self.window)[2:]

    @property
    def scale(self) -> tuple[float, float]:
        """The view's pixels to one of the page's, down and across."""
        _, _, width, height = box_of(self.window)
        return self.size[1] / height, self.size[0] / width

    def seen(self, part: Window) -> Window:
        """Where a part of the page lies in the view. It may be empty."""
        rows, columns = (
            slice(*(round((min(max(end, view.start), view.stop) - view.start) * by) for end in (span.start, span.stop)))
            for span, view, by in zip(part, self.window, self.scale, strict=True)
        )
        return rows, columns

    def shrink(self, pixels: Pixels, stage: str | None = None) -> tuple[NDArray[Any], NDArray[Any]]:
        """For each pixel that is shown, the mean of those that it covers, and the one in their middle.

        A mean is duller than its colours and has less ink than their heaviest, so only the middles are fit to measure.
        """
        part = cropped(pixels, self.window)
        if not self.is_reduced:
            values = whole(part, stage)
            return values, values
        (height, width, *channels), (across, down) = part.shape, self.size
        means, middles = (np.empty((down, across, *channels), part.dtype) for _ in range(2))
        columns, step = ((np.arange(across) + 0.5) * width / across).astype(int), height / down
        method = Image.Resampling.BOX if step >= 1 else Image.Resampling.BILINEAR

        def fill(rows: slice) -> None:
            top, bottom = int(rows.start * step), min(math.ceil(rows.stop * step), height)
            band = part[top:bottom, 0:width]
            middles[rows] = band[((np.arange(rows.start, rows.stop) + 0.5) * step).astype(int) - top][:, columns]
            box = 0, rows.start * step - top, width, min(rows.stop * step, bottom) - top
            for plane, mean in zip(_planes(band), _planes(means[rows]), strict=True):
                small = np.asarray(Image.fromarray(plane.astype(np.float32)).resize(mean.shape[::-1], method, box))
                mean[:] = small if mean.dtype.kind == "f" else np.rint(small)

        in_slices(fill, down, max(1, int(8 * STRIP_PIXELS / (step * width))), stage)
        return means, middles


def box_of(window: Window) -> tuple[int, int, int, int]:
    """Its left, top, width and height."""
    rows, columns = window
    return columns.start, rows.start, columns.stop - columns.start, rows.stop - rows.start


def _span(start: int, length: int, limit: int) -> slice:
    start = max(min(start, limit - length), 0)
    return slice(start, min(start + length, limit))


def _planes(values: NDArray[Any]) -> NDArray[Any]:
    return np.moveaxis(np.atleast_3d(values), -1, 0)
