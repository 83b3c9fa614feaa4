"""A coarse grid of flags over a box of the page, which says where a patch is needed."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..marks import Clip, Segment
from ..matrices import Box, area

Flags = NDArray[np.bool_]

_EACH_TILE = 4e5
"""What one more picture costs, in pixels."""


def grown_flags(flags: Flags) -> Flags:
    """By one place on every side."""
    padded = np.pad(flags, 1)
    rows = padded[:-2] | padded[1:-1] | padded[2:]
    return rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:]


@dataclass(frozen=True)
class Cells:
    flags: Flags
    """From the top row down."""
    box: Box

    @classmethod
    def around(cls, pixels: Flags, side: int, box: Box) -> "Cells":
        """Cells of `side` pixels: those that hold a flagged pixel, and their neighbours."""
        return cls(grown_flags(np.asarray(pixels.reshape(len(pixels) // side, side, -1, side).any((1, 3)))), box)

    def tiles(self, dpi: float) -> tuple[float, list[Box]]:
        """Boxes that cover the flagged cells with few pixels at this resolution, and their cost in pixels."""
        return self._tiles(0, 0, self.flags, (dpi / 72) ** 2)

    def clip(self, parent: Clip | None) -> Clip:
        """Their outline as closed loops, so that no viewer shows a line where two cells meet."""
        cells, box = self.flags, self.box
        padded, following = np.pad(cells, 1), dict[tuple[int, int], list[tuple[int, int]]]()
        for row, column, start, end in (
            (0, 1, (0, 0), (1, 0)),
            (1, 2, (1, 0), (1, 1)),
            (2, 1, (1, 1), (0, 1)),
            (1, 0, (0, 1), (0, 0)),
        ):
            neighbours = padded[row : row + len(cells), column : column + cells.shape[1]]
            for y, x in np.argwhere(cells & ~neighbours).tolist():
                following.setdefault((x + start[0], y + start[1]), []).append((x + end[0], y + end[1]))
        path: list[Segment] = []
        for first, ways in following.items():
            while ways:
                loop = [first, ways.pop()]
                while loop[-1] != first:
                    point = following[loop[-1]].pop()
                    if point[0] == loop[-2][0] or point[1] == loop[-2][1]:
                        loop.pop()
                    loop.append(point)
                path += [(b"m", first), *((b"l", point) for point in loop[1:-1]), (b"h", ())]
        to_page = ((box[2] - box[0]) / cells.shape[1], 0, 0, (box[1] - box[3]) / len(cells), box[0], box[3])
        return Clip(parent, box, to_page, tuple(path))

    def _tiles(self, top: int, left: int, flags: Flags, density: float) -> tuple[float, list[Box]]:
        rows, columns = np.flatnonzero(flags.any(1)).tolist(), np.flatnonzero(flags.any(0)).tolist()
        if not rows:
            return 0.0, []
        flags, top, left = flags[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1], top + rows[0], left + columns[0]
        (height, width), (x0, y0, x1, y1) = flags.shape, self.box
        across, down = (x1 - x0) / self.flags.shape[1], (y1 - y0) / len(self.flags)
        box = x0 + left * across, y1 - (top + height) * down, x0 + (left + width) * across, y1 - top * down
        pixels = area(box) * density
        if pixels * (1 - flags.mean()) < _EACH_TILE:
            return _EACH_TILE + pixels, [box]
        if height > width:
            halves = (top, left, flags[: height // 2]), (top + height // 2, left, flags[height // 2 :])
        else:
            halves = (top, left, flags[:, : width // 2]), (top, left + width // 2, flags[:, width // 2 :])
        first, second = (self._tiles(row, column, half, density) for row, column, half in halves)
        return min((_EACH_TILE + pixels, [box]), (first[0] + second[0], first[1] + second[1]))
