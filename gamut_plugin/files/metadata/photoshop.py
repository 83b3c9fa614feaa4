"""Photoshop's image resources, which JPEG and TIFF carry too: the resolution, paths, and the names of spot inks."""

import struct
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from ...colour import lcms
from ...colour.rgb_spaces import named_profile
from ...picture.paths_and_spots import RED_SPOT, SPOT, Resource, SpotInk

IPTC, PROFILE, EXIF, XMP = 1028, 1039, 1058, 1060

_RESOLUTION, _NAMES, _OLD_DISPLAYS, _UNICODE_NAMES, _DISPLAYS = 1005, 1006, 1007, 1045, 1077
_ALTERNATE_COLOURS, _LAB = 1067, 7


def resources_in(block: bytes) -> list[Resource]:
    """As far as they are whole."""
    found, start = [], 0
    with suppress(struct.error):
        while block[start : start + 4] in (b"8BIM", b"MeSa", b"PHUT", b"AgHg", b"DCSR"):
            number, name_length = struct.unpack_from(">HB", block, start + 4)
            name = block[start + 7 : start + 7 + name_length]
            start += 6 + (name_length + 2) // 2 * 2 + 4
            (length,) = struct.unpack_from(">I", block, start - 4)
            found.append(Resource(number, block[start : start + length], name))
            start += length + length % 2
    return found


def block_of(resources: Iterable[Resource]) -> bytes:
    def even(data: bytes) -> bytes:
        return data + bytes(len(data) % 2)

    return b"".join(
        b"8BIM" + number.to_bytes(2) + even(bytes([len(name)]) + name) + len(data).to_bytes(4) + even(data)
        for number, data, name in resources
    )


def data_of(resources: Iterable[Resource], number: int) -> bytes:
    return next((each.data for each in resources if each.number == number), b"")


def resolution(resources: Iterable[Resource]) -> tuple[float, float]:
    """Zeros if there is none. It is by the inch, whatever unit it is shown in."""
    across, down = struct.unpack_from(">I4xI", data_of(resources, _RESOLUTION).ljust(12, b"\0"))
    return across / 2**16, down / 2**16


def stating_resolution(dpi: tuple[float, float]) -> Resource:
    """With inches as the units that are shown."""
    return Resource(
        _RESOLUTION, b"".join(struct.pack(">IHH", min(round(each * 2**16), 2**31 - 1), 1, 1) for each in dpi)
    )


def spot_inks(resources: Sequence[Resource], extras: int) -> dict[int, SpotInk]:
    """Those among a picture's extra channels, by their places. The others are transparency and saved selections."""
    names = _texts(data_of(resources, _UNICODE_NAMES), 4, "utf-16-be") or _texts(
        data_of(resources, _NAMES), 1, "cp1252"
    )
    new, old = data_of(resources, _DISPLAYS)[4:], data_of(resources, _OLD_DISPLAYS)
    displays = [(new or old)[start : start + 13] for start in range(0, len(new or old) - 12, 13 if new else 14)]
    # Transparency comes first, and not every program names it.
    inks = {max(extras - len(names), 0) + index: SpotInk(name) for index, name in enumerate(names[:extras])}
    if not displays:
        return {at: ink for at, ink in inks.items() if not ink.name.startswith(("Alpha", "Transparency"))}
    shown = zip(inks.items(), displays, strict=False)
    spots = {at: ink._replace(display=display) for (at, ink), display in shown if display[12] == SPOT}
    colours = _swatch_colours(data_of(resources, _ALTERNATE_COLOURS))
    if len(colours) != len(spots):
        return spots
    return {at: ink._replace(colour=colour) for (at, ink), colour in zip(spots.items(), colours, strict=True)}


def _swatch_colours(data: bytes) -> list[tuple[int, ...] | None]:
    """In 8-bit sRGB. An ink from a book such as Pantone's has only its code as its display, and its Lab here."""

    def colour(space: int, *lab: int) -> tuple[int, ...] | None:
        if space != _LAB:
            return None
        rgb = lcms.from_lab(np.array([lab]) / 100, named_profile("sRGB"))[0]
        return tuple(round(255 * value) for value in rgb.clip(0, 1).tolist())

    return [colour(*struct.unpack_from(">4x2H2h", data, start)) for start in range(4, len(data) - 13, 14)]


def naming_channels(inks: Sequence[SpotInk], *, has_alpha: bool) -> list[Resource]:
    if not inks:
        return []
    channels = [SpotInk("Transparency", RED_SPOT[:10] + b"\0\x64\1")] * has_alpha + list(inks)
    narrow = [each.name.encode("cp1252", "replace")[:255] for each in channels]
    wide = [(each.name + "\0").encode("utf-16-be") for each in channels]
    return [
        Resource(_NAMES, b"".join(bytes([len(name)]) + name for name in narrow)),
        Resource(_UNICODE_NAMES, b"".join((len(name) // 2).to_bytes(4) + name for name in wide)),
        Resource(_DISPLAYS, (1).to_bytes(4) + b"".join(each.display for each in channels)),
    ]


def _texts(data: bytes, prefix: int, encoding: str) -> list[str]:
    """Each comes after `prefix` bytes that count its characters."""
    texts, start = [], 0
    while start + prefix <= len(data):
        end = start + prefix + int.from_bytes(data[start : start + prefix]) * len("a".encode(encoding))
        texts.append(data[start + prefix : end].decode(encoding, "replace").rstrip("\0"))
        start = end
    return texts
