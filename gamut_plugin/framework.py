"""Build a method of your own as `f[g(low), k(high)]`, the framework of Bonnier, Schmitt, Hull and Leynadier (2007).

The names in `__all__` are the public interface. Colours are float32 arrays of shape (height, width, 3): lightness
from 0 to 100, then two opponent axes. They are CIELAB, with the paper as white, unless the setting `space` is "ipt".
Widths are in per cent of the picture's diagonal, so that a method treats a preview and a large print alike.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import SettingError
from .filters import bilateral, blur
from .mappers import bands, custom
from .options.methods.in_bands import BONNIER_COLOUR_WIDTH, BONNIER_WIDTH
from .options.parameters import Parameter
from .picture.windows import Computed, Window, whole

__all__ = ["Destination", "bilateral_bands", "bilateral_mean", "box_mean", "build_method", "gaussian_mean"]

_Array = NDArray[np.float32]
_WIDTH = Parameter("width", BONNIER_WIDTH, "", 0.01, 100)
_COLOUR_WIDTH = Parameter("colour_width", BONNIER_COLOUR_WIDTH, "", 1, 1000)


class Destination(Protocol):
    """What the target can print. Each of a method's functions is given one."""

    @property
    def black(self) -> float:
        """The lightness of the darkest printable grey."""

    @property
    def white(self) -> float:
        """The lightness of the lightest."""

    def clip(self, colours: ArrayLike, rule: str = "hpminde") -> _Array:
        """Moves the colours that cannot be printed onto the gamut's surface. Any shape will do, with 3 channels last.

        The rule is "hpminde", "minde", "sclip" or "cusp", as the methods of those names, or "level", which keeps
        lightness and hue.
        """


def build_method(
    *,
    split: Callable[[_Array, Destination], tuple[ArrayLike, ArrayLike]] | None = None,
    g: Callable[[_Array, Destination], ArrayLike] | None = None,
    k: Callable[[_Array, Destination], ArrayLike] | None = None,
    f: Callable[[_Array, _Array, Destination], ArrayLike] | None = None,
) -> object:
    """Makes a method to pass as `map_image(pixels, target, method)`.

    Each function is called once, on the caller's thread, with the whole picture. It may change the arrays that it is
    given, and it returns colours of the same shape. What `f` returns is clipped by "hpminde", so the result can always
    be printed. A pixel that is not finite by then gets its original colour, clipped.

    Args:
        split: `split(colours, destination)` gives the low and the high band. The default is `bilateral_bands`.
        g: `g(low, destination)` maps the low band. The default clips it by "hpminde".
        k: `k(high, destination)` adjusts the high band. The default keeps it.
        f: `f(low, high, destination)` merges what `g` and `k` gave. The default adds them.
    """
    for name, function in {"split": split, "g": g, "k": k, "f": f}.items():
        if function is not None and not callable(function):
            raise SettingError(f"{name} must be a function, not {type(function).__name__}.")
    return custom.CustomMethod(
        split or (lambda colours, _: bilateral_bands(colours)),
        g or (lambda low, destination: destination.clip(low)),
        k or (lambda high, _: high),
        f or (lambda low, high, _: low + high),
    )


def bilateral_bands(
    colours: ArrayLike, *, width: float = BONNIER_WIDTH, colour_width: float = BONNIER_COLOUR_WIDTH
) -> tuple[_Array, _Array]:
    """The low and the high band of `scacomp` and `scaclip`. They add up to `colours`, and both keep its hue."""
    picture = _colours(colours, "colours")
    weights = _weights(picture, width, colour_width)
    pooled = weights.pooled(bands.lightness_and_chroma)

    def low_band(window: Window) -> _Array:
        patch = weights.patch(window)
        return bands.split_bands(patch.colours, weights.sums(patch, pooled))[0]

    low = whole(Computed(picture.shape, picture.dtype, low_band))
    return low, picture - low


def bilateral_mean(
    values: ArrayLike, guide: ArrayLike, *, width: float = BONNIER_WIDTH, colour_width: float = BONNIER_COLOUR_WIDTH
) -> _Array:
    """The local mean of (height, width) or (height, width, channels) values, which stops at the edges in `guide`.

    A neighbour's weight is a Gaussian of its distance, with sigma `width`, times a Gaussian of its difference in the
    colours `guide`, with sigma `colour_width`.
    """
    planes, colours = _planes(values, "values"), _colours(guide, "guide")
    if planes.shape[:2] != colours.shape[:2]:
        raise SettingError(f"values and guide must be of one size, not {planes.shape[:2]} and {colours.shape[:2]}.")
    weights, channels = _weights(colours, width, colour_width), np.atleast_3d(planes)
    pooled = weights.pooled_picture(channels)

    def mean(window: Window) -> _Array:
        sums = weights.sums(weights.patch(window), pooled)
        return np.stack([sums.mean(n, own) for n, own in enumerate(np.moveaxis(channels[window], -1, 0))], -1)

    return whole(Computed(channels.shape, channels.dtype, mean)).reshape(planes.shape)


def gaussian_mean(values: ArrayLike, *, width: float) -> _Array:
    """Blurs (height, width) or (height, width, channels) values, mirrored at the edges. `width` is sigma."""
    planes = _planes(values, "values")
    return blur.gaussian_blur(planes, _in_pixels(width, planes))


def box_mean(values: ArrayLike, *, width: float) -> _Array:
    """Like `gaussian_mean`, but over a square whose side is `width`."""
    planes = _planes(values, "values")
    return blur.box_blur(planes, _in_pixels(width, planes))


def _in_pixels(width: float, picture: _Array) -> float:
    return bands.in_pixels(float(_WIDTH.parse(width)), picture.shape)


def _weights(guide: _Array, width: float, colour_width: float) -> bilateral.Bilateral:
    return bilateral.Bilateral(
        guide.__getitem__, guide.shape, _in_pixels(width, guide), float(_COLOUR_WIDTH.parse(colour_width))
    )


def _planes(given: ArrayLike, name: str) -> _Array:
    values = custom.as_floats(given, name)
    if values.ndim not in (2, 3) or not values.size:
        raise SettingError(
            f"{name} must have the shape (height, width) or (height, width, channels), not {values.shape}."
        )
    if not np.isfinite(values).all():
        raise SettingError(f"{name} must be finite, or one bad pixel would spread to its neighbours.")
    return values


def _colours(given: ArrayLike, name: str) -> _Array:
    colours = _planes(given, name)
    if colours.shape[2:] != (3,):
        raise SettingError(f"{name} must have the shape (height, width, 3), not {colours.shape}.")
    return colours
