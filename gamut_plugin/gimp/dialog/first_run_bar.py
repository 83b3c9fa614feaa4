"""The progress bar that the dialog shows while the engine is compiled for this computer."""

from collections.abc import Callable
from typing import Any

from ...editor.first_run import FirstRun
from ..libgimp import Gimp, GLib
from ..libgtk import Gtk

_WORDS = "Getting ready for this computer. This happens only once, and you can choose settings meanwhile."
_LARGEST_THUMBNAIL = 1024
"""GIMP's limit, in pixels."""


class FirstRunBar:
    def __init__(self, image: Any, first_run: FirstRun) -> None:
        """A job of files has no `image`."""
        self._image, self._first_run, self._has_started = image, first_run, False
        self.widget = Gtk.ProgressBar(text=_WORDS, show_text=True, no_show_all=True)

    def start(self, show_picture: Callable[[Any], None]) -> None:
        """Only the first call counts. `show_picture` gets GIMP's own rendering of the image, as a pixbuf."""
        if self._has_started:
            return
        self._has_started = True
        self.widget.show()
        self._first_run.start(
            lambda _, done: GLib.idle_add(self.widget.set_fraction, done), lambda: GLib.idle_add(self.widget.hide)
        )
        if self._image is None:
            return
        sides = self._image.get_width(), self._image.get_height()
        size = (max(1, round(side * min(1, _LARGEST_THUMBNAIL / max(sides)))) for side in sides)
        show_picture(self._image.get_thumbnail(*size, Gimp.PixbufTransparency.SMALL_CHECKS))
