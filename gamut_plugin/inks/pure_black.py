"""Keeps black ink alone where a CMYK picture has it alone. Text in four inks blurs when the plates shift."""

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import to_uint16
from ..colour.spaces import Floats
from ..runtime.kernels import kernel
from ..runtime.windows import Window
from .rule import InkJob, InkRule, Separation

PURE, MIXED = 0.015, 0.06
"""Up to the first share of a coloured ink is a JPEG's noise. From the second, the colour is mapped like any other."""


def prepare(job: InkJob, earlier: Separation) -> InkRule | None:
    if job.source.model != "cmyk" or not job.has_black_ink:
        return None
    levels = np.linspace(0, 1, 256)
    tints = levels[:, None] * [0, 0, 0, 1]
    # Solid stays solid, and a tint keeps its place between the paper and the solid.
    given, printed = _darkness(lcms.to_lab(tints, job.source)), _darkness(job.device.a2b(tints))
    curve = np.interp(np.interp(np.linspace(0, 1, 65536), levels, given), printed, levels)

    def rule(window: Window, values: NDArray[np.uint16]) -> None:
        keep_black(to_uint16(job.original[window]).reshape(-1, 4), curve, 2.0**job.depth - 1, values.reshape(-1, 4))

    return rule


def _darkness(lab: Floats) -> Floats:
    """Rises strictly, from 0 to 1."""
    fall = np.maximum.accumulate(lab[0, 0] - lab[:, 0]) + np.linspace(0, 0.01, len(lab))
    return fall / fall[-1]


@kernel
def keep_black(original: NDArray[np.uint16], curve: Floats, full: float, values: NDArray[np.uint16]) -> None:
    for n in range(len(original)):
        colour = max(original[n, 0], max(original[n, 1], original[n, 2])) / 65535
        # A faint tint of colour with no black is a colour, and not noise on black.
        pure = min(PURE, original[n, 3] / 65535 / 8)
        mapped = min(max(colour - pure, 0.0) / (pure * (MIXED / PURE - 1) + 1e-9), 1.0)
        if mapped < 1:
            for ink in range(4):
                alone = full * curve[original[n, 3]] if ink == 3 else 0.0
                values[n, ink] = int(mapped * values[n, ink] + (1 - mapped) * alone + 0.5)
