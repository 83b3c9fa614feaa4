"""Keeps an upper bound on the ink that lies on each part of a page, so that overprinting cannot pass the ink limit."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ...colour.spaces import Floats
from ...picture.samples import Samples
from ..colour_spaces import PROCESS_INKS, ColourSpace
from ..marks import Mark, Paint
from ..matrices import Box, inverse, transformed
from .shapes import touching

Load = Floats
"""The most cyan, magenta, yellow and black, and the most of the first three together, from 0 to 1 for each ink."""

NO_LOAD: Load = np.zeros(5)
_GRID = 96


def on_plates(space: ColourSpace, values: Floats) -> Floats:
    """(count, 4) process inks, of colours in CMYK or in named inks."""
    if space.kind == "cmyk":
        return values
    return values @ np.array([[ink in (plate, "All") for plate in PROCESS_INKS] for ink in space.inks], float)


def load_of(space: ColourSpace, values: Floats) -> Load:
    inks = on_plates(space, values)
    return np.append(inks.max(0), inks[:, :3].sum(1).max())


def spared_plates(paint: Paint, space: ColourSpace, overprint_mode: int, *, is_solid: bool) -> tuple[bool, ...]:
    """The process plates that an overprinting paint leaves as they are (ISO 32000-1, clause 8.6.7)."""
    if not paint.overprints or "All" in space.inks:
        return (False,) * 4
    if space.kind == "inks":
        return tuple(plate not in space.inks for plate in PROCESS_INKS)
    return tuple(value == 0 for value in paint.values) if is_solid and overprint_mode else (False,) * 4


def overprinted(own: Load, spared: Sequence[bool], under: Load) -> tuple[Load, float]:
    """The load where a mark overprints, and the most total ink there."""
    kept = under[:4] * spared
    colour = own[4] + min(kept[:3].sum(), under[4])
    inks = own[:4] + kept
    return np.append(inks, colour), float(colour + inks[3])


class LoadGrid:
    """The loads of an image, in coarse cells. It is filled as the image's strips pass through `watched`."""

    def __init__(self, space: ColourSpace, shape: tuple[int, ...]) -> None:
        self._space, self._height = space, shape[0]
        self._columns = np.unique(np.linspace(0, shape[1], _GRID, endpoint=False).astype(int))
        self._cells = np.zeros((min(_GRID, shape[0]), len(self._columns), 5), np.uint16)
        self._plates = [np.flatnonzero(column) for column in on_plates(space, np.eye(space.channels)).T]

    def watched(self, strips: Iterable[Samples]) -> Iterator[Samples]:
        top = 0
        for strip in strips:
            cell_rows = np.arange(top, top := top + len(strip)) * len(self._cells) // self._height
            for row in np.unique(cell_rows):
                self._add(self._cells[row], strip[slice(*np.searchsorted(cell_rows, [row, row + 1]))])
            yield strip

    def within(self, part: Box) -> Load:
        """`part` is of the image's unit square."""
        rows, columns = self._cells.shape[:2]
        left, bottom, right, top = np.clip(part, 0, 1)
        down = slice(max(int((1 - top) * rows) - 1, 0), int((1 - bottom) * rows) + 2)
        return self._cells[down, max(int(left * columns) - 1, 0) : int(right * columns) + 2].max((0, 1)) / 255

    def _add(self, cells: Samples, rows: Samples) -> None:
        most, colour = rows.max(0), np.zeros(rows.shape[:2], np.uint16)
        found = np.zeros((rows.shape[1], 5), np.uint16)
        for plate, channels in enumerate(self._plates):
            for channel in channels[:1]:
                found[:, plate] = most[:, channel]
                if plate < 3:
                    colour += rows[..., channel]
        found[:, 4] = colour.max(0)
        np.maximum(cells, np.maximum.reduceat(found, self._columns), out=cells)


class Backdrop:
    """It goes by boxes, so it may think that there is more ink than there is, but never less."""

    def __init__(self) -> None:
        self._count = 0
        self._boxes, self._loads, self._hidden = np.empty((64, 4)), np.empty((64, 5)), np.empty((64, 4))
        self._images: dict[int, tuple[Mark, LoadGrid]] = {}
        self.heaviest = NO_LOAD

    def add(self, mark: Mark, load: Load | LoadGrid, hides: Box | None = None) -> None:
        """`hides` is a box in which nothing under the mark is left."""
        if isinstance(load, LoadGrid):
            self._images[self._count], load = (mark, load), load.within((0, 0, 1, 1))
        if self._count == len(self._boxes):
            self._boxes, self._loads, self._hidden = (
                np.vstack([a, a]) for a in (self._boxes, self._loads, self._hidden)
            )
        self._boxes[self._count], self._loads[self._count] = mark.box, load
        self._hidden[self._count] = hides or (np.inf, np.inf, -np.inf, -np.inf)
        self._count, self.heaviest = self._count + 1, np.maximum(self.heaviest, load)

    def under(self, box: Box) -> Load:
        places = np.flatnonzero(touching(self._boxes[: self._count], box))
        hidden = self._hidden[places]
        if len(covers := np.flatnonzero((hidden[:, :2] <= box[:2]).all(1) & (hidden[:, 2:] >= box[2:]).all(1))):
            places = places[covers[-1] :]
        loads = self._loads[places]
        for row, place in enumerate(places.tolist() if self._images else ()):
            if place in self._images and (back := inverse(self._images[place][0].state.matrix)):
                loads[row] = self._images[place][1].within(transformed(box, back))
        return loads.max(0, initial=0)
