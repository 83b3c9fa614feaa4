"""Shows spot inks over the proof of the process inks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..picture.paths_and_spots import SpotInk
from ..picture.samples import full_scale


def with_spots(shown: NDArray[np.uint8], tints: NDArray[Any], inks: Sequence[SpotInk]) -> NDArray[np.uint8]:
    """Each ink whose colour is known filters what lies under it, as a transparent ink does."""
    inked = tints.any(-1)
    colours, covers = shown[inked].astype(np.float32), tints[inked] / np.float32(full_scale(tints.dtype))
    for place, ink in enumerate(inks):
        if ink.colour:
            colours *= 1 - covers[:, place, None] * (1 - np.array(ink.colour, np.float32) / 255)
    shown[inked] = np.rint(colours)
    return shown


def key_to_spots(inks: Sequence[SpotInk]) -> list[str]:
    known, unknown = ([ink.name for ink in inks if bool(ink.colour) == is_known] for is_known in (True, False))
    return [
        *[f"Spot inks have the rough colours that the file gives them: {', '.join(known)}."] * bool(known),
        *[f"Its spot inks are shown only by --plates: {', '.join(unknown)}."] * bool(unknown),
    ]
