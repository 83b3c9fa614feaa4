"""Turns printable colours into device values.

A profile's inverse table is coarse and inexact near the boundary, where all the mapping's work lies. So each node
of our own, finer table starts from the profile's answer and takes Gauss-Newton steps against the forward table.
The nodes just outside the gamut are extrapolated, or every colour on the boundary would be interpolated a little way
inside it.
"""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour.spaces import WHITE, Floats
from ..colour.tables import Colours, Grid, as_nodes, look_up_device
from ..runtime.cache import Arrays, cached
from ..runtime.kernels import stream
from ..runtime.progress import ONCE_A_PRINTER
from .device import Device
from .gamut import Gamut
from .ink_solver import solve_steps

_STAGE = f"Working out the printer's inks {ONCE_A_PRINTER}"
_CELLS = np.array([72, 88, 88])
_CHANGE_OVER = 6
"""In cells: the depth over which the inks go from the profile's mix to the boundary's."""
_MOST_STEPS = 8
_BLACK_REGULARISATION = 2.0
"""Black is held this many times as firmly as the other inks, to keep the profile's black generation."""


class Separator:
    def __init__(self, device: Device, gamut: Gamut) -> None:
        self.channels = len(device.paper)
        self._limits = as_nodes(device.channel_limits), np.float32(device.tac_limit)
        self._table = cached("separation", (device.key, gamut.key), lambda: _bake(device, gamut))

    def __call__(self, colours: Colours, depth: int) -> NDArray[np.uint16]:
        """Device values of 8 or 16 bits, for colours in the gamut."""
        values = np.empty((*colours.shape[:-1], 4), np.uint16)
        axes, nodes = self._table["axes"], self._table["nodes"]
        look_up_device(colours.reshape(-1, 3), axes, nodes, *self._limits, 2.0**depth - 1, values.reshape(-1, 4))
        return values[..., : self.channels]


def _bake(device: Device, gamut: Gamut) -> Arrays:
    from scipy import ndimage  # Slow to import, and needed only to bake.

    surface = gamut.boundary.points().reshape(-1, 3)
    low, high = surface.min(0), np.maximum(surface.max(0), WHITE)
    # A step in 64ths is exact in float32, so that white falls exactly on its node.
    step = np.ceil(np.maximum((high - low) / _CELLS, 0.5) * 64) / 64
    grid = Grid.covering(low - step, high + step, step)
    colours = grid.colours()
    # Only the cells that hold printable colours are ever read. The rest take the nearest solved node's values.
    inside = gamut.boundary.depth(colours) >= 0
    needed = inside.copy()
    needed[tuple(np.rint((surface - grid.axes[0]) / step).astype(int).T)] = True
    needed = ndimage.binary_dilation(needed, np.ones((3, 3, 3), bool))
    shell = needed & ~inside
    values = np.zeros((*needed.shape, len(device.paper)), np.float32)
    within, beyond = (gamut.space.to_lab(colours[nodes].astype(float)) for nodes in (inside, shell))
    nearest = _invert_many(device, beyond, np.zeros_like(values[shell]))
    printed, ink_offset = device.a2b(nearest), np.zeros_like(values)
    if len(device.paper) == 4:
        ink_offset[shell] = nearest - device.b2a(printed)
        ink_offset = _spread_inward(ink_offset, shell)
    values[inside] = _invert_many(device, within, ink_offset[inside])
    values[shell] = nearest
    # Where a device clips, many values print the nearest colour, and a slope between them would be noise.
    if not device.clips:
        # Inks can change fast just inside the boundary, so the slope that runs on outside is taken over a whole cell.
        inward = printed - beyond
        share = np.clip(np.linalg.norm(inward, axis=-1, keepdims=True) / step.max(), 1e-6, 1)
        deeper = _invert_many(device, printed + inward / share, ink_offset[shell] * (1 - 1 / _CHANGE_OVER))
        values[shell] += share * (nearest - deeper)
    values[(colours[..., 0] >= 100) & ~colours[..., 1:].any(-1)] = device.paper
    solved = ndimage.distance_transform_edt(~needed, step, return_distances=False, return_indices=True)
    return {"axes": grid.axes, "nodes": as_nodes(values[tuple(solved)])}


def _spread_inward(ink_offset: Floats, shell: NDArray[np.bool_]) -> Floats:
    """The boundary can need another mix of inks than the profile's. Going over to it all at once would mottle the
    plates, and a press that strays from its profile would show that."""
    from scipy import ndimage

    blur = partial(ndimage.gaussian_filter, sigma=_CHANGE_OVER / 4, axes=(0, 1, 2))
    fade = np.maximum(1 - ndimage.distance_transform_edt(~shell) / _CHANGE_OVER, 0)
    return blur(ink_offset) * (fade / np.maximum(blur(shell.astype(np.float32)), 1e-12))[..., None]


def _invert_many(device: Device, lab: Floats, ink_offset: Floats) -> Floats:
    parts = stream(lambda part: invert_a2b(device, lab[part], ink_offset[part]), len(lab), 2**13, _STAGE)
    return np.concatenate([ink_offset[:0], *parts])


def invert_a2b(device: Device, lab: Floats, ink_offset: Floats | float = 0.0) -> Floats:
    """The device values that print (n, 3) colours most nearly, within the device's limits.

    Where several would do, they are near the profile's own plus `ink_offset`.
    """
    prior = np.minimum(device.b2a(lab), device.channel_limits)
    limits: Floats = np.tile(device.channel_limits, (len(lab), 1))
    regularisation = np.full(len(device.channel_limits), device.regularisation)
    if len(device.channel_limits) == 4:
        regularisation[3] *= _BLACK_REGULARISATION
        # Where the profile uses no black, as in skin and skies, neither do we: its dots would show.
        excess = np.maximum(prior.sum(-1) - device.tac_limit, 0)
        limits[:, 3] = np.minimum(3 * prior[:, 3] + excess, limits[:, 3])
    prior = np.clip(prior + ink_offset, 0, limits)

    def cost(rows: NDArray[Any], values: Floats, printed: Floats) -> Floats:
        return ((printed - lab[rows]) ** 2).sum(-1) + ((regularisation * (values - prior[rows])) ** 2).sum(-1)

    values = within_tac(prior, device.tac_limit)
    printed = device.a2b(values)
    rows = np.arange(len(lab))
    damping = np.full(len(lab), 1.0)
    for _ in range(_MOST_STEPS):
        now = values[rows]
        trial: Floats = np.empty_like(now)
        slopes, errors = _slopes(device, now, printed[rows]), lab[rows] - printed[rows]
        solve_steps(
            slopes, errors, now, prior[rows], regularisation, damping[rows], limits[rows], device.tac_limit, trial
        )
        trial = within_tac(trial, device.tac_limit)
        trial_printed = device.a2b(trial)
        better = cost(rows, trial, trial_printed) < cost(rows, now, printed[rows])
        moved = np.linalg.norm(trial_printed - printed[rows], axis=-1)
        values[rows[better]], printed[rows[better]] = trial[better], trial_printed[better]
        damping[rows] *= np.where(better, 0.5, 16)
        rows = rows[moved > 0.05]
        if not len(rows):
            break
    return values


def within_tac(values: Floats, tac_limit: float) -> Floats:
    return values * (tac_limit / np.maximum(values.sum(-1, keepdims=True), tac_limit))


def _slopes(device: Device, values: Floats, printed: Floats) -> Floats:
    """How the colour changes with each channel: (n, channels, 3)."""
    # Wide enough to step over the table's rounding, and narrow in the shadows of a linear-light space.
    nudges = (0.004 + 0.01 * values) * np.where(values > 0.5, -1, 1)
    nudged = values[:, None] + nudges[..., None] * np.eye(values.shape[1])
    return (device.a2b(nudged) - printed[:, None]) / nudges[..., None]
