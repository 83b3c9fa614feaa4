"""Gives each pixel the shift that its cells found for it."""

from typing import NamedTuple

import numpy as np
from numpy import float32

from ...colour.tables import Colours
from ...runtime.kernels import inline, kernel

GREY_GUARD = 0.14
"""A shift of colour fades for a pixel whose chroma is less than this share of it, so that greys take no cast."""
TOE_PULL = 1e-4
"""The weight of the toe beside those of the cells. It decides for a pixel that is like none of the cells near it."""


class Toe(NamedTuple):
    """A tone curve that follows the line `start + slope * L` in the shadows, and rounds off into no change.

    A membrane keeps texture but lets a long, smooth fall into shadow go flat. A toe keeps that.
    """

    start: float32
    slope: float32
    knee: float32
    """Half the width of the rounding."""
    amount: float32

    @classmethod
    def fitted(cls, lightness: Colours, black: float, slope: float) -> "Toe":
        """It starts at the picture's own darkest tone, and is left out unless a fair part is darker than the ink."""
        darkest = max(float(np.percentile(lightness, 1)), 0)
        amount = np.interp((lightness < black - 0.5).mean(), (0.02, 0.12), (0, 1))
        knee = np.clip((black - darkest) / 3, 0.1, 4)
        return cls(float32(black - slope * darkest), float32(slope), float32(knee), float32(amount))

    def applied(self, colours: Colours) -> Colours:
        out = np.empty_like(colours)
        # With no weight on any cell, a colour takes the toe alone.
        shift_colours(colours.reshape(-1, 3), np.zeros((5, colours.size // 3), float32), self, 0.0, out.reshape(-1, 3))
        return out


@inline
def _lift(lightness: float32, toe: Toe) -> float32:
    below = toe.start + (toe.slope - float32(1)) * lightness
    rounding = min(max(below + toe.knee, float32(0)), float32(2) * toe.knee)
    return toe.amount * (rounding * rounding / (float32(4) * toe.knee) + max(below - toe.knee, float32(0)))


@kernel
def shift_colours(colours: Colours, sums: Colours, toe: Toe, guard: float, out: Colours) -> None:
    """Shifts (n, 3) colours. The rows of `sums` are the weighted sums of the four planes of `Texture.as_lines`,
    and of the weights.

    Within `guard` of white a shift fades to nothing.
    """
    guarded = float32(1 / max(guard, 1e-6) ** 2)
    lifts, a_shifts, b_shifts, slopes, weights = sums[0], sums[1], sums[2], sums[3], sums[4]
    given, result = colours.ravel(), out.ravel()
    for n in range(len(weights)):
        lightness, a, b = given[3 * n], given[3 * n + 1], given[3 * n + 2]
        chroma_squared = a * a + b * b
        fade = min(((float32(100) - lightness) ** 2 + chroma_squared) * guarded, float32(1)) if guard else float32(1)
        share = fade / (weights[n] + float32(TOE_PULL))
        da, db = share * a_shifts[n], share * b_shifts[n]
        faint = float32(GREY_GUARD**2) * (da * da + db * db) + float32(1e-9)
        taken = np.sqrt(chroma_squared / (chroma_squared + faint))
        result[3 * n] = lightness + share * (
            lifts[n] + slopes[n] * lightness + float32(TOE_PULL) * _lift(lightness, toe)
        )
        result[3 * n + 1], result[3 * n + 2] = a + taken * da, b + taken * db
