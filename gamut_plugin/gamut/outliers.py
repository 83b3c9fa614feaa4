"""Finds the patches of a chart that disagree with their neighbours, as a mistyped or misread one does.

Each patch is foretold from all the others by a smoothing spline (cubic, polyharmonic) over the device values. Its
leave-one-out error has a closed form: see Rippa, "An algorithm for selecting a good value for the parameter c in
radial basis function interpolation", 1999. The limits are ours.
"""

import numpy as np

from ..colour.spaces import Floats

_SMOOTHING = 1e-3
_LEAST_ERROR = 8.0
"""In ΔE, within the chart. Sound charts of real presses and inkjets stay below 6. At a corner the spline extrapolates,
so the limit there grows with its spread."""
_TIMES_THE_USUAL = 8.0
"""Of the error over its spread. That is wider at the chart's corners, where a patch has few neighbours."""
_MOST_AT_ONCE, _MOST_SHARE = 1700, 0.05


def disagreeing(values: Floats, lab: Floats) -> dict[int, Floats]:
    """By each one's row, the colour that the others suggest. `values` run from 0 to 1."""
    found: dict[int, Floats] = {}
    # A random share of a large chart is still a dense one, and the work grows with the cube of the count.
    shuffled = np.random.default_rng(0).permutation(len(values))
    for rows in np.array_split(shuffled, -(-len(values) // _MOST_AT_ONCE)):
        found |= {int(rows[at]): colour for at, colour in _among(values[rows], lab[rows]).items()}
    return dict(sorted(found.items()))


def _among(values: Floats, lab: Floats) -> dict[int, Floats]:
    count, plane = len(values), np.column_stack([np.ones(len(values)), values])
    spline = sum((channel[:, None] - channel) ** 2 for channel in values.T) ** 1.5 + _SMOOTHING * np.eye(count)
    system = np.block([[spline, plane], [plane.T, -1e-9 * np.eye(plane.shape[1])]])
    inverse, left = np.linalg.inv(system)[:count, :count], np.arange(count)
    found: dict[int, Floats] = {}
    # The worst goes first, since it also makes its neighbours look wrong.
    while len(found) < _MOST_SHARE * count:
        weights = inverse.diagonal()
        errors = inverse @ lab[left] / weights[:, None]
        sizes = np.linalg.norm(errors, axis=-1)
        scores = sizes * np.sqrt(np.abs(weights))
        is_far = sizes > _LEAST_ERROR * np.maximum(np.sqrt(np.median(np.abs(weights)) / np.abs(weights)), 1)
        worst = int(np.where(is_far, scores, 0).argmax())
        if not is_far[worst] or scores[worst] < _TIMES_THE_USUAL * np.median(scores):
            break
        found[int(left[worst])] = lab[left[worst]] - errors[worst]
        inverse = inverse - np.outer(inverse[worst], inverse[worst]) / weights[worst]
        inverse, left = np.delete(np.delete(inverse, worst, 0), worst, 1), np.delete(left, worst)
    return found
