"""Chooses a picture's tone curve: the most colorimetric one that keeps its shadows apart and its broad contrast."""

import numpy as np

from ...colour.spaces import Floats
from . import constants
from .printer_tables import ORDINARY, ORIGINAL, PRINTED, Tables
from .rendering import rows_at
from .study import Study
from .tone_curves import colorimetric_tones, compensated_shares

SAMPLE_STEP = 4
"""A picture's tones are judged on one cell in so many, each way."""
_CANDIDATES = 16


def choose_slope(cells: Study, tables: Tables) -> float:
    """The slope of the shadows' tone curve, as a share of black point compensation's."""
    k, sample = constants.TONES, np.ascontiguousarray(cells.means[::SAMPLE_STEP, ::SAMPLE_STEP])
    rows, compensated = (rows_at(sample, tables.positions, each) for each in (tables.colorimetric, tables.compensated))
    original, printed = rows[..., ORIGINAL, 0], rows[..., PRINTED, 0]
    slopes = np.linspace(_least_slope(original, tables), 1, _CANDIDATES)
    shares = np.array([compensated_shares(original, tables.blacks, slope) for slope in slopes])
    lifts = shares * (compensated[..., PRINTED, 0] - printed)
    usual = min(float(broad_contrast(each)) for each in (original, rows[..., ORDINARY, 0]))
    contrast_deficits = np.maximum(k.least_contrast * usual - broad_contrast(printed + lifts), 0)
    costs = abs(lifts).mean((1, 2)) + k.contrast_price * contrast_deficits
    odds = np.exp((costs.min() - costs) / k.near_tie)
    return float(odds @ slopes / odds.sum())


def _least_slope(lightness: Floats, tables: Tables) -> float:
    """It is 0 for a picture with nothing too dark to print."""
    k = constants.TONES
    too_dark = np.minimum((colorimetric_tones(lightness, tables.blacks) - lightness) / constants.TABLE.knee, 1)
    darkest_quarter = tables.compensated[(len(tables.compensated) // 4,) * 3] - tables.compensated[0, 0, 0]
    kept = darkest_quarter[PRINTED, 0] / max(darkest_quarter[ORIGINAL, 0], 1)
    least = np.clip(k.least_shadow_contrast / max(kept, 1e-3), k.least_slope, 1)
    return float(least * np.sqrt(np.clip(too_dark.mean() / k.few_shadows, 0, 1)))


def broad_contrast(lightness: Floats) -> Floats:
    """The standard deviation of the blurred L*, over the last two axes."""
    for axis in (-1, -2, -1, -2):
        if lightness.shape[axis] > 2:
            lines = np.moveaxis(lightness, axis, 0)
            lightness = np.moveaxis(lines[:-2] + 2 * lines[1:-1] + lines[2:], 0, axis) / 4
    return lightness.std((-1, -2))
