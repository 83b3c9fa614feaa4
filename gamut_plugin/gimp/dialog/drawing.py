"""The marks that the proof's view is made of, on a cairo context."""

import math
from collections.abc import Sequence
from typing import Any

from ..libgimp import GLib
from ..libgtk import Gdk, GdkPixbuf, Gtk, Pango

Box = tuple[int, int, int, int]
"""Left, top, width and height."""

GRIP = 12
"""The radius of the divider's handle."""
_SURROUND = 0.33
"""A neutral grey, as the theme's own colour would tint the eye's idea of the paper."""
_NEAREST = 3
"""cairo's filter that shows enlarged pixels as squares."""


def pixbuf(pixels: bytes | None, size: Sequence[int]) -> Any:
    if pixels is None:
        return None
    (width, height), data = size, GLib.Bytes.new(pixels)
    return GdkPixbuf.Pixbuf.new_from_bytes(data, GdkPixbuf.Colorspace.RGB, False, 8, width, height, 3 * width)


def write_in_white(area: Any) -> None:
    """GIMP's own builds have no PangoCairo, so GTK draws the text, in the colour of the widget's style."""
    style = Gtk.CssProvider()
    style.load_from_data(b"* { color: white; text-shadow: none; }")
    area.get_style_context().add_provider(style, Gtk.STYLE_PROVIDER_PRIORITY_USER + 1)


def surround(context: Any) -> None:
    context.set_source_rgb(*[_SURROUND] * 3)
    context.paint()


def picture(context: Any, pixels: Any, box: Box) -> None:
    left, top, width, height = box
    context.save()
    context.translate(left, top)
    context.scale(width / pixels.get_width(), height / pixels.get_height())
    Gdk.cairo_set_source_pixbuf(context, pixels, 0, 0)
    if width >= 1.99 * pixels.get_width():
        context.get_source().set_filter(_NEAREST)
    context.paint()
    context.restore()


def trim_line(context: Any, box: Box, thickness: int) -> None:
    """Black dashes on white, which show on any picture. It lies in the bleed, and so hides nothing that stays."""
    left, top, width, height = box
    context.save()
    context.set_line_width(thickness)
    for grey, dashes in ((1, []), (0, [5 * thickness])):
        context.set_source_rgb(*[grey] * 3)
        context.set_dash(dashes)
        context.rectangle(left - thickness / 2, top - thickness / 2, width + thickness, height + thickness)
        context.stroke()
    context.restore()


def divider(context: Any, x: float, top: float, bottom: float) -> None:
    middle = (top + bottom) / 2
    context.set_source_rgba(1, 1, 1, 0.9)
    context.rectangle(x, top, 1, bottom - top)
    context.fill()
    context.arc(x + 0.5, middle, GRIP, 0, math.tau)
    context.fill()
    context.set_source_rgb(0.2, 0.2, 0.2)
    for side in (-1, 1):
        for across, down in ((3, -4), (8, 0), (3, 4)):
            context.line_to(x + 0.5 + side * across, middle + down)
        context.fill()


def caption(area: Any, context: Any, text: str, span: tuple[float, float], top: float, align: int) -> None:
    """At the left of `span` if `align` is 0, and at its right if 1."""
    if (room := span[1] - span[0] - 32) < 48:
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
    layout.set_width(Pango.units_from_double(min(width - 40, 440)))
    layout.set_wrap(Pango.WrapMode.WORD_CHAR)
    across, down = layout.get_pixel_size()
    Gtk.render_layout(area.get_style_context(), context, (width - across) // 2, (height - down) // 2, layout)
