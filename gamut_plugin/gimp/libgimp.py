"""GIMP's libraries, at the versions that the plug-in is written for. Only the dialog loads GTK."""

import gi

from .typelibs import FOR_PROCEDURES

gi.require_versions(FOR_PROCEDURES)

from gi.repository import Babl, Gegl, Gimp, GLib, GObject  # noqa: E402

__all__ = ["Babl", "GLib", "GObject", "Gegl", "Gimp"]
