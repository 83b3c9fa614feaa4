"""The controls that say how to map. They only edit the arguments, so people and scripts share one way of mapping."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from ..editor.client import Worker
from ..editor.protocol import LoadPreset
from ..errors import GamutmapError
from ..options import BUILT_IN_TARGETS, DECLARED, METHODS, Options
from ..options.declared import Option
from ..options.parameters import Value
from ..options.presets import delete_preset, preset_names, save_preset
from . import arguments, printers, widgets
from .libgtk import GimpUi, Gtk


class PrinterChooser:
    """The image's own printer comes first, then any that were chosen by file, the installed and the built-in."""

    def __init__(self, config: Any, own: str | None) -> None:
        self._config, self._is_filling = config, False
        self._own = {own: printers.label_of(own) + " (this image's)" * (own not in BUILT_IN_TARGETS)} if own else {}
        self._chosen: dict[str, str] = {}
        self._installed: dict[str, str] = {}
        self._menu = widgets.menu({})
        self._menu.connect("changed", self._pick)
        browse = widgets.icon_button("document-open", "Choose the printer's ICC profile from a file", self._browse)
        self.widget = widgets.column(
            widgets.heading_for(self._menu, "_Printer and paper"), widgets.row(self._menu, browse)
        )
        config.connect("notify::target", lambda *_: self._follow())
        self._fill()

    def add_installed(self, installed: Iterable[tuple[str, str]]) -> None:
        self._installed = dict(installed)
        self._fill()

    def _follow(self) -> None:
        target = self._config.get_property("target")
        self._menu.set_tooltip_text(target)
        if not self._menu.set_active_id(target):
            self._fill()

    def _fill(self) -> None:
        target = self._config.get_property("target")
        built_in = {name: printers.label_of(name) for name in BUILT_IN_TARGETS}
        if target not in self._own | self._installed | built_in:
            self._chosen[target] = printers.label_of(target)
        self._is_filling = True
        self._menu.remove_all()
        for key, label in (self._own | self._chosen | self._installed | built_in | self._own).items():
            self._menu.append(key, label)
        self._menu.set_active_id(target)
        self._is_filling = False

    def _pick(self, menu: Any) -> None:
        if not self._is_filling and menu.get_active_id() != self._config.get_property("target"):
            self._config.set_property("target", menu.get_active_id())

    def _browse(self) -> None:
        parent = self.widget.get_toplevel()
        chooser = Gtk.FileChooserNative.new("The Printer's ICC Profile", parent, Gtk.FileChooserAction.OPEN, None, None)
        for name, pattern in (("ICC profiles", "*.[iI][cC][cCmM]"), ("All files", "*")):
            kind = Gtk.FileFilter()
            kind.set_name(name)
            kind.add_pattern(pattern)
            chooser.add_filter(kind)
        if chooser.run() == Gtk.ResponseType.ACCEPT and chooser.get_filename():
            self._config.set_property("target", chooser.get_filename())
        chooser.destroy()


def strength_slider(config: Any) -> Any:
    adjustment = widgets.argument_range(config, DECLARED["strength"])
    scale = Gtk.Scale(adjustment=adjustment, draw_value=False, round_digits=0, hexpand=True)
    for value, word in ((0, "Clip"), (100, "Normal"), (200, "Most")):
        scale.add_mark(value, Gtk.PositionType.BOTTOM, f"<small>{word}</small>")
    number = Gtk.SpinButton(adjustment=adjustment, numeric=True, valign=Gtk.Align.START, activates_default=True)
    box = widgets.column(widgets.heading_for(number, "S_trength"), widgets.row(scale, number))
    box.set_tooltip_text("Higher keeps more texture in colours that are too vivid to print, and costs a little colour")
    return box


class Advanced:
    """The options that have no control of their own, and every method with its settings."""

    def __init__(self, config: Any, others: Iterable[Option]) -> None:
        self._config, self._is_editing = config, False
        self._methods = widgets.menu({name: name for name in METHODS})
        self._methods.connect("changed", self._pick)
        self._summary = widgets.small_print()
        self._settings = Gtk.Grid(row_spacing=4, column_spacing=12)
        self._labels = Gtk.SizeGroup(mode=Gtk.SizeGroupMode.HORIZONTAL)
        rows = [self._row(option.label, widgets.option_editor(config, option)) for option in others]
        body = widgets.column(*rows, self._row("_Method", self._methods), self._summary, self._settings)
        body.set_margin_top(6)
        self.widget = Gtk.Expander(label="_Advanced", use_underline=True)
        self.widget.add(body)
        config.connect("notify::method", lambda *_: self._follow())
        config.connect("notify::settings", lambda *_: self._follow())
        self._follow()

    def _row(self, text: str, editor: Any) -> Any:
        label = widgets.label_for(editor, text)
        self._labels.add_widget(label)
        return widgets.row(label, editor, spacing=12)

    def _pick(self, menu: Any) -> None:
        if (name := menu.get_active_id()) != self._config.get_property("method"):
            with self._config.freeze_notify():
                self._config.set_property("settings", "")
                self._config.set_property("method", name)

    def _follow(self) -> None:
        if self._is_editing:
            return
        options = self._chosen()
        method = METHODS[options.method]
        self._methods.set_active_id(method.name)
        self._summary.set_text(method.summary)
        for child in self._settings.get_children():
            child.destroy()
        for place, parameter in enumerate(method.parameters):
            value = options.settings[parameter.name]
            editor = widgets.setting_editor(parameter, value, partial(self._edit, parameter.name))
            self._settings.attach(self._row(parameter.name.replace("-", " ").capitalize(), editor), 0, place, 1, 1)
        self._settings.show_all()

    def _edit(self, name: str, value: Value) -> None:
        self._is_editing = True
        arguments.write_options(self._config, self._chosen().changed(settings={name: value}), [DECLARED["settings"]])
        self._is_editing = False

    def _chosen(self) -> Options:
        return Options().changed(**{name: self._config.get_property(name) for name in ("method", "settings")})


class PresetChooser:
    """It names a preset only for as long as the settings are that preset's."""

    def __init__(self, config: Any, python: str) -> None:
        self._config, self._python, self._is_setting = config, python, False
        self._menu = widgets.menu({})
        self._menu.set_tooltip_text("A saved printer and settings. The command line's --preset uses the same ones")
        self._menu.connect("changed", self._pick)
        save = Gtk.Button.new_with_mnemonic("_Save...")
        save.connect("clicked", lambda _: self._save())
        self._bin = widgets.icon_button("edit-delete", "Delete this preset", self._delete)
        self.widget = widgets.column(
            widgets.heading_for(self._menu, "Pr_eset"), widgets.row(self._menu, save, self._bin)
        )
        for option in arguments.offered(config):
            config.connect(f"notify::{option.name}", lambda *_: self._is_setting or self._menu.set_active_id(""))
        self._fill("")

    def _fill(self, chosen: str) -> None:
        self._is_setting = True
        self._menu.remove_all()
        self._menu.append("", "None")
        for name in preset_names():
            self._menu.append(name, name)
            if name.casefold() == chosen.casefold():
                chosen = name
        self._menu.set_active_id(chosen)
        self._is_setting = False

    def _pick(self, menu: Any) -> None:
        name = menu.get_active_id()
        self._bin.set_sensitive(bool(name))
        if self._is_setting or not name:
            return
        self._is_setting = True
        try:
            with Worker(self._python) as worker:  # Only the engine can tell a file's encoding.
                preset = Options().changed(**worker.ask(LoadPreset(name=name)).options)
            chosen = [each for each in arguments.offered(self._config) if preset.target or each.name != "target"]
            arguments.write_options(self._config, preset, chosen)
        except GamutmapError as error:
            widgets.complain(self.widget.get_toplevel(), error)
        self._is_setting = False

    def _save(self) -> None:
        box = GimpUi.Dialog(title="Save Preset", transient_for=self.widget.get_toplevel(), modal=True)
        box.add_buttons("_Cancel", Gtk.ResponseType.CANCEL, "_Save", Gtk.ResponseType.OK)
        box.set_default_response(Gtk.ResponseType.OK)
        entry = Gtk.Entry(text=self._menu.get_active_id(), activates_default=True, width_chars=32)
        body = widgets.column(widgets.label_for(entry, "A _name for this printer and these settings"), entry)
        body.set_border_width(12)
        box.get_content_area().add(body)
        body.show_all()
        while box.run() == Gtk.ResponseType.OK:
            name = entry.get_text().strip()
            is_taken = name.casefold() in map(str.casefold, preset_names())
            if is_taken and not widgets.confirm(box, f"Replace the preset '{name}'?", "_Replace"):
                continue
            try:
                save_preset(name, arguments.read_options(self._config))
            except GamutmapError as error:
                widgets.complain(box, error)
            else:
                self._fill(name)
                break
        box.destroy()

    def _delete(self) -> None:
        name, parent = self._menu.get_active_id(), self.widget.get_toplevel()
        if widgets.confirm(parent, f"Delete the preset '{name}'?", "_Delete"):
            try:
                delete_preset(name)
            except GamutmapError as error:
                widgets.complain(parent, error)
            self._fill("")
