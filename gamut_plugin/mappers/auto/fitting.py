"""Fits the table and the texture to one picture."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from ...colour.tables import Colours
from . import floors, weights
from .cells import Cells
from .floors import Gains
from .rendering import Table, Texture, rendered, rows_at
from .tables import ORIGINAL, PRINTED, Tables
from .texture import Membranes, Pushes
from .tones import depth_shares

_SAMPLED = np.s_[::4, ::4]
"""The cells on which the floors are checked."""


class Printer(NamedTuple):
    tables: Tables
    channels: int
    prints: Callable[[NDArray[np.uint16]], Colours]
    """The Lab of 16-bit device values."""

    def nodes(self, slope: float) -> Colours:
        true, deep = self.tables.true, self.tables.deep
        return true + depth_shares(true[..., ORIGINAL, 0], self.tables.blacks, slope)[..., None, None] * (deep - true)

    def rows(self, pixels: NDArray[np.uint16], nodes: Colours) -> Colours:
        return rows_at(pixels, self.tables.positions, nodes)


def fit_picture(cells: Cells, printer: Printer, strength: float, *, is_series: bool) -> tuple[Table, Texture]:
    tables, (pixels, samples) = printer.tables, _samples(cells)
    true = printer.rows(pixels, tables.true)
    # The first slope keeps the contrast of any picture, so every one of a series can have it.
    slopes = (weights.PICTURE.least_contrast,) * 2 if is_series else (floors.least_slope(true, tables), 1.0)
    nodes = printer.nodes(slopes[0])
    rows, originals = printer.rows(cells.means, nodes), np.ascontiguousarray(nodes[..., ORIGINAL, :])
    swing = (printer.rows(cells.lighter, originals) - printer.rows(cells.darker, originals)) / 2
    # Going past the original's texture would sharpen it, so above 1 the strength widens the membrane instead.
    membranes = Membranes(rows[..., ORIGINAL, :], swing, cells.size, max(strength, 1))
    pushes = membranes.pushes(rows, tables)

    def trial_prints(slope: float, all_gains: list[Gains]) -> Colours:
        nodes, sampled = printer.nodes(slope), Pushes(*(field[_SAMPLED] for field in pushes))
        rows = printer.rows(samples.means, nodes)
        trials = (_parts(samples, printer, nodes, rows, sampled, gains) for gains in all_gains)
        return printer.prints(np.array([rendered(pixels, *each) for each in trials])[..., : printer.channels])

    slope, (lift, lightness, colour) = floors.choose(true, trial_prints, slopes)
    if not is_series:
        nodes = printer.nodes(slope)
        rows = printer.rows(cells.means, nodes)
        pushes = membranes.pushes(rows, tables)
    share = min(strength, 1)
    return _parts(cells, printer, nodes, rows, pushes, Gains(lift, share * lightness, share * colour))


def _samples(cells: Cells) -> tuple[NDArray[np.uint16], Cells]:
    """A small picture, and its cells of one pixel. Lighter and darker pixels take turns, as in the finest texture."""
    means = np.ascontiguousarray(cells.means[_SAMPLED])
    is_odd = np.indices(means.shape[:2]).sum(0)[..., None] % 2
    pixels = np.where(is_odd, cells.lighter[_SAMPLED], cells.darker[_SAMPLED])
    return pixels, Cells(means, means, means, 1, means.shape[0], means.shape[1])


def _parts(
    cells: Cells, printer: Printer, nodes: Colours, rows: Colours, pushes: Pushes, gains: Gains
) -> tuple[Table, Texture]:
    tables, lightness = printer.tables, float32(gains.lightness)
    fields = np.stack([pushes.rows, rows[..., ORIGINAL, :] - rows[..., PRINTED, :]], 2)
    fields[..., 0, 0] += float32(gains.lift) * pushes.lift
    table = Table(nodes, tables.positions, tables.axes, tables.inks, lightness * float32(printer.channels == 4))
    black = float32(tables.blacks[1])
    return table, Texture(fields, cells.size, cells.height, cells.width, lightness, float32(gains.colour), black)
