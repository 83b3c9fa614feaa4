"""Fits the tables of one colour space and one printer, and keeps them in the cache."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...colour import lcms
from ...colour.decoding import SourceTable, is_white, rgb_lattice, to_uint16
from ...colour.icc import Profile
from ...colour.rgb_spaces import named_profile
from ...colour.spaces import Floats, lab_to_lpt, lpt_to_lab, with_black
from ...colour.tables import Colours, Grid, as_nodes
from ...gamut.device import Device
from ...gamut.forward import Forward
from ...gamut.separation import invert_a2b
from ...gamut.target import Target
from ...runtime.cache import Arrays, cached
from ...runtime.kernels import stream
from ...runtime.progress import ONCE_A_PRINTER, report
from ..ordinary import darkest_lightness
from . import constants, yellow
from .objective import clip_objective, table_objective
from .printer_tables import Tables
from .solver import Solution, minimise
from .tone_curves import colorimetric_tones

SIDE, CLIP_SIDE = 33, 49
"""Nodes on each axis. The clip table needs more, as it must keep the gamut's edges sharp enough for faint texture."""

_STAGE = f"Fitting the printer's colours {ONCE_A_PRINTER}"
_CARRIER = "ProPhoto"
"""The tables' axes are RGB, so a picture that is not goes through this space, which holds every ink."""


def tables_for(source: Profile, target: Target, ink_limit: float | None, vividness: float = 1) -> Tables:
    """`vividness` runs from 0 to 2. Only 0, 1 and 2 are fitted and the rest are mixed, so a slider need not wait."""
    device = target.driven(ink_limit, None)

    def fitted(level: int) -> Arrays:
        key = source.digest, device.key, constants.TABLE, constants.SOLVER, level
        return cached("auto", key, lambda: _bake(source, target, device, level))

    arrays = fitted(1)
    if share := np.float32(abs(vividness - 1)):
        end = fitted(2 if vividness > 1 else 0)
        arrays = arrays | {name: (1 - share) * arrays[name] + share * nodes for name, nodes in end.items()}
    return Tables(**arrays, channels=len(device.paper))


def rgb_reader(source: Profile, target: Target) -> Callable[[NDArray[Any]], NDArray[np.uint16]]:
    """Takes a picture's own values to those that index its tables."""
    space = _space_of(source, target)
    if space is source:
        return lambda pixels: to_uint16(np.broadcast_to(pixels, (*pixels.shape[:-1], 3)))

    def convert(values: Floats) -> Floats:
        return np.where(is_white(values, source)[..., None], 1.0, lcms.convert(values, source, space))

    table = SourceTable(source, _CARRIER, convert)
    return lambda pixels: to_uint16(table(pixels))


def table_colours(target: Target, lab: Floats) -> Floats:
    """Takes CIELAB to the four numbers in which the tables hold a colour."""
    return np.concatenate([lab_to_lpt(lab) if target.is_seen else lab, np.hypot(lab[..., 1:2], lab[..., 2:])], -1)


class TableFitter:
    """Sets up the three minimisations, which have the forward table and an ordinary conversion in common."""

    def __init__(self, source: Profile, target: Target, device: Device) -> None:
        self._target, self._device, self._measure = target, device, partial(table_colours, target)
        space = _space_of(source, target)
        self.positions, values = rgb_lattice(space if target.is_seen else named_profile("sRGB"), SIDE)
        self._lab, self._forward = target.colours_of(values, space), Forward(device, self._measure)

        self._ordinary_black = float(device.a2b(target.ordinary(np.zeros((1, 3)), device))[0, 0])
        beyond = np.array([[self._ordinary_black - constants.TABLE.extra_black, 0, 0]])
        deepest = min(float(device.a2b(invert_a2b(device, beyond))[0, 0]), self._ordinary_black)
        # A weak press's picture is not stretched down to a deeper black, as its colours fit as they are.
        self.blacks = np.array([min(darkest_lightness(source), max(deepest, 0)), deepest])
        self._ordinary_inks = _four(target.ordinary(with_black(self._lab, self.blacks[0], 0), device))
        self._original, self._ordinary = self._measure(self._lab), self._forward.exact(self._ordinary_inks)

        low, high = self._ordinary[..., :3].min((0, 1, 2)), self._ordinary[..., :3].max((0, 1, 2))
        low, high = low - constants.TABLE.clip_margin, high + constants.TABLE.clip_margin
        self.clip_grid = Grid(np.array([low, (high - low) / (CLIP_SIDE - 1), [CLIP_SIDE] * 3], np.float32))

    def colorimetric(self, vividness: int) -> Solution:
        tones = colorimetric_tones(self._lab[..., 0], self.blacks)
        return self._fit(tones, _four(self._device.b2a(_with_tones(self._lab, tones))), vividness)

    def compensated(self, vividness: int) -> Solution:
        tones = with_black(self._ordinary[..., :3] * [1, 0, 0], self._ordinary_black, self.blacks[1])[..., 0]
        return self._fit(tones, self._ordinary_inks, vividness)

    def clip(self) -> Solution:
        k, colours = constants.TABLE, self.clip_grid.colours().astype(float)
        lab = lpt_to_lab(colours) if self._target.is_seen else colours
        profile_inks, smoothness = _four(self._device.b2a(lab)), np.full(4, k.clip_smoothness)
        if self._is_press:
            # On a paper with a pale black the inks must move further to do as much, so they are left freer.
            smoothness[:3] = k.clip_ink_smoothness * (1 - self.blacks[1] / 100) ** 4
        objective = partial(clip_objective, smoothness, profile_inks if self._is_press else None)
        return minimise(self._forward, self._measure(lab), objective, profile_inks, self._limits(lab))

    def nodes(self, solution: Solution) -> Colours:
        """A colorimetric or a compensated table, with all its rows."""
        values = solution.values.copy()
        if self._target.is_seen:
            values[-1, -1, -1] = _four(self._device.paper)
        return np.stack([values, self._forward.exact(values), self._original, self._ordinary], -2).astype(np.float32)

    @property
    def _is_press(self) -> bool:
        return len(self._device.paper) == 4

    def _fit(self, tones: Floats, profile_inks: Floats, vividness: int) -> Solution:
        aims = _with_tones(self._measure(yellow.toward_the_ink(self._lab, self._device)), tones)
        guide = profile_inks if self._is_press else None
        objective = partial(table_objective, self._original, self._ordinary, guide, vividness)
        return minimise(self._forward, aims, objective, profile_inks, self._limits(self._lab))

    def _limits(self, lab: Floats) -> Floats:
        """The most of each ink at each colour. Yellow itself gets no cyan and no black."""
        limits = np.tile(_four(self._device.channel_limits), (*lab.shape[:-1], 1))
        if self._is_press:
            limits[..., ::3] = np.minimum(limits[..., ::3], yellow.distance_from_yellow(lab)[..., None])
        return limits


def _bake(source: Profile, target: Target, device: Device, vividness: int) -> Arrays:
    """All the tables at a vividness of 1, and otherwise only the two that depend on it."""
    report(_STAGE)
    fitter = TableFitter(source, target, device)
    # The first part of a stream runs alone, so those that take time come after one that does not.
    parts: list[Callable[[], Arrays]] = [
        dict,
        lambda: {"colorimetric": fitter.nodes(fitter.colorimetric(vividness))},
        lambda: {"compensated": fitter.nodes(fitter.compensated(vividness))},
    ]
    if vividness == 1:
        shared: Arrays = {"positions": fitter.positions, "blacks": fitter.blacks, "clip_axes": fitter.clip_grid.axes}
        parts.insert(1, lambda: shared | {"clip_inks": as_nodes(fitter.clip().values)})
    results = stream(lambda part: parts[part.start](), len(parts), 1, _STAGE)
    return {name: array for arrays in results for name, array in arrays.items()}


def _space_of(source: Profile, target: Target) -> Profile:
    return source if source.model == "rgb" or not target.is_seen else named_profile(_CARRIER)


def _with_tones(colours: Floats, tones: Floats) -> Floats:
    return np.concatenate([tones[..., None], colours[..., 1:]], -1)


def _four(values: Floats) -> Floats:
    return as_nodes(values).astype(float)
