"""Reads the merged picture of a Krita or an OpenRaster document. Each is a ZIP file that holds it as a PNG."""

import io
import os
import re
import shutil
import struct
import tempfile
import zipfile
from contextlib import suppress
from dataclasses import replace
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ...colour.icc import LARGEST_PROFILE
from ...picture.description import TITLE, element_of
from ...picture.picture import Picture
from ..header import Dpi, clean_text, plausible_dpi
from ..picture_file import PictureFile
from ..refusals import DAMAGED, Refusal, check_size
from . import png

_MERGED, _KRITAS, _STACK = "mergedimage.png", "maindoc.xml", "stack.xml"
_LARGEST_XML = 2**24
_LAYER, _PNG_HEAD = re.compile(r"data/.*\.png"), 25
_CLIPPED = (
    "Its merged picture is only 8-bit sRGB, though the document {}. Any colours beyond sRGB were clipped when it "
    "was saved. Export a TIFF to keep them."
)
_SAME_SPACES = {("RGBA", 1), ("RGBA16", 2)}
"""Krita's colour spaces that a merged picture is in, with its bytes a sample. Any other is converted to sRGB."""


def read(file: PictureFile) -> Picture:
    try:
        with zipfile.ZipFile(file) as archive:
            return _read(file, archive)
    except zipfile.BadZipFile as error:
        raise Refusal(DAMAGED) from error


def _read(file: PictureFile, archive: zipfile.ZipFile) -> Picture:
    names = archive.namelist()
    if _KRITAS not in names and _STACK not in names:
        raise Refusal("is a ZIP archive, and not a Krita or OpenRaster document. Unpack it, and name its pictures.")
    if _MERGED not in names:
        raise Refusal("has no merged picture. Save it again as a .kra or an .ora file, or export a PNG or a TIFF.")
    picture = png.read(_unpacked(file, archive))
    if _KRITAS not in names:
        if any(_is_richer(_member(archive, name, _PNG_HEAD), picture) for name in names if _LAYER.fullmatch(name)):
            picture = picture.noted(_CLIPPED.format("has 16-bit layers"))
        return replace(picture, dpi=_dpi(_xml(archive, _STACK), "xres", "yres") or picture.dpi)
    image = _xml(archive, _KRITAS).find("{*}IMAGE")
    if image is None:
        raise Refusal(DAMAGED)
    space = image.get("colorspacename", "RGBA")
    if (space, picture.pixels.dtype.itemsize) not in _SAME_SPACES:
        picture = picture.noted(_CLIPPED.format(f"is {space}")) if space != "GRAYA" else picture
    elif picture.profile is None and (profiles := [name for name in names if name.endswith("annotations/icc")]):
        picture = replace(picture, profile=_member(archive, profiles[0], LARGEST_PROFILE))
    return _credited(replace(picture, dpi=_dpi(image, "x-res", "y-res") or picture.dpi), archive)


def _is_richer(layer: bytes, merged: Picture) -> bool:
    """From the start of a layer's PNG: whether it has more bits than the merged picture."""
    return layer[24:25] == b"\x10" and merged.pixels.dtype.itemsize == 1


def _unpacked(file: PictureFile, archive: zipfile.ZipFile) -> PictureFile:
    """The merged picture, in a temporary file that has the document's name and lasts as long as that is open."""
    width, height = struct.unpack_from(">16xII", _member(archive, _MERGED, 24))
    check_size(width, height)
    if archive.getinfo(_MERGED).file_size > 9 * (width + 1) * height + LARGEST_PROFILE:
        raise Refusal(DAMAGED)
    store = file.at_close.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    with archive.open(_MERGED) as member:
        shutil.copyfileobj(member, store)
    store.flush()
    raw = io.FileIO(os.dup(store.fileno()))
    raw.name = file.name
    return file.at_close.enter_context(PictureFile(raw))


def _member(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    with archive.open(name) as member:
        return member.read(most)


def _xml(archive: zipfile.ZipFile, name: str) -> Element:
    try:
        return ElementTree.fromstring(_member(archive, name, _LARGEST_XML))
    except ElementTree.ParseError as error:
        raise Refusal(DAMAGED) from error


def _dpi(image: Element, across: str, down: str) -> Dpi | None:
    """Older Kritas write the decimal comma of the artist's language."""
    with suppress(ValueError):
        return plausible_dpi(*(round(float(image.get(name, "").replace(",", ".")), 6) for name in (across, down)))
    return None


def _credited(picture: Picture, archive: zipfile.ZipFile) -> Picture:
    with suppress(KeyError, Refusal):
        about = _xml(archive, "documentinfo.xml")
        picture = replace(picture, author=picture.author or clean_text(about.findtext("{*}author/{*}full-name")))
        if (title := clean_text(about.findtext("{*}about/{*}title"))) and title != "Unnamed":
            properties = {**picture.description.properties, TITLE: element_of(TITLE, [title])}
            picture = replace(picture, description=replace(picture.description, properties=properties))
    return picture
