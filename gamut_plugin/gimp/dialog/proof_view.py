"""The picture in the dialog: to zoom, to compare and to crop by dragging. It shows frames and never makes them."""

from collections.abc import Callable
from typing import Any

from ...editor.protocol.proofs import Frame
from ...editor.viewport import Point, Viewport
from ..libgtk import Gdk, Gtk
from . import drawing, widgets
from .proof_painting import Drawable, Scene

_ARROWS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, -1), "Down": (0, 1)}
_ZOOM_KEYS = {"plus": 1, "equal": 1, "KP_Add": 1, "minus": -1, "KP_Subtract": -1}
_WHEEL = {Gdk.ScrollDirection.UP: 1, Gdk.ScrollDirection.DOWN: -1}
_NUDGE = 0.01
"""How far an arrow key moves the crop, as a share of the picture."""
_HOW_TO_CROP = "Drag the picture to choose what is cut off"


class ProofView:
    def __init__(
        self, moved: Callable[[], None], pointed: Callable[[Point | None, bool], None], cropped: Callable[[str], None]
    ) -> None:
        """`moved` is told when another frame is needed, and `cropped` is told each anchor that a drag gives.

        `pointed` is told the spot of the page that is under the pointer, and whether it is on the left side.
        """
        self._moved, self._pointed, self._cropped = moved, pointed, cropped
        self.port = Viewport((1, 1))
        self.scene = Scene(self.port, hint=_HOW_TO_CROP)
        self.can_zoom = self.can_crop = True
        self._drag: Callable[[Point], None] | None = None
        self._pointer: Point | None = None
        self.widget = area = Gtk.DrawingArea(hexpand=True, vexpand=True, can_focus=True)
        area.set_size_request(420, 280)
        area.get_accessible().set_name("Soft proof")
        widgets.styled(area, "* { color: white; text-shadow: none; }")
        masks = Gdk.EventMask
        area.add_events(masks.BUTTON_PRESS_MASK | masks.BUTTON_RELEASE_MASK | masks.SCROLL_MASK)
        area.add_events(masks.POINTER_MOTION_MASK | masks.LEAVE_NOTIFY_MASK)
        area.connect("draw", self.scene.draw)
        area.connect("size-allocate", lambda *_: self._resize())
        area.connect("button-press-event", self._press)
        area.connect("button-release-event", lambda *_: setattr(self, "_drag", None))
        area.connect("motion-notify-event", self._motion)
        area.connect("leave-notify-event", lambda *_: self._point(None))
        area.connect("scroll-event", self._scroll)
        area.connect("key-press-event", self._key)

    def zoom(self, zoom: float | None, point: Point | None = None) -> None:
        """About a point of the view, or about its middle."""
        self.port.zoom_at(point or self._middle(), zoom if self.can_zoom else None)
        self._changed()

    def arrange(self, surround: str, *, is_side_by_side: bool) -> None:
        if (surround, is_side_by_side) != (self.scene.surround, self.scene.is_side_by_side):
            self.scene.surround, self.scene.is_side_by_side = surround, is_side_by_side
            self._resize()

    def show_frame(self, frame: Frame, captions: tuple[str, str], *, is_latest: bool) -> None:
        scene, page = self.scene, (frame.page[0], frame.page[1])
        if page != self.port.page:
            self.port.page, scene.overview = page, None
            self._moved()
        self.port.margin = frame.crop.margin(page) if frame.crop else (0, 0)
        scene.shown, scene.captions, scene.message, scene.stand_in = Drawable.of(frame), captions, "", None
        if tuple(frame.window[2:]) == page:
            scene.overview = scene.shown
        if is_latest or not frame.crop:
            scene.dragged, self.can_crop = None, True
        self._point(self._pointer)
        self.widget.queue_draw()

    def show_message(self, message: str, *, keeps_proof: bool = False) -> None:
        """Over the last proof, or in its place where that would mislead."""
        if not keeps_proof:
            self.scene.shown = self.scene.overview = None
        self.scene.message, self.scene.dragged = message, None
        self._point(self._pointer)
        self.widget.queue_draw()

    def show_until_first_frame(self, original: Any) -> None:
        """Shows a pixbuf of the picture behind any message, as the first frame may be long in coming."""
        if self.scene.shown is None:
            self.scene.stand_in, self.port.page = original, (original.get_width(), original.get_height())
            self.widget.queue_draw()

    def _changed(self) -> None:
        self.widget.queue_draw()
        self._moved()

    def _resize(self) -> None:
        area = self.widget
        self.scene.fit_into(area.get_allocated_width(), area.get_allocated_height(), area.get_scale_factor())
        self._changed()

    def _middle(self) -> Point:
        return self.port.size[0] / 2, self.port.size[1] / 2

    def _place(self, event: Any) -> Point:
        return event.x * self.widget.get_scale_factor(), event.y * self.widget.get_scale_factor()

    def _is_on_divider(self, point: Point) -> bool:
        divider = self.scene.divider
        return divider is not None and abs(point[0] - divider) <= drawing.GRIP * self.widget.get_scale_factor()

    def _corner(self) -> Point | None:
        """Where the picture begins on its page, if a drag would move it."""
        crop = self.scene.crop if self.can_crop and not self.scene.message else None
        return (self.scene.dragged or (crop.corner[0], crop.corner[1])) if crop else None

    def _point(self, point: Point | None) -> None:
        self._pointer = point
        spot = point and self.port.on_page(self.scene.in_pane(point))
        self._pointed(spot, bool(point and self.scene.is_on_left(point)))

    def _press(self, area: Any, event: Any) -> None:
        if event.button != Gdk.BUTTON_PRIMARY:
            return
        area.grab_focus()
        point = self._place(event)
        in_pane = self.scene.in_pane(point)
        if event.type == Gdk.EventType.DOUBLE_BUTTON_PRESS:
            self._drag = None
            self.zoom(None if self.port.zoom else 1, in_pane)
        elif self._is_on_divider(point):
            self._drag = lambda to: self._move_divider(to[0])
        elif self.port.zoom:
            spot = self.port.on_page(in_pane)
            self._drag = lambda to: self._pan(spot, (to[0] - point[0] + in_pane[0], to[1]))
        elif corner := self._corner():
            scale = self.port.scale
            self._drag = lambda to: self._crop(corner, ((to[0] - point[0]) / scale, (to[1] - point[1]) / scale))

    def _motion(self, area: Any, event: Any) -> None:
        point = self._place(event)
        if self._drag:
            self._drag(point)
        else:
            can_move = self.port.zoom or self._corner()
            shape = "col-resize" if self._is_on_divider(point) else "move" if can_move else "default"
            area.get_window().set_cursor(Gdk.Cursor.new_from_name(area.get_display(), shape))
        self._point(point)

    def _scroll(self, area: Any, event: Any) -> bool:
        if event.direction in _WHEEL:
            self.zoom(self.port.next_zoom(_WHEEL[event.direction]), self.scene.in_pane(self._place(event)))
        return True

    def _key(self, area: Any, event: Any) -> bool:
        name, (x, y), crop = Gdk.keyval_name(event.keyval), self._middle(), self.scene.crop
        if name in _ZOOM_KEYS:
            self.zoom(self.port.next_zoom(_ZOOM_KEYS[name]))
        elif (step := _ARROWS.get(name)) is None:
            return False
        elif self.port.zoom:
            self._pan(self.port.on_page((x + step[0] * x / 2, y + step[1] * y / 2)), (x, y))
        elif crop and (corner := self._corner()) and not event.state & Gdk.ModifierType.SHIFT_MASK:
            self._crop(corner, (step[0] * _NUDGE * crop.size[0], step[1] * _NUDGE * crop.size[1]))
        elif (divider := self.scene.divider) is not None:
            self._move_divider(divider + step[0] * x / 10)
        return True

    def _pan(self, spot: Point, to: Point) -> None:
        self.port.move(spot, to)
        self._changed()

    def _crop(self, start: Point, by: Point) -> None:
        if (crop := self.scene.crop) and (
            corner := crop.clamped((start[0] + by[0], start[1] + by[1]))
        ) != self._corner():
            self.scene.dragged, self.scene.hint = corner, ""
            self._cropped(crop.anchor_for(corner))
            self.widget.queue_draw()

    def _move_divider(self, x: float) -> None:
        left, _, right, _ = self.port.bounds
        self.scene.split = min(max((x - left) / (right - left), 0), 1)
        self.widget.queue_draw()
