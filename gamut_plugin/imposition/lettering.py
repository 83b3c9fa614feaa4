"""Draws captions in the computer's own fonts.

libvips's wheels for Linux, macOS and Windows all hold Pango, HarfBuzz and fontconfig, which shape any script and find a
font for it. They hold no font. A character that no installed font has is drawn as a box with its code in it.
"""

import unicodedata
from collections.abc import Sequence
from functools import cache
from html import escape

import numpy as np
from numpy.typing import NDArray

from ..files.formats.vips import imported_pyvips

Coverage = NDArray[np.uint8]
"""(height, width), from 0 for bare paper to 255 for solid ink."""

_FAMILIES = "Segoe UI,Helvetica Neue,Noto Sans,DejaVu Sans,sans-serif"
_LEFT_TO_RIGHT = "\u200e"
"""Keeps the extension of an Arabic or Hebrew name on the right, as file managers show it."""
_EM = 0.7
"""As a share of a line's height."""
_SMALLEST = 0.7
"""A long line shrinks to this share of its size before it is shortened."""


def lettering(lines: Sequence[str], shape: tuple[int, int]) -> Coverage:
    """The lines, centred in a box of so many rows and columns."""
    heights = np.diff(np.linspace(0, shape[0], len(lines) + 1).round().astype(int))
    return np.vstack([_line(line, (height, shape[1])) for line, height in zip(lines, heights, strict=True)])


def _line(text: str, shape: tuple[int, int]) -> Coverage:
    (height, width), text = shape, _printable(text)
    em = _EM * height
    ink, top = _drawn(text, em)
    kept = len(text)
    while ink.shape[1] > width and em > 1:
        share = min(width / ink.shape[1], 0.97)
        if em * share < _SMALLEST * _EM * height and kept > 2:
            # The middle goes, as names in a series differ at their ends.
            smaller = min(em, _SMALLEST * _EM * height)
            kept, em = max(2, min(kept - 1, int(kept * share * em / smaller))), smaller
        else:
            em *= share
        ink, top = _drawn(text if kept == len(text) else f"{text[: kept // 2]}\u2026{text[kept // 2 - kept :]}", em)
    ink, box = ink[:height, :width], np.zeros(shape, np.uint8)
    top, left = min(max(top, 0), height - len(ink)), (width - ink.shape[1]) // 2
    box[top : top + len(ink), left : left + ink.shape[1]] = ink
    return box


def _printable(text: str) -> str:
    """A file's name may hold line breaks, bytes that are not text, and on a Mac accents apart from their letters."""
    instead = {"Cc": " ", "Zl": " ", "Zp": " ", "Cs": "\ufffd"}
    return "".join(instead.get(unicodedata.category(each), each) for each in unicodedata.normalize("NFC", text))


def _drawn(text: str, em: float) -> tuple[Coverage, int]:
    """The ink alone, at `em` pixels to the em, and how far it lies below the top of its line."""
    return _by_pango(text, em) if _has_fonts() else _by_pillow(text, em)


def _by_pango(text: str, em: float) -> tuple[Coverage, int]:
    pyvips = imported_pyvips()
    try:
        # libvips reads the text as Pango's markup.
        image = pyvips.Image.text(_LEFT_TO_RIGHT + escape(text, quote=False), font=f"{_FAMILIES} {em:.2f}", dpi=72)
    except pyvips.Error as error:
        if "no text to render" not in str(error):
            raise
        return np.zeros((0, 0), np.uint8), 0
    return np.atleast_2d(image.numpy()).reshape(image.height, image.width), image.yoffset


@cache
def _has_fonts() -> bool:
    """A bare server has none, and Pango then draws every letter as the same box."""
    narrow, wide = (_by_pango(letter, 40)[0].shape[1] for letter in "iW")
    return wide > 2 * narrow


def _by_pillow(text: str, em: float) -> tuple[Coverage, int]:
    """In the one font that Pillow holds, which has only plain Latin letters."""
    from PIL import Image, ImageDraw, ImageFont

    font = ImageFont.load_default(max(em, 1))
    left, top, right, bottom = map(int, font.getbbox(text))
    image = Image.new("L", (right - left, bottom - top))
    ImageDraw.Draw(image).text((-left, -top), text, 255, font)
    return np.asarray(image).reshape(image.height, image.width), top
