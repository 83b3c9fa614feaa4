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
from ..filters.bilateral import Bilateral, Sums
from ..filters.group_sums import Patch
from ..filters.pyramid import Resizer, resized, scaled
from ..runtime.kernels import in_strips
from . import Job, View

_GREY = 1e-3
"""A colour with less chroma has no hue."""
REDUCED_PIXELS = 1_000_000
_NARROWEST_BLUR = 4
"""In pixels of a reduced picture, which is made larger than `REDUCED_PIXELS` for a blur that would be narrower."""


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


def chroma(colours: Colours) -> Colours:
    return np.sqrt(colours[..., 1] ** 2 + colours[..., 2] ** 2)


def length(vectors: Colours) -> Colours:
    return np.sqrt(vectors[..., 0] ** 2 + vectors[..., 1] ** 2 + vectors[..., 2] ** 2)


def recoloured(colours: Colours, lightness: Floats, gain: Floats | float = 1.0) -> Colours:
    """With a new lightness, their chroma times `gain`, and their own hue."""
    return np.stack([lightness, colours[..., 1] * gain, colours[..., 2] * gain], -1, dtype=np.float32)


def blurred(job: Job, view: View, blur: Callable[[Colours, float], Colours], *widths: float) -> list[View]:
    """A view blurred by each width in turn, in per cent. A blur is smooth, so it is worked out on a reduced picture."""
    sides = [in_pixels(width, job.shape) for width in widths]
    factor = min(max(math.sqrt(REDUCED_PIXELS / math.prod(job.shape)), _NARROWEST_BLUR / min(sides)), 1)
    shape = scaled(job.shape, factor)
    picture, views = resized(view, job.shape, shape, "Reducing"), list[View]()
    for side in sides:
        picture = blur(picture, side * factor)
        views.append(Resizer(picture.__getitem__, shape, job.shape))
    return views


def bilateral_of(job: Job) -> Bilateral:
    """The weights of equations 9, 10 and 16, at the job's settings."""
    return Bilateral(job.original, job.shape, in_pixels(job.settings["width"], job.shape), job.settings["colour-width"])


def lightness_and_chroma(patch: Patch) -> Colours:
    """What equation 11 filters. Hue is not filtered."""
    return np.stack([patch.colours[..., 0], chroma(patch.colours)], -1)


def split_bands(original: Colours, sums: Sums) -> tuple[Colours, Colours]:
    """Equations 11 and 12. The first two planes of `sums` are those of `lightness_and_chroma`."""
    own = chroma(original)
    gain = (own > _GREY) * sums.mean(1, own) / np.maximum(own, _GREY)
    low = recoloured(original, sums.mean(0, original[..., 0]), gain)
    return low, original - low


def add_bands(low: Colours, high: Colours, original: Colours) -> Colours:
    """The sum of bands that have the original's hue. Chroma stops at zero, short of the opposite hue."""
    total = low + high
    same_hue = total[..., 1] * original[..., 1] + total[..., 2] * original[..., 2] > 0
    return recoloured(total, total[..., 0], same_hue.astype(np.float32))
