"""The marks that the proof's view is made of, on a cairo context."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..libgimp import GLib
from ..libgtk import Gdk, GdkPixbuf, Gtk, Pango

Box = tuple[int, int, int, int]
"""Left, top, width and height."""

GRIP = 12
"""The radius of the divider's handle."""
SURROUNDS = {"black": 0.0, "grey": 0.33, "light grey": 0.75, "white": 1.0}
"""All neutral, as the theme's own colour would tint the eye's idea of the paper."""
_NEAREST = 3
"""cairo's filter that shows enlarged pixels as squares."""


def pixbuf(pixels: bytes | None, size: Sequence[int]) -> Any:
    if pixels is None:
        return None
    (width, height), data = size, GLib.Bytes.new(pixels)
    return GdkPixbuf.Pixbuf.new_from_bytes(data, GdkPixbuf.Colorspace.RGB, False, 8, width, height, 3 * width)


def surround(context: Any, name: str) -> None:
    context.set_source_rgb(*[SURROUNDS[name]] * 3)
    context.paint()


@contextmanager
def within(context: Any, box: Sequence[float]) -> Iterator[None]:
    """What is drawn in the block is clipped to the box, and any change to the context is undone after it."""
    context.save()
    context.rectangle(*box)
    context.clip()
    yield
    context.restore()


def outline(context: Any, box: Box) -> None:
    """So that white paper shows on a white surround."""
    context.set_source_rgba(0.5, 0.5, 0.5, 0.6)
    context.set_line_width(1)
    context.rectangle(box[0] - 0.5, box[1] - 0.5, box[2] + 1, box[3] + 1)
    context.stroke()


def picture(context: Any, pixels: Any, box: Box, opacity: float = 1) -> None:
    left, top, width, height = box
    context.save()
    context.translate(left, top)
    context.scale(width / pixels.get_width(), height / pixels.get_height())
    Gdk.cairo_set_source_pixbuf(context, pixels, 0, 0)
    if opacity == 1 and width >= 1.99 * pixels.get_width():
        context.get_source().set_filter(_NEAREST)
    context.paint_with_alpha(opacity)
    context.restore()


def dashed_box(context: Any, box: Box, colour: Sequence[float], thickness: int) -> None:
    """Dashes on white, which show on any picture. They lie just outside the box."""
    left, top, width, height = box
    context.save()
    context.set_line_width(thickness)
    for rgb, dashes in (((1, 1, 1), []), (colour, [5 * thickness])):
        context.set_source_rgb(*rgb)
        context.set_dash(dashes)
        context.rectangle(left - thickness / 2, top - thickness / 2, width + thickness, height + thickness)
        context.stroke()
    context.restore()


def fold_line(context: Any, x: int, top: int, height: int, thickness: int) -> None:
    context.set_source_rgb(1, 0, 1)
    for start in range(top, top + height, 10 * thickness):
        context.rectangle(x - thickness, start, 2 * thickness, min(6 * thickness, top + height - start))
    context.fill()


def divider(context: Any, x: float, top: float, bottom: float) -> None:
    middle = (top + bottom) / 2
    context.set_source_rgba(1, 1, 1, 0.9)
    context.rectangle(x, top, 1, bottom - top)
    context.fill()
    context.arc(x + 0.5, middle, GRIP, 0, math.tau)
    context.fill_preserve()
    context.set_source_rgb(0.2, 0.2, 0.2)
    context.set_line_width(1)
    context.stroke()
    for side in (-1, 1):
        for across, down in ((3, -4), (8, 0), (3, 4)):
            context.line_to(x + 0.5 + side * across, middle + down)
        context.fill()


def caption(area: Any, context: Any, text: str, span: tuple[float, float], top: float, align: float) -> None:
    """At the left of `span` if `align` is 0, and at its right if 1.

    GIMP's own builds have no PangoCairo, so GTK draws the text, in the colour of the widget's style.
    """
    if not text or (room := span[1] - span[0] - 32) < 48:
        return
    layout = area.create_pango_layout(text)
    layout.set_width(Pango.units_from_double(room))
    layout.set_ellipsize(Pango.EllipsizeMode.END)
    width, height = layout.get_pixel_size()
    x = round(span[0] + 8 + align * (room - width))
    context.set_source_rgba(0, 0, 0, 0.6)
    context.rectangle(x, top + 8, width + 16, height + 8)
    context.fill()
    Gtk.render_layout(area.get_style_context(), context, x + 8, round(top + 12), layout)


def message(area: Any, context: Any, text: str) -> None:
    width, height = area.get_allocated_width(), area.get_allocated_height()
    layout = area.create_pango_layout(text)
    layout.set_width(Pango.units_from_double(min(width - 60, 440)))
    layout.set_wrap(Pango.WrapMode.WORD_CHAR)
    across, down = layout.get_pixel_size()
    left, top = (width - across) // 2, (height - down) // 2
    context.set_source_rgba(0.12, 0.12, 0.12, 0.88)
    context.rectangle(left - 14, top - 12, across + 28, down + 24)
    context.fill()
    Gtk.render_layout(area.get_style_context(), context, left, top, layout)
