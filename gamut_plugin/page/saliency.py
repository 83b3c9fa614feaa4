"""Finds the part of a picture that a crop should keep: its faces, or else what libvips's model of attention finds."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.icc import Profile
from ..colour.rgb_spaces import named_profile
from ..files.formats.vips import imported_pyvips
from ..options import Options
from ..options.page_kinds import anchor_point
from ..picture.geometry import Pair
from ..picture.picture import Picture
from ..picture.windows import strip
from .even_tones import unit
from .layout import artwork_of
from .placement import place

_THUMBNAIL = 400
"""Pixels along the longer side. A face must be 24 of them across to be found."""
_AGREEING_DETECTIONS = 4
_HEAD = 1.6
"""How much larger a head with its hair is than the face that is found."""
_NEAR_THE_MIDDLE = 0.2
"""How far from the crop's middle a salient point may lie, as a share of the crop."""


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


def point_of(picture: Picture, anchor: str | None, kept: Pair) -> Pair:
    """The middle of the crop that keeps these shares of the picture's width and height, as shares too."""
    if anchor != "auto":
        return anchor_point(anchor)
    small = _thumbnail(picture)
    if np.ptp(small, axis=(0, 1)).max() == 0:
        return anchor_point("centre")
    x, y = _among_faces(small, kept) or _towards_attention(small, kept)
    return float(np.clip(x, 0, 1)), float(np.clip(y, 0, 1))


def _among_faces(small: NDArray[np.uint8], kept: Pair) -> Pair | None:
    """The middle of as many heads as the crop can hold, the largest first. Attention alone prefers bright clothes."""
    from skimage.data import lbp_frontal_face_cascade_filename
    from skimage.feature import Cascade

    size = np.array(small.shape[1::-1])
    if size.min() < 24:
        return None
    with Path(lbp_frontal_face_cascade_filename()).open("rb") as file:
        cascade = Cascade(file)
    faces = cascade.detect_multi_scale(small, 1.12, 1, (24, 24), (size.min(), size.min()), _AGREEING_DETECTIONS)
    corners: list[NDArray[np.float64]] = []
    for face in sorted(faces, key=lambda face: -face["width"]):
        reach = np.minimum(_HEAD * face["width"] / size, kept) / 2
        eyes = np.array([face["c"] + 0.5 * face["width"], face["r"] + 0.4 * face["height"]]) / size
        more = [*corners, *np.clip([eyes - reach, eyes + reach], 0, 1)]
        if not corners or (np.ptp(more, axis=0) <= kept).all():
            corners = more
    return tuple((np.min(corners, 0) + np.max(corners, 0)) / 2) if corners else None


def _towards_attention(small: NDArray[np.uint8], kept: Pair) -> Pair:
    """A photographer frames about the middle, so the crop moves from there no further than it must."""
    image = imported_pyvips().Image.new_from_memory(small.tobytes(), small.shape[1], len(small), 3, "uchar")
    square = image.copy(interpretation="srgb").thumbnail_image(128, height=128, size="force")
    crop = (max(1, round(share * 128)) for share in kept)
    _, found = square.smartcrop(*crop, interesting="attention", attention_x=True, attention_y=True)
    point = (np.array([found["attention_x"], found["attention_y"]]) + 2) / 128  # It gives the corner of a 4-pixel cell.
    slack = _NEAR_THE_MIDDLE * np.array(kept)
    return tuple(np.clip(0.5, point - slack, point + slack))


def _thumbnail(picture: Picture) -> NDArray[np.uint8]:
    """In sRGB, and on white paper. Only some of the picture's rows are read."""
    height, width, _ = picture.pixels.shape
    down, across = (max(1, round(side * min(_THUMBNAIL / max(height, width), 1))) for side in (height, width))
    starts = np.arange(across) * width // across
    counts, paper, lines = np.diff(starts, append=width)[:, None], np.float32(picture.model != "cmyk"), []
    for row in ((np.arange(2 * down) + 0.5) * height / (2 * down)).astype(int).tolist():
        line = unit(strip(picture.pixels, slice(row, row + 1)))[0]
        if picture.alpha is not None:
            line = paper + unit(strip(picture.alpha, slice(row, row + 1)))[0, :, None] * (line - paper)
        lines.append(np.add.reduceat(line, starts) / counts)
    values = np.reshape(lines, (down, 2, across, -1)).mean(1)
    if picture.profile and (profile := Profile(picture.profile, "The picture's profile")).model == picture.model:
        values = lcms.convert(values, profile, named_profile("sRGB"))
    return np.rint(255 * np.broadcast_to(values[..., :3], (down, across, 3)).clip(0, 1)).astype(np.uint8)
