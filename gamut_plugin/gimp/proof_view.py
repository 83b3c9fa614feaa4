"""The picture in the dialog: fitted or at 100 %, with a divider to drag. It draws frames and never makes them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..editor.protocol import Frame
from .libgimp import GLib
from .libgtk import Gdk, GdkPixbuf, Gtk, Pango, PangoCairo

_SURROUND = 0.33
"""A neutral grey, as the theme's own colour would tint the eye's idea of the paper."""
_GRIP = 12
"""How near the divider the pointer must be to take it."""
_PAN_KEYS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, -1), "Down": (0, 1)}


@dataclass(frozen=True)
class _Frame:
    window: tuple[int, ...]
    """Left, top, width and height, in the picture."""
    after: Any
    before: Any

    @classmethod
    def of(cls, reply: Frame) -> "_Frame":
        def side(pixels: bytes | None) -> Any:
            if pixels is None:
                return None
            (width, height), data = reply.size, GLib.Bytes.new(pixels)
            return GdkPixbuf.Pixbuf.new_from_bytes(data, GdkPixbuf.Colorspace.RGB, False, 8, width, height, 3 * width)

        return cls(tuple(reply.window), side(reply.after), side(reply.before))


class ProofView:
    """Lengths are in the screen's own pixels, so that 100 % is true on a dense screen too."""

    def __init__(self, picture: tuple[int, int], moved: Callable[[], None], zoom: Callable[[bool], None]) -> None:
        """`moved` is told when another frame is needed, and `zoom` when the user asks for 100 % or to leave it."""
        self._picture, self._moved, self._zoom = picture, moved, zoom
        self._centre = picture[0] / 2, picture[1] / 2
        self._is_zoomed, self._split = False, 0.5
        self._frame: _Frame | None = None
        self._overview: _Frame | None = None
        self._captions, self._message = ("", ""), ""
        self._drag: Callable[[float, float], None] | None = None
        self.widget = area = Gtk.DrawingArea(hexpand=True, vexpand=True, can_focus=True)
        area.set_size_request(480, 320)
        area.get_accessible().set_name("Soft proof")
        masks = Gdk.EventMask
        area.add_events(masks.BUTTON_PRESS_MASK | masks.BUTTON_RELEASE_MASK | masks.POINTER_MOTION_MASK)
        area.connect("draw", self._draw)
        area.connect("size-allocate", lambda *_: moved())
        area.connect("button-press-event", self._press)
        area.connect("button-release-event", lambda *_: setattr(self, "_drag", None))
        area.connect("motion-notify-event", self._motion)
        area.connect("key-press-event", self._key)

    def framing(self) -> dict[str, Any]:
        """The fields of a request that say which part to show."""
        (width, height), (left, top, _) = self._size(), self._placing()
        corner = [max(0, -left), max(0, -top)] if self._is_zoomed else None
        return {"width": width, "height": height, "corner": corner}

    def set_zoomed(self, is_zoomed: bool) -> None:
        self._is_zoomed = is_zoomed
        self._changed()

    def show_frame(self, reply: Frame, captions: tuple[str, str]) -> None:
        self._frame, self._captions, self._message = _Frame.of(reply), captions, ""
        if self._frame.window[2:] == self._picture:
            self._overview = self._frame
        self.widget.queue_draw()

    def show_message(self, message: str) -> None:
        """In place of the picture, which would be of other settings."""
        self._frame = self._overview = None
        self._message = message
        self.widget.queue_draw()

    def _changed(self) -> None:
        self.widget.queue_draw()
        self._moved()

    def _size(self) -> tuple[int, int]:
        density = self.widget.get_scale_factor()
        return self.widget.get_allocated_width() * density, self.widget.get_allocated_height() * density

    def _placing(self) -> tuple[int, int, float]:
        """Where the picture's corner falls in the view, and its scale."""
        sides = list(zip(self._size(), self._picture, self._centre, strict=True))
        scale = 1 if self._is_zoomed else min(1, *(view / whole for view, whole, _ in sides))
        left, top = (
            round((view - whole * scale) / 2 if whole * scale <= view + 1 else min(0, max(view - whole, view / 2 - at)))
            for view, whole, at in sides
        )
        return left, top, scale

    def _bounds(self) -> tuple[float, float, float, float]:
        """The left, top, right and bottom of the picture's part of the view."""
        (width, height), (left, top, scale) = self._size(), self._placing()
        right, bottom = left + self._picture[0] * scale, top + self._picture[1] * scale
        return max(left, 0), max(top, 0), min(right, width), min(bottom, height)

    def _divider(self) -> int | None:
        left, _, right, _ = self._bounds()
        return round(left + self._split * (right - left)) if self._frame and self._frame.before else None

    def _pointer(self, event: Any) -> tuple[float, float, bool]:
        """Its place, and whether that is on the divider."""
        density, divider = self.widget.get_scale_factor(), self._divider()
        x, y = event.x * density, event.y * density
        return x, y, divider is not None and abs(x - divider) <= _GRIP * density

    def _press(self, area: Any, event: Any) -> None:
        if event.button != Gdk.BUTTON_PRIMARY:
            return
        area.grab_focus()
        (x, y, on_divider), (left, top, scale), (width, height) = self._pointer(event), self._placing(), self._size()
        if event.type == Gdk.EventType.DOUBLE_BUTTON_PRESS:
            self._centre, self._drag = ((x - left) / scale, (y - top) / scale), None
            self._zoom(not self._is_zoomed)
        elif on_divider:
            self._drag = self._move_divider
        elif self._is_zoomed:
            self._drag = lambda to_x, to_y: self._pan(width / 2 - left + x - to_x, height / 2 - top + y - to_y)

    def _motion(self, area: Any, event: Any) -> None:
        x, y, on_divider = self._pointer(event)
        if self._drag:
            self._drag(x, y)
        else:
            shape = "col-resize" if on_divider else "move" if self._is_zoomed else "default"
            area.get_window().set_cursor(Gdk.Cursor.new_from_name(area.get_display(), shape))

    def _key(self, area: Any, event: Any) -> bool:
        if (step := _PAN_KEYS.get(Gdk.keyval_name(event.keyval))) is None:
            return False
        (width, height), (left, top, _) = self._size(), self._placing()
        if self._is_zoomed:
            self._pan(width / 2 - left + step[0] * width / 4, height / 2 - top + step[1] * height / 4)
        elif (divider := self._divider()) is not None:
            self._move_divider(divider + step[0] * width / 20, 0)
        return True

    def _pan(self, x: float, y: float) -> None:
        self._centre = x, y
        self._changed()

    def _move_divider(self, x: float, y: float) -> None:
        left, _, right, _ = self._bounds()
        self._split = min(max((x - left) / (right - left), 0), 1)
        self.widget.queue_draw()

    def _draw(self, area: Any, context: Any) -> None:
        context.set_source_rgb(*[_SURROUND] * 3)
        context.paint()
        density, divider = area.get_scale_factor(), self._divider()
        if self._frame is None:
            self._draw_message(context)
            return
        # While the view is dragged, the enlarged overview fills what the last frame does not reach.
        frames = [frame for frame in (self._overview, self._frame) if frame]
        context.save()
        context.scale(1 / density, 1 / density)
        for frame in frames[-1:] if self._overview is self._frame else frames:
            self._draw_side(context, frame, frame.after)
            if divider is not None and frame.before:
                context.save()
                context.rectangle(0, 0, divider, self._size()[1])
                context.clip()
                self._draw_side(context, frame, frame.before)
                context.restore()
        context.restore()
        left, top, right, bottom = (edge / density for edge in self._bounds())
        line = left if divider is None else divider / density
        if divider is not None:
            _draw_divider(context, line, top, bottom)
            self._draw_caption(context, self._captions[0], (left, line), top, 0)
        self._draw_caption(context, self._captions[1], (line, right), top, 1)

    def _draw_side(self, context: Any, frame: _Frame, pixbuf: Any) -> None:
        (left, top, scale), (x, y, width, height) = self._placing(), frame.window
        context.save()
        context.translate(left + x * scale, top + y * scale)
        context.scale(
            max(1, round(width * scale)) / pixbuf.get_width(), max(1, round(height * scale)) / pixbuf.get_height()
        )
        Gdk.cairo_set_source_pixbuf(context, pixbuf, 0, 0)
        context.paint()
        context.restore()

    def _draw_caption(self, context: Any, text: str, span: tuple[float, float], top: float, align: int) -> None:
        layout = self.widget.create_pango_layout(text)
        width, height = layout.get_pixel_size()
        if (room := span[1] - span[0] - width - 32) >= 0:
            x = span[0] + 8 + align * room
            context.set_source_rgba(0, 0, 0, 0.6)
            context.rectangle(x, top + 8, width + 16, height + 8)
            context.fill()
            _draw_text(context, layout, x + 8, top + 12)

    def _draw_message(self, context: Any) -> None:
        width, height = self.widget.get_allocated_width(), self.widget.get_allocated_height()
        layout = self.widget.create_pango_layout(self._message)
        layout.set_width(Pango.units_from_double(min(width - 40, 440)))
        layout.set_wrap(Pango.WrapMode.WORD_CHAR)
        across, down = layout.get_pixel_size()
        _draw_text(context, layout, (width - across) / 2, (height - down) / 2)


def _draw_text(context: Any, layout: Any, x: float, y: float) -> None:
    context.set_source_rgb(1, 1, 1)
    context.move_to(round(x), round(y))
    PangoCairo.show_layout(context, layout)
    context.new_path()


def _draw_divider(context: Any, x: float, top: float, bottom: float) -> None:
    middle = (top + bottom) / 2
    context.set_source_rgba(1, 1, 1, 0.9)
    context.rectangle(x, top, 1, bottom - top)
    context.fill()
    context.arc(x + 0.5, middle, _GRIP, 0, math.tau)
    context.fill()
    context.set_source_rgb(0.2, 0.2, 0.2)
    for side in (-1, 1):
        for across, down in ((3, -4), (8, 0), (3, 4)):
            context.line_to(x + 0.5 + side * across, middle + down)
        context.fill()
