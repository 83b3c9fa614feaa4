"""Runs a method that a user has built with `gamut_plugin.framework`, and trusts nothing that it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..colour.tables import Colours
from ..errors import SettingError
from ..gamut.gamut import Gamut, Rule
from ..gamut.nearest import HPMINDE, MINDE
from ..gamut.rays import CUSP, LEVEL, SCLIP
from ..options.parameters import unknown
from ..picture.windows import Window
from . import Job, View
from .bands import each_pixel

_RULES: dict[str, Rule] = {"hpminde": HPMINDE, "minde": MINDE, "sclip": SCLIP, "cusp": CUSP, "level": LEVEL}


def as_floats(given: object, name: str) -> Colours:
    """An array that the kernels can take. It is a copy only if it has to be."""
    try:
        values = np.asarray(given)
    except ValueError:  # Ragged.
        values = np.asarray(None)
    if values.dtype.kind not in "biuf":
        raise SettingError(f"{name} must be an array of real numbers, not this {type(given).__name__}.")
    with np.errstate(over="ignore"):
        return np.require(values, np.float32, ["C", "W"])


class GamutDestination:
    """The public `Destination`."""

    def __init__(self, gamut: Gamut) -> None:
        self._gamut, self.black, self.white = gamut, gamut.boundary.black, gamut.boundary.white

    def clip(self, colours: ArrayLike, rule: str = "hpminde") -> Colours:
        if rule not in _RULES:
            raise unknown("clipping rule", rule, _RULES)
        values = as_floats(colours, "the colours to clip")
        if values.shape[-1:] != (3,):
            raise SettingError(f"the colours to clip must have 3 channels last, not the shape {values.shape}.")
        quick_clip = self._gamut.clip(_RULES[rule])

        def clip(part: Colours) -> Colours:
            # The table would give an infinite colour some place on its edge, and so hide the mistake.
            return quick_clip(part) if np.isfinite(part).all() else np.where(np.isfinite(part), quick_clip(part), part)

        return each_pixel(clip, values) if values.ndim == 3 and values.size else clip(values)


@dataclass(frozen=True, repr=False)
class CustomMethod:
    _split: Callable[..., Any]
    _g: Callable[..., Any]
    _k: Callable[..., Any]
    _f: Callable[..., Any]

    def prepare(self, job: Job) -> View:
        """For the pipeline alone: it is no part of the public interface."""
        return job.at_strength(HPMINDE, lambda: self._solve(job))

    def _solve(self, job: Job) -> View:
        destination, clip = GamutDestination(job.gamut), job.gamut.clip(HPMINDE)

        def checked(result: object, name: str) -> Colours:
            colours = as_floats(result, f"what {name} returns")
            if colours.shape != (*job.shape, 3):
                raise SettingError(f"{name} must return colours of shape {(*job.shape, 3)}, not {colours.shape}.")
            return colours

        bands = self._split(job.whole(job.original), destination)
        if not isinstance(bands, tuple | list) or len(bands) != 2:
            raise SettingError("split must return two arrays: the low band and the high band.")
        low, high = (checked(band, "split") for band in bands)
        del bands
        if np.may_share_memory(low, high):  # g may work in place.
            high = high.copy()
        low = checked(self._g(low, destination), "g")
        high = checked(self._k(high, destination), "k")
        merged = checked(self._f(low, high, destination), "f")  # (1)

        def view(window: Window) -> Colours:
            colours = merged[window]
            finite = np.isfinite(colours)
            if not finite.all():
                colours = np.where(finite.all(-1, keepdims=True), colours, job.original(window))
            return clip(colours)  # (2)

        return view
