"""Reads GIMP's XCF through GIMP itself, as nothing else renders all its layer modes, masks and filters."""

import bz2
import gzip
import lzma
import os
import re
import struct
import threading
import time
from collections.abc import Hashable
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...editor.headless_gimp import HeadlessGimp, NoGimp, installed_gimp
from ...editor.protocol import Failure, decode
from ...editor.protocol.images import Hold
from ...editor.wire import receive
from ...options.record import Record
from ...picture.picture import MappedLayer, Picture
from ...runtime.identity import identity
from ..editor_pixels import pictures_of
from ..picture_file import PictureFile, version_of
from ..refusals import DAMAGED, Refusal, check_size

_HEAD = struct.Struct(">14xII")
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
_LARGEST_UNPACKED = 2**28, 4000
"""So many bytes, and so many more for each pixel of the canvas: 250 full layers of floats."""
_MOST_KEPT = 2**30
"""Bytes of GIMP's answers. A book opens each picture to measure it, and again to map it."""
_RETRY_SECONDS = 60
_INCOMPLETE = re.compile("is corrupt|incomplete")


def read(file: PictureFile) -> Picture:
    """What GIMP shows, or the original under a mapped layer, exactly as the plug-in's export takes them."""
    try:
        hold, notes = _reader.hold_of(file, _canvas_pixels(file))
    except NoGimp as error:
        raise Refusal(str(error)) from error
    except lzma.LZMAError as error:
        raise Refusal(DAMAGED) from error
    original, finished = pictures_of(hold)
    picture = original or finished
    assert picture
    if hold.record:
        layer = MappedLayer(Record.parse(hold.record) or Record(""), finished, has_original=original is not None)
        picture = replace(picture, mapped_layer=layer)
    return picture.noted(*notes)


def _canvas_pixels(file: PictureFile) -> int:
    with _unpacked(file) as stream:
        head = stream.read(_HEAD.size)
    if not head.startswith(b"gimp xcf "):
        raise Refusal("is a compressed archive, and not a GIMP document. Unpack it, and name its pictures.")
    width, height = _HEAD.unpack(head)
    check_size(width, height)
    return width * height


class _Reader:
    """One GIMP for all threads, with its latest answers."""

    def __init__(self) -> None:
        self._lock, self._started = threading.Lock(), 0.0
        self._gimp: HeadlessGimp | None = None
        self._answers: dict[Hashable, tuple[Path, list[str]]] = {}

    def hold_of(self, file: PictureFile, pixels: int) -> tuple[Hold, list[str]]:
        key = identity(Path(file.name)), version_of(file)
        with self._lock:
            gimp = self._running()
            kept = self._answers.pop(key) if key in self._answers else _ask(gimp, file, pixels)
            answer, warnings = self._answers[key] = kept  # The latest goes last.
            while (
                len(self._answers) > 1 and sum(each.stat().st_size for each, _ in self._answers.values()) > _MOST_KEPT
            ):
                self._answers.pop(next(iter(self._answers)))[0].unlink()
            with answer.open("rb") as stream:
                if (first := receive(stream)).kind == Failure.kind:
                    raise _refusal(decode(Failure, first).message, gimp)
                if any(map(_INCOMPLETE.search, warnings)):  # GIMP loads what it can of a damaged file, and only warns.
                    raise Refusal(DAMAGED)
                return decode(Hold, first), [
                    *receive(stream).fields["notes"],
                    *(f"GIMP says: {each}" for each in warnings),
                ]

    def _running(self) -> HeadlessGimp:
        """One that cannot start is not tried again for each file of a batch."""
        gimp, program = self._gimp, installed_gimp()
        if gimp and gimp.is_ours and gimp.program == program:
            has_just_failed = not gimp.has_started and time.monotonic() - self._started < _RETRY_SECONDS
            if gimp.is_running or has_just_failed:
                return gimp
        if gimp:
            gimp.close()
        self._answers, self._gimp = {}, None
        self._gimp, self._started = HeadlessGimp(program), time.monotonic()
        return self._gimp


_reader = _Reader()


def _ask(gimp: HeadlessGimp, file: PictureFile, pixels: int) -> tuple[Path, list[str]]:
    """A plain file is read where it lies, as its link layers may name their files from there."""
    path, copy = Path(os.fsdecode(file.name)).absolute(), gimp.folder / "copy.xcf"
    file.seek(0)
    if file.read(2) not in _OPENERS and gimp.program.can_see(path):
        answer = gimp.read(path)
        file.check_unchanged()
        return answer
    try:
        with _unpacked(file) as stream, copy.open("wb") as target:
            while block := stream.read(2**20):
                if target.write(block) and target.tell() > _LARGEST_UNPACKED[0] + _LARGEST_UNPACKED[1] * pixels:
                    raise Refusal("unpacks to far more than its picture can need. Save it again from GIMP.")
        return gimp.read(copy)
    finally:
        copy.unlink(missing_ok=True)


def _unpacked(file: PictureFile) -> Any:
    """From its start. Closing this leaves the file open."""
    file.seek(0)
    opener = _OPENERS.get(file.read(2))
    file.seek(0)
    return opener(file) if opener else nullcontext(file)


def _refusal(message: str, gimp: HeadlessGimp) -> Refusal:
    if "unsupported XCF file version" in message:
        return Refusal(f"was saved by a later GIMP than {gimp.program.path}. Upgrade that, or export a TIFF or a PNG.")
    return Refusal(DAMAGED if _INCOMPLETE.search(message) else f"cannot be read by GIMP: {message.rstrip('.')}.")
