"""The picture in the dialog, to zoom and drag, with a divider. It draws frames and never makes them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ...editor.protocol import Frame
from ...editor.viewport import Point, Viewport
from ..libgtk import Gdk, Gtk
from . import drawing

_PAN_KEYS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, -1), "Down": (0, 1)}
_ZOOM_KEYS = {"plus": 1, "equal": 1, "KP_Add": 1, "minus": -1, "KP_Subtract": -1}
_WHEEL = {Gdk.ScrollDirection.UP: 1, Gdk.ScrollDirection.DOWN: -1}


@dataclass(frozen=True)
class _Drawable:
    frame: Frame
    after: Any
    before: Any


class ProofView:
    def __init__(
        self, page: tuple[int, int], moved: Callable[[], None], pointed: Callable[[Point | None, bool], None]
    ) -> None:
        """`moved` is told when another frame is needed.

        `pointed` is told the spot of the page that is under the pointer, and whether it is left of the divider.
        """
        self.port, self._moved, self._pointed = Viewport(page), moved, pointed
        self._split = 0.5
        self._shown: _Drawable | None = None
        self._overview: _Drawable | None = None
        self._captions, self._message = ("", ""), ""
        self._stand_in: Any = None
        self._drag: Callable[[Point], None] | None = None
        self._pointer: Point | None = None
        self.widget = area = Gtk.DrawingArea(hexpand=True, vexpand=True, can_focus=True)
        area.set_size_request(480, 320)
        area.get_accessible().set_name("Soft proof")
        drawing.write_in_white(area)
        masks = Gdk.EventMask
        area.add_events(masks.BUTTON_PRESS_MASK | masks.BUTTON_RELEASE_MASK | masks.SCROLL_MASK)
        area.add_events(masks.POINTER_MOTION_MASK | masks.LEAVE_NOTIFY_MASK)
        area.connect("draw", self._draw)
        area.connect("size-allocate", self._resize)
        area.connect("button-press-event", self._press)
        area.connect("button-release-event", lambda *_: setattr(self, "_drag", None))
        area.connect("motion-notify-event", self._motion)
        area.connect("leave-notify-event", lambda *_: self._point(None))
        area.connect("scroll-event", self._scroll)
        area.connect("key-press-event", self._key)

    def zoom(self, zoom: float | None, point: Point | None = None) -> None:
        """About a point of the view, or about its middle."""
        self.port.zoom_at(point or self._middle(), zoom)
        self._changed()

    def show_frame(self, frame: Frame, captions: tuple[str, str]) -> None:
        if (page := (frame.page[0], frame.page[1])) != self.port.page:
            self.port.page, self._overview = page, None
            self._moved()
        self._shown = _Drawable(frame, *(drawing.pixbuf(side, frame.size) for side in (frame.after, frame.before)))
        self._captions, self._message, self._stand_in = captions, "", None
        if tuple(frame.window[2:]) == page:
            self._overview = self._shown
        self._point(self._pointer)
        self.widget.queue_draw()

    def show_message(self, message: str) -> None:
        """In place of the picture, which would be of other settings."""
        self._shown = self._overview = None
        self._message = message
        self._point(self._pointer)
        self.widget.queue_draw()

    def show_until_first_frame(self, original: Any) -> None:
        """Shows a pixbuf of the picture behind any message, as the first frame may be long in coming."""
        if self._shown is None:
            self._stand_in = original
            self.widget.queue_draw()

    def _changed(self) -> None:
        self.widget.queue_draw()
        self._moved()

    def _resize(self, area: Any, room: Any) -> None:
        self.port.size = room.width * area.get_scale_factor(), room.height * area.get_scale_factor()
        self._moved()

    def _middle(self) -> Point:
        return self.port.size[0] / 2, self.port.size[1] / 2

    def _divider(self) -> int | None:
        left, _, right, _ = self.port.bounds
        return round(left + self._split * (right - left)) if self._shown and self._shown.before else None

    def _place(self, event: Any) -> Point:
        return event.x * self.widget.get_scale_factor(), event.y * self.widget.get_scale_factor()

    def _is_on_divider(self, point: Point) -> bool:
        divider = self._divider()
        return divider is not None and abs(point[0] - divider) <= drawing.GRIP * self.widget.get_scale_factor()

    def _point(self, point: Point | None) -> None:
        self._pointer = point
        self._pointed(point and self.port.on_page(point), bool(point and point[0] < (self._divider() or 0)))

    def _press(self, area: Any, event: Any) -> None:
        if event.button != Gdk.BUTTON_PRIMARY:
            return
        area.grab_focus()
        point = self._place(event)
        if event.type == Gdk.EventType.DOUBLE_BUTTON_PRESS:
            self._drag = None
            self.zoom(None if self.port.zoom else 1, point)
        elif self._is_on_divider(point):
            self._drag = lambda to: self._move_divider(to[0])
        elif self.port.zoom:
            spot = self.port.on_page(point)
            self._drag = lambda to: self._pan(spot, to)

    def _motion(self, area: Any, event: Any) -> None:
        point = self._place(event)
        if self._drag:
            self._drag(point)
        else:
            shape = "col-resize" if self._is_on_divider(point) else "move" if self.port.zoom else "default"
            area.get_window().set_cursor(Gdk.Cursor.new_from_name(area.get_display(), shape))
        self._point(point)

    def _scroll(self, area: Any, event: Any) -> bool:
        if event.direction in _WHEEL:
            self.zoom(self.port.next_zoom(_WHEEL[event.direction]), self._place(event))
        return True

    def _key(self, area: Any, event: Any) -> bool:
        name, (x, y) = Gdk.keyval_name(event.keyval), self._middle()
        if name in _ZOOM_KEYS:
            self.zoom(self.port.next_zoom(_ZOOM_KEYS[name]))
        elif (step := _PAN_KEYS.get(name)) is None:
            return False
        elif self.port.zoom:
            self._pan(self.port.on_page((x + step[0] * x / 2, y + step[1] * y / 2)), (x, y))
        elif (divider := self._divider()) is not None:
            self._move_divider(divider + step[0] * x / 10)
        return True

    def _pan(self, spot: Point, to: Point) -> None:
        self.port.move(spot, to)
        self._changed()

    def _move_divider(self, x: float) -> None:
        left, _, right, _ = self.port.bounds
        self._split = min(max((x - left) / (right - left), 0), 1)
        self.widget.queue_draw()

    def _draw(self, area: Any, context: Any) -> None:
        drawing.surround(context)
        if self._shown is None and self._stand_in:
            self._draw_stand_in(area, context)
            return
        if self._shown is None:
            drawing.message(area, context, self._message)
            return
        density, divider = area.get_scale_factor(), self._divider()
        context.save()
        context.scale(1 / density, 1 / density)
        # While the view is dragged, the enlarged overview fills what the last frame does not reach.
        if self._overview and self._overview is not self._shown:
            self._draw_sides(context, self._overview, divider)
        self._draw_sides(context, self._shown, divider)
        if trim := self._shown.frame.trim:
            drawing.trim_line(context, self._in_view(trim), density)
        context.restore()
        left, top, right, bottom = (edge / density for edge in self.port.bounds)
        line = left if divider is None else divider / density
        if divider is not None:
            drawing.divider(context, line, top, bottom)
            drawing.caption(area, context, self._captions[0], (left, line), top, 0)
        drawing.caption(area, context, self._captions[1], (line, right), top, 1)

    def _draw_stand_in(self, area: Any, context: Any) -> None:
        density = area.get_scale_factor()
        context.save()
        context.scale(1 / density, 1 / density)
        drawing.picture(context, self._stand_in, self._in_view((0, 0, *self.port.page)))
        context.restore()
        left, top, right, _ = (edge / density for edge in self.port.bounds)
        drawing.caption(area, context, f"Original. {self._message}", (left, right), top, 0)

    def _draw_sides(self, context: Any, shown: _Drawable, divider: int | None) -> None:
        box = self._in_view(shown.frame.window)
        drawing.picture(context, shown.after, box)
        if divider is not None and shown.before:
            context.save()
            context.rectangle(0, 0, divider, self.port.size[1])
            context.clip()
            drawing.picture(context, shown.before, box)
            context.restore()

    def _in_view(self, box: Sequence[int]) -> drawing.Box:
        (left, top), (x, y, width, height) = self.port.origin, (round(each * self.port.scale) for each in box)
        return left + x, top + y, max(width, 1), max(height, 1)
