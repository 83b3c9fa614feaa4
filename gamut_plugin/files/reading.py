"""Opening a picture file: its first bytes choose the reader."""

import errno
import logging
import re
import stat
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO

from ..errors import PictureError
from .formats import READABLE, Reader, format_in
from .hdr import printable
from .picture import Picture
from .refusals import CAMERA_RAW, DAMAGED, Refusal, naming, unsupported

_HEAD_BYTES = 64
_RAW_SIGNATURES = (
    rb"II\*\0....CR\x02",  # Canon CR2
    rb"....ftypcrx ",  # Canon CR3
    rb"II....HEAPCCDR",  # Canon CRW
    rb"FUJIFILM",
    rb"\0MRM",  # Minolta
    rb"IIRO|IIRS|MMOR",  # Olympus
    rb"IIU\0",  # Panasonic
    rb"(II\*\0|MM\0\*)....(IIII.waR|MMMMRaw)",  # Phase One
    rb"FOVb",  # Sigma
)
_DAMAGE = ArithmeticError, EOFError, LookupError, OSError, RuntimeError, ValueError, struct.error, zlib.error
"""What the codecs, and our own unpacking, raise for bytes that make no sense."""

# The codecs log what they work round, even in sound files. Our readers say what matters in their own words.
_is_reading = ContextVar("is_reading", default=False)
for _library in ("tifffile", "imagecodecs"):
    logging.getLogger(_library).addFilter(lambda _: not _is_reading.get())


def read_picture(path: Path) -> Picture:
    """As `open_picture`, with all the pixels in memory."""
    with open_picture(path) as picture:
        return picture.loaded()


@contextmanager
def open_picture(path: Path) -> Iterator[Picture]:
    """A picture at its full depth, upright, and with HDR fitted to paper. The profile is passed on unchecked.

    Its pixels may stay in the file, so they serve only within the block.
    """
    with naming(path):
        file = _open(path)
    with file:
        with naming(path):
            picture = _read(file)
        yield picture


def _read(file: BinaryIO) -> Picture:
    token = _is_reading.set(True)
    try:
        reader = _reader_for(file.read(_HEAD_BYTES))
        file.seek(0)
        return printable(reader(file))
    except (Refusal, PictureError):
        raise
    except Exception as error:
        raise Refusal(_cause(error)) from error
    finally:
        _is_reading.reset(token)


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "does not fit in the free memory. Close other programs, or scale it down."
    if isinstance(error, ImportError):
        return f"needs a library that cannot be loaded: {error}. Run 'gamutmap doctor'."
    if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):  # That is a seek to a wild offset.
        return f"cannot be read: {error.strerror}."
    if isinstance(error, _DAMAGE):
        return DAMAGED
    return f"could not be read ({error!r}). If other programs open it, the fault is gamutmap's: save it again from one."


def _open(path: Path) -> BinaryIO:
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            raise Refusal("is a folder. Name a picture in it.")
        if not stat.S_ISREG(mode):
            raise Refusal("is not an ordinary file. Save the picture to a file first.")
        return path.open("rb")
    except FileNotFoundError as error:
        raise Refusal("does not exist. Check the name and the folder.") from error
    except OSError as error:
        raise Refusal(f"cannot be read: {error.strerror}.") from error


def _reader_for(head: bytes) -> Reader:
    if not head:
        raise Refusal("is empty. Copy, download or export it again.")
    if any(re.match(signature, head, re.DOTALL) for signature in _RAW_SIGNATURES):
        raise Refusal(CAMERA_RAW)
    if (format_ := format_in(head)) is None:
        raise Refusal(f"is not in a format that gamutmap reads: {READABLE}. If it is a picture, save it as one.")
    if format_.read is None:
        raise unsupported(f"is {format_.title}")
    return format_.read
