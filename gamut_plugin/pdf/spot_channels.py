"""A picture's spot channels, such as a varnish, as further inks of its image in a PDF."""

import colorsys
import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..colour import lcms
from ..colour.icc import Profile
from ..colour.rgb_spaces import named_profile
from ..colour.spaces import Floats
from ..picture.paths_and_spots import SpotInk
from ..picture.samples import Samples, to_depth
from ..picture.windows import Pixels

if TYPE_CHECKING:
    from pikepdf import Pdf

_RGB, _HSB, _CMYK, _LAB, _GREY = 0, 1, 2, 7, 8
"""Photoshop's numbers for the space in which a channel is displayed. Any other is a book of swatches."""
_UNKNOWN_LOOK = 0.0, 1.0, 1.0, 0.0
"""Red, as Photoshop shows a new spot channel."""


@dataclass(frozen=True)
class SpotChannels:
    names: tuple[str, ...]
    looks: tuple[tuple[float, ...], ...]
    """Each solid ink in CMYK, for a screen and for a shop that has no such ink."""

    @classmethod
    def of(cls, inks: Sequence[SpotInk], press: Profile) -> "SpotChannels":
        """PDF allows a name once in a space, and gives some names a meaning of its own."""
        taken, names = {"Cyan", "Magenta", "Yellow", "Black", "All", "None"}, []
        for ink in inks:
            name = stem = ink.name.replace("\0", "") or "Spot"
            count = 1
            while name in taken:
                count += 1
                name = f"{stem} {count}"
            taken.add(name)
            names.append(name)
        return cls(tuple(names), tuple(tuple(map(float, _look(ink, press))) for ink in inks))

    def space_in(self, pdf: "Pdf") -> Any:
        """A DeviceN space of the four process inks and then these."""
        from pikepdf import Array, Name  # Slow to import.

        from .colour_spaces import CMYK, PROCESS_INKS, ColourSpace
        from .flattening.ink_spaces import InkSpaces

        names = Array([Name.DeviceN, Array([Name(f"/{name}") for name in self.names])])
        spaces = InkSpaces(pdf, lambda _, tints: tints @ np.array(self.looks))
        spaces.learn([ColourSpace("DeviceN", "inks", len(self.names), names, self.names, CMYK)])
        return spaces.space((*PROCESS_INKS, *self.names)).definition


def with_spot_channels(strips: Iterable[Samples], spots: Pixels) -> Iterator[Samples]:
    """Takes and gives 8-bit rows, from the top."""
    top = 0
    for strip in strips:
        tints = spots[top : top + len(strip), 0 : spots.shape[1]]
        yield np.concatenate([strip, to_depth(tints, np.uint8)], axis=2)
        top += len(strip)


def _look(ink: SpotInk, press: Profile) -> Floats:
    space, *numbers = struct.unpack_from(">5H", ink.display)
    values = np.array(numbers) / 65535
    if ink.colour:
        space, values = _RGB, np.array(ink.colour) / 255
    if space == _CMYK:
        return (1 - values).round(4)
    if space == _GREY:
        return np.array([0, 0, 0, min(numbers[0] / 10000, 1)])
    if space == _LAB:
        lab = np.array([struct.unpack_from(">H2h", ink.display, 2)]) / 100
    elif space in (_RGB, _HSB):
        rgb = colorsys.hsv_to_rgb(*values[:3]) if space == _HSB else values[:3]
        lab = lcms.to_lab(np.array([rgb]), named_profile("sRGB"))
    else:
        return np.array(_UNKNOWN_LOOK)
    return lcms.from_lab(lab, press)[0].clip(0, 1).round(4)
