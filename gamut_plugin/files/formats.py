"""The formats that can be written, and their file names."""

from pathlib import Path
from typing import Literal

from ..colour.icc import Model
from ..errors import PictureError

Format = Literal["tiff", "png", "jpeg"]
SUFFIXES: dict[Format, str] = {"tiff": ".tif", "png": ".png", "jpeg": ".jpg"}

_FORMATS: dict[str, Format] = {".tif": "tiff", ".tiff": "tiff", ".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg"}


def format_of(path: Path) -> Format | None:
    """The format that a name asks for. Reading goes by content instead."""
    return _FORMATS.get(path.suffix.lower())


def format_to_write(path: Path) -> Format:
    """As `format_of`, for a name that must have one."""
    if (format_ := format_of(path)) is None:
        raise PictureError(f"{path} does not end in {', '.join(SUFFIXES.values())}, so its format is unknown.")
    return format_


def cannot_hold(format_: Format, model: Model, asked_depth: int | None = None) -> str | None:
    """The reason and the way out, if a result cannot be written in this format."""
    if format_ == "jpeg" and asked_depth == 16:
        return "a JPEG holds only 8 bits. Write a TIFF or a PNG, or do not ask for a depth of 16."
    if format_ == "png" and model == "cmyk":
        return "a PNG holds no CMYK. Write a TIFF, or an RGB result (--result rgb)."
    return None
