"""The picture of a print, as it will look on a screen."""

from dataclasses import replace

import numpy as np

from ..colour.rgb_spaces import named_profile
from ..engine.pipeline import Print
from ..errors import SettingError
from ..files.picture import Picture
from ..files.samples import at_depth
from ..runtime.windows import Computed, Window, whole
from .screen import Proofer
from .warning import gauge_of, paint_warning

PROOFING = "Proofing"
_FINISHED = "It is a finished print file, so it was taken as it is, whatever the settings."


def soft_proof(print_: Print, *, paper: bool, ink_black: bool, warn: bool) -> Picture:
    """In sRGB. Its pixels are worked out as they are asked for."""
    target = print_.plan.target
    # A result in the picture's own space has no other profile to stand for the printer.
    if (printer := target.profile or print_.output) is None:
        raise SettingError(f"a proof needs the printer's ICC profile, and {target.name} is only measurements.")
    gauge = gauge_of(print_) if warn else None
    printed = print_.picture if print_.is_finished else print_.render()
    space = print_.source if print_.is_finished else print_.output or printer
    converted_from = None if space.digest == printer.digest else space
    proof = Proofer(printer, paper=paper, ink_black=ink_black, converted_from=converted_from)
    original = (print_.picture if print_.is_finished else print_.page).pixels

    def show(window: Window) -> np.ndarray:
        seen = proof(printed.pixels[window])
        return paint_warning(seen, gauge(original[window])) if gauge else seen

    return replace(
        printed,
        pixels=Computed((*original.shape[:2], 3), np.dtype(np.uint8), show),
        model="rgb",
        profile=named_profile("sRGB").data,
        alpha=None if printed.alpha is None else at_depth(whole(printed.alpha), 8),
        record=print_.record(is_proof=True),
        notes=notes_on(print_),
    )


def notes_on(print_: Print) -> tuple[str, ...]:
    return (*((*print_.picture.notes, _FINISHED) if print_.is_finished else print_.notes), *print_.plan.notes)
