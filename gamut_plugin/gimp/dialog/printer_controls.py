"""The printers that the dialog offers, and the menu that chooses one."""

from collections.abc import Callable, Iterable
from typing import Any

from ...editor.recent import RecentPrinters
from ...options import BUILT_IN_TARGETS
from ..libgtk import Gtk
from ..procedures import printers
from . import widgets


class PrinterList:
    """The image's own printer comes first, then those that were chosen by file, the installed and the built-in."""

    def __init__(self, own: str | None, recent: RecentPrinters) -> None:
        self._recent = recent
        self._own = {own: printers.label_of(own) + " (this image's)" * (own not in BUILT_IN_TARGETS)} if own else {}
        self._chosen = {target: printers.label_of(target) for target in recent.browsed}
        self._installed: dict[str, str] = {}
        self._watchers: list[Callable[[], None]] = []

    def labels(self) -> dict[str, str]:
        built_in = {name: printers.label_of(name) for name in BUILT_IN_TARGETS}
        return self._own | self._chosen | self._installed | built_in | self._own

    def watch(self, watcher: Callable[[], None]) -> None:
        """It is called now, and whenever the list changes."""
        self._watchers.append(watcher)
        watcher()

    def add(self, target: str) -> None:
        if target not in self.labels():
            self._chosen = {target: printers.label_of(target)} | self._chosen
            self._tell()

    def add_installed(self, installed: Iterable[tuple[str, str]]) -> None:
        self._installed = dict(installed)
        self._tell()

    def browse(self, parent: Any) -> str | None:
        chooser = Gtk.FileChooserNative.new("The Printer's ICC Profile", parent, Gtk.FileChooserAction.OPEN, None, None)
        for name, pattern in (("ICC profiles", "*.[iI][cC][cCmM]"), ("All files", "*")):
            kind = Gtk.FileFilter()
            kind.set_name(name)
            kind.add_pattern(pattern)
            chooser.add_filter(kind)
        target = chooser.get_filename() if chooser.run() == Gtk.ResponseType.ACCEPT else None
        chooser.destroy()
        if target:
            self.add(target)
            if printers.is_profile(target):
                self._recent.note_browsed(target)
        return target

    def _tell(self) -> None:
        for watcher in self._watchers:
            watcher()


def chooser(config: Any, known: PrinterList) -> Any:
    menu = widgets.menu({})
    picking = menu.connect("changed", lambda _: config.set_property("target", menu.get_active_id()))

    def fill() -> None:
        with menu.handler_block(picking):
            widgets.refill(menu, known.labels())
            menu.set_active_id(config.get_property("target"))

    def follow(*_: object) -> None:
        known.add(target := config.get_property("target"))
        menu.set_tooltip_text(target)
        with menu.handler_block(picking):
            menu.set_active_id(target)

    def browse() -> None:
        if target := known.browse(menu.get_toplevel()):
            config.set_property("target", target)

    known.watch(fill)
    config.connect("notify::target", follow)
    follow()
    button = widgets.icon_button("document-open", "Choose the printer's ICC profile from a file", browse)
    return widgets.column(widgets.heading_for(menu, "_Printer and paper"), widgets.row(menu, button))
