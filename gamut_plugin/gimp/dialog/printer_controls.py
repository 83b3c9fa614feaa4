"""The printers that the dialog offers, and the menus that choose one and say who prints on it."""

from collections.abc import Callable, Iterable
from typing import Any

from ...editor.recent import RecentPrinters
from ...editor.services import ANY_LAB, SERVICES
from ...options import BUILT_IN_TARGETS, DECLARED
from ..libgtk import Gtk
from ..procedures import printers
from . import widgets

_GENERIC = *BUILT_IN_TARGETS, ANY_LAB
QUESTION = "_Who will print it?"


class PrinterList:
    """The image's own printer comes first, then those that were chosen by file, the installed and the built-in."""

    def __init__(self, own: str | None, recent: RecentPrinters) -> None:
        self._recent = recent
        self._own = {own: printers.label_of(own) + " (this image's)" * (own not in _GENERIC)} if own else {}
        self._chosen = {target: printers.label_of(target) for target in recent.browsed}
        self._installed: dict[str, str] = {}
        self._watchers: list[Callable[[], None]] = []

    def labels(self) -> dict[str, str]:
        built_in = {name: printers.label_of(name) for name in _GENERIC}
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


def chooser(config: Any, known: PrinterList, serve: Callable[[str], None]) -> Any:
    """`serve` is told of a change of service."""
    services = widgets.menu({name: service.label for name, service in SERVICES.items()})
    services.set_tooltip_text("It chooses a printer to start with, and the kind of file that they take")
    serving = services.connect("changed", lambda _: serve(services.get_active_id()))
    advice, menu = widgets.hideable(widgets.small_print()), widgets.menu({})
    picking = menu.connect("changed", lambda _: config.set_property("target", menu.get_active_id()))

    def fill() -> None:
        with menu.handler_block(picking):
            widgets.refill(menu, known.labels())
            menu.set_active_id(config.get_property("target"))

    def follow(*_: object) -> None:
        known.add(target := config.get_property("target"))
        menu.set_tooltip_text(f"The profile of the printer, its ink and its paper: {target}")
        service = SERVICES.get(config.get_property("service"))
        advice.set_properties(label=service.profile_advice if service else "", visible=target in _GENERIC)
        with services.handler_block(serving):
            services.set_active_id(config.get_property("service"))
        with menu.handler_block(picking):
            menu.set_active_id(target)

    def browse() -> None:
        if target := known.browse(menu.get_toplevel()):
            config.set_property("target", target)

    known.watch(fill)
    config.connect("notify::target", follow)
    config.connect("notify::service", follow)
    follow()
    button = widgets.icon_button("document-open", "Choose the printer's ICC profile from a file", browse)
    printer = widgets.column(widgets.label_for(menu, DECLARED["target"].label), widgets.row(menu, button), spacing=2)
    return widgets.column(widgets.row(widgets.heading_for(services, QUESTION), services, spacing=10), printer, advice)


def first_question(answered: Callable[[str], None]) -> Any:
    """What the dialog shows in place of a proof, until it has been used once."""
    title = Gtk.Label(label=f"<big><big><b>{QUESTION.replace('_', '')}</b></big></big>", use_markup=True)
    page = widgets.column(title, spacing=12)
    for name, service in SERVICES.items():
        words = Gtk.Label(label=f"<big><b>{service.label}</b></big>\n{service.explanation}", use_markup=True)
        words.set_properties(xalign=0, margin=10)
        button = Gtk.Button(child=words)
        button.connect("clicked", lambda _, name=name: answered(name))
        page.add(button)
    page.add(Gtk.Label(label="You can change this at any time.", opacity=widgets.DIM))
    page.set_properties(halign=Gtk.Align.CENTER, valign=Gtk.Align.CENTER)
    return page
