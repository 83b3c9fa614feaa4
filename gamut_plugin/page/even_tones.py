"""The values on which resampling and sharpening work: floats from 0 to 1, in steps that look about even."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..colour.icc import Profile
from ..colour.rgb_spaces import gamma_twin
from ..picture.picture import Picture
from ..picture.samples import Samples, full_scale
from ..picture.windows import Computed

_GAMMA = np.float32(2.2)


def unit(samples: Samples) -> NDArray[np.float32]:
    return np.divide(samples, full_scale(samples.dtype), dtype=np.float32, order="C")


def from_unit(values: NDArray[np.float32], dtype: DTypeLike) -> Samples:
    """It uses up `values`."""
    values.clip(0, 1, out=values)
    if np.dtype(dtype).kind == "f":
        return values
    return np.rint(np.multiply(values, full_scale(dtype), out=values), out=values).astype(dtype)


def within_ink(inks: Samples, original: Samples) -> Samples:
    """Takes ink off any pixel that has more than the original's most. A file that is not mapped has no other guard."""
    most, totals = original.sum(-1, np.float32).max(), inks.sum(-1, np.float32)
    over = totals > most
    inks[over] = inks[over] * (most / totals[over])[:, None]
    return inks


def in_even_tones(work: Callable[[Picture], Picture], picture: Picture) -> Picture:
    """In linear light, filters thin dark lines and dig dark rings round highlights."""
    if not _is_linear(picture):
        return work(picture)
    linear = picture.pixels
    even = Computed(linear.shape, np.dtype(np.float32), lambda window: unit(linear[window]) ** (1 / _GAMMA))
    done = work(replace(picture, pixels=even))
    back = Computed(
        done.pixels.shape, linear.dtype, lambda window: from_unit(done.pixels[window] ** _GAMMA, linear.dtype)
    )
    return replace(done, pixels=back)


def _is_linear(picture: Picture) -> bool:
    return bool(
        picture.profile and picture.model == "rgb" and gamma_twin(Profile(picture.profile, "The picture's profile"))
    )
