"""Chooses a picture's tone curve and its amount of texture: as true and as much as the floors allow.

The floors are an ordinary conversion's broad contrast, and the chroma of its vivid parts. The deep table with no
texture always meets them.
"""

import numpy as np

from ...colour.spaces import Floats
from ...colour.tables import Colours
from . import weights
from .tables import ORDINARY, ORIGINAL, PRINTED, Tables
from .tones import depth_shares

_STEPS = np.array([0, 0.3, 0.55, 0.75, 0.9, 1])
"""From the least slope to the most."""
_GAINS = np.array([[1, 1], [1, 0.5], [1, 0], [0.5, 0], [0, 0]], np.float32)
"""Of the texture's lightness and colour, in the order in which they give way."""
_FINER = 4
"""Choices between two that are worked out."""
_SHORTFALL = 150.0
"""The cost of falling short of a floor, as a multiple of the share that is lacking."""
_FAINT_CONTRAST = 6.0
"""In L*. A picture with less has little to lose."""
_NEAR_TIE = 0.02
"""Choices whose costs differ by this are blended, so that a small change in the picture makes a small one in print."""
_WELL_ABOVE, _LIFTED_SLOPE = 8.0, 0.85
_FEW_DARK, _SOME_VIVID, _SOME_LIFTED = 0.004, (0.01, 0.025), (0.03, 0.2)
"""Shares of a picture over which each comes to count."""


def least_slope(true: Colours, tables: Tables) -> float:
    """A picture with nothing too dark needs no room made. `true` is that table's rows, at some of its colours."""
    lightness = true[..., ORIGINAL, 0]
    above = lightness - tables.blacks[1]
    too_dark = np.clip((2 - above) / 6, 0, 1)
    # A vivid colour can need lifting where a grey does not. A gradient between the two would then run backwards.
    lifted = np.clip((true[..., PRINTED, 0] - lightness - 1) / 3, 0, 1) * np.clip(above / _WELL_ABOVE, 0, 1)
    for_shadows = weights.PICTURE.least_slope * np.interp(too_dark.mean(), (0, _FEW_DARK), (0, 1)) ** 0.5
    return float(max(for_shadows, _LIFTED_SLOPE * np.interp(lifted.mean(), _SOME_LIFTED, (0, 1)) ** 0.5))


def choose(true: Colours, deep: Colours, push: Colours, tables: Tables, slopes: tuple[float, float]) -> list[float]:
    """The slope and the texture's two gains, from both tables' rows and the texture's push at a grid of the cells."""
    w, (least, most) = weights.PICTURE, slopes
    original, ordinary, plain = true[..., ORIGINAL, :], true[..., ORDINARY, :], true[..., PRINTED, :]
    vivid = np.clip((original[..., 3] - 40) / 10, 0, 1)
    usual_contrast = min(float(_broad_contrast(colours[..., 0])) for colours in (ordinary, original))
    usual_chroma, pushes = (vivid * ordinary[..., 3]).mean() + 1e-6, _GAINS[:, None, None, [0, 1, 1]] * push
    found = []
    for slope in least + (most - least) * _STEPS:
        share = depth_shares(original[..., 0], tables.blacks, slope)[..., None]
        table = plain + share * (deep[..., PRINTED, :] - plain)
        pushed = tables.nearest(table[..., :3] + pushes)
        printed = pushed + (table - pushed[-1])
        cost = abs(table[..., 0] - plain[..., 0]).mean() + 0.5 * slope + w.texture_worth * (1 - _GAINS @ [0.75, 0.25])
        contrast = _broad_contrast(printed[..., 0]) / usual_contrast
        chroma = ((vivid * printed[..., 3]).mean((1, 2)) + 1e-6) / usual_chroma
        # Texture in vivid colours is what this method is for, so its lightness never gives way to their chroma.
        chroma[3:] = chroma[2]
        found.append([cost, contrast, chroma, np.full(len(_GAINS), slope), *_GAINS.T])
    cost, contrast, chroma, *choices = (_refined(_refined(each).T) for each in np.swapaxes(found, 0, 1))
    lacking = min(usual_contrast / _FAINT_CONTRAST, 1) ** 2 * np.maximum(w.least_contrast - contrast, 0)
    lacking += np.interp(vivid.mean(), _SOME_VIVID, (0, 1)) ** 2 * np.maximum(w.least_chroma - chroma, 0)
    cost += _SHORTFALL * lacking
    odds = np.exp((cost.min() - cost) / _NEAR_TIE)
    return [float(np.average(each, weights=odds)) for each in choices]


def _broad_contrast(lightness: Floats) -> Floats:
    for axis in (-1, -2, -1, -2):
        if lightness.shape[axis] > 2:
            lines = np.moveaxis(lightness, axis, 0)
            lightness = np.moveaxis(lines[:-2] + 2 * lines[1:-1] + lines[2:], 0, axis) / 4
    return lightness.std((-1, -2)) + 0.05


def _refined(values: Floats) -> Floats:
    places = np.arange((len(values) - 1) * _FINER + 1) / _FINER
    return np.stack([np.interp(places, np.arange(len(values)), column) for column in values.T], 1)
