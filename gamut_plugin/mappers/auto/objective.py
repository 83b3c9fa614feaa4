"""What the tables are fitted for, as the solver's springs. Colours are L*, IPT's two opponent axes, and C*."""

from collections.abc import Callable

import numpy as np

from ...colour.spaces import Floats, lightness_tolerance
from . import weights
from .solver import Level, Springs

_UNSEEN = 0.3
"""Above this error, its cost grows in proportion and not as a square. So colours that fit are not traded away."""
_SRGB_STEP = 4.0
"""The change of colour from one node to the next, at middle grey."""
_FAR_LIGHTER = 10.0
"""In L*, of an aim above its original."""
_BLUE = -160, -130, -85, -55
"""In IPT hue: where it begins, is whole, and ends."""
_VIVID = 20, 45
"""The chroma over which its floor sets in."""


def like_the_original(
    all_original: Floats, all_ordinary: Floats, chroma_floor: float, level: Level
) -> Callable[[Floats], Springs]:
    w, aims, ordinary = weights.TABLE, level.aims, level.of(all_ordinary)
    wanted, usual = aims[:, 3], ordinary[:, 3]
    middle = (wanted + usual) / 2
    # CIEDE2000's three tolerances.
    seen = np.column_stack(
        [1 / lightness_tolerance(aims[:, 0]), 1 / (1 + 0.045 * middle), w.hue / (1 + 0.015 * middle)]
    )
    original = level.of(all_original)[:, 0]
    seen[:, 0] *= 1 + w.too_dark * np.clip((aims[:, 0] - original) / _FAR_LIGHTER, 0, 1)
    nearness = _nearness(all_original) / level.spacing**2
    evenness = nearness * np.array([w.even_lightness, w.even_colour, w.even_colour])
    least_chroma, vividness = w.floor_share * np.minimum(usual, wanted), np.interp(wanted, _VIVID, (0, 1))
    darkest, lightest = np.minimum(ordinary[:, 0], aims[:, 0]), np.maximum(ordinary[:, 0], aims[:, 0])
    hue = np.degrees(np.arctan2(aims[:, 2], aims[:, 1]))
    most_turn = np.radians(np.interp(hue, _BLUE, (w.most_turn, w.most_blue_turn, w.most_blue_turn, w.most_turn)))
    in_order = _in_order(level, original, ordinary[:, 0], nearness * w.order)

    def springs(printed: Floats) -> Springs:
        error = (printed - aims)[:, :3]
        off = level.turned(error)
        distance = np.sqrt(np.square(seen * off).sum(-1, keepdims=True) + _UNSEEN**2)
        pulls = Springs((1 / distance + w.squared) * seen**2, -off)
        pulls.add(evenness, level.turned(level.toward_neighbours(error)))
        pulls.add(*in_order(printed[:, 0]), 0)

        beyond = np.clip(printed[:, 0], darkest, lightest) - printed[:, 0]
        pulls.add(w.lightness_floor * np.minimum(abs(beyond) + 0.3, 1), beyond, 0)
        contact, stretch = _one_sided(least_chroma - printed[:, 3], 3)
        pulls.add(chroma_floor * vividness * contact, stretch, 1)
        _, along, aside = level.turned(printed).T
        contact, stretch = _one_sided(abs(aside) - most_turn * np.maximum(along, 4), 0.5)
        pulls.add(w.hue_floor * contact, -np.sign(aside) * stretch, 2)
        return pulls

    return springs


def nearest(level: Level) -> Callable[[Floats], Springs]:
    stiffness = np.array([1.0, weights.TABLE.clip_chroma, 1.0])
    return lambda printed: Springs(stiffness, level.turned(level.aims - printed))


def _nearness(original: Floats) -> float:
    """A wide colour space has its nodes far apart. Tied as firmly as sRGB's, its printable colours would be dulled."""
    middle = len(original) // 2
    cell = original[middle : middle + 2, middle : middle + 2, middle : middle + 2, 1:3]
    step = np.mean([np.linalg.norm(np.diff(cell, axis=axis), axis=-1).mean() for axis in range(3)])
    return float(_SRGB_STEP / max(step, _SRGB_STEP)) ** 3


def _one_sided(short: Floats, margin: float) -> tuple[Floats, Floats]:
    """A floor's spring stiffens within `margin` of it, or a node would swing across it from sweep to sweep."""
    return np.clip(1 + short / margin, 0, 1), np.maximum(short, 0)


def _in_order(
    level: Level, wanted: Floats, ordinary: Floats, stiffness: float
) -> Callable[[Floats], tuple[Floats, Floats]]:
    """Against a lightness that runs the wrong way between neighbours by more than the ordinary one does."""
    wanted, ordinary, links = wanted.reshape(level.shape), ordinary.reshape(level.shape), []
    for start, end in level.neighbours():
        sign = np.sign(wanted[end] - wanted[start])
        links.append((start, end, sign, np.minimum(sign * (ordinary[end] - ordinary[start]), 0)))

    def springs(printed: Floats) -> tuple[Floats, Floats]:
        printed = printed.reshape(level.shape).copy()
        contacts, pull = np.full(level.shape, 1e-3), np.zeros(level.shape)
        for start, end, sign, least in links:
            contact, stretch = _one_sided(least - sign * (printed[end] - printed[start]), 0.1)
            contacts[start] += contact
            contacts[end] += contact
            pull[start] -= sign * stretch / 2
            pull[end] += sign * stretch / 2
        return stiffness * contacts.ravel(), (pull / contacts).ravel()

    return springs
