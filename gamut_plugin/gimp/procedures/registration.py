"""What the procedures do alike: their registration, and turning any failure into a status with a cause."""

import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ...errors import GamutmapError, SettingError
from ...runtime.progress import Callback
from ..libgimp import Gegl, Gimp, GLib, GObject
from . import pixels

Results = list[Any] | None
"""The return values, or None for Cancel."""


def new_procedure(plug_in: Any, name: str, label: str, menu: str, work: Callable[[Any, Any, Any], Results]) -> Any:
    """`work` takes the run mode, the image and the arguments."""

    def run(procedure: Any, run_mode: Any, image: Any, drawables: Any, config: Any, _: None) -> Any:
        def on_the_image() -> Results:
            Gegl.init(None)
            pixels.model_of(image)
            return work(run_mode, image, config)

        return _answer(procedure, on_the_image)

    procedure = Gimp.ImageProcedure.new(plug_in, name, Gimp.PDBProcType.PLUGIN, run, None)
    # Indexed images are let in, because an error can name the cure and a greyed menu entry cannot.
    procedure.set_image_types("*")
    selected = Gimp.ProcedureSensitivityMask
    procedure.set_sensitivity_mask(selected.DRAWABLE | selected.DRAWABLES | selected.NO_DRAWABLES)
    return _in_menu(procedure, label, menu)


def new_procedure_without_image(
    plug_in: Any, name: str, label: str, menu: str, work: Callable[[Any, Any], Results]
) -> Any:
    """`work` takes the run mode and the arguments."""

    def run(procedure: Any, config: Any, _: None) -> Any:
        return _answer(procedure, lambda: work(config.get_property("run-mode"), config))

    procedure = Gimp.Procedure.new(plug_in, name, Gimp.PDBProcType.PLUGIN, run, None)
    mode, flags = Gimp.RunMode, GObject.ParamFlags.READWRITE
    procedure.add_enum_argument("run-mode", "Run mode", "The run mode", mode, mode.NONINTERACTIVE, flags)
    procedure.set_sensitivity_mask(Gimp.ProcedureSensitivityMask.ALWAYS)
    return _in_menu(procedure, label, menu)


def _in_menu(procedure: Any, label: str, menu: str) -> Any:
    procedure.set_menu_label(label)
    procedure.add_menu_path(menu)
    procedure.set_attribution("gamutmap", "gamutmap", "2026")
    return procedure


def declare_notes(procedure: Any) -> None:
    blurb = "What the user should know, a note on each line"
    procedure.add_string_return_value("notes", "Notes", blurb, "", GObject.ParamFlags.READWRITE)


@contextmanager
def progress_bar() -> Iterator[Callback]:
    def show(stage: str, done: float) -> None:
        Gimp.progress_set_text(stage[:1].upper() + stage[1:])
        Gimp.progress_update(done)

    Gimp.progress_init("Starting")
    try:
        yield show
    finally:
        Gimp.progress_end()


def _answer(procedure: Any, work: Callable[[], Results]) -> Any:
    status = Gimp.PDBStatusType
    try:
        results = work()
    except GamutmapError as error:
        failure = status.CALLING_ERROR if isinstance(error, SettingError) else status.EXECUTION_ERROR
        return procedure.new_return_values(failure, GLib.Error(str(error)))
    except Exception as error:
        # One that escaped would reach the caller as an error with no message.
        traceback.print_exc()
        return procedure.new_return_values(status.EXECUTION_ERROR, GLib.Error(f"gamutmap failed: {error!r}"))
    values = procedure.new_return_values(status.CANCEL if results is None else status.SUCCESS, None)
    for _ in results or ():
        values.remove(1)
    for result in results or ():
        values.append(result)
    return values
