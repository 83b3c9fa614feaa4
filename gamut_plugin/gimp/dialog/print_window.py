"""Chooses a CUPS printer with its paper, and sends finished files to it."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from ...editor.client import Worker
from ...editor.protocol.printing import PlanPrinting, PrintingPlan, SendToPrinter, Sent
from ...editor.wording import sentence
from ...errors import GamutmapError, SettingError
from ...runtime.progress import Callback
from ..libgimp import GLib
from ..libgtk import Gtk
from . import session_memory, widgets
from .background_worker import BackgroundWorker
from .waiting import wait_for

_LAST_CHOICES = "gamutmap-printing"
_LEFT_TO_YOU = "Choose the paper type, and any quality setting, that your profile was made for. It prints at 100 %."
_DRIVER_FLAG = re.compile(r" \(-O [^)]*\)")


class PrintWindow:
    def __init__(self, parent: Any, python: str, engine: BackgroundWorker, paths: Sequence[str]) -> None:
        """It raises if there is no printer at all."""
        self._python, self._engine, self._paths = python, engine, paths
        self._printer, self._choices = session_memory.recalled(_LAST_CHOICES, ["", {}])
        plan = self._plan(parent)
        self._window = window = Gtk.Dialog(title="Print", transient_for=parent, modal=True, default_width=480)
        window.add_buttons("_Cancel", Gtk.ResponseType.CANCEL, "_Print", Gtk.ResponseType.OK)
        window.set_default_response(Gtk.ResponseType.OK)
        self._form = widgets.Form()
        printers = self._menu(dict(plan.printers), plan.printer, None)
        printers.set_tooltip_text("One of the printers in the system's settings")
        self._copies = Gtk.SpinButton.new_with_range(1, 99, 1)
        self._copies.set_tooltip_text("How many times to print it")
        self._menus, self._notes = widgets.column(), widgets.small_print()
        self._notes.set_properties(opacity=1, width_request=450)
        rows = self._form.row("P_rinter", printers), self._menus, self._form.row("C_opies", self._copies)
        content = widgets.column(widgets.column(*rows), self._notes, spacing=14)
        content.set_border_width(14)
        window.get_content_area().add(content)
        self._show(plan)

    def run(self) -> str | None:
        """Gives a sentence on the job, unless the user cancels."""
        try:
            while self._window.run() == Gtk.ResponseType.OK:
                choices = self._choices | {"copies": str(self._copies.get_value_as_int()), "collate": "true"}
                request = SendToPrinter(paths=self._paths, printer=self._printer, choices=choices)
                if sent := wait_for(self._window, self._python, "Printing", partial(_ask, request)):
                    _remember(self._printer, self._choices)
                    return f"It was sent to the printer, as the job {sent.job_id}."
            return None
        finally:
            self._window.destroy()

    def _plan(self, window: Any) -> PrintingPlan:
        try:
            request = PlanPrinting(paths=self._paths, printer=self._printer, choices=self._choices)
            plan = self._engine.ask_from(window, request)
        except SettingError:  # The driver no longer has a choice that was remembered.
            plan = self._engine.ask_from(window, PlanPrinting(paths=self._paths, printer=self._printer))
        self._printer, self._choices = plan.printer, {name: now for name, _, labels, now in plan.menus if now in labels}
        return plan

    def _show(self, plan: PrintingPlan) -> None:
        for child in self._menus.get_children():
            child.destroy()
        for name, label, labels, now in plan.menus:
            menu = self._menu(labels, now, name)
            menu.set_tooltip_text("The paper that is in the printer" if name == "media" else _LEFT_TO_YOU)
            self._menus.add(self._form.row(label.replace("_", "__"), menu))
        notes = [plan.problem] if plan.problem else [_LEFT_TO_YOU, *plan.notes]
        self._notes.set_text("\n\n".join(sentence(_DRIVER_FLAG.sub("", note)) for note in notes))
        self._window.set_response_sensitive(Gtk.ResponseType.OK, not plan.problem)
        self._window.show_all()

    def _menu(self, labels: Any, now: str, name: str | None) -> Any:
        """`name` is that of the driver's option, or None for the printer."""
        menu = widgets.menu(labels)
        menu.set_active_id(now)
        # The menus are made anew, which must wait until this one has finished with its click.
        menu.connect("changed", lambda _: GLib.idle_add(self._choose, name, menu.get_active_id()))
        return menu

    def _choose(self, name: str | None, value: str) -> None:
        if name is None:
            self._printer, self._choices = value, {}
        else:
            self._choices[name] = value
        if name in (None, "media"):
            try:
                self._show(self._plan(self._window))
            except GamutmapError as error:
                self._show(PrintingPlan(printers=(), printer=self._printer, problem=str(error)))


def _ask(request: SendToPrinter, worker: Worker, progress: Callback) -> Sent:
    return worker.ask(request, progress)


def _remember(printer: str, choices: dict[str, str]) -> None:
    """The paper's size is left out, as it follows from each page."""
    kept = {name: value for name, value in choices.items() if name != "media"}
    session_memory.keep(_LAST_CHOICES, [printer, kept])
