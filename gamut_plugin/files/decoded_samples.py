"""Checks on what a decoder gives: that no rows are missing, and that floats run from 0 to 1."""

from collections.abc import Iterable

import numpy as np

from ..picture.samples import Samples
from .refusals import DAMAGED, Refusal

_OVERSHOOT = 2.0
"""Sharpening and resampling leave floats a little above 1, but not above this."""


def unit_floats(samples: Samples) -> tuple[Samples, tuple[str, ...]]:
    """Finite float32 from 0 to 1, and notes on what had to change."""
    with np.errstate(over="ignore"):
        samples = samples.astype(np.float32, copy=False)
    if samples.min() >= 0 and samples.max() <= 1:  # NaN fails both.
        return samples, ()
    finite = np.isfinite(samples)
    _check_scale(samples, finite)
    notes = []
    if broken := finite.size - np.count_nonzero(finite):
        notes.append(f"Values that are not finite ({broken} of them) were set to 0, or to 1 for plus infinity.")
    if beyond := np.count_nonzero(finite & ((samples < 0) | (samples > 1))):
        notes.append(f"Values beyond 0 to 1 ({beyond} of them) were clipped.")
    return np.nan_to_num(samples.clip(0, 1), copy=False), tuple(notes)


def _check_scale(samples: Samples, finite: Samples) -> None:
    """Clipping suits a few highlights. It would turn a picture on another scale white."""
    bright = np.count_nonzero(finite & (samples > _OVERSHOOT))
    if 2 * bright > np.count_nonzero(finite & (samples > 0)):
        raise Refusal(
            f"has floats up to {samples.max(where=finite, initial=0):g}, but floats must run from 0 to 1. "
            "Divide them by the value of white, such as 255, or use 8- or 16-bit integers."
        )


def joined(strips: Iterable[Samples], height: int) -> Samples:
    """As `np.concatenate`, which would hold every strip beside the result."""
    samples, top = np.empty(0), 0
    for strip in strips:
        if not top:
            if len(strip) == height:
                samples, top = strip, height
                continue
            samples = np.empty((height, *strip.shape[1:]), strip.dtype)
        samples[top : (top := top + len(strip))] = strip
    if top < height:
        raise Refusal(DAMAGED)
    return samples
