"""Serves the pipeline to GIMP, whose own Python has no numpy. Run it as `python -m gamut_plugin.worker`.

Requests come on standard input and are answered in turn, in the messages of `gimp.wire`. Each gets any number of
`progress` messages, and then one `done` or `error`. Pixels go row by row with alpha last, in the machine's byte order.

- `map`: Gives the RGB result of the picture that comes with it.
- `hold`: Keeps the pictures of an editor's image, for the next two.
- `preview`: Gives a frame of the soft proof. A `stop` message with its `ticket` abandons it, and is not answered.
- `export`: Writes the print file.
- `printers`: Lists the installed printer profiles.
"""

import _thread
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from . import files
from .colour.icc import CHANNELS, Profile
from .editor_image import EditorImage
from .errors import GamutmapError, PictureError, SettingError
from .gamut.targets import Box, find_target, installed_profiles
from .gamut_warning import GRADE_COLOURS
from .gimp.wire import Message, receive, send
from .picture import Picture
from .pipeline import map_picture, write_print
from .plan import options_for_format
from .preview import Look, Preview
from .progress import Callback, reporting_to
from .settings import Options

# Conversions inside GIMP leave float values a little outside 0 to 1, which is not worth a note.
_FLOAT_SLACK = 0.01
_CLIPPED = "Some colours are brighter than white or outside the image's colour space. They were clipped before mapping."
_ONLY_MEASUREMENTS = (
    "{} is only measurements. A soft proof or a layer needs the printer's ICC profile, "
    "but File > Export for Print can write the print file."
)


class _StoppedError(GamutmapError):
    """A preview that is no longer wanted."""


class Session:
    """What the requests of one conversation share."""

    def __init__(self) -> None:
        self.stopped_ticket: object = None
        self.writing = threading.Lock()
        self._preview: Preview | None = None

    def answer(self, request: Message, progress: Callback) -> Message:
        """Never raises, so that one bad request does not cost the dialog its worker."""
        handlers = HANDLERS | {"hold": self._hold, "preview": self._frame, "export": self._export}

        def report(stage: str, done: float) -> None:
            # The compiler reports with nothing done, and must not be thrown out of.
            if done and request.fields.get("ticket", False) == self.stopped_ticket:
                raise _StoppedError("stopped")
            progress(stage, done)

        try:
            if request.kind not in handlers:
                raise GamutmapError(f"the engine has no '{request.kind}' request. Run 'gamutmap gimp install' again.")
            with reporting_to(report):
                return handlers[request.kind](request, report)
        except GamutmapError as error:
            failure = error
        except MemoryError:
            failure = GamutmapError(
                "there is not enough memory for this picture. Close other images, or scale it down."
            )
        except Exception as error:
            traceback.print_exc()
            failure = GamutmapError(f"gamutmap's engine failed: {error!r}")
        return Message("error", {"class": type(failure).__name__, "message": str(failure)})

    def _hold(self, request: Message, progress: Callback) -> Message:
        fields, blocks = request.fields, request.blocks

        def picture(name: str) -> Picture | None:
            if name not in blocks:
                return None
            found = _unpack(fields, blocks[name], blocks.get("profile"))[0]
            dpi = fields.get("dpi")
            return replace(
                found, dpi=dpi and tuple(dpi), author=fields.get("author"), copyright=fields.get("copyright")
            )

        selection = None
        if "selection" in blocks:
            selection = np.frombuffer(blocks["selection"], np.uint8).reshape(fields["height"], fields["width"])
        self._preview = Preview(EditorImage(picture("original"), picture("finished"), fields.get("record"), selection))
        return Message("done")

    def _frame(self, request: Message, progress: Callback) -> Message:
        assert self._preview
        target = find_target(request.fields["target"])
        plan = self._preview.image.plan(target, Options.checked(**request.fields["options"]))
        fields = {"notes": list(plan.notes), "only_converts": bool(plan.options.custom)}
        if plan.output is None:
            return Message("done", fields | {"no_proof": _ONLY_MEASUREMENTS.format(target.name)})
        screen = Profile(data, "The monitor's profile") if (data := request.blocks.get("screen")) else None
        frame = self._preview.frame(plan, Look(**request.fields["look"], screen=screen))
        (rows, columns), shares = frame.window, self._preview.shares(plan)
        fields |= {
            "size": frame.after.shape[1::-1],
            "window": [columns.start, rows.start, columns.stop - columns.start, rows.stop - rows.start],
            "is_draft": frame.is_draft,
            "grades": shares and list(zip(shares, GRADE_COLOURS.tolist(), shares.values(), strict=True)),
        }
        sides = {"after": frame.after, "before": frame.before}
        return Message("done", fields, {name: side.tobytes() for name, side in sides.items() if side is not None})

    def _export(self, request: Message, progress: Callback) -> Message:
        """With no `options`, an image that is mapped for the target keeps the ones that it was mapped with."""
        assert self._preview
        image, path = self._preview.image, Path(request.fields["path"])
        target, format_ = find_target(request.fields["target"]), files.format_to_write(path)
        chosen = request.fields["options"] or image.recorded_options(target)
        options = Options.checked(**chosen, **request.fields["output"])
        plan = image.plan(target, options_for_format(format_, target, options))
        files.check_writable(path, format_, plan.model, replace=True)
        if path.exists() and not (request.fields.get("force") or _is_print_file(path)):
            raise PictureError(
                f"{path} exists and is not a print file. Give another name, or set 'force' to replace it."
            )
        with self.writing:
            notes = write_print(plan, path, format_, force=True, progress=progress)
        return Message("done", {"notes": [*plan.notes, *notes], "advice": plan.recipe.advice})


def map_to_layer(request: Message, progress: Callback) -> Message:
    """Gives the RGB result as 16-bit RGBA, with what GIMP needs to proof and mark it.

    With the field `solid`, whatever can be seen at all comes back opaque.
    """
    options = Options.checked(**{**request.fields["options"], "result": "rgb", "depth": 16})
    target = find_target(request.fields["target"])
    if target.profile is None and not isinstance(target.origin, Box):
        raise SettingError(_ONLY_MEASUREMENTS.format(target.name))
    picture, alpha = _unpack(request.fields, request.blocks["pixels"], request.blocks.get("profile"))
    mapped = map_picture(picture, target, options, progress)
    fields = {
        "target": target.name,
        "notes": list(dict.fromkeys((*picture.notes, *mapped.notes))),
        "advice": mapped.advice,
        "record": mapped.record,
        "translucent": bool(((alpha > 0) & (alpha < 65535)).any()),
    }
    if request.fields.get("solid"):
        alpha[alpha > 0] = 65535
    pixels = np.dstack((mapped.pixels, alpha)).tobytes()
    return Message("done", fields, {"pixels": pixels, "target_profile": target.profile.data if target.profile else b""})


def _is_print_file(path: Path) -> bool:
    try:
        with files.open_picture(path) as picture:
            return picture.record is not None
    except GamutmapError:
        return False


def _list_printers(request: Message, progress: Callback) -> Message:
    found = {
        profile.digest: (str(path), profile.description)
        for path, profile in installed_profiles()
        if profile.is_printer and profile.is_invertible
    }
    return Message("done", {"printers": sorted(found.values(), key=lambda printer: printer[1].casefold())})


HANDLERS: dict[str, Callable[[Message, Callback], Message]] = {"map": map_to_layer, "printers": _list_printers}
"""For the requests that need no session."""


def _unpack(fields: Mapping[str, Any], pixels: bytes, profile: bytes | None) -> tuple[Picture, NDArray[np.uint16]]:
    """A picture from the wire, and its alpha in 16 bits."""
    notes = []
    shape = fields["height"], fields["width"], CHANNELS[fields["model"]] + 1
    samples = np.frombuffer(pixels, fields["type"]).reshape(shape)
    if samples.dtype == np.float32:
        if ((samples < -_FLOAT_SLACK) | (samples > 1 + _FLOAT_SLACK)).any():
            notes.append(_CLIPPED)
        samples = np.nan_to_num(samples.clip(0, 1), copy=False)
        deep_alpha = np.rint(samples[..., -1] * 65535).astype(np.uint16)
    else:
        deep_alpha = samples[..., -1] * np.uint16(257 if samples.dtype == np.uint8 else 1)
    alpha = None if deep_alpha.min() == 65535 else samples[..., -1].copy()
    return Picture(samples[..., :-1].copy(), fields["model"], profile, alpha, notes=tuple(notes)), deep_alpha


def _take_standard_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Moves the conversation to private descriptors, so that a library that prints cannot garble it."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, replies


def _listen(stream: IO[bytes], requests: SimpleQueue[Message], session: Session) -> None:
    """Ends the process when the input closes, in mid-job too. That is the only sign that the user has cancelled."""
    try:
        while True:
            if (message := receive(stream)).kind == "stop":
                session.stopped_ticket = message.fields["ticket"]
            else:
                requests.put(message)
            del message  # It can hold a whole picture.
    except EOFError:
        if not session.writing.acquire(blocking=False):
            # The writer then takes its unfinished file away.
            _thread.interrupt_main()
            session.writing.acquire(timeout=10)
        os._exit(0)
    except Exception as error:
        print(f"the request could not be read: {error!r}", file=sys.stderr, flush=True)
        os._exit(1)


def main() -> None:
    stream, replies = _take_standard_streams()
    requests: SimpleQueue[Message] = SimpleQueue()
    session = Session()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A program in the background inherits none.
    threading.Thread(target=_listen, args=(stream, requests, session), daemon=True).start()

    def progress(stage: str, done: float) -> None:
        send(replies, Message("progress", {"stage": stage, "done": float(done)}))

    while True:
        send(replies, session.answer(requests.get(), progress))


if __name__ == "__main__":
    main()
