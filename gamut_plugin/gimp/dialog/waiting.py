"""Runs requests in a worker of their own, behind a window with a progress bar and Cancel."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from ...editor.client import Worker
from ...editor.wording import sentence
from ...errors import GamutmapError
from ...runtime.progress import Callback
from ..libgimp import GLib
from ..libgtk import Gtk, Pango
from . import widgets

Result = TypeVar("Result")

_QUIET = 400
"""Milliseconds that work may take before the window appears."""


def wait_for(
    parent: Any, python: str, title: str, work: Callable[[Worker, Callback], Result], *, only_reads: bool = False
) -> Result | None:
    """None after Cancel, or after an error, which the user is told. `work` runs on another thread.

    If Cancel came too late to stop a file or a print, the result is given, so that the user hears of it.
    """
    box = Gtk.Dialog(title=title, transient_for=parent, modal=True, resizable=False)
    cancel = box.add_button("_Cancel", Gtk.ResponseType.CANCEL)
    stage, bar = (
        Gtk.Label(label="Starting", xalign=0, ellipsize=Pango.EllipsizeMode.END),
        Gtk.ProgressBar(show_text=True),
    )
    body = widgets.column(stage, bar, spacing=10)
    body.set_properties(border_width=16, width_request=420)
    box.get_content_area().add(body)
    loop, results, errors = GLib.MainLoop(), list[Result](), list[GamutmapError]()

    def show(words: str, done: float) -> None:
        if cancel.get_sensitive():
            stage.set_text(sentence(words))
            bar.set_fraction(done)

    def run(worker: Worker) -> None:
        try:
            results.append(work(worker, lambda *given: GLib.idle_add(show, *given)))
        except GamutmapError as error:
            errors.append(error)
        finally:
            GLib.idle_add(loop.quit)

    def stop(worker: Worker) -> bool:
        cancel.set_sensitive(False)
        stage.set_text("Stopping")
        threading.Thread(target=worker.cancel, daemon=True).start()  # A picture may still be on its way to it.
        return True

    try:
        with Worker(python) as worker:
            box.connect("response", lambda *_: stop(worker))
            box.connect("delete-event", lambda *_: stop(worker))
            box.realize()
            box.grab_add()  # The dialog takes no input meanwhile, even before this window shows.
            GLib.timeout_add(_QUIET, lambda: loop.is_running() and box.show_all())
            threading.Thread(target=run, args=[worker], daemon=True).start()
            loop.run()
    except GamutmapError as error:
        errors.append(error)
    is_cancelled = not cancel.get_sensitive()
    box.destroy()
    if errors and not is_cancelled:
        widgets.complain(parent, errors[0])
    return results[0] if results and not (is_cancelled and only_reads) else None
