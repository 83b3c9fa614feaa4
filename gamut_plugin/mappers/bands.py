"""The parts that the methods of Bonnier's framework share, both ours and those that users build.

Bonnier, Schmitt, Hull and Leynadier, "Spatial and color adaptive gamut mapping: a mathematical framework and two new
algorithms", 2007. Its equation 1 is `out = f[g(low), k(high)]`, where `low` is a picture's local mean and `high` is
its detail.
"""

import math
from collections.abc import Callable

import numpy as np

from ..colour.spaces import Floats
from ..colour.tables import Colours
from ..filters.bilateral import Bilateral
from ..runtime.kernels import in_strips
from . import Job, View

_GREY = 1e-3
"""A colour with less chroma has no hue."""


def in_pixels(per_cent: float, shape: tuple[int, ...]) -> float:
    """A length that is given as a share of the diagonal."""
    return per_cent / 100 * math.hypot(shape[0], shape[1])


def each_pixel(function: Callable[..., Colours], *pictures: Colours) -> Colours:
    """`function(*pictures)`, if it takes each pixel alone: on every core, and with no large temporary arrays."""
    shape = pictures[0].shape[:2]
    out = np.empty(shape + function(*(picture[:1, :1] for picture in pictures)).shape[2:], np.float32)

    def fill(rows: slice) -> None:
        out[rows] = function(*(picture[rows] for picture in pictures))

    in_strips(fill, shape)
    return out


def view_of(function: Callable[..., Colours], *pictures: Colours) -> View:
    """Like `each_pixel`, for a method's last step, which is worked out only for the windows that are asked for."""
    return lambda window: function(*(picture[window] for picture in pictures))


def chroma(colours: Colours) -> Colours:
    return np.sqrt(colours[..., 1] ** 2 + colours[..., 2] ** 2)


def length(vectors: Colours) -> Colours:
    return np.sqrt(vectors[..., 0] ** 2 + vectors[..., 1] ** 2 + vectors[..., 2] ** 2)


def recoloured(colours: Colours, lightness: Floats, gain: Floats | float = 1.0) -> Colours:
    """With a new lightness, their chroma times `gain`, and their own hue."""
    return np.stack([lightness, colours[..., 1] * gain, colours[..., 2] * gain], -1, dtype=np.float32)


def bilateral_of(job: Job, original: Colours) -> Bilateral:
    """The weights of equations 9, 10 and 16, at the job's settings."""
    return Bilateral(original, in_pixels(job.settings["width"], job.shape), job.settings["colour-width"])


def split_bands(original: Colours, bilateral: Bilateral) -> tuple[Colours, Colours]:
    """Equations 11 and 12. Lightness and chroma are filtered, and hue is not."""

    def at_own_hue(colours: Colours, means: Colours) -> Colours:
        own = chroma(colours)
        return recoloured(colours, means[..., 0], (own > _GREY) * means[..., 1] / np.maximum(own, _GREY))

    means = bilateral.mean(each_pixel(lambda colours: np.stack([colours[..., 0], chroma(colours)], -1), original))
    low = each_pixel(at_own_hue, original, means)
    return low, each_pixel(np.subtract, original, low)


def add_bands(low: Colours, high: Colours, original: Colours) -> Colours:
    """The sum of bands that have the original's hue. Chroma stops at zero, short of the opposite hue."""
    total = low + high
    same_hue = total[..., 1] * original[..., 1] + total[..., 2] * original[..., 2] > 0
    return recoloured(total, total[..., 0], same_hue.astype(np.float32))
