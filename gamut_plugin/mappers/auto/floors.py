"""Chooses a picture's tone curve and its amount of texture: as true and as much as the floors allow.

The floors are an ordinary conversion's broad contrast, and the chroma of its vivid parts and of its muted ones. The
deep table with no texture meets them, or nearly.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...colour.spaces import Floats
from ...colour.tables import Colours
from . import weights
from .printer_tables import ORDINARY, ORIGINAL, PRINTED, Tables

_STEPS = np.array([0, 0.3, 0.55, 0.75, 0.9, 1])
"""From the least slope to the most."""
_LIFTS, _LIGHTNESSES = np.array([[1, 0, 0, 0], [1, 1, 0.5, 0]])
"""Gains, in the order in which they give way to contrast."""
_COLOURS = np.array([1, 0.5, 0])
"""And to chroma. Texture in vivid colours is what this method is for, so its lightness never gives way to that."""
_WORTHS = 0.15, 0.6, 0.25
"""Each gain's share in the texture's worth."""
_FINER = 4
"""Choices between two that are worked out."""
_SHORTFALL = 150.0
"""The cost of falling short of a floor, as a multiple of the share that is lacking."""
_FAINT_CONTRAST = 6.0
"""In L*. A picture with less has little to lose."""
_NEAR_TIE = 0.02
"""Choices whose costs differ by this are blended, so that a small change in the picture makes a small one in print."""
_WELL_ABOVE, _LIFTED_SLOPE = 8.0, 0.88
_FEW_DARK, _SOME_VIVID, _MUCH_MUTED, _SOME_LIFTED = 0.004, (0.01, 0.025), (0.2, 0.5), (0.03, 0.2)
"""Shares of a picture over which each comes to count."""


class Gains(NamedTuple):
    """Of the lift that makes room for texture, and of the texture's lightness and its colour."""

    lift: float
    lightness: float
    colour: float


def least_slope(true: Colours, tables: Tables) -> float:
    """A picture with nothing too dark needs no room made. `true` is that table's rows, at some of its colours."""
    lightness = true[..., ORIGINAL, 0]
    above = lightness - tables.blacks[1]
    too_dark = np.clip((2 - above) / 6, 0, 1)
    # A vivid colour can need lifting where a grey does not. A gradient between the two would then run backwards.
    lifted = np.clip((true[..., PRINTED, 0] - lightness - 1) / 3, 0, 1) * np.clip(above / _WELL_ABOVE, 0, 1)
    # The share of the darkest quarter's contrast that an ordinary conversion keeps.
    w, black, dark_grey = weights.PICTURE, tables.deep[0, 0, 0], tables.deep[(len(tables.deep) // 4,) * 3]
    kept = (dark_grey - black)[PRINTED, 0] / max((dark_grey - black)[ORIGINAL, 0], 1)
    least = np.clip(w.least_shadow_contrast / max(kept, 1e-3), w.least_slope, 1)
    for_shadows = least * np.interp(too_dark.mean(), (0, _FEW_DARK), (0, 1)) ** 0.5
    return float(max(for_shadows, _LIFTED_SLOPE * np.interp(lifted.mean(), _SOME_LIFTED, (0, 1)) ** 0.5))


def choose(
    true: Colours, prints: Callable[[float, list[Gains]], Colours], slopes: tuple[float, float]
) -> tuple[float, Gains]:
    """`true` is that table's rows at a small copy of the picture, and `prints` gives that copy's Lab, as printed."""
    w, tried_slopes = weights.PICTURE, slopes[0] + (slopes[1] - slopes[0]) * _STEPS
    original, ordinary = true[..., ORIGINAL, :], true[..., ORDINARY, :]
    vivid = np.clip((original[..., 3] - 40) / 10, 0, 1)
    muted = np.clip((original[..., 3] - 8) / 10, 0, 1) - vivid
    usual_contrast = min(float(_broad_contrast(colours[..., 0])) for colours in (ordinary, original))

    # Each floor hardly depends on the other's gains, so they are tried apart.
    tried = [Gains(*gains, 1) for gains in zip(_LIFTS, _LIGHTNESSES, strict=True)]
    tried += [Gains(1, 1, gain) for gain in _COLOURS[1:]]
    distinct, places = np.unique(tried_slopes, return_inverse=True)
    printed = np.array([prints(slope, tried) for slope in distinct])[places]
    lightness, coloured = printed[:, : len(_LIFTS), ..., 0], printed[:, [0, *range(len(_LIFTS), len(tried))]]
    contrast = _refined(_broad_contrast(lightness) / usual_contrast)
    chroma = np.hypot(coloured[..., 1], coloured[..., 2])
    untruth = _refined(abs(lightness[:, -1] - true[..., PRINTED, 0]).mean((1, 2)))

    # From here on the axes are the slope, the gains of lightness, and the gain of colour.
    slope, untruth = _refined(tried_slopes)[:, None, None], untruth[:, None, None]
    gains = _refined(_LIFTS)[:, None], _refined(_LIGHTNESSES)[:, None], _refined(_COLOURS)
    given_up = sum(worth * (1 - gain) for worth, gain in zip(_WORTHS, gains, strict=True))
    flatter = min(usual_contrast / _FAINT_CONTRAST, 1) ** 2 * np.maximum(w.least_contrast - contrast, 0)
    duller = np.interp(vivid.mean(), _SOME_VIVID, (0, 1)) ** 2 * _lacking(chroma, ordinary, vivid, w.least_chroma)
    duller += np.interp(muted.mean(), _MUCH_MUTED, (0, 1)) * _lacking(chroma, ordinary, muted, w.least_muted_chroma)
    cost = untruth + 0.5 * slope + w.texture_worth * given_up + _SHORTFALL * (flatter[..., None] + duller[:, None])
    odds = np.exp((cost.min() - cost) / _NEAR_TIE)
    chosen, *chosen_gains = (float((odds * each).sum() / odds.sum()) for each in (slope, *gains))
    return chosen, Gains(*chosen_gains)


def _lacking(chroma: Floats, ordinary: Colours, part: Floats, floor: float) -> Floats:
    """How far each print's chroma in a part of the picture is under the floor."""
    kept = ((part * chroma).mean((-1, -2)) + 1e-6) / ((part * ordinary[..., 3]).mean() + 1e-6)
    return np.maximum(floor - _refined(kept), 0)


def _broad_contrast(lightness: Floats) -> Floats:
    for axis in (-1, -2, -1, -2):
        if lightness.shape[axis] > 2:
            lines = np.moveaxis(lightness, axis, 0)
            lightness = np.moveaxis(lines[:-2] + 2 * lines[1:-1] + lines[2:], 0, axis) / 4
    return lightness.std((-1, -2)) + 0.05


def _refined(values: Floats) -> Floats:
    for axis, count in enumerate(values.shape):
        places = np.arange((count - 1) * _FINER + 1) / _FINER
        shares = np.maximum(1 - abs(places[:, None] - np.arange(count)), 0)
        values = np.moveaxis(np.tensordot(shares, values, (1, axis)), 0, axis)
    return values
