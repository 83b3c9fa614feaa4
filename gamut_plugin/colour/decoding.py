"""Takes a picture's own values to a working space, through a table that lcms2 bakes from its profile."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.cache import Arrays, cached
from . import lcms
from .icc import Profile
from .spaces import WHITE, Floats, Space
from .tables import Colours, as_nodes, look_up_cmyk, look_up_rgb

_RGB_NODES = 65
_CMY_NODES, _BLACK_NODES = 33, 21
_WHITE_SLACK = 1.0
"""A white that is this near is made exact, so that it prints with no ink at all."""


class Decoder:
    def __init__(self, profile: Profile, space: Space) -> None:
        self._model = profile.model
        self._table = cached("source", (profile.digest, space.name), lambda: _bake(profile, space))

    def __call__(self, pixels: NDArray[Any]) -> Colours:
        """The colours of uint8, uint16 or float pixels of any shape, channels last."""
        values = to_uint16(pixels).reshape(-1, pixels.shape[-1])
        colours = np.empty((len(values), 3), np.float32)
        if self._model == "rgb":
            # Some editors tag a grey picture with an RGB profile.
            values = values.repeat(3, 1) if values.shape[1] == 1 else values
            look_up_rgb(values, self._table["positions"], self._table["nodes"], colours)
        elif self._model == "cmyk":
            look_up_cmyk(values, self._table["nodes"], colours)
        else:
            np.take(self._table["nodes"][:, :3], values[:, 0], 0, colours)
        return colours.reshape(*pixels.shape[:-1], 3)


def to_uint16(values: NDArray[Any]) -> NDArray[np.uint16]:
    """Contiguous and writable, so that each kernel is compiled for one type. Even in linear light, a step is
    at most 0.014 of L*."""
    if values.dtype.kind == "f":
        values = (np.clip(values, 0, 1) * 65535 + 0.5).astype(np.uint16)
    elif values.dtype == np.uint8:
        values = values * np.uint16(257)
    return np.require(values, np.uint16, ["C", "W", "A"])


def _bake(profile: Profile, space: Space) -> Arrays:
    levels = np.linspace(0, 1, 65536)
    extras: Arrays = {}
    device: Floats
    if profile.model == "grey":
        device = levels[:, None]
    elif profile.model == "cmyk":
        ticks = [np.linspace(0, 1, count) for count in (_BLACK_NODES, *[_CMY_NODES] * 3)]
        device = np.roll(np.stack(np.meshgrid(*ticks, indexing="ij"), -1), -1, -1)
    else:
        # Nodes are spaced by the lightness of the greys, or a linear-light picture would have none in its shadows.
        lightness = np.maximum.accumulate(lcms.to_lab(np.repeat(levels[:, None], 3, 1), profile)[:, 0])
        spacing = lightness - lightness[0] + 5 * levels
        positions = spacing / spacing[-1] * (_RGB_NODES - 1)
        ticks = [np.interp(np.arange(_RGB_NODES), positions, levels)] * 3
        device = np.stack(np.meshgrid(*ticks, indexing="ij"), -1)
        extras = {"positions": positions.astype(np.float32)}
    lab = lcms.adapted(lcms.to_lab(device, profile), lcms.whitening(profile))
    white = lab.reshape(-1, 3)[0 if profile.model == "cmyk" else -1]
    if np.linalg.norm(white - WHITE) < _WHITE_SLACK:
        white[:] = WHITE
    return {"nodes": as_nodes(space.from_lab(lab)), **extras}
