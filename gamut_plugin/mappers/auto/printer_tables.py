"""What is fitted once for a colour space and a printer: a true table, a deep one, and the inks of any colour."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...colour import lcms
from ...colour.decoding import SourceTable, is_white, rgb_lattice, to_uint16
from ...colour.icc import Profile
from ...colour.rgb_spaces import named_profile
from ...colour.spaces import Floats, lab_to_lpt, lpt_to_lab, with_black
from ...colour.tables import Colours, Grid, as_nodes, look_up_grid
from ...gamut.device import Device
from ...gamut.forward import Forward
from ...gamut.separation import invert_a2b
from ...gamut.target import Target
from ...runtime.cache import Arrays, cached
from ...runtime.kernels import stream
from ...runtime.progress import ONCE_A_PRINTER, report
from ..ordinary import darkest_lightness
from . import objective, weights, yellow
from .solver import fit
from .tone_curves import true_tones

SIDE = 33
VALUES, PRINTED, ORIGINAL, ORDINARY = range(4)
"""A node's rows: its device values, and three colours. A colour is L*, IPT's two opponent axes, and C*."""

_STAGE = f"Fitting the printer's colours {ONCE_A_PRINTER}"
_BEYOND = np.array([6.0, 10.0, 10.0])
"""How far outside the printer's colours the table of inks goes."""
_DEEPER = 3.0
"""In L*. A profile's black point is short of what its inks can do, so our black is the nearest to this far below."""
_CARRIER = "ProPhoto"
"""The tables' axes are RGB, so a picture that is not goes through this space, which holds every ink."""


class Tables(NamedTuple):
    positions: Colours
    """The place on the next two tables' axes of each of a channel's 65536 values."""
    true: Colours
    """Prints every tone that the printer has as it is."""
    deep: Colours
    """Has an ordinary conversion's tones, stretched down to our black."""
    blacks: Floats
    """The lightness of the source's black, and of the printer's."""
    axes: Colours
    """Of the grid of colours on which the next two lie."""
    inks: Colours
    """The device values that come nearest to each colour."""
    prints: Colours
    """What those print."""

    def nearest(self, colours: Colours) -> Colours:
        return look_up_grid(self.axes, self.prints, np.ascontiguousarray(colours[..., :3], np.float32))


def tables_for(source: Profile, target: Target, ink_limit: float | None) -> Tables:
    device = target.driven(ink_limit, None)
    key = source.digest, device.key, weights.TABLE
    return Tables(**cached("auto", key, lambda: _bake(source, target, device)))


def rgb_reader(source: Profile, target: Target) -> Callable[[NDArray[Any]], NDArray[np.uint16]]:
    """Takes a picture's own values to those that index its tables."""
    space = _space_of(source, target)
    if space is source:
        return lambda pixels: to_uint16(np.broadcast_to(pixels, (*pixels.shape[:-1], 3)))

    def convert(values: Floats) -> Floats:
        return np.where(is_white(values, source)[..., None], 1.0, lcms.convert(values, source, space))

    table = SourceTable(source, _CARRIER, convert)
    return lambda pixels: to_uint16(table(pixels))


def _space_of(source: Profile, target: Target) -> Profile:
    return source if source.model == "rgb" or not target.is_seen else named_profile(_CARRIER)


def _bake(source: Profile, target: Target, device: Device) -> Arrays:
    report(_STAGE)
    w, space = weights.TABLE, _space_of(source, target)

    def measure(lab: Floats) -> Floats:
        return np.concatenate([lab_to_lpt(lab) if target.is_seen else lab, np.hypot(lab[..., 1:2], lab[..., 2:])], -1)

    positions, values = rgb_lattice(space if target.is_seen else named_profile("sRGB"), SIDE)
    lab = target.colours_of(values, space)
    forward, original, limits = Forward(device, measure), measure(lab), _limits(lab, device)
    usual_black = float(device.a2b(target.ordinary(np.zeros((1, 3)), device))[0, 0])
    deepest = min(float(device.a2b(invert_a2b(device, np.array([[usual_black - _DEEPER, 0, 0]])))[0, 0]), usual_black)
    # A weak press's picture is not stretched down to a deeper black, as its colours fit as they are.
    blacks = np.array([min(darkest_lightness(source), max(deepest, 0)), deepest])
    usual = _four(target.ordinary(with_black(lab, blacks[0], 0), device))
    ordinary, hues = forward.exact(usual), measure(yellow.toward_the_ink(lab, device))
    low, high = ordinary[..., :3].min((0, 1, 2)) - _BEYOND, ordinary[..., :3].max((0, 1, 2)) + _BEYOND
    grid = Grid(np.array([low, (high - low) / (SIDE - 1), [SIDE] * 3], np.float32))

    def table(tones: Floats, guide: Floats, chroma_floor: float) -> Colours:
        aims = np.concatenate([tones[..., None], hues[..., 1:]], -1)
        values = fit(
            forward,
            aims,
            partial(objective.like_the_original, original, ordinary, chroma_floor),
            guide,
            limits,
            np.full(4, w.even_inks),
        )
        if target.is_seen:
            values[-1, -1, -1] = _four(device.paper)
        return np.stack([values, forward.exact(values), original, ordinary], -2).astype(np.float32)

    def true() -> Colours:
        tones = true_tones(lab[..., 0], blacks)
        return table(tones, _four(device.b2a(np.concatenate([tones[..., None], lab[..., 1:]], -1))), w.chroma_floor)

    def deep() -> Colours:
        return table(
            with_black(ordinary[..., :3] * [1, 0, 0], usual_black, deepest)[..., 0], usual, w.deep_chroma_floor
        )

    def inks() -> Colours:
        colours = lpt_to_lab(grid.colours().astype(float)) if target.is_seen else grid.colours().astype(float)
        guide, most = _four(device.b2a(colours)), _limits(colours, device)
        # Black is the cheapest way to a change of lightness, so on a press it is left the freest.
        evenness = np.full(4, w.even_inks)
        if len(device.paper) == 4:
            # On a weak paper the inks must move further to do as much.
            evenness[:3] = w.even_texture_inks * ((100 - blacks[1]) / 90) ** 4
        return as_nodes(fit(forward, measure(colours), objective.nearest, guide, most, evenness))

    # The first of a stream runs alone, so the three that take time come after one that does not.
    work: list[Callable[[], Any]] = [tuple, true, deep, inks]
    _, true_nodes, deep_nodes, ink_nodes = stream(lambda part: work[part.start](), len(work), 1, _STAGE)
    prints = as_nodes(forward(ink_nodes.reshape(-1, 4))[0].reshape(ink_nodes.shape))
    return Tables(positions, true_nodes, deep_nodes, blacks, grid.axes, ink_nodes, prints)._asdict()


def _limits(lab: Floats, device: Device) -> Floats:
    limits = np.tile(_four(device.channel_limits), (*lab.shape[:-1], 1))
    if len(device.paper) == 4:
        limits[..., ::3] = np.minimum(limits[..., ::3], yellow.most_cyan_and_black(lab)[..., None])
    return limits


def _four(values: Floats) -> Floats:
    return as_nodes(values).astype(float)
