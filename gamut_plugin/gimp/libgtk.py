"""GTK and GIMP's widgets, which only the dialog loads."""

import gi

from ..errors import GamutmapError

# GIMP's own builds for Windows and macOS have few typelibs besides these.
gi.require_versions({"Gdk": "3.0", "GdkPixbuf": "2.0", "GimpUi": "3.0", "Gtk": "3.0", "Pango": "1.0"})
try:
    gi.require_foreign("cairo")
except ImportError as error:
    raise GamutmapError("the preview needs cairo for GIMP's Python. Install the package python3-gi-cairo.") from error

from gi.repository import Gdk, GdkPixbuf, GimpUi, Gio, Gtk, Pango  # noqa: E402

__all__ = ["Gdk", "GdkPixbuf", "GimpUi", "Gio", "Gtk", "Pango"]
