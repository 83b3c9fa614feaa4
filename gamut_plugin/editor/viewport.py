"""Where a page lies in a view that can be zoomed and dragged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

Point = tuple[float, float]

_CLOSEST = 8.0


def fitting_scale(view: Sequence[float], page: Sequence[float], margin: Sequence[float]) -> float:
    return min(room / (side + 2 * spare) for room, side, spare in zip(view, page, margin, strict=True))


@dataclass
class Viewport:
    """Lengths in the view are in the screen's own pixels, so that 100 % is true on a dense screen too."""

    page: tuple[int, int]
    size: tuple[int, int] = (1, 1)
    zoom: float | None = None
    """None fits the whole page."""
    centre: Point = (0.5, 0.5)
    """As shares of the page, so that it stays when the page is resampled."""
    margin: Point = (0, 0)
    """In the page's pixels. A fitted view leaves this much room on each side."""

    @property
    def scale(self) -> float:
        return self.zoom or self._fitting_scale

    @property
    def origin(self) -> tuple[int, int]:
        """Where the page's corner falls in the view."""
        left, top = (
            round((view - side) / 2 if side <= view + 1 else min(0, max(view - side, view / 2 - share * side)))
            for view, side, share in zip(self.size, self._shown, self.centre, strict=True)
        )
        return left, top

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The left, top, right and bottom of the page's part of the view."""
        (left, top), (width, height) = self.origin, self._shown
        return max(left, 0), max(top, 0), min(left + width, self.size[0]), min(top + height, self.size[1])

    def framing(self) -> dict[str, Any]:
        """The fields of a `Look` that say which part to show."""
        part = {"corner": [max(0, int(each)) for each in self.on_page((0, 0))], "zoom": self.zoom} if self.zoom else {}
        return {"width": self.size[0], "height": self.size[1], **part}

    def on_page(self, point: Point) -> Point:
        left, top = self.origin
        return (point[0] - left) / self.scale, (point[1] - top) / self.scale

    def move(self, spot: Point, to: Point) -> None:
        """Brings a spot of the page to a point of the view, as far as the page's edges allow."""
        x, y = (
            (at + (view / 2 - wanted) / self.scale) / side
            for at, wanted, view, side in zip(spot, to, self.size, self.page, strict=True)
        )
        self.centre = x, y

    def zoom_at(self, point: Point, zoom: float | None) -> None:
        """What is at that point of the view stays there."""
        spot, self.zoom = self.on_page(point), zoom
        self.move(spot, point)

    def next_zoom(self, direction: int) -> float | None:
        """Two steps double it, and one of them is always 100 %."""
        steps = round(2 * math.log2(self.scale), 6)
        zoom = min(2 ** ((math.floor(steps) + 1 if direction > 0 else math.ceil(steps) - 1) / 2), _CLOSEST)
        return zoom if zoom > self._fitting_scale else None

    @property
    def _fitting_scale(self) -> float:
        return min(1, fitting_scale(self.size, self.page, self.margin))

    @property
    def _shown(self) -> Point:
        return self.page[0] * self.scale, self.page[1] * self.scale
