"""Finds a bleed that was left as bare paper beside ink, where a cut that is slightly off would show a white line."""

import numpy as np
from numpy.typing import NDArray

from .geometry import USUAL_DPI
from .picture import Picture
from .samples import full_scale, paper_value
from .windows import Window

_INKED, _BARE = 0.08, 0.02
"""Departures from the paper, as shares of the full scale. The second allows for JPEG's ringing."""
_SHORTEST_RUN = 0.2
"""In inches along the edge. Where art merely touches the trim, as a circle may, nothing was meant to run on."""
_MOST_DEPTH = 0.125
"""In inches. No cut is farther off, so the rest of a wide bleed does not matter."""


def blank_sides(picture: Picture, trim: Window) -> tuple[str, ...]:
    """Those of "top", "right", "bottom" and "left" at which ink reaches `trim` and stops there."""
    (rows, columns), (height, width, _) = trim, picture.pixels.shape
    dpi = min(picture.dpi or (USUAL_DPI,))
    edges = {
        "top": (0, rows.start, rows.start),
        "right": (1, columns.stop, width - columns.stop),
        "bottom": (0, rows.stop, height - rows.stop),
        "left": (1, columns.start, columns.start),
    }
    blank = []
    for side, (axis, edge, bleed) in edges.items():
        depth = min(bleed, round(_MOST_DEPTH * dpi), trim[axis].stop - trim[axis].start)
        if depth < 3:
            continue
        across = slice(edge - depth, edge + depth)
        band = _ink(picture, (across, columns)) if axis == 0 else _ink(picture, (rows, across)).T
        outwards = band[::-1] if side in ("top", "left") else band
        if _stops_at_the_middle(outwards, max(min(round(_SHORTEST_RUN * dpi), band.shape[1] // 2), 1)):
            blank.append(side)
    return tuple(blank)


def _ink(picture: Picture, window: Window) -> NDArray[np.float32]:
    """From 0 for bare paper to 1, in the channel that has most."""
    values = picture.pixels[window].astype(np.float32)
    ink = np.abs(values - paper_value(picture)).max(-1) / full_scale(picture.pixels.dtype)
    if picture.spots is not None:
        ink = np.maximum(ink, picture.spots[window].max(-1) / full_scale(picture.spots.dtype))
    return ink if picture.alpha is None else ink * (picture.alpha[window] / full_scale(picture.alpha.dtype))


def _stops_at_the_middle(band: NDArray[np.float32], run: int) -> bool:
    """Whether it does so in `run` neighbouring columns. The rows run from inside the trim out into the bleed."""
    # The trim is known only to the nearest pixel, so the row on either side of it is left out.
    inside, outside = band[len(band) // 2 - 2 :: -1], band[len(band) // 2 + 1 :]
    stops = (inside[:2].min(0) > _INKED) & (outside.mean(0) < np.minimum(_BARE, inside.mean(0) / 4))
    return bool(np.lib.stride_tricks.sliding_window_view(stops, run).all(1).any())
