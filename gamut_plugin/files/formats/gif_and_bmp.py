"""Reads GIF and BMP, through Pillow."""

import struct
from typing import TYPE_CHECKING

import numpy as np

from ...colour.icc import LARGEST_PROFILE, Model
from ...picture.picture import Picture
from ..header import PLACEHOLDER_DPIS, Header, plausible_dpi
from ..picture_file import PictureFile
from ..refusals import ANIMATION, DAMAGED, Refusal, check_size, unsupported

if TYPE_CHECKING:
    from PIL.Image import Image

_BMP_FILE_HEADER, _BMP_V5_HEADER = 14, 124


def read_gif(file: PictureFile) -> Picture:
    from PIL.GifImagePlugin import GifImageFile

    width, height, aspect = struct.unpack_from("<6xHH2xB", file.peek(13))
    check_size(width, height)
    try:
        image = GifImageFile(file)
    except SyntaxError as error:  # Pillow's word for a header that makes no sense.
        raise Refusal(DAMAGED) from error
    # GIF89a, section 18: a pixel's width is (aspect + 15) / 64 of its height.
    header = Header(density=(64, aspect + 15) if aspect else None, notes=(ANIMATION,) * image.is_animated)
    return _picture(image, header)


def read_bmp(file: PictureFile) -> Picture:
    from PIL.BmpImagePlugin import BmpImageFile

    profile = _embedded_profile(file)
    try:
        image = BmpImageFile(file)
    except SyntaxError as error:
        raise Refusal(DAMAGED) from error
    except OSError as error:
        raise unsupported("is an unusual kind of BMP") if "Unsupported" in str(error) else Refusal(DAMAGED) from error
    check_size(*image.size)
    # Some programs declare an alpha channel and leave it empty.
    is_unused = image.mode == "RGBA" and image.getchannel("A").getbbox() is None
    # A BMP must state a resolution, so programs that know none write the screen's.
    dpi = plausible_dpi(*image.info.get("dpi", (0, 0)))
    header = Header(profile=profile, dpi=None if dpi in PLACEHOLDER_DPIS else dpi)
    return _picture(image.convert("RGB") if is_unused else image, header)


def _picture(image: "Image", header: Header) -> Picture:
    check_size(*image.size)
    model: Model = "grey" if image.mode in ("1", "L") else "rgb"
    mode = ("L" if model == "grey" else "RGB") + "A" * image.has_transparency_data
    return header.picture(np.asarray(image.convert(mode)), model)


def _embedded_profile(file: PictureFile) -> bytes | None:
    """Of a BITMAPV5HEADER, which Pillow passes over."""
    head = file.read(_BMP_FILE_HEADER + _BMP_V5_HEADER)[_BMP_FILE_HEADER:].ljust(_BMP_V5_HEADER, b"\0")
    size, kind, offset, length = struct.unpack_from("<I52x4s52xII", head)
    file.seek(_BMP_FILE_HEADER + offset)
    profile = file.read(min(length, LARGEST_PROFILE)) if size >= _BMP_V5_HEADER and kind == b"DEBM" else None
    file.seek(0)
    return profile
