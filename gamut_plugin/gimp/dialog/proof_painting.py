"""What the proof's view shows at one moment, and how that is painted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...editor.crop import Crop
from ...editor.protocol.proofs import Frame
from ...editor.viewport import Point, Viewport
from . import drawing

_GAP = 8
"""Between two proofs that are side by side."""
_CUT_OFF = 0.3
"""The opacity of what the crop cuts off."""
_HINT_HEIGHT, _CAPTION_WIDTH = 42, 180
_BLACK, _BLUE = (0, 0, 0), (0, 0.55, 1)


@dataclass(frozen=True)
class Drawable:
    """A frame, with its pictures as pixbufs."""

    frame: Frame
    after: Any
    before: Any
    uncropped: Any

    @classmethod
    def of(cls, frame: Frame) -> "Drawable":
        after, before = (drawing.pixbuf(side, frame.size) for side in (frame.after, frame.before))
        return cls(frame, after, before, drawing.pixbuf(frame.uncropped, frame.uncropped_size))


@dataclass
class Scene:
    """Side by side, there are two panes, and the viewport describes each of them."""

    port: Viewport
    surround: str = "grey"
    is_side_by_side: bool = False
    split: float = 0.5
    shown: Drawable | None = None
    overview: Drawable | None = None
    """The last fitted frame. While the view is dragged, it fills what `shown` does not reach."""
    stand_in: Any = None
    dragged: Point | None = None
    """Where the user has dragged the picture's corner, until a frame has caught up."""
    captions: tuple[str, str] = ("", "")
    message: str = ""
    hint: str = ""
    _second_pane: int = 0

    @property
    def divider(self) -> int | None:
        left, _, right, _ = self.port.bounds
        has_one = self.shown and self.shown.before and not self.is_side_by_side
        return round(left + self.split * (right - left)) if has_one else None

    @property
    def crop(self) -> Crop | None:
        """In a closer view a drag moves the view, and not the picture."""
        return self.shown.frame.crop if self.shown and self.port.zoom is None else None

    def fit_into(self, width: int, height: int, density: int) -> None:
        across = (width - _GAP) // 2 if self.is_side_by_side else width
        self.port.size, self._second_pane = (across * density, height * density), (width - across) * density

    def is_on_left(self, point: Point) -> bool:
        return point[0] < (self._second_pane or self.divider or 0)

    def in_pane(self, point: Point) -> Point:
        return point if self.is_on_left(point) else (point[0] - self._second_pane, point[1])

    def draw(self, area: Any, context: Any) -> None:
        drawing.surround(context, self.surround)
        density = area.get_scale_factor()
        left, top, right, bottom = (edge / density for edge in self.port.bounds)
        context.save()
        context.scale(1 / density, 1 / density)
        if self.shown:
            for start in dict.fromkeys((0, self._second_pane)):
                with drawing.within(context, (start, 0, *self.port.size)):
                    context.translate(start, 0)
                    self._draw_pane(context, self.shown, density, is_left=start < self._second_pane)
        elif self.stand_in:
            drawing.picture(context, self.stand_in, self._in_view((0, 0, *self.port.page)))
        context.restore()
        if self.shown:
            self._draw_captions(area, context, density)
        if self.stand_in:
            drawing.caption(area, context, f"Original. {self.message}", (left, right), top, 0)
        elif self.message:
            drawing.message(area, context, self.message)
        elif self.crop:
            drawing.caption(area, context, self.hint, (0, area.get_allocated_width()), bottom - _HINT_HEIGHT, 0.5)

    def _draw_pane(self, context: Any, shown: Drawable, density: int, *, is_left: bool) -> None:
        page, frame = self._in_view((0, 0, *self.port.page)), shown.frame
        if crop := self.crop:
            drawing.picture(
                context, shown.uncropped, self._in_view((*(self.dragged or crop.corner), *crop.size)), _CUT_OFF
            )
        drawing.outline(context, page)
        if self.overview and self.overview is not shown and self.port.zoom:
            self._draw_sides(context, self.overview, is_left=is_left)
        self._draw_sides(context, shown, is_left=is_left)
        if crop and self.dragged:
            # The last proof moves with the pointer, and the original fills in until the next one comes.
            shift = self.dragged[0] - crop.corner[0], self.dragged[1] - crop.corner[1]
            with drawing.within(context, self._in_view(crop.kept)):
                drawing.picture(context, shown.uncropped, self._in_view((*self.dragged, *crop.size)))
                moved = crop.kept[0] + shift[0], crop.kept[1] + shift[1], *crop.kept[2:]
                with drawing.within(context, self._in_view(moved)):
                    self._draw_sides(context, shown, shift, is_left=is_left)
        if frame.trim:
            drawing.dashed_box(context, self._in_view(frame.trim), _BLACK, density)
        for area in frame.safe_areas:
            drawing.dashed_box(context, self._in_view(area), _BLUE, density)
        for fold in frame.folds:
            drawing.fold_line(context, self._in_view((fold, 0, 0, 0))[0], page[1], page[3], density)

    def _draw_sides(self, context: Any, shown: Drawable, shift: Point = (0, 0), *, is_left: bool) -> None:
        left, top, width, height = shown.frame.window
        box = self._in_view((left + shift[0], top + shift[1], width, height))
        drawing.picture(context, (is_left and shown.before) or shown.after, box)
        if (divider := self.divider) is not None and shown.before:
            with drawing.within(context, (0, 0, divider, self.port.size[1])):
                drawing.picture(context, shown.before, box)

    def _draw_captions(self, area: Any, context: Any, density: int) -> None:
        left, top, right, bottom = (edge / density for edge in self.port.bounds)
        if self.is_side_by_side:
            for caption, start in zip(self.captions, (0, self._second_pane / density), strict=True):
                drawing.caption(area, context, caption, (start + left, start + right), top, 0)
            return
        line = left if self.divider is None else self.divider / density
        if self.divider is not None:
            drawing.divider(context, line, top, bottom)
            # On a narrow page, the captions stand out into the surround.
            left, right = (
                max(min(left, line - _CAPTION_WIDTH), 0),
                max(right, min(line + _CAPTION_WIDTH, self.port.size[0] / density)),
            )
            drawing.caption(area, context, self.captions[0], (left, line), top, 0)
        drawing.caption(area, context, self.captions[1], (line, right), top, 1)

    def _in_view(self, box: Sequence[float]) -> drawing.Box:
        (left, top), (x, y, width, height) = self.port.origin, (round(each * self.port.scale) for each in box)
        return left + x, top + y, max(width, 1), max(height, 1)
