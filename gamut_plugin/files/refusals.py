"""The reasons for turning a picture down, and the notes, that several formats share."""

import errno
import logging
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..errors import PictureError
from ..runtime.app_control import cure_if_blocked
from ..runtime.memory import shortages_as_such

MOST_PIXELS = 500_000_000

DAMAGED = "is cut off or damaged. Copy, download or export it again."
CAMERA_RAW = "is a camera RAW file. Develop it in a program such as darktable or Lightroom, and export a 16-bit TIFF."
ANIMATION = "It is an animation, and only its first picture was used."

_DAMAGE = ArithmeticError, EOFError, LookupError, OSError, RuntimeError, ValueError, struct.error, zlib.error
"""What the codecs, and our own unpacking, raise for bytes that make no sense."""

# The codecs log what they work round, even in sound files. Our readers say what matters in their own words.
_is_reading = ContextVar("is_reading", default=False)
for _library in ("tifffile", "imagecodecs", "pyvips"):
    logging.getLogger(_library).addFilter(lambda _: not _is_reading.get())


class Refusal(Exception):
    """Its text is the rest of a sentence that starts with the picture's name, which `naming` supplies."""


def unsupported(what: str) -> Refusal:
    return Refusal(f"{what}, which gamutmap cannot read. Save it from an editor as an RGB TIFF, PNG or JPEG.")


@contextmanager
def naming(subject: object) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise PictureError(f"{subject} {refusal}") from refusal.__cause__


@contextmanager
def explaining() -> Iterator[None]:
    """Turns whatever goes wrong in decoding into a refusal."""
    token = _is_reading.set(True)
    try:
        with shortages_as_such():
            yield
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
        cure = cure_if_blocked(error) or "Run 'gamutmap doctor'."
        return f"needs a library that cannot be loaded: {error}. {cure}"
    if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):  # That is a seek to a wild offset.
        return f"cannot be read: {error.strerror}."
    if isinstance(error, _DAMAGE):
        return DAMAGED
    return f"could not be read ({error!r}). If other programs open it, the fault is gamutmap's: save it again from one."


def check_size(width: int, height: int) -> None:
    if width < 1 or height < 1:
        raise Refusal(f"has no pixels: its size is {width} x {height}.")
    if width * height > MOST_PIXELS:
        raise Refusal(
            f"is {width} x {height} pixels, and the limit is {MOST_PIXELS // 10**6} megapixels. "
            "Scale it down or cut it into parts."
        )
