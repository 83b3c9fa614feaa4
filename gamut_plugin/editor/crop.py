"""A picture that is larger than its page, and the anchor that puts it where the user drags it."""

from collections.abc import Sequence
from dataclasses import dataclass

_WIDEST_MARGIN = 0.2
"""As a share of the page. A view shows no more than this of what is cut off, so that the page stays large."""


@dataclass(frozen=True, kw_only=True)
class Crop:
    """All lengths are in the page's pixels. Each pair is across and then down."""

    corner: Sequence[float]
    """Where the whole picture begins now."""
    size: Sequence[float]
    least: Sequence[float]
    most: Sequence[float]
    """The corner can move between these two."""
    body: Sequence[float]
    """The picture's size without any bleed of its own. An anchor is a share of this."""
    kept: Sequence[int]
    """The left, top, width and height of the part of the page that the picture covers."""

    def margin(self, page: Sequence[int]) -> tuple[float, float]:
        """The room that a view leaves on each side of the page, for what is cut off."""
        across, down = (
            min(max(-least, most + size - side, 0), _WIDEST_MARGIN * side) if most > least else 0
            for least, most, size, side in zip(self.least, self.most, self.size, page, strict=True)
        )
        return across, down

    def clamped(self, corner: Sequence[float]) -> tuple[float, float]:
        x, y = (min(max(at, least), most) for at, least, most in zip(corner, self.least, self.most, strict=True))
        return x, y

    def anchor_for(self, corner: Sequence[float]) -> str:
        """The value of the option `anchor` that puts the picture's corner there, or as near as it can go."""
        percents = []
        for at, least, most, body in zip(self.clamped(corner), self.least, self.most, self.body, strict=True):
            # An edge is named by the edge itself, so that it still holds when the page changes its shape.
            share = 0.5 if most == least else 0 if at == most else 1 if at == least else None
            percents.append(100 * (0.5 + ((least + most) / 2 - at) / body if share is None else share))
        return ",".join(f"{round(each, 2):g}" for each in percents)
