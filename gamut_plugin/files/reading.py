"""Opening a picture file: its first bytes choose the reader."""

import logging
import re
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO

from ..errors import PictureError
from ..picture import Picture
from . import heif, jpeg, png, tiff, webp
from .hdr import printable
from .refusals import CAMERA_RAW, DAMAGED, Refusal, naming, unsupported

_Reader = Callable[[BinaryIO], Picture]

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
# The first match counts. A format has a reader, or only a name for the message.
_SIGNATURES: dict[bytes, _Reader | str] = {
    rb"II[*+]\0|MM\0[*+]": tiff.read,
    re.escape(png.SIGNATURE): png.read,
    rb"\xff\xd8\xff": jpeg.read,
    rb"RIFF....WEBP": webp.read,
    rb"....ftyp(....)*avi[fs]": heif.read_avif,
    rb"....ftyp(....)*(hei[cxms]|hev[cx]|mif1|msf1)": heif.read_heic,
    rb"\xff\x0a|....JXL ": "a JPEG XL picture",
    rb"GIF8[79]a": "a GIF picture",
    rb"BM....\0\0\0\0": "a BMP picture",
    rb"v/1\x01": "an OpenEXR picture",
    rb"8BPS": "a Photoshop document",
    rb"gimp xcf": "a GIMP document",
    rb"%PDF": "a PDF document",
}

# The codecs log what they work round, even in sound files. Our readers say what matters in their own words.
_is_reading = ContextVar("is_reading", default=False)
for _library in ("tifffile", "imagecodecs"):
    logging.getLogger(_library).addFilter(lambda _: not _is_reading.get())


def read_picture(path: Path) -> Picture:
    """Reads a picture at its full depth, upright, and with HDR fitted to paper. The profile is passed on unchecked."""
    with naming(path), _open(path) as file:
        return _read(file, on_demand=False)


@contextmanager
def open_picture(path: Path) -> Iterator[Picture]:
    """As `read_picture`, for use within the block. A plain TIFF's arrays are then `StoredChannels`."""
    with naming(path):
        file = _open(path)
    with file:
        with naming(path):
            picture = _read(file, on_demand=True)
        yield picture


def _read(file: BinaryIO, *, on_demand: bool) -> Picture:
    token = _is_reading.set(True)
    try:
        reader = _reader_for(file.read(_HEAD_BYTES))
        file.seek(0)
        return printable(tiff.read(file, on_demand=on_demand) if reader is tiff.read else reader(file))
    except (Refusal, PictureError):
        raise
    except MemoryError as error:
        raise Refusal("does not fit in the free memory. Close other programs, or scale it down.") from error
    except Exception as error:  # On a damaged file, the codecs raise errors of nearly every class.
        raise Refusal(DAMAGED) from error
    finally:
        _is_reading.reset(token)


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


def _reader_for(head: bytes) -> _Reader:
    if not head:
        raise Refusal("is empty. Copy, download or export it again.")
    if any(re.match(signature, head, re.DOTALL) for signature in _RAW_SIGNATURES):
        raise Refusal(CAMERA_RAW)
    for signature, reader in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            if isinstance(reader, str):
                raise unsupported(f"is {reader}")
            return reader
    raise Refusal("is not a JPEG, PNG, TIFF, WebP, AVIF or HEIC. If it is a picture, save it from an editor as one.")
