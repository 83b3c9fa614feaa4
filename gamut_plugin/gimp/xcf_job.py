"""Runs inside a GIMP with no window, and reads XCF files for `editor/headless_gimp.py` as the export reads an image."""

import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from gi.repository import Gio

from ..editor.headless_gimp import ANSWER, HEARTBEAT, POLL_SECONDS, READY, REQUEST
from ..editor.protocol import Failure, encode
from ..editor.wire import Message, send
from ..errors import GamutmapError, PictureError
from .libgimp import Gegl, Gimp
from .procedures import image_reading

_PATIENCE = round(30 / POLL_SECONDS)
"""Polls without a heartbeat. Counting them, and not the clock, lets a computer sleep in the middle of a batch."""


def serve(folder: Path) -> None:
    """Until the program that started GIMP ends, or is killed."""
    Gegl.init(None)
    (folder / READY).touch()
    last_beat, silence = 0, 0
    with suppress(FileNotFoundError):
        while silence < _PATIENCE:
            for request in folder.glob(f"*{REQUEST}"):
                _answer(request)
            beat = (folder / HEARTBEAT).stat().st_mtime_ns
            last_beat, silence = beat, (silence + 1) * (beat == last_beat)
            time.sleep(POLL_SECONDS)
        shutil.rmtree(folder, ignore_errors=True)


def _answer(request: Path) -> None:
    try:
        image = _loaded(request.read_text(encoding="ascii"))
        try:
            if image.get_base_type() == Gimp.ImageBaseType.INDEXED:
                image.convert_rgb()
            seen = image_reading.for_export(image)
            messages = [encode(seen.hold), Message("notes", {"notes": seen.notes})]
        finally:
            image.delete()
    except Exception as error:  # One bad file must not end GIMP for the others.
        messages = [encode(Failure(message=str(error) if isinstance(error, GamutmapError) else repr(error)))]
    with (partial := request.with_suffix(".partial")).open("wb") as file:
        for message in messages:
            send(file, message)
    request.unlink()
    partial.replace(request.with_suffix(ANSWER))


def _loaded(uri: str) -> Any:
    procedure = Gimp.get_pdb().lookup_procedure("gimp-xcf-load")
    config = procedure.create_config()
    config.set_property("file", Gio.File.new_for_uri(uri))
    values = procedure.run(config)
    if values.index(0) != Gimp.PDBStatusType.SUCCESS:
        raise PictureError(Gimp.get_pdb().get_last_error())
    values.index(1).undo_disable()
    return values.index(1)
