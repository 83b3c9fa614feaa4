"""Separates a grey picture into black ink alone, in place of any mapper."""

from collections.abc import Iterator

import numpy as np

from ..colour import lcms
from ..colour.decoding import to_uint16
from ..colour.spaces import Floats
from ..picture.notes import Routine
from ..picture.windows import Pixels, Window, strip
from .grey_from_inks import NOT_GREY
from .rule import InkJob, Separation, Values
from .tone_scale import black_tints, relative_luminance

_BILEVEL = Routine("It is only black and white, so it prints in black ink alone.")
_NO_PINS = "Pinned colours have no effect on a picture that prints in black ink alone."
_MOST_CAST = 6 * 257
"""A grey picture that was saved as a colour JPEG, or scanned in colour, has a little."""
_ROWS = 32


def separation(job: InkJob, picture: Pixels) -> tuple[Separation | None, tuple[str, ...]]:
    """The separation, or None if the picture needs the mapper, and notes.

    `picture` is the one from which the page was laid out, before any resampling gave it greys.
    """
    if not job.has_black_ink or job.source.model == "cmyk":
        return None, ()
    notes: tuple[str, ...] = ()
    is_bilevel = _is_bilevel(picture)
    if job.options.grey == "black":
        if not _is_grey(picture):
            return None, (NOT_GREY,)
    elif job.options.black_text != "off" and is_bilevel:
        notes += (_BILEVEL,)
    else:
        return None, ()
    if job.options.pin:
        notes += (_NO_PINS,)
    black: Floats
    if is_bilevel:
        black = np.linspace(1, 0, 65536)  # A grey that resampling made is the share of its pixel that is inked.
    else:  # Relative colorimetric, with the picture's black on solid black ink.
        levels = np.linspace(0, 1, 1025) ** 2
        wanted = relative_luminance(lcms.to_lab(levels[:, None].repeat(job.source.channels, 1), job.source))
        black = black_tints(job.device, np.interp(np.linspace(0, 1, 65536), levels, wanted))
    curve = np.rint(job.full * black).astype(np.uint16)

    def black_alone(window: Window) -> Values:
        pixels = job.original[window]
        values = np.zeros((*pixels.shape[:2], 4), np.uint16)
        values[..., 3] = curve[to_uint16(pixels[..., pixels.shape[2] // 2])]
        return values

    return black_alone, notes


def _strips(pixels: Pixels) -> Iterator[Values]:
    """One at a time, so that the first that is not as hoped ends the reading."""
    for top in range(0, pixels.shape[0], _ROWS):
        yield to_uint16(strip(pixels, slice(top, min(top + _ROWS, pixels.shape[0]))))


def _is_grey(pixels: Pixels) -> bool:
    return pixels.shape[2] == 1 or all(
        np.abs(part[..., ::2].astype(np.int32) - part[..., 1:2]).max() <= _MOST_CAST for part in _strips(pixels)
    )


def _is_bilevel(pixels: Pixels) -> bool:
    """As a 1-bit scan or a bar code is. A blank page is not."""
    if pixels.shape[2] > 1:
        return False
    has_black = has_white = False
    for part in _strips(pixels):
        black, white = part == 0, part == 65535
        if not (black | white).all():
            return False
        has_black, has_white = has_black or bool(black.any()), has_white or bool(white.any())
    return has_black and has_white
