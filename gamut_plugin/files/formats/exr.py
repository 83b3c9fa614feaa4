"""Reads an OpenEXR picture, whose linear light is fitted to paper as any HDR picture's is."""

import io
import struct
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...colour.icc import Model
from ...colour.rgb_spaces import D65, SRGB_PRIMARIES, grey_profile, rgb_profile
from ...picture.description import CAPTION, COPYRIGHT
from ...picture.picture import Picture
from ...picture.samples import Samples, to_depth, with_alpha
from .. import hdr
from ..colour_codes import UNKNOWN_COLOURS, surround
from ..header import Header, clean_text, plausible_dpi
from ..metadata import precedence
from ..picture_file import PictureFile, version_of
from ..refusals import DAMAGED, MOST_PIXELS, Refusal, check_size, unsupported

_NO_PICTURE = "has no merged picture, only passes or deep data. Export the final picture with R, G and B channels."
_MERGED_LAYERS = "", "composite.combined.", "combined.", "rgba.", "beauty.", "rgb."
"""What renderers call the final picture, best first. Blender puts the name of a view layer before it."""
_MANY_PARTS = 0x1000


def read(file: PictureFile) -> Picture:
    import OpenEXR

    headers = [part.header for part in OpenEXR.File(file, header_only=True).parts]
    _check_sizes(headers)
    _check_whole(file, headers)
    number, names = _merged(headers)
    file.seek(0)
    parts = OpenEXR.File(file, separate_channels=True).parts
    if len(parts) < len(headers):  # It leaves out a part that it cannot decode.
        raise Refusal(DAMAGED)
    header, model = headers[number], _model(names)
    light = _in_display_window(np.dstack([parts[number].channels[name].pixels for name in names]), header)
    alpha = np.nan_to_num(light[..., -1].clip(0, 1)) if len(names) in (2, 4) else None
    metadata = _described(header, model)
    if (light < 0).any():
        metadata.notes += (
            "It has values below 0, which were clipped. A wider space, such as ACEScg, would keep them.",
        )

    def straight(rows: Samples) -> Samples:
        rows = np.nan_to_num(rows.astype(np.float32), posinf=1e6).clip(0)
        return rows if alpha is None else rows[..., :-1] / np.where(rows[..., -1:] > 0, rows[..., -1:].clip(1e-6, 1), 1)

    # It stays linear, so that --from can name the space of a file that does not say.
    pixels, peak = hdr.toned(light, straight, gamma=1)
    metadata.notes += (hdr.COMPRESSED.format("linear light"),) * (peak > 1)
    return metadata.picture(with_alpha(pixels, None if alpha is None else to_depth(alpha, np.uint16)), model)


def _model(names: list[str]) -> Model:
    return "grey" if len(names) < 3 else "rgb"


def _size(window: Any) -> tuple[int, int]:
    (left, top), (right, bottom) = window
    return int(right) - int(left) + 1, int(bottom) - int(top) + 1


def _check_sizes(headers: list[Any]) -> None:
    """The library unpacks every channel of every part."""
    for header in headers:
        check_size(*_size(header["dataWindow"]))
        check_size(*_size(header["displayWindow"]))
    if sum(len(each["channels"]) * np.prod(_size(each["dataWindow"])) for each in headers) > 4 * MOST_PIXELS:
        raise Refusal("has too many passes for its size. Export only the final picture.")


def _check_whole(file: PictureFile, headers: list[Any]) -> None:
    """That the last chunk of pixels ends in the file. The library would unpack all the others, and print errors."""

    def text() -> bytes:
        return b"".join(iter(lambda: file.read(1).strip(b"\0"), b""))

    def number(code: str) -> int:
        return struct.unpack(code, file.read(struct.calcsize(code)))[0]

    file.seek(4)
    has_parts = bool(number("<I") & _MANY_PARTS)
    for _ in range(len(headers) + has_parts):
        while text() and text():  # An attribute's name and type.
            file.seek(number("<I"), io.SEEK_CUR)
    first = last = number("<Q")
    while file.tell() < first:  # The table of chunks ends where they begin.
        offset = number("<Q")
        first, last = min(first, offset), max(last, offset)
    file.seek(last)
    header = headers[number("<I") if has_parts else 0]
    file.seek(16 if "tiles" in header else 4, io.SEEK_CUR)
    if not first or number("<I") + file.tell() > version_of(file)[0]:
        raise Refusal(DAMAGED)


def _merged(headers: list[Any]) -> tuple[int, list[str]]:
    """The part that holds the final picture, and its channels, with any alpha last."""
    flat = {n: header for n, header in enumerate(headers) if "deep" not in str(header.get("type", "")).lower()}
    for layer in _MERGED_LAYERS:
        for number, header in flat.items():
            if names := _layer([channel.name for channel in header["channels"]], layer):
                return number, names
    raise Refusal(_NO_PICTURE)


def _layer(channels: Iterable[str], layer: str) -> list[str]:
    named = {name.lower(): name for name in channels}
    if "ry" in named:
        raise unsupported("is an OpenEXR picture of luminance and chroma")
    prefixes = [name[:-1] for name in named if layer and f".{name}".endswith(f".{layer}r")] or [layer]
    for wanted in ("rgba", "rgb", "ya", "y"):
        if all(prefixes[0] + letter in named for letter in wanted):
            return [named[prefixes[0] + letter] for letter in wanted]
    return []


def _in_display_window(data: Samples, header: Any) -> Samples:
    """The data may cover less than the picture, or more."""
    (width, height), (left, top) = _size(header["displayWindow"]), header["dataWindow"][0] - header["displayWindow"][0]
    if (top, left, height, width) == (0, 0, *data.shape[:2]):
        return data
    shown = np.zeros((height, width, data.shape[2]), data.dtype)
    place, part = shown[max(top, 0) :, max(left, 0) :], data[max(-top, 0) :, max(-left, 0) :]
    place[: len(part), : part.shape[1]] = part[: len(place), : place.shape[1]]
    return shown


def _described(header: Any, model: Model) -> Header:
    import OpenEXR

    metadata, primaries, white = Header(density=(1, header["pixelAspectRatio"])), SRGB_PRIMARIES, D65
    # Blender names its space only by this ID, which outranks any chromaticities.
    space = header.get("colorInteropID", "unknown")
    xy = OpenEXR.colorInteropIDToChromaticities(space) or header.get("chromaticities")
    if xy is None and space not in ("unknown", "data"):
        metadata.notes += (UNKNOWN_COLOURS,)
    if xy is not None:
        red, green, blue, stated = zip(xy[::2], xy[1::2], strict=True)
        if surround((red, green, blue), stated):
            primaries, white = (red, green, blue), stated
        else:
            metadata.notes += (UNKNOWN_COLOURS,)
    name, curve = "linear", (1.0,)
    is_grey = model == "grey"
    metadata.profile = (
        grey_profile(f"Grey, {name}", curve) if is_grey else rgb_profile(f"RGB, {name}", primaries, white, curve)
    )
    across = header.get("xDensity", 0)
    texts = {COPYRIGHT: clean_text(header.get("owner")), CAPTION: clean_text(header.get("comments"))}
    precedence.complete(metadata, dpi=plausible_dpi(across, across * header["pixelAspectRatio"]), texts=texts)
    return metadata
