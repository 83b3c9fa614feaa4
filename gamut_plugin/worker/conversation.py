"""Does what each request asks."""

import threading
import traceback
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import files
from ..colour.icc import Profile
from ..editor.protocol import Failure, Reply, Request, decode_request
from ..editor.protocol.images import CheckExport, Export, Exported, Hold, Layer, MapLayer
from ..editor.protocol.installation import ListPrinters, LoadPreset, Preset, Printers, WarmUp
from ..editor.protocol.jobs import CheckPrepare, ListFolder, MakeStrip, Prepare
from ..editor.protocol.printing import MeasureFiles, PlanPrinting, ReadDevicePage, SendToPrinter
from ..editor.protocol.proofs import Frame, Preview
from ..editor.wire import Message
from ..editor.wording import caption_for
from ..engine.document import Document
from ..engine.output import save_pieces
from ..engine.plan import Plan, load_preset
from ..engine.sheets import Pieces
from ..engine.strips import StripPlan, strip_of
from ..errors import GamutmapError, SettingError
from ..files.editor_pixels import unpack
from ..gamut.targets import installed_profiles
from ..options import Options
from ..page import printed_size
from ..picture.notes import Routine
from ..picture.windows import whole
from ..runtime.progress import MAPPING, Callback, reporting_to
from . import preparing
from .image import EditorImage
from .job_previews import JobPreviews
from .preview import ONLY_MEASUREMENTS, Previews, Proofed

_NO_MEMORY = "there is not enough memory for this picture. Close other images, or scale it down."
_PRINTING = MeasureFiles, PlanPrinting, SendToPrinter, ReadDevicePage


class Session:
    """What the requests of one conversation share."""

    def __init__(self, proofed: Proofed = lambda print_, screen: None) -> None:
        self._proofed = proofed
        self.stopped_ticket: object = None
        self._ticket: int | None = None
        """Of the preview that is being made."""
        self.writing = threading.Lock()
        self._previews: Previews | None = None
        self._job_previews = JobPreviews(self._check_wanted, proofed)

    def answer(self, message: Message, progress: Callback) -> Reply | Failure:
        """Never raises, so that one bad request does not cost the dialog its worker."""
        handlers: dict[type[Request[Any]], Callable[[Any], Reply]] = {
            MapLayer: _map_layer,
            Hold: self._hold,
            Preview: self._preview,
            Export: self._export,
            CheckExport: _check_export,
            MakeStrip: self._strip,
            ListFolder: preparing.list_folder,
            CheckPrepare: preparing.check_outputs,
            Prepare: lambda request: preparing.prepare(request, progress, self.writing),
            WarmUp: lambda _: _warm_up(progress),
            ListPrinters: _list_printers,
            LoadPreset: lambda request: Preset(options=asdict(load_preset(request.name))),
            **dict.fromkeys(_PRINTING, _print),
        }

        def report(stage: str, done: float) -> None:
            # The compiler reports with nothing done, and must not be thrown out of.
            if done:
                self._check_wanted()
            progress(stage, done)

        try:
            request = decode_request(message, handlers)
            self._ticket = request.ticket if isinstance(request, Preview) else None
            with reporting_to(report):
                return handlers[type(request)](request)
        except GamutmapError as error:
            return Failure(message=str(error), error=type(error).__name__)
        except MemoryError:
            return Failure(message=_NO_MEMORY)
        except Exception as error:
            traceback.print_exc()
            return Failure(message=f"gamutmap's engine failed: {error!r}")

    def _check_wanted(self) -> None:
        if self._ticket is not None and self._ticket == self.stopped_ticket:
            raise GamutmapError("stopped")

    def _hold(self, request: Hold) -> Reply:
        self._previews = Previews(EditorImage.of(request), check=self._check_wanted, proofed=self._proofed)
        return Reply()

    def _preview(self, request: Preview) -> Frame:
        screen = Profile(request.screen, "The monitor's profile") if request.screen else None
        plan = Plan.of(Options().changed(**request.options))
        if request.job:
            return self._job_previews.frame(request, plan, screen)
        assert self._previews
        return self._previews.frame(plan, request.look, screen)

    def _export(self, request: Export) -> Exported:
        assert self._previews
        image, path = self._previews.image, Path(request.path)
        plan, format_ = _for_file(image.plan_for(request.options), path, force=request.force)
        print_ = image.print_for(plan)
        with self.writing:
            result = print_.render()
            notes = save_pieces(
                Pieces([result], [(image.name or path.stem,)], plan.options), path, format_, replace=True
            )
        return Exported(
            notes=[*notes, *plan.notes],
            advice=plan.advice,
            printed_size=printed_size(result),
            has_doubts=not all(isinstance(note, Routine) for note in notes),
        )

    def _strip(self, request: MakeStrip) -> Exported:
        path = Path(request.path)
        plan, format_ = _for_file(Plan.of(Options().changed(**request.options)), path, force=False)
        if request.job:
            document = self._job_previews.one_page(request.job, request.file, request.page, plan.options)
        else:
            assert self._previews
            document = self._previews.image.document_for(plan)
        # The final print may be larger than the strip's sheet, so the plan must have no sheet of its own.
        strip = StripPlan.of(plan.changed(sheet=None, pages=None), request.sheet, request.vary)
        labels = tuple(tuple(map(caption_for, lines)) for lines in strip.labels)
        strip = replace(strip, labels=labels, sheet=strip.sheet.changed(anchor=request.part))
        with self.writing:
            notes = save_pieces(strip_of(document, strip), path, format_, replace=True)
        return Exported(notes=notes, advice=plan.advice)


def _check_export(request: CheckExport) -> Reply:
    _for_file(Plan.of(Options().changed(**request.options)), Path(request.path), force=False)
    return Reply()


def _for_file(plan: Plan, path: Path, *, force: bool) -> tuple[Plan, files.Format]:
    """Raises if the result cannot be written there."""
    format_ = files.format_to_write(path)
    plan = plan.for_format(format_)
    files.check_writable(path, format_, plan.model, replace=True)
    if path.exists() and not force:
        preparing.refuse_unless_print_file(path)
    return plan, format_


def _map_layer(request: MapLayer) -> Layer:
    plan = Plan.of(Options().changed(**request.options))
    if plan.output() is None:
        raise SettingError(ONLY_MEASUREMENTS.format(plan.target.name))
    plan, (picture, alpha) = plan.changed(result="rgb", depth=16), unpack(request, request.pixels)
    with Document.of_picture(picture).first_page.printed(plan) as print_:
        result = print_.render()
        mapped = whole(result.pixels, MAPPING)
    is_translucent = bool(((alpha > 0) & (alpha < 65535)).any())
    if request.solid:
        alpha[alpha > 0] = 65535
    return Layer(
        pixels=np.dstack((mapped, alpha)).tobytes(),
        target=plan.target.name,
        target_profile=plan.target.profile.data if plan.target.profile else None,
        record=print_.record().text,
        translucent=is_translucent,
        notes=[*result.notes, *plan.notes],
        advice=plan.advice,
    )


def _warm_up(progress: Callback) -> Reply:
    from .warm_up import warm_up  # It imports every command's code, which a preview should not wait for.

    warm_up(progress)
    return Reply()


def _print(request: Any) -> Reply:
    from . import printing  # pikepdf and pdfium are slow to import.

    return printing.answer(request)


def _list_printers(_: ListPrinters) -> Printers:
    found = {
        profile.digest: (str(path), profile.description)
        for path, profile in installed_profiles()
        if profile.is_printer and profile.is_invertible
    }
    uses = Counter(name for _, name in found.values())
    named = [(path, name if uses[name] == 1 else f"{name} ({Path(path).name})") for path, name in found.values()]
    return Printers(printers=sorted(named, key=lambda printer: printer[1].casefold()))
