"""Takes a picture's own values to a working space, through a table that lcms2 bakes from its profile."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.cache import Arrays, cached
from . import lcms
from .icc import Profile
from .spaces import WHITE, Floats, Space
from .tables import Colours, as_nodes, look_up_cmyk, look_up_rgb

_LEVELS = np.linspace(0, 1, 65536)
_RGB_NODES = 65
_CMY_NODES, _BLACK_NODES = 33, 21
_WHITE_SLACK = 1.0
"""A white that is this near is made exact, so that it prints with no ink at all."""


class SourceTable:
    """A quick form of a function of a profile's values, which gives up to four numbers. `key` names it in the cache."""

    def __init__(self, profile: Profile, key: object, function: Callable[[Floats], Floats]) -> None:
        self._model = profile.model
        self._table = cached("source", (profile.digest, key), lambda: _bake(profile, function))

    def __call__(self, pixels: NDArray[Any]) -> Colours:
        """For uint8, uint16 or float pixels of any shape, channels last."""
        values, kept = to_uint16(pixels).reshape(-1, pixels.shape[-1]), int(self._table["kept"])
        found = np.empty((len(values), kept), np.float32)
        if self._model == "rgb":
            # Some editors tag a grey picture with an RGB profile.
            values = values.repeat(3, 1) if values.shape[1] == 1 else values
            look_up_rgb(values, self._table["positions"], self._table["nodes"], found)
        elif self._model == "cmyk":
            look_up_cmyk(values, self._table["nodes"], found)
        else:
            np.take(self._table["nodes"][:, :kept], values[:, 0], 0, found)
        return found.reshape(*pixels.shape[:-1], kept)


class Decoder(SourceTable):
    """Gives a picture's colours in a working space."""

    def __init__(self, profile: Profile, space: Space) -> None:
        super().__init__(profile, space.name, lambda values: space.from_lab(whitened_lab(values, profile)))


def whitened_lab(values: Floats, profile: Profile) -> Floats:
    lab = lcms.adapted(lcms.to_lab(values, profile), lcms.whitening(profile))
    lab[is_white(values, profile) & (np.linalg.norm(lab - WHITE, axis=-1) < _WHITE_SLACK)] = WHITE
    return lab


def is_white(values: Floats, profile: Profile) -> NDArray[np.bool_]:
    return np.all(values == float(profile.model != "cmyk"), -1)


def rgb_lattice(profile: Profile, side: int) -> tuple[Colours, Floats]:
    """The place on a table's axis of each of a channel's 65536 values, and the values at the table's nodes."""
    # Nodes are spaced by the lightness of the greys, or a linear-light picture would have none in its shadows.
    lightness = np.maximum.accumulate(lcms.to_lab(np.repeat(_LEVELS[:, None], 3, 1), profile)[:, 0])
    spacing = lightness - lightness[0] + 5 * _LEVELS
    positions = spacing / spacing[-1] * (side - 1)
    ticks = [np.interp(np.arange(side), positions, _LEVELS)] * 3
    return positions.astype(np.float32), np.stack(np.meshgrid(*ticks, indexing="ij"), -1)


def to_uint16(values: NDArray[Any]) -> NDArray[np.uint16]:
    """Contiguous and writable, so that each kernel is compiled for one type. Even in linear light, a step is
    at most 0.014 of L*."""
    if values.dtype.kind == "f":
        values = (np.clip(values, 0, 1) * 65535 + 0.5).astype(np.uint16)
    elif values.dtype == np.uint8:
        values = values * np.uint16(257)
    return np.require(values, np.uint16, ["C", "W", "A"])


def _bake(profile: Profile, function: Callable[[Floats], Floats]) -> Arrays:
    extras: Arrays = {}
    values: Floats
    if profile.model == "grey":
        values = _LEVELS[:, None]
    elif profile.model == "cmyk":
        ticks = [np.linspace(0, 1, count) for count in (_BLACK_NODES, *[_CMY_NODES] * 3)]
        values = np.roll(np.stack(np.meshgrid(*ticks, indexing="ij"), -1), -1, -1)
    else:
        extras["positions"], values = rgb_lattice(profile, _RGB_NODES)
    found = function(values)
    return {"nodes": as_nodes(found), "kept": np.array(found.shape[-1]), **extras}
