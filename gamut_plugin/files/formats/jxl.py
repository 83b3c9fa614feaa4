"""Reads a JPEG XL picture."""

from typing import BinaryIO

from ...colour.icc import Model
from ...picture.picture import Picture
from ..decoded_samples import unit_floats
from ..metadata import exif, precedence
from ..refusals import ANIMATION, unsupported
from . import libjxl


def read(file: BinaryIO) -> Picture:
    samples, profile, boxes, is_animation = libjxl.decode(file.read())
    if profile[16:20] == b"CMYK":
        raise unsupported("is a JPEG XL picture in CMYK")
    model: Model = "grey" if samples.shape[2] < 3 else "rgb"
    block = boxes.get(b"Exif", b"")
    metadata = exif.describe_block(block[4 + int.from_bytes(block[:4]) :], model, profile)
    precedence.complete(metadata, boxes.get(b"xml "))
    # The decoder has made the turn, which EXIF only repeats.
    if metadata.dpi and metadata.turn.swaps:
        metadata.dpi = metadata.dpi[::-1]
    metadata.orientation = 1
    metadata.notes += (ANIMATION,) * is_animation
    if samples.dtype.kind == "f":
        samples, notes = unit_floats(samples)
        metadata.notes += notes
    return metadata.picture(samples, model)
