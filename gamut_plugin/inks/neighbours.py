"""Windows with margins, and extremes and distances over a pixel's neighbours.

scipy.ndimage has those too, but with them a page of text takes a third longer to map.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..picture.windows import Window
from ..runtime.kernels import kernel

STEP = 3
"""The chamfer distance to the next pixel in a row or a column. A diagonal step is one more."""
_FAR = 30_000


def grown(window: Window, margin: int, shape: tuple[int, ...]) -> Window:
    rows, columns = (
        slice(max(span.start - margin, 0), min(span.stop + margin, side))
        for span, side in zip(window, shape, strict=False)
    )
    return rows, columns


def dilated(plane: NDArray[Any], radius: int) -> NDArray[Any]:
    """The greatest value in a square round each pixel."""
    grown = plane.copy()
    for lines in (grown, grown.T):
        reach = 0
        while reach < radius:
            step = min(reach + 1, radius - reach)
            np.maximum(lines[step:], lines[:-step], out=lines[step:])
            np.maximum(lines[:-step], lines[step:], out=lines[:-step])
            reach += step
    return grown


def closed(plane: NDArray[Any], radius: int) -> NDArray[Any]:
    """Morphological closing of unsigned integers or booleans: narrow dips are filled, and all else stays."""
    return ~dilated(~dilated(plane, radius), radius)


def nearest(marked: NDArray[np.bool_]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The chamfer distance to the nearest marked pixel, and its flat index. With none marked, that is -1."""
    distance = np.where(marked, np.int32(0), np.int32(_FAR))
    index = np.where(marked, np.arange(marked.size, dtype=np.int32).reshape(marked.shape), np.int32(-1))
    distance, index = np.ascontiguousarray(distance), np.ascontiguousarray(index)
    _chamfer(distance, index)
    return distance, index


@kernel
def _chamfer(distance: NDArray[np.int32], index: NDArray[np.int32]) -> None:
    height, width = distance.shape
    for way in (1, -1):
        for row in range(height):
            y = row if way > 0 else height - 1 - row
            here, found = distance[y], index[y]
            if row:
                for shift in (0, -1, 1):
                    start, stop = max(-shift, 0), width - max(shift, 0)
                    cost = np.int32(STEP + abs(shift))
                    to, to_index = here[start:stop], found[start:stop]
                    by, by_index = distance[y - way, start + shift :], index[y - way, start + shift :]
                    for x in range(stop - start):
                        through = np.int32(by[x] + cost)
                        to_index[x] = by_index[x] if through < to[x] else to_index[x]
                        to[x] = min(to[x], through)
            for column in range(1, width):
                x = column if way > 0 else width - 1 - column
                at, before = np.uint32(x), np.uint32(x - way)
                if here[before] + STEP < here[at]:
                    here[at], found[at] = here[before] + STEP, found[before]
