"""The one registry of formats: how each is known, read and written."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

from ..colour.icc import MODEL_NAMES, Model
from ..errors import PictureError
from ..picture.picture import Picture
from ..picture.samples import Samples
from .picture_file import PictureFile

Reader = Callable[[PictureFile], Picture]
"""It may leave the pixels in the file, which stays open for as long as they are used."""
Writer = Callable[[Picture, Iterable[Samples], BinaryIO], tuple[str, ...]]
"""Takes a picture's uint8 or uint16 rows in strips, with any alpha last. Gives notes on what it could not keep."""


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    """With its article, for messages."""
    suffixes: tuple[str, ...]
    """The first is given to results."""
    signature: bytes
    """A pattern for its first bytes. Reading goes by content, and writing by name."""
    read: Reader | None = None
    write: Writer | None = None
    models: tuple[Model, ...] = ("grey", "rgb", "cmyk")
    deepest: int = 16
    is_sought: bool = True
    """Whether a folder's files of this kind count as pictures. One that cannot be read is then named as a failure."""

    @property
    def is_writable(self) -> bool:
        """A PDF has no `write`, as it holds a whole document. The package `pdf` writes it."""
        return self.write is not None or self.name == "pdf"

    def cannot_hold(self, model: Model, asked_depth: int | None = None) -> str | None:
        """The reason and the way out, if a result cannot be written in this format."""
        if asked_depth and asked_depth > self.deepest:
            return f"{self.title} holds only 8 bits. Write a TIFF or a PNG, or do not ask for a depth of 16."
        if model not in self.models:
            return f"{self.title} holds no {MODEL_NAMES[model]}. Write a TIFF, or an RGB result (--result rgb)."
        return None


@dataclass(frozen=True)
class _Later:
    """A function of this package, whose module is imported at its first call. Most runs need one or two formats."""

    name: str

    def __call__(self, *arguments: Any) -> Any:
        module, function = self.name.split(".")
        return getattr(import_module(f".formats.{module}", __package__), function)(*arguments)


_PACKED_XCF = ".xcf.gz", ".xcf.bz2", ".xcf.xz", ".xcfgz", ".xcfbz2", ".xcfxz"
# The first signature that matches counts.
_ALL = (
    Format(
        "tiff", "a TIFF", (".tif", ".tiff"), rb"II[*+]\0|MM\0[*+]", _Later("tiff.read"), _Later("tiff_writing.write")
    ),
    Format(
        "png",
        "a PNG",
        (".png",),
        rb"\x89PNG\r\n\x1a\n",
        _Later("png.read"),
        _Later("png_writing.write"),
        ("grey", "rgb"),
    ),
    Format(
        "jpeg",
        "a JPEG",
        (".jpg", ".jpeg", ".jfif", ".jpe"),
        rb"\xff\xd8\xff",
        _Later("jpeg.read"),
        _Later("jpeg_writing.write"),
        deepest=8,
    ),
    Format("webp", "a WebP", (".webp",), rb"RIFF....WEBP", _Later("webp.read")),
    Format("avif", "an AVIF", (".avif",), rb"....ftyp(....)*avi[fs]", _Later("heif.read_avif")),
    Format(
        "heic",
        "a HEIC",
        (".heic", ".heif", ".hif"),
        rb"....ftyp(....)*(hei[cxms]|hev[cx]|mif1|msf1)",
        _Later("heif.read_heic"),
    ),
    Format("jxl", "a JPEG XL picture", (".jxl",), rb"\xff\x0a|....JXL ", _Later("jxl.read")),
    Format("exr", "an OpenEXR picture", (".exr",), rb"v/1\x01", _Later("exr.read")),
    Format("psd", "a Photoshop document", (".psd", ".psb"), rb"8BPS", _Later("psd.read")),
    Format("kra", "a Krita document", (".kra",), rb"PK\x03\x04", _Later("paintings.read")),
    Format("ora", "an OpenRaster document", (".ora",), rb"PK\x03\x04", _Later("paintings.read")),
    Format("gif", "a GIF picture", (".gif",), rb"GIF8[79]a", _Later("gif_and_bmp.read_gif")),
    Format("bmp", "a BMP picture", (".bmp",), rb"BM....\0\0\0\0", _Later("gif_and_bmp.read_bmp")),
    Format(
        "xcf", "a GIMP document", (".xcf", *_PACKED_XCF), rb"gimp xcf|\x1f\x8b|BZh[1-9]|\xfd7zXZ", _Later("xcf.read")
    ),
    Format("pdf", "a PDF document", (".pdf",), rb"%PDF", deepest=8),
    Format("eps", "a PostScript document", (".eps",), rb"%!PS|\xc5\xd0\xd3\xc6", is_sought=False),
    Format("dng", "a camera RAW file", (".dng",), rb"II\*\0|MM\0\*", is_sought=False),
)
FORMATS = {format_.name: format_ for format_ in _ALL}
READABLE = ", ".join(re.sub("^an? | (picture|document)$", "", format_.title) for format_ in _ALL if format_.read)
WRITABLE_SUFFIXES = ", ".join(format_.suffixes[0] for format_ in _ALL if format_.is_writable)


def format_of(path: Path) -> Format | None:
    """The one that its name says."""
    return next((format_ for format_ in _ALL if _suffix_of(path).lower() in format_.suffixes), None)


def stem_of(path: Path) -> str:
    """Its name without its format's ending, which may have two parts."""
    return path.name.removesuffix(_suffix_of(path))


def _suffix_of(path: Path) -> str:
    return two if (two := "".join(path.suffixes[-2:])).lower() in _PACKED_XCF else path.suffix


def format_in(head: bytes) -> Format | None:
    return next((format_ for format_ in _ALL if re.match(format_.signature, head, re.DOTALL)), None)


def format_to_write(path: Path) -> Format:
    if not (format_ := format_of(path)) or not format_.is_writable:
        raise PictureError(f"{path} does not end in {WRITABLE_SUFFIXES}, so its format is unknown.")
    return format_
