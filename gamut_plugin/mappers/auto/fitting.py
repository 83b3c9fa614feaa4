"""Fits the table and the texture to one picture."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from ...colour.tables import Colours
from . import floors, weights
from .floors import Gains
from .printer_tables import ORIGINAL, PRINTED, Tables
from .rendering import PictureTable, Texture, rows_at
from .study import Study
from .texture import Membranes, Pushes
from .tone_curves import depth_shares
from .transform import ColourTransform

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


def series_transform(printer: Printer, strength: float) -> ColourTransform:
    """The one that all the pictures of a series have. It depends on none of them, so a page can be made again alone."""
    return _transform(printer, printer.nodes(weights.PICTURE.series_slope), min(strength, 1))


def _transform(printer: Printer, nodes: Colours, cleaning: float) -> ColourTransform:
    tables = printer.tables
    table = PictureTable(nodes, tables.positions, tables.axes, tables.inks, float32(cleaning * (printer.channels == 4)))
    return ColourTransform(table, printer.channels)


def fit_picture(cells: Study, printer: Printer, strength: float, *, is_series: bool) -> tuple[ColourTransform, Texture]:
    tables, sample = printer.tables, _sample(cells)
    true = printer.rows(sample, tables.true)
    slopes = (weights.PICTURE.series_slope,) * 2 if is_series else (floors.least_slope(true, tables), 1.0)
    nodes_at = lru_cache(1)(printer.nodes)
    nodes = nodes_at(slopes[0])
    rows, originals = printer.rows(cells.means, nodes), np.ascontiguousarray(nodes[..., ORIGINAL, :])
    swing = (printer.rows(cells.lighter, originals) - printer.rows(cells.darker, originals)) / 2
    # Going past the original's texture would sharpen it, so above 1 the strength widens the membrane instead.
    membranes = Membranes(rows[..., ORIGINAL, :], swing, cells.size, max(strength, 1))
    pushes = membranes.pushes(rows, tables)
    sampled_means, sampled = np.ascontiguousarray(cells.means[_SAMPLED]), Pushes(*(each[_SAMPLED] for each in pushes))

    def trial_prints(slope: float, all_gains: list[Gains]) -> Colours:
        nodes = nodes_at(slope)
        rows, sizes = printer.rows(sampled_means, nodes), (1, sample.shape[0], sample.shape[1])
        trials = (_parts(printer, nodes, rows, sampled, gains, sizes) for gains in all_gains)
        return printer.prints(np.array([transform.render(sample, texture) for transform, texture in trials]))

    # The floors are checked with all the texture at any strength, so the slider does not change the table.
    slope, (lift, lightness, colour) = floors.choose(true, trial_prints, slopes)
    if not is_series:
        nodes = nodes_at(slope)
        rows = printer.rows(cells.means, nodes)
        pushes = membranes.pushes(rows, tables)
    gains = Gains(lift, min(strength, 1) * lightness, min(strength, 1) * colour)
    return _parts(printer, nodes, rows, pushes, gains, (cells.size, cells.height, cells.width))


def _sample(cells: Study) -> NDArray[np.uint16]:
    """A small picture in which lighter and darker pixels take turns, as in the finest texture."""
    lighter, darker = cells.lighter[_SAMPLED], cells.darker[_SAMPLED]
    return np.where(np.indices(lighter.shape[:2]).sum(0)[..., None] % 2, lighter, darker)


def _parts(
    printer: Printer, nodes: Colours, rows: Colours, pushes: Pushes, gains: Gains, sizes: tuple[int, int, int]
) -> tuple[ColourTransform, Texture]:
    """`sizes` are a cell's side, and the picture's height and width."""
    tables, lightness = printer.tables, float32(gains.lightness)
    fields = np.stack([pushes.rows, rows[..., ORIGINAL, :] - rows[..., PRINTED, :]], 2)
    fields[..., 0, 0] += float32(gains.lift) * pushes.lift
    texture = Texture(fields, *sizes, lightness, float32(gains.colour), float32(tables.blacks[1]))
    return _transform(printer, nodes, gains.lightness), texture
