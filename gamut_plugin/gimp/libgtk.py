"""GTK and GIMP's widgets, which only the dialog loads."""

import gi

from ..errors import GamutmapError
from .typelibs import FOR_DIALOG

gi.require_versions(FOR_DIALOG)
try:
    gi.require_foreign("cairo")
except ImportError as error:
    raise GamutmapError("the preview needs cairo for GIMP's Python. Install the package python3-gi-cairo.") from error

from gi.repository import Gdk, GdkPixbuf, GimpUi, Gio, Gtk, Pango  # noqa: E402

__all__ = ["Gdk", "GdkPixbuf", "GimpUi", "Gio", "Gtk", "Pango"]
