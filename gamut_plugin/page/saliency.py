"""Finds the part of a picture that a crop should keep, with libvips's model of attention."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.icc import Profile
from ..colour.rgb_spaces import named_profile
from ..files.formats.vips import imported_pyvips
from ..options import Options
from ..options.page_kinds import anchor_point
from ..picture.picture import Picture
from ..picture.windows import strip
from .even_tones import unit
from .layout import artwork_of
from .placement import place

_THUMBNAIL = 128
"""Pixels along each side. libvips reduces that further, to 32."""


def with_salient_anchor(picture: Picture, options: Options) -> Picture:
    """With `auto` replaced by a point in the picture's own position, if there is anything to crop."""
    if (picture.position.anchor or options.anchor) != "auto" or options.fit != "fill":
        return picture
    placement = place(artwork_of(picture, options), options, replace(picture.position, anchor="centre"))
    art, seen = placement.artwork, placement.covered
    pages_across = 2 if picture.position.half else 1
    kept = (
        min(pages_across * (seen.right - seen.left) / (art.right - art.left), 1),
        min((seen.bottom - seen.top) / (art.bottom - art.top), 1),
    )
    if min(kept) > 0.99:
        return picture
    x, y = point_of(picture, "auto", kept)
    return replace(picture, position=replace(picture.position, anchor=f"{100 * x:.2f},{100 * y:.2f}"))


def point_of(picture: Picture, anchor: str | None, kept: tuple[float, float]) -> tuple[float, float]:
    """The middle of the crop that keeps these shares of the picture's width and height, as shares too."""
    if anchor != "auto":
        return anchor_point(anchor)
    small = _thumbnail(picture)
    if np.ptp(small, axis=(0, 1)).max() == 0:
        return anchor_point("centre")
    height, width, _ = small.shape
    image = imported_pyvips().Image.new_from_memory(small.tobytes(), width, height, 3, "uchar")
    crop = max(1, round(kept[0] * width)), max(1, round(kept[1] * height))
    _, found = image.copy(interpretation="srgb").smartcrop(
        *crop, interesting="attention", attention_x=True, attention_y=True
    )
    half_cell = 0.5 / 32  # libvips gives the corner of a cell.
    return min(found["attention_x"] / width + half_cell, 1), min(found["attention_y"] / height + half_cell, 1)


def _thumbnail(picture: Picture) -> NDArray[np.uint8]:
    """Square, in sRGB, and on white paper. Only some of the picture's rows are read."""
    height, width, _ = picture.pixels.shape
    starts = np.arange(_THUMBNAIL) * width // _THUMBNAIL
    counts = np.maximum(np.diff(starts, append=width), 1)[:, None]
    paper, lines = np.float32(picture.model != "cmyk"), []
    for row in ((np.arange(_THUMBNAIL) + 0.5) * height / _THUMBNAIL).astype(int).tolist():
        line = unit(strip(picture.pixels, slice(row, row + 1)))[0]
        if picture.alpha is not None:
            line = paper + unit(strip(picture.alpha, slice(row, row + 1)))[0, :, None] * (line - paper)
        lines.append(np.add.reduceat(line, starts) / counts)
    values: NDArray[np.floating] = np.array(lines, np.float64)
    if picture.profile and (profile := Profile(picture.profile, "The picture's profile")).model == picture.model:
        values = lcms.convert(values, profile, named_profile("sRGB"))
    return np.rint(255 * np.broadcast_to(values[..., :3], (_THUMBNAIL, _THUMBNAIL, 3)).clip(0, 1)).astype(np.uint8)
