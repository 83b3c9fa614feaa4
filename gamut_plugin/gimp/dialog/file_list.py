"""The part that Prepare Files adds to the dialog: the list of files, stepping through their pages, and what to make."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ...editor.job_list import JobList
from ...editor.protocol.jobs import FileJob, ListFolder
from ...editor.protocol.proofs import JobPage
from ...editor.wording import sentence
from ..libgimp import GLib
from ..libgtk import Gdk, Gio, Gtk, Pango
from . import length_controls, session_memory, widgets
from .waiting import wait_for

_WIDTH = 210
_RESULTS = {"files": "A file for each", "sheets": "Sheets of several", "book": "One PDF, or a book"}
_RESULT_TIPS = {
    "files": "Each picture gets a print file of its own, in a folder that you choose",
    "sheets": "As many pictures as fit go on each sheet of paper",
    "book": "The pictures become the pages of one PDF, in this order",
}
_MOST_NOTES = 12
_LAST_LIST = "gamutmap-files"


class FileList:
    def __init__(
        self, config: Any, python: str, wants_sheets: Callable[[], None], begins_with_pdfs: Callable[[], None]
    ) -> None:
        self._config, self._python, self._wants_sheets = config, python, wants_sheets
        self._begins_with_pdfs = begins_with_pdfs
        self._list, self._watchers, self._is_showing = JobList(), list[Callable[[], None]](), False
        self._rows = Gtk.ListStore(int, str, str, str)
        """Each file's place before any drag, its name, a mark if it has its own crop, and its tooltip."""
        self._rows.connect("row-deleted", lambda *_: None if self._is_showing else self._end_drag())
        self._table = self._new_table()
        frame = widgets.scrolling(self._table, vexpand=True, shadow_type=Gtk.ShadowType.IN)
        adding = widgets.row(
            widgets.button("Add Files...", "Pictures, XCFs or a PDF (Ctrl+O)", self.ask_for_files),
            widgets.button("Folder...", "A folder's pictures, by their names (Shift+Ctrl+O)", self.ask_for_folder),
        )
        adding.set_homogeneous(True)
        tooltip = "Puts back the files and the crops that the list had when this dialog last closed"
        self._reopen = widgets.hideable(widgets.button("Restore the Last List", tooltip, self._restore))
        self._up = widgets.icon_button("go-up", "Move it up (Alt+Up)", lambda: self.move(-1))
        self._down = widgets.icon_button("go-down", "Move it down (Alt+Down)", lambda: self.move(1))
        self._remove = widgets.icon_button("list-remove", "Take it off the list (Delete)", self._remove_selected)
        self._uncrop = widgets.icon_button("edit-undo", "Forget the crop that you dragged", lambda: self.set_crop(None))
        ordering = widgets.row(self._up, self._down, self._remove, self._uncrop)
        ordering.set_homogeneous(True)
        self._back = widgets.icon_button("go-previous", "The page before (Page Up)", lambda: self.step(-1))
        self._on = widgets.icon_button("go-next", "The next page (Page Down)", lambda: self.step(1))
        self._label = Gtk.Label(hexpand=True, ellipsize=Pango.EllipsizeMode.END)
        self._results = widgets.Choices(_RESULTS, self._choose_result, joined=False)
        for key, button in self._results.buttons.items():
            button.set_tooltip_text(_RESULT_TIPS[key])
        result = widgets.column(widgets.heading_for(self._results.widget, "Make"), self._results.widget, spacing=2)
        result.set_margin_top(6)
        self.widget = widgets.column(
            adding, self._reopen, frame, ordering, widgets.row(self._back, self._label, self._on), result
        )
        self.widget.set_properties(width_request=_WIDTH, hexpand=False)
        config.connect("notify", lambda *_: self._results.show_choice(self.result))
        self._results.show_choice(self.result)
        self._changed()

    @property
    def file(self) -> int:
        return self._list.file

    @property
    def page(self) -> int:
        return self._list.page

    @property
    def result(self) -> str:
        """One of the keys of `_RESULTS`."""
        is_book = self._config.get_property("one-pdf") and self._config.get_property("format") == "pdf"
        return "sheets" if self._config.get_property("sheet") else "book" if is_book else "files"

    @property
    def has_own_crop(self) -> bool:
        return bool(self._list.own_crop)

    def job(self) -> FileJob:
        return self._list.job(is_one_document=self.result != "files")

    def watch(self, watcher: Callable[[], None]) -> None:
        self._watchers.append(watcher)

    def follow(self, shown: JobPage) -> None:
        self._list.shown = shown
        self._show_state()

    def set_crop(self, anchor: str | None) -> None:
        self._list.set_crop(anchor)
        self._changed(are_rows_kept=True)

    def step(self, by: int) -> None:
        self._list.step(by)
        self._changed(are_rows_kept=True)

    def move(self, by: int) -> None:
        self._list.move(by)
        self._changed()

    def remember(self) -> None:
        """Ordering and cropping many pictures is too much work to lose to one press of Escape."""
        if self._list.paths:
            session_memory.keep(_LAST_LIST, [self._list.paths, self._list.anchors])

    def take_drops(self, window: Any) -> None:
        """Of files from a file manager."""

        def dropped(_: object, __: object, ___: int, ____: int, data: Any, *rest: object) -> None:
            GLib.idle_add(self._add, [Gio.File.new_for_uri(uri).get_path() for uri in data.get_uris()])

        window.drag_dest_set(Gtk.DestDefaults.ALL, [], Gdk.DragAction.COPY)
        window.drag_dest_add_uri_targets()
        window.connect("drag-data-received", dropped)

    def ask_for_files(self) -> None:
        self._ask("Add Files", Gtk.FileChooserAction.OPEN)

    def ask_for_folder(self) -> None:
        self._ask("Add a Folder", Gtk.FileChooserAction.SELECT_FOLDER)

    def _ask(self, title: str, action: Any) -> None:
        chooser = Gtk.FileChooserNative.new(title, self.widget.get_toplevel(), action, "_Add", None)
        chooser.set_select_multiple(True)
        # Left to itself, GTK starts among the recent files, where a folder cannot be chosen by its path.
        usual = GLib.get_user_special_dir(GLib.UserDirectory.DIRECTORY_PICTURES) or GLib.get_home_dir()
        chooser.set_current_folder(str(Path(self._list.paths[-1]).parent) if self._list.paths else usual)
        paths = chooser.get_filenames() if chooser.run() == Gtk.ResponseType.ACCEPT else []
        chooser.destroy()
        self._add(paths)

    def _add(self, given: Iterable[str | None]) -> None:
        parent, paths, notes = self.widget.get_toplevel(), list[str](), list[str]()
        for path in sorted(filter(None, given), key=_as_people_count):
            if not Path(path).is_dir():
                paths.append(path)
            elif found := wait_for(parent, self._python, "Reading the Folder", _listing(path), only_reads=True):
                paths, notes = [*paths, *found.paths], [*notes, *found.notes]
        if paths and not self._list.paths and are_pdfs(paths):
            self._begins_with_pdfs()
        self._list.add(paths)
        self._changed()
        if notes:
            more = [f"And {len(notes) - _MOST_NOTES} more."] * (len(notes) > _MOST_NOTES)
            widgets.inform(parent, "Some files were not added", [*map(sentence, notes[:_MOST_NOTES]), *more])

    def _restore(self) -> None:
        self._list.paths, self._list.anchors = session_memory.recalled(_LAST_LIST, [[], {}])
        self._changed()

    def _new_table(self) -> Any:
        table = Gtk.TreeView(model=self._rows, headers_visible=False, reorderable=True, enable_search=False)
        table.set_tooltip_column(3)
        table.get_accessible().set_name("Files")
        names = Gtk.TreeViewColumn("File", Gtk.CellRendererText(ellipsize=Pango.EllipsizeMode.MIDDLE), text=1)
        names.set_expand(True)
        table.append_column(names)
        table.append_column(Gtk.TreeViewColumn("Crop", Gtk.CellRendererPixbuf(), icon_name=2))
        table.get_selection().set_mode(Gtk.SelectionMode.MULTIPLE)
        table.connect("cursor-changed", lambda _: self._pick())
        table.connect("key-press-event", self._press)
        return table

    def _press(self, _: object, event: Any) -> bool:
        if is_delete := event.keyval in (Gdk.KEY_Delete, Gdk.KEY_BackSpace):
            self._remove_selected()
        return is_delete

    def _pick(self) -> None:
        place = self._table.get_cursor()[0]
        if not self._is_showing and place is not None and (file := self._rows[place][0]) != self._list.file:
            self._list.go_to(file)
            self._show_state()
            self._tell()

    def _remove_selected(self) -> None:
        if places := [self._rows[each][0] for each in self._table.get_selection().get_selected_rows()[1]]:
            self._list.remove(places)
            self._changed()

    def _end_drag(self) -> None:
        """GTK is about to move its cursor off the row that was dragged, which must stay the one that is shown."""
        self._is_showing = True
        GLib.idle_add(self._take_dragged_order)

    def _take_dragged_order(self) -> None:
        order = [row[0] for row in self._rows]
        self._list.paths, self._list.file = [self._list.paths[each] for each in order], order.index(self._list.file)
        self._changed()

    def _choose_result(self, key: str) -> None:
        config = self._config
        with config.freeze_notify():
            config.set_property("one-pdf", key == "book")
            config.set_property("sheet", length_controls.usual_sheet() * (key == "sheets"))
            if key == "sheets":
                config.set_property("binding", "none")
            if key == "book":
                config.set_property("format", "pdf")
            if key == "sheets" and not config.get_property("size"):
                config.set_property("size", "2.5x3.5in" if length_controls.uses_inches() else "6x9cm")
        if key == "sheets":
            self._wants_sheets()

    def _changed(self, *, are_rows_kept: bool = False) -> None:
        self._is_showing = True
        if not are_rows_kept:
            self._rows.clear()
            for place, path in enumerate(self._list.paths):
                name, whole = GLib.filename_display_basename(path), GLib.filename_display_name(path)
                self._rows.append([place, name, "", GLib.markup_escape_text(whole)])
        for row, path in zip(self._rows, self._list.paths, strict=True):
            if row[2] != (mark := "gimp-tool-crop" * bool(self._list.anchors.get(path))):
                row[2] = mark
        if self._list.paths:
            self._table.set_cursor(Gtk.TreePath(self._list.file))
        self._is_showing = False
        self._show_state()
        self._tell()

    def _show_state(self) -> None:
        files = self._list
        self._reopen.set_visible(not files.paths and bool(session_memory.recalled(_LAST_LIST, None)))
        self._up.set_sensitive(files.file > 0)
        self._down.set_sensitive(files.file < len(files.paths) - 1)
        self._remove.set_sensitive(bool(files.paths))
        self._uncrop.set_sensitive(bool(files.own_crop))
        self._back.set_sensitive(files.can_step(-1))
        self._on.set_sensitive(files.can_step(1))
        self._label.set_text(files.shown.label if files.shown else "")

    def _tell(self) -> None:
        for watcher in self._watchers:
            watcher()


def are_pdfs(paths: Iterable[str]) -> bool:
    return all(path.lower().endswith(".pdf") for path in paths)


def _listing(path: str) -> Callable[[Any, Any], Any]:
    return lambda worker, progress: worker.ask(ListFolder(path=path), progress)


def _as_people_count(path: str) -> list[int | str]:
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"([0-9]+)", path.casefold()))]
