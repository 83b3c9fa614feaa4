"""The menu of presets, with saving and deleting."""

from typing import Any

from ...editor.client import Worker
from ...editor.protocol.installation import LoadPreset
from ...editor.services import ANY_LAB
from ...errors import GamutmapError
from ...options import BUILT_IN_TARGETS, Options
from ...options.presets import caution_on, delete_preset, is_built_in, preset_names, save_preset
from ..libgtk import GimpUi, Gtk
from ..procedures import arguments
from . import widgets


class PresetChooser:
    """It names a preset only for as long as the settings are that preset's."""

    def __init__(self, config: Any, python: str) -> None:
        self._config, self._python, self._is_setting = config, python, False
        self._menu = widgets.menu({})
        self._menu.set_tooltip_text("A saved printer and settings. The command line shares them")
        self._menu.connect("changed", self._pick)
        save = widgets.icon_button("document-save", "Save these settings as a preset (Ctrl+S)", self.save)
        self._bin = widgets.icon_button("edit-delete", "Delete this preset", self._delete)
        self.caution = widgets.hideable(widgets.small_print())
        self.widget = widgets.row(widgets.label_for(self._menu, "Pre_set"), self._menu, save, self._bin)
        self._menu.set_size_request(200, -1)
        for option in arguments.offered(config):
            config.connect(f"notify::{option.name}", lambda *_: self._is_setting or self._menu.set_active_id(""))
        self._fill("")

    def _fill(self, chosen: str) -> None:
        self._is_setting = True
        self._menu.remove_all()
        self._menu.append("", "None")
        for name in preset_names():
            if is_built_in(name) and not self._config.find_property("format"):
                continue  # They describe a page and a file, which a layer does not have.
            self._menu.append(name, name)
            if name.casefold() == chosen.casefold():
                chosen = name
        self._menu.set_active_id(chosen)
        self._is_setting = False

    def _pick(self, menu: Any) -> None:
        name = menu.get_active_id()
        self._bin.set_sensitive(bool(name) and not is_built_in(name))
        caution = caution_on(name or "")
        self.caution.set_properties(label=caution, visible=bool(caution))
        if self._is_setting or not name:
            return
        self._is_setting = True
        try:
            with Worker(self._python) as worker:  # Only the engine can tell a file's encoding.
                preset = Options().changed(**worker.ask(LoadPreset(name=name)).options)
            kept = self._kept(name, preset)
            chosen = [each for each in arguments.offered(self._config) if each.name not in kept]
            arguments.write_options(self._config, preset, chosen)
        except GamutmapError as error:
            widgets.complain(self.widget.get_toplevel(), error)
        self._is_setting = False

    def _kept(self, name: str, preset: Options) -> list[str]:
        """A built-in preset knows neither the size of the job nor its printer, and its own printer is a stand-in."""
        kept = ["size", "fit", "orientation", "anchor"] if is_built_in(name) else []
        has_real_printer = self._config.get_property("target") not in (*BUILT_IN_TARGETS, ANY_LAB)
        return [*kept, "target"] if not preset.target or (kept and has_real_printer) else kept

    def save(self) -> None:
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
            is_taken = name.casefold() in map(str.casefold, preset_names()) and not is_built_in(name)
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
