"""Opening a picture file: its first bytes choose the reader."""

import io
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType

from ..picture.picture import Picture
from .hdr import printable
from .picture_file import PictureFile
from .refusals import CAMERA_RAW, Refusal, explaining, naming, unsupported
from .registry import READABLE, Format, format_in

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


def read_picture(path: Path) -> Picture:
    """As `open_picture`, with all the pixels in memory."""
    with open_picture(path) as picture:
        return picture.loaded()


@contextmanager
def open_picture(path: Path, page: int | None = None) -> Iterator[Picture]:
    """A picture at its full depth, upright, and with HDR fitted to paper. The profile is passed on unchecked.

    Its pixels may stay in the file, so they serve only within the block. `page` is one of `pages_in(path)`.
    """
    with naming(path):
        file = _open(path)
    with file:
        with naming(path), explaining():
            read = _format_of(file).read
            assert read
            picture = printable(read(file) if page is None else _tiff().read_page(file, page))
        yield picture


def pages_in(path: Path) -> list[int | None]:
    """What to give `open_picture` for each page. Only a TIFF has more than one."""
    with naming(path), _open(path) as file, explaining():
        pages = _tiff().pages_in(file) if _format_of(file).name == "tiff" else []
    return [*pages] if len(pages) > 1 else [None]


def _tiff() -> ModuleType:
    return import_module(".formats.tiff", __package__)


def _open(path: Path) -> PictureFile:
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            raise Refusal("is a folder. Name a picture in it.")
        if not stat.S_ISREG(mode):
            raise Refusal("is not an ordinary file. Save the picture to a file first.")
        return PictureFile(io.FileIO(path))
    except FileNotFoundError as error:
        raise Refusal("does not exist. Check the name and the folder.") from error
    except OSError as error:
        raise Refusal(f"cannot be read: {error.strerror}.") from error


def _format_of(file: PictureFile) -> Format:
    """One that can be read."""
    head = file.read(_HEAD_BYTES)
    file.seek(0)
    if not head:
        raise Refusal("is empty. Copy, download or export it again.")
    if any(re.match(signature, head, re.DOTALL) for signature in _RAW_SIGNATURES):
        raise Refusal(CAMERA_RAW)
    if (format_ := format_in(head)) is None:
        raise Refusal(f"is not in a format that gamutmap reads: {READABLE}. If it is a picture, save it as one.")
    if format_.read is None:
        raise unsupported(f"is {format_.title}")
    return format_
