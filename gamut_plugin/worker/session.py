"""Does what each request asks."""

import threading
import traceback
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from .. import files
from ..colour.icc import Profile
from ..editor import protocol
from ..editor.wire import Message
from ..engine.pipeline import Print
from ..engine.plan import Plan, load_preset
from ..errors import GamutmapError, PictureError, SettingError
from ..gamut.targets import installed_profiles
from ..options import Options
from ..runtime.progress import MAPPING, Callback, reporting_to
from ..runtime.windows import whole
from .image import EditorImage
from .preview import Previews
from .rasters import unpack

_NO_MEMORY = "there is not enough memory for this picture. Close other images, or scale it down."
_ONLY_MEASUREMENTS = (
    "{} is only measurements. A soft proof or a layer needs the printer's ICC profile, "
    "but File > Export for Print can write the print file."
)


class Session:
    """What the requests of one conversation share."""

    def __init__(self) -> None:
        self.stopped_ticket: object = None
        self.writing = threading.Lock()
        self._previews: Previews | None = None

    def answer(self, message: Message, progress: Callback) -> protocol.Reply | protocol.Failure:
        """Never raises, so that one bad request does not cost the dialog its worker."""
        handlers: dict[type, Callable[[Any], protocol.Reply]] = {
            protocol.MapLayer: _map_layer,
            protocol.Hold: self._hold,
            protocol.Preview: self._preview,
            protocol.Export: self._export,
            protocol.ListPrinters: _list_printers,
            protocol.LoadPreset: lambda request: protocol.Preset(options=asdict(load_preset(request.name))),
        }

        def report(stage: str, done: float) -> None:
            # The compiler reports with nothing done, and must not be thrown out of.
            if done and isinstance(request, protocol.Preview) and request.ticket == self.stopped_ticket:
                raise GamutmapError("stopped")
            progress(stage, done)

        try:
            request = protocol.decode_request(message)
            with reporting_to(report):
                return handlers[type(request)](request)
        except GamutmapError as error:
            return protocol.Failure(message=str(error), error=type(error).__name__)
        except MemoryError:
            return protocol.Failure(message=_NO_MEMORY)
        except Exception as error:
            traceback.print_exc()
            return protocol.Failure(message=f"gamutmap's engine failed: {error!r}")

    def _hold(self, request: protocol.Hold) -> protocol.Reply:
        self._previews = Previews(EditorImage.of(request))
        return protocol.Reply()

    def _preview(self, request: protocol.Preview) -> protocol.Frame:
        assert self._previews
        print_ = self._previews.image.print_for(Plan.of(Options().changed(**request.options)))
        if print_.output is None:
            why = _ONLY_MEASUREMENTS.format(print_.plan.target.name)
            return protocol.Frame(notes=[*print_.notes, *print_.plan.notes], no_proof=why)
        screen = Profile(request.screen, "The monitor's profile") if request.screen else None
        return self._previews.frame(print_, request.look, screen)

    def _export(self, request: protocol.Export) -> protocol.Exported:
        assert self._previews
        image, path = self._previews.image, Path(request.path)
        format_ = files.format_to_write(path)
        plan = image.plan_for(request.options).for_format(format_)
        print_ = image.print_for(plan)
        files.check_writable(path, format_, plan.model, replace=True)
        if path.exists() and not (request.force or _is_print_file(path)):
            raise PictureError(
                f"{path} exists and is not a print file. Give another name, or set 'force' to replace it."
            )
        with self.writing:
            result = print_.render()
            lost = files.write_picture(result, path, format_, replace=True, stage=MAPPING)
        return protocol.Exported(notes=[*result.notes, *plan.notes, *lost], advice=plan.advice)


def _map_layer(request: protocol.MapLayer) -> protocol.Layer:
    plan = Plan.of(Options().changed(**request.options))
    if plan.output() is None:
        raise SettingError(_ONLY_MEASUREMENTS.format(plan.target.name))
    plan, (picture, alpha) = plan.changed(result="rgb", depth=16), unpack(request, request.pixels)
    print_ = Print(plan, picture)
    result, is_translucent = print_.render(), bool(((alpha > 0) & (alpha < 65535)).any())
    if request.solid:
        alpha[alpha > 0] = 65535
    return protocol.Layer(
        pixels=np.dstack((whole(result.pixels, MAPPING), alpha)).tobytes(),
        target=plan.target.name,
        target_profile=plan.target.profile.data if plan.target.profile else None,
        record=print_.record().text,
        translucent=is_translucent,
        notes=[*result.notes, *plan.notes],
        advice=plan.advice,
    )


def _is_print_file(path: Path) -> bool:
    try:
        with files.open_picture(path) as picture:
            return picture.record is not None
    except GamutmapError:
        return False


def _list_printers(_: protocol.ListPrinters) -> protocol.Printers:
    found = {
        profile.digest: (str(path), profile.description)
        for path, profile in installed_profiles()
        if profile.is_printer and profile.is_invertible
    }
    return protocol.Printers(printers=sorted(found.values(), key=lambda printer: printer[1].casefold()))
