"""Stands in for a file manager: a small window from which the files in its arguments can be dragged."""

import sys

import gi

gi.require_version("Gtk", "3.0")
from gi.repository import Gdk, Gio, Gtk  # noqa: E402

uris = [Gio.File.new_for_path(path).get_uri() for path in sys.argv[1:]]
button = Gtk.Button(label="Files")
button.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
button.drag_source_add_uri_targets()
button.connect("drag-data-get", lambda _, __, data, *rest: data.set_uris(uris))
window = Gtk.Window(title="Files to drag", child=button, default_width=120, default_height=60)
window.show_all()
Gtk.main()
