"""The one adapter to libcups, which Linux and macOS have.

The library is called directly because `lp` and `lpstat` answer in the user's language, do not give the sizes of
papers, and would split an option's value at its spaces.
"""

import ctypes
import os
import sys
from collections.abc import Mapping
from ctypes import POINTER, byref, c_char_p, c_int, c_void_p
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ..errors import PrinterError

_LIBRARY = "/usr/lib/libcups.2.dylib" if sys.platform == "darwin" else "libcups.so.2"
_INSTEAD = "Make a print file with `gamutmap map`, or print from GIMP."
_FIRST_ERROR, _NOT_FOUND = 0x400, 0x406
"""IPP status codes (RFC 8011, appendix B)."""
_STOPPED = "5"
_LONGEST_TITLE = 60
"""In characters, so that its UTF-8 stays within the 255 bytes of an IPP name."""


class _Option(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("value", c_char_p))


class _Destination(ctypes.Structure):
    _fields_ = (
        ("name", c_char_p),
        ("instance", c_char_p),
        ("is_default", c_int),
        ("count", c_int),
        ("options", POINTER(_Option)),
    )


_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "cupsSetServer": (None, c_char_p),
    "cupsServer": (c_char_p,),
    "cupsLastError": (c_int,),
    "cupsLastErrorString": (c_char_p,),
    "cupsGetDests2": (c_int, c_void_p, POINTER(POINTER(_Destination))),
    "cupsFreeDests": (None, c_int, POINTER(_Destination)),
    "cupsGetNamedDest": (POINTER(_Destination), c_void_p, c_char_p, c_char_p),
    "cupsCopyDestInfo": (c_void_p, c_void_p, POINTER(_Destination)),
    "cupsFreeDestInfo": (None, c_void_p),
    "cupsGetPPD2": (c_char_p, c_void_p, c_char_p),
    "cupsAddOption": (c_int, c_char_p, c_char_p, c_int, POINTER(POINTER(_Option))),
    "cupsFreeOptions": (None, c_int, POINTER(_Option)),
    "cupsPrintFile2": (c_int, c_void_p, c_char_p, c_char_p, c_char_p, c_int, POINTER(_Option)),
}
"""Each function's result, and then its arguments."""


@dataclass(frozen=True)
class Queue:
    name: str
    """With its instance, if it has one, as in `P900/matte`. An instance is a set of options saved by `lpoptions`."""
    is_default: bool
    options: Mapping[str, str]
    """Those that are saved for it, and the printer's attributes."""

    @property
    def description(self) -> str:
        """The name that the system's settings show."""
        return self.name if "/" in self.name else self.options.get("printer-info") or self.name

    @property
    def is_accepting(self) -> bool:
        return self.options.get("printer-is-accepting-jobs") != "false"

    @property
    def is_paused(self) -> bool:
        return self.options.get("printer-state") == _STOPPED


def queues() -> list[Queue]:
    """At least one."""
    cups, found = _library(), POINTER(_Destination)()
    cups.cupsSetServer(None)  # Drops any old connection, and reads CUPS_SERVER again.
    count = cups.cupsGetDests2(None, byref(found))
    listed = [_queue(each) for each in found[:count]] if count else []
    cups.cupsFreeDests(count, found)
    if listed:
        return listed
    if cups.cupsLastError() >= _FIRST_ERROR and cups.cupsLastError() != _NOT_FOUND:
        server = _text(cups.cupsServer())
        raise PrinterError(f"the print service, CUPS, does not answer at {server}. Start it, or install it.")
    raise PrinterError("no printer is set up. Add yours in the system's settings.")


def find_queue(name: str | None) -> Queue:
    """By its name or its description, in any letter case. Without a name, the default one or the only one."""
    listed = queues()
    if name is None:
        found = [each for each in listed if each.is_default] or listed
    else:
        found = [each for each in listed if each.name.casefold() == name.strip().casefold()]
        found = found or [each for each in listed if each.description.casefold() == name.strip().casefold()]
    if len(found) == 1:
        return found[0]
    fault = "no printer is the default" if name is None else f"there is no printer '{name}'"
    names = ", ".join(each.name for each in listed)
    raise PrinterError(f"{fault}. Name one with --printer (printer= in Python): {names}.")


def ppd_of(queue: Queue) -> bytes | None:
    """The file that describes its driver. A raw queue has none."""
    cups, name = _library(), _printer_of(queue)
    if "printer-uri-supported" not in queue.options and (found := cups.cupsGetNamedDest(None, name, None)):
        # A printer that was only discovered on the network gets its queue when it is first asked about.
        cups.cupsFreeDestInfo(cups.cupsCopyDestInfo(None, found))
        cups.cupsFreeDests(1, found)
    if not (copy := cups.cupsGetPPD2(None, name)):
        return None
    path = Path(os.fsdecode(copy))
    try:
        return path.read_bytes()
    finally:
        path.unlink()


def submit(queue: Queue, pdf: Path, title: str, options: Mapping[str, str]) -> str:
    """Gives the job's ID, once the server has the whole file."""
    cups, count, encoded = _library(), 0, POINTER(_Option)()
    for name, value in options.items():
        count = cups.cupsAddOption(_bytes(name), _bytes(value), count, byref(encoded))
    plain = "".join(each if each.isprintable() else "?" for each in title[:_LONGEST_TITLE])
    job = cups.cupsPrintFile2(None, _printer_of(queue), os.fsencode(pdf), plain.encode(), count, encoded)
    cups.cupsFreeOptions(count, encoded)
    if not job:
        raise PrinterError(f"{queue.name} did not take the job: {_text(cups.cupsLastErrorString()).rstrip('.')}.")
    return f"{_text(_printer_of(queue))}-{job}"


@cache
def _library() -> ctypes.CDLL:
    if sys.platform == "win32":
        raise PrinterError(f"printing from here needs CUPS, which Windows does not have. {_INSTEAD}")
    try:
        cups = ctypes.CDLL(_LIBRARY)
    except OSError as error:
        raise PrinterError("printing needs CUPS, which is not installed. Install the package cups.") from error
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(cups, name)
        function.restype, function.argtypes = result, arguments
    return cups


def _queue(found: Any) -> Queue:
    name = "/".join(_text(part) for part in (found.name, found.instance) if part)
    options = found.options[: found.count] if found.count else []
    return Queue(name, bool(found.is_default), {_text(each.name): _text(each.value) for each in options})


def _printer_of(queue: Queue) -> bytes:
    return _bytes(queue.name.partition("/")[0])


def _text(data: bytes | None) -> str:
    return (data or b"").decode(errors="replace")


def _bytes(text: str) -> bytes:
    return text.encode(errors="replace")
