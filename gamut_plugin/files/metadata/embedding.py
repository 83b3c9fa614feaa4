"""What a result keeps of all that came with the pixels, and the blocks in which every format stores it."""

from contextlib import suppress
from dataclasses import replace
from xml.etree.ElementTree import Element

from ...colour.icc import Profile
from ...colour.rgb_spaces import named_profile
from ...errors import ProfileError
from ...picture.description import AUTHOR, COPYRIGHT, GPS, IMAGE, PHOTO, TAGS, Description, element_of
from ...picture.picture import Picture
from ...picture.tag_entries import ASCII, BYTE, RATIONAL, SHORT, UNDEFINED, Entry, entry
from . import exif, xmp
from .tiff_directories import Directory

_X_RESOLUTION, _Y_RESOLUTION, _UNIT, _ARTIST, _COPYRIGHT, _EXIF_VERSION = 282, 283, 296, 315, 33432, 36864
_POINTERS = {PHOTO: 34665, GPS: 34853}
_YCBCR_POSITIONING, _COMPONENTS, _FLASHPIX_VERSION, _COLOUR_SPACE, _WIDTH, _HEIGHT = 531, 37121, *range(40960, 40964)
_USER_COMMENT = 37510
_NO_UNIT, _INCH = 1, 2
_SRGB, _UNCALIBRATED = 1, 0xFFFF
NO_RESOLUTION = {
    **dict.fromkeys((_X_RESOLUTION, _Y_RESOLUTION), entry(RATIONAL, [1])),
    _UNIT: entry(SHORT, [_NO_UNIT]),
}
"""TIFF and EXIF require these tags. They say only that the pixels are square."""
_LONGEST_CREDIT = 6000
"""In characters. A JPEG's EXIF must fit in 64 kB."""


def with_metadata(picture: Picture, asked: str | None) -> Picture:
    """As the option `metadata` asks."""
    if asked == "none":
        return replace(picture, author=None, copyright=None, description=Description())
    described = picture.description.only("credits") if asked == "credits" else picture.description
    return replace(picture, description=replace(described, shows_private=asked == "all"))


def left_out(picture: Picture, title: str, *, holds_paths: bool = False, holds_spots: bool = False) -> tuple[str, ...]:
    """Notes for a format that has no room for spot channels, or for paths."""
    notes = []
    if picture.spot_inks and not holds_spots:
        names = ", ".join(ink.name for ink in picture.spot_inks)
        notes.append(f"{title} does not take its spot channels ({names}), so they were left out. TIFF keeps them.")
    if picture.paths and not holds_paths:
        notes.append(f"{title} does not take its paths, so any clipping path was left out. TIFF and JPEG keep them.")
    return tuple(notes)


def properties_of(picture: Picture) -> dict[str, Element]:
    credits = {AUTHOR: (picture.author or "").split("; "), COPYRIGHT: [picture.copyright or ""]}
    own = {name: element_of(name, texts) for name, texts in credits.items() if any(texts)}
    return {**own, **_shown(picture).properties}


def xmp_of(picture: Picture) -> bytes:
    return xmp.packet_of(properties_of(picture).values())


def exif_of(picture: Picture, *, is_jpeg: bool = False, comment: str | None = None) -> Directory:
    """With the tags that EXIF 2.32 requires beside those that there are. A JPEG requires more."""
    found: dict[str, dict[int, Entry]] = {IMAGE: {}, PHOTO: {}, GPS: {}}
    for name, value in _shown(picture).tags.items():
        found[TAGS[name].directory][TAGS[name].code] = value
    for code, text in ((_ARTIST, picture.author), (_COPYRIGHT, picture.copyright)):
        if text:
            found[IMAGE][code] = entry(ASCII, text[:_LONGEST_CREDIT])
    if comment:
        found[PHOTO][_USER_COMMENT] = entry(UNDEFINED, exif.ASCII_COMMENT + comment.encode())
    if picture.dpi:
        across, down = (entry(RATIONAL, [dpi]) for dpi in picture.dpi)
        found[IMAGE] |= {_X_RESOLUTION: across, _Y_RESOLUTION: down, _UNIT: entry(SHORT, [_INCH])}
    if is_jpeg and any(found.values()):
        height, width, _ = picture.pixels.shape
        found[IMAGE] = NO_RESOLUTION | {_YCBCR_POSITIONING: entry(SHORT, [1])} | found[IMAGE]
        found[PHOTO] |= {
            _COMPONENTS: entry(UNDEFINED, {"grey": b"\1\0\0\0", "rgb": b"\1\2\3\0", "cmyk": bytes(4)}[picture.model]),
            _WIDTH: entry(SHORT, [width]),
            _HEIGHT: entry(SHORT, [height]),
        }
    if found[PHOTO]:
        found[PHOTO] |= {
            _EXIF_VERSION: entry(UNDEFINED, b"0232"),
            _FLASHPIX_VERSION: entry(UNDEFINED, b"0100"),
            _COLOUR_SPACE: entry(SHORT, [_SRGB if _is_srgb(picture.profile) else _UNCALIBRATED]),
        }
    if found[GPS]:
        found[GPS].setdefault(TAGS["GPSVersionID"].code, entry(BYTE, [2, 3, 0, 0]))
    return {**found[IMAGE], **{code: found[name] for name, code in _POINTERS.items() if found[name]}}


def _is_srgb(profile: bytes | None) -> bool:
    """Some labs go by EXIF alone, so linear and other variants of sRGB must not claim it."""
    with suppress(ProfileError):
        stated = Profile(profile or b"", "")
        return stated.digest == named_profile("sRGB").digest or stated.description.startswith("sRGB IEC")
    return False


def _shown(picture: Picture) -> Description:
    return picture.description if picture.description.shows_private else picture.description.only("credits", "subject")
