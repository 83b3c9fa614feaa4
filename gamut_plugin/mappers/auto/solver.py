"""Finds each cell's shift: one that is smooth, brings the cell's colours inside the gamut, and is as little seen as
it can be.

The three wishes take turns, as in ADMM (Boyd and others, Foundations and Trends in Machine Learning 3(1), 2011).
There are only a few rounds, so the steps are fitted to that number, and more rounds would not be better.
"""

import numpy as np
from numpy import float32

from ...colour.spaces import Floats, lightness_tolerance
from ...colour.tables import Colours
from ...gamut.gamut import Pointwise
from .shifts import Toe
from .texture import Texture, as_planes, length

_ROUNDS = 8
_STEP = 1.5
"""A push, as a multiple of the way to the boundary."""
_OVERSHOOT = 0.22
"""The first guess goes past the boundary by this share of the way."""
_MOST_OVERSHOOT = 0.1
"""As a share of the clipped colour's chroma. A colour from very far outside would otherwise go on to grey."""
_MEMORY = 0.72
"""The share of what smoothing has undone that is asked for again in the next round."""
_EASING = 0.76
"""Of the pull, each round. A pull holds colours a little outside, where faint texture would be clipped."""
_LIGHTNESS_STIFFNESS, _COLOUR_STIFFNESS = 3.3, 4.5
_PULLS = 0.58, 4.9, 13.0
"""On the lightness, the chroma and the hue of a middle grey."""
_LONGEST_PUSH = 12.0
"""Pushes level off here, or a whole flower would pale to suit its brightest petal."""
_PUSH_WEIGHTS = np.array([1, 0.6, 0.6], float32)[:, None, None]


def solve(texture: Texture, clip: Pointwise, lifted_clip: Pointwise, toe: Toe, effort: float) -> Colours:
    """The shifts, as three planes. An `effort` above 1 keeps more texture, at a cost in colour.

    `lifted_clip` gives where a colour would go if it were alone: through the toe, and then to the boundary.
    """

    def moves(colours: Colours, change: Pointwise = clip) -> Colours:
        return as_planes(change(np.stack(tuple(colours), -1))) - colours

    means = texture.means
    lift = moves(means, toe.applied)
    clipping = moves(means, lifted_clip)
    pull = _Pull(means, lift, clipping, texture.broad_contrast**0.4 / effort)
    # Strong contrast hides a small loss of texture, and an area that has much is not worth dulling for it.
    lightness = texture.membrane(effort**1.5 * _LIGHTNESS_STIFFNESS * pull.need**0.45 / texture.contrast)
    colour = texture.membrane(effort**1.5 * _COLOUR_STIFFNESS * pull.need**-0.15 * texture.broad_contrast**-1.25)
    give = texture.contrast**0.75 * pull.need**0.6 / _LONGEST_PUSH

    def smooth(planes: Floats) -> Colours:
        return np.stack([lightness(planes[0]), colour(planes[1]), colour(planes[2])])

    shifts, undone = smooth(clipping + _overshoot(means + clipping, clipping - lift)), np.zeros_like(means)
    for round_ in range(_ROUNDS):
        wanted = pull(shifts - undone, _EASING**round_)
        push = np.mean([moves(probe + wanted) for probe in texture.probes], 0)
        wanted += undone + push * (_STEP / (1 + give * length(push * _PUSH_WEIGHTS)))
        shifts = smooth(wanted)
        undone = _MEMORY * (wanted - shifts)
    return shifts


def _overshoot(clipped: Colours, move: Colours) -> Floats:
    overshoot = _OVERSHOOT * move
    overshoot[1:] *= np.minimum(_MOST_OVERSHOOT * length(clipped[1:]) / (length(overshoot[1:]) + 1e-6), 1)
    return overshoot


class _Pull:
    """Draws shifts toward the one that would not be seen: the toe's lift, with the colour's own chroma and hue.

    Each of the three is pulled as firmly as CIEDE2000 weighs it, half way between the colour and its clipped form.
    """

    def __init__(self, colours: Colours, lift: Colours, clipping: Colours, firmness: Floats) -> None:
        own, clipped = colours[1:], colours[1:] + clipping[1:]
        chroma = (length(own) + length(clipped)) / 2
        lightness = colours[0] + clipping[0] / 2
        tolerances = np.stack([lightness_tolerance(lightness), 1 + 0.045 * chroma, 1 + 0.015 * chroma])
        self.need = 1 + length(clipping / tolerances[[0, 1, 1]]) / 4
        """It is 1 for a colour that fits. Where one must move far anyway, a little more is hardly seen."""
        self._pulls = np.array(_PULLS, float32)[:, None, None] / np.square(tolerances) * (firmness / self.need**1.12)
        # Shadows that the paper has already lifted far should give up colour rather than go paler still.
        self._pulls[0] *= (1 + np.maximum(clipping[0], 0) / 10) ** 1.3
        # The clipped colour has the hue that is seen. One that is clipped to grey has only its own.
        hue = clipped + own * (0.2 / (length(own) + 1e-6))
        hue[0] += 1e-4
        self._hue = hue / (length(hue) + 1e-12)
        self._unseen = np.concatenate([lift[:1], self._hue * length(own) - own])

    def __call__(self, shifts: Colours, share: float) -> Colours:
        (cosine, sine), kept = self._hue, np.reciprocal(1 + share * self._pulls)
        lightness, a, b = shifts - self._unseen
        chroma, hue = kept[1] * (a * cosine + b * sine), kept[2] * (b * cosine - a * sine)
        a, b = chroma * cosine - hue * sine, chroma * sine + hue * cosine
        return self._unseen + np.stack([kept[0] * lightness, a, b])
