"""Runs a script with the shim in the place of GIMP's modules. They have those names only while it runs."""

import gettext
import runpy
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..errors import GamutmapError
from . import gimp_module, gimpcolor, gimpenums, gimpfu, python_2, session
from .clipboard import buffers
from .failures import UnsupportedError, place_of, take_unsupported
from .images import open_images
from .registry import registered

_MODULES = {"gimpfu": gimpfu, "gimp": gimp_module, "gimpenums": gimpenums, "gimpcolor": gimpcolor}
_ONLY_IN_GIMP = ("gimpui", "gimpshelf", "gimpplugin", "gimpthumb", "gtk", "pygtk", "gobject")


def run_script(job: Path, arguments: Sequence[str], progress: session.Progress) -> int:
    """Gives the exit status. An error of ours is raised, with the script's line in its message."""
    try:
        job.open("rb").close()
    except OSError as error:
        raise GamutmapError(f"{job} cannot be read: {error.strerror}.") from error
    session.begin(progress)
    for remembered in (open_images, registered, buffers):
        remembered.clear()
    try:
        with _as_gimp(job, arguments):
            status = _run(job)
    except GamutmapError as error:
        message = f"{place_of(error)}: {error}"
        _tell_of_caught(message)
        error.args = (message,)
        raise
    return 1 if _tell_of_caught() and not status else status


def _tell_of_caught(uncaught: str | None = None) -> bool:
    """Many scripts catch every error, and would seem to have worked."""
    caught = [message for message in take_unsupported() if message != uncaught]
    for message in caught:
        print(f"gamutmap: {message} The script went on without it.", file=sys.stderr)
    return bool(caught)


def _run(job: Path) -> int:
    # GIMP's batch mode gives a script gimpfu's names, whether it imports them or not.
    names = {name: value for name, value in vars(gimpfu).items() if name[0] != "_"}
    names["exit"] = names["quit"] = sys.exit  # A bundle's Python does not load `site`, which makes these.
    try:
        runpy.run_path(str(job), names, "__main__")
    except SystemExit as ending:
        if ending.code is None or isinstance(ending.code, int):
            return ending.code or 0
        print(ending.code, file=sys.stderr)
        return 1
    except (GamutmapError, BrokenPipeError):
        raise
    except Exception as error:
        _report(error, job)
        return 1
    return 0


@contextmanager
def _as_gimp(job: Path, arguments: Sequence[str]) -> Iterator[None]:
    argv, path, install = sys.argv, sys.path, gettext.install
    gettext.install = python_2.install_translations
    sys.argv, sys.path = [str(job), *arguments], [str(job.absolute().parent), *path]
    sys.modules.update(_MODULES)
    try:
        yield
    finally:
        sys.argv, sys.path, gettext.install = argv, path, install
        for name in _MODULES:
            sys.modules.pop(name, None)


def _report(error: Exception, job: Path) -> None:
    """The script's own mistake gets its traceback, without the frames that lead to the script."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename != str(job):
        frames = frames.tb_next
    traceback.print_exception(type(error), error, frames)
    name = getattr(error, "name", None) or ""
    if advice := python_2.advice(error, job):
        print(f"gamutmap: {advice}", file=sys.stderr)
    elif (isinstance(error, ImportError) and name in _ONLY_IN_GIMP) or (
        isinstance(error, NameError) and name.isupper()
    ):
        print(f"gamutmap: if it is GIMP's, {UnsupportedError(name)}", file=sys.stderr)
