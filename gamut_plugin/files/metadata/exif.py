"""TIFF tags, which the other formats also carry, as EXIF."""

import re
import struct
import threading
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any, BinaryIO

from ...colour.icc import Model
from ...colour.rgb_spaces import named_profile
from ...picture.description import CAPTION, GPS, PHOTO, TAGS, Description, element_of
from ...picture.tag_entries import ASCII, UNDEFINED, Entry, entry
from ..header import Dpi, Header, clean_text, plausible_dpi, record_in

if TYPE_CHECKING:
    from PIL.Image import Exif

Tags = Mapping[str, Any]
"""Values by their names in the standard, with those of the directories below among them."""

DAMAGED = "Its EXIF data is damaged. Check that the result is upright."
ASCII_COMMENT = b"ASCII\0\0\0"
WANTED = (
    *("Orientation", "XResolution", "YResolution", "ResolutionUnit"),
    *("Artist", "Copyright", "ImageDescription", "ImageHistory", "Make", "Model"),
)

_NO_CAPTION = re.compile(r"^(\{|<\?xml|ImageJ=|default$)|DIGITAL CAMERA$| DSC$")
"""What scientific programs and cameras put in ImageDescription."""
_LONGEST_TEXT, _MOST_VALUES = 200, 4
_INCH, _CENTIMETRE = 2, 3
_UNCALIBRATED = 0xFFFF
_ADOBE_RGB = 2
"""Not in the standard, but some cameras write it."""
_BROKEN = SyntaxError, struct.error, LookupError, OSError, ValueError, TypeError, OverflowError
"""What Pillow raises for a broken directory. For a cut-off one it only warns."""
_catching_warnings = threading.Lock()


def read_tags(load: Callable[[], "Exif"]) -> tuple[Tags, bool]:
    """The tags, and whether the first directory was whole. Whatever comes before a broken part still counts."""
    from PIL.ExifTags import IFD, Base

    tags, is_whole = {}, False
    with _catching_warnings, warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        try:
            exif = load()
            is_whole = not complaints
            tags.update({name: _as_stored(exif[Base[name]]) for name in WANTED if Base[name] in exif})
            tags["ColorSpace"] = (below := exif.get_ifd(IFD.Exif)).get(Base.ColorSpace)
            if isinstance(comment := below.get(Base.UserComment), bytes):
                tags["UserComment"] = comment.removeprefix(ASCII_COMMENT)
            directories = {PHOTO: below, GPS: exif.get_ifd(IFD.GPSInfo)}
            for name, tag in TAGS.items():
                if tag.code in directories.get(tag.directory, ()):
                    tags[name] = _as_stored(directories[tag.directory][tag.code])
            if IFD.Interop in below:
                tags["InteroperabilityIndex"] = exif.get_ifd(IFD.Interop).get(Base.InteropIndex)
        except _BROKEN:
            return tags, is_whole
    return tags, is_whole


def tags_in_tiff(file: BinaryIO, offset: int, byte_order: str, *, is_big: bool) -> Tags:
    """Of the directory at `offset`."""
    from PIL.Image import Exif

    def load() -> Exif:
        exif = Exif()
        exif.endian, exif.bigtiff = byte_order, is_big
        exif.load_from_fp(file, offset)
        return exif

    return read_tags(load)[0]


def describe_block(block: bytes | None, model: Model, profile: bytes | None) -> Header:
    """As `describe`, from an EXIF block. Editors often break these, and the pixels are none the worse."""
    if not block:
        return Header(profile=profile)
    from PIL.Image import Exif

    def load() -> Exif:
        exif = Exif()
        exif.load(block)
        return exif

    tags, is_whole = read_tags(load)
    metadata = describe(tags, model, profile)
    if not is_whole and metadata.orientation is None:
        metadata.notes += (DAMAGED,)
    return metadata


def _as_stored(value: object) -> object:
    """Pillow decodes every text as Latin-1, and most are UTF-8."""
    return value.encode("latin-1") if isinstance(value, str) and max(value, default="") <= "\xff" else value


def describe(tags: Tags, model: Model, profile: bytes | None) -> Header:
    """`profile` is what the file says of its colours in other ways, which outranks EXIF."""
    orientation = tags.get("Orientation")
    metadata = Header(
        orientation=orientation if isinstance(orientation, int) else None,
        profile=profile,
        dpi=dpi_in(tags),
        density=_density(tags),
        author=clean_text(tags.get("Artist")),
        copyright=clean_text(tags.get("Copyright")),
        record=record_in(tags.get("ImageDescription"), tags.get("UserComment"), tags.get("ImageHistory")),
    )
    caption = None if record_in(tags.get("ImageDescription")) else clean_text(tags.get("ImageDescription"))
    properties = {CAPTION: element_of(CAPTION, [caption])} if caption and not _NO_CAPTION.search(caption) else {}
    metadata.description = Description(properties, entries(tags))
    if profile is None and model == "rgb":
        # Cameras set to Adobe RGB embed no profile. They write "uncalibrated" and the index R03 (DCF 2.0).
        space, index = tags.get("ColorSpace"), clean_text(tags.get("InteroperabilityIndex"))
        if space == _ADOBE_RGB or (index == "R03" and space in (_UNCALIBRATED, None)):
            metadata.profile = named_profile("AdobeRGB").data
    return metadata


def entries(tags: Tags) -> dict[str, Entry]:
    """Those that a result keeps, packed. Numbers may be given as text, and a value that makes no sense is left out."""
    found = {}
    for name in TAGS.keys() & tags.keys():
        value, type_ = tags[name], TAGS[name].type
        with suppress(*_BROKEN, ZeroDivisionError):
            if type_ == ASCII:
                value = (clean_text(value) or "")[:_LONGEST_TEXT]
            elif type_ == UNDEFINED:
                value = value[:_LONGEST_TEXT] if isinstance(value, bytes) else None
            else:
                parts = (
                    value.split() if isinstance(value, str) else value if isinstance(value, tuple | bytes) else [value]
                )
                value = [_ratio(part) for part in parts[:_MOST_VALUES]]
            if value:
                found[name] = entry(type_, value)
    return found


def dpi_in(tags: Tags) -> Dpi | None:
    with suppress(LookupError, TypeError, ValueError):
        per_inch = {_INCH: 1, _CENTIMETRE: 2.54}[int(tags.get("ResolutionUnit", _INCH))]
        across, down = _density(tags) or (0, 0)
        return plausible_dpi(across * per_inch, down * per_inch)
    return None


def _density(tags: Tags) -> Dpi | None:
    with suppress(LookupError, TypeError, ValueError, ZeroDivisionError):
        return _ratio(tags["XResolution"]), _ratio(tags.get("YResolution", tags["XResolution"]))
    return None


def _ratio(value: Any) -> float:
    return (
        value[0] / value[1] if isinstance(value, tuple) else float(Fraction(value) if isinstance(value, str) else value)
    )
