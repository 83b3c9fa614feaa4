"""The default method: a smooth table from the picture's values to the printer's, and the texture that it loses.

**The table** minimises, over a lattice of the picture's colour space and within the ink limit (`objective.py`):

    the visible error of each colour, about as CIEDE2000 weighs it
    + the differences between neighbouring colours' errors, and between their inks
    + black ink that is not the profile's, and any ink where the profile has none
    + what is worse than in an ordinary conversion: less chroma, a lightness further off, or one that runs backwards
    + a turn of hue beyond a few degrees

That is solved once for a printer, with two tone curves: the true one, and an ordinary conversion's. A picture takes
the truest mix of the two that keeps an ordinary conversion's depth and colour (`floors.py`). Nothing is clipped, so
gradients stay smooth, and one colour is one recipe.

**The texture** is the original less the table's print, above a membrane that is cut at edges (`texture.py`). It goes
back as far as the picture is busy (`activity.py`), so flat areas, clean edges and smooth gradients get none.
"""

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from ...colour.tables import Colours
from ...gamut.forward import printed_colours
from ...runtime.windows import Window, all_of, cropped
from .. import DeviceValues, Job, View
from . import floors, weights
from .cells import cells_of
from .rendering import Table, Texture, render, rows_at
from .tables import ORIGINAL, PRINTED, Tables, rgb_reader, tables_for
from .texture import Membranes
from .tones import depth_shares

_SAMPLED = np.s_[::4, ::4]
"""The cells on which the floors are checked."""


def prepare(job: Job) -> View | DeviceValues:
    ends = job.ends
    tables, as_rgb = tables_for(ends.source, ends.target, ends.ink_limit), rgb_reader(ends.source, ends.target)
    content = ends.pixels if job.content == all_of(ends.pixels) else cropped(ends.pixels, job.content)
    size = max(1, round((content.shape[0] * content.shape[1] / weights.PICTURE.cells) ** 0.5))
    means, deviations = cells_of(content, size)
    lighter, darker = (tables.positions[as_rgb(means + side * deviations)] for side in (1, -1))
    spread = abs(lighter - darker).sum(-1) * float32(100 / 6 / (len(tables.true) - 1))
    nodes, fields, gains = _fitted(tables, as_rgb(means), spread, job)
    tone, tint = (float32(gain * min(job.strength, 1)) for gain in gains)
    texture = Texture(fields, size, content.shape[0], content.shape[1], tone, tint, float32(tables.blacks[1]))
    device = ends.target.driven(ends.ink_limit, None)
    table = Table(nodes, tables.positions, tables.axes, tables.inks, tone * float32(len(device.paper) == 4))
    top, left = (span.start for span in job.content)

    def view(window: Window, depth: int) -> NDArray[np.uint16]:
        pixels = as_rgb(ends.pixels[window])
        values = np.empty((*pixels.shape[:2], 4), np.uint16)
        render(pixels, table, texture, window[0].start - top, window[1].start - left, float32(2**depth - 1), values)
        return values[..., : len(device.paper)]

    if ends.target.is_seen and not ends.rgb_space:
        return DeviceValues(view)
    # An RGB result is made to print as the printer's own values would.
    colours = printed_colours(device)
    return lambda window: colours(view(window, 16))


def _fitted(
    tables: Tables, cells: NDArray[np.uint16], spread: Colours, job: Job
) -> tuple[Colours, Colours, list[float]]:
    """The picture's own table, the fields of its `Texture`, and that texture's gains."""
    samples = np.ascontiguousarray(cells[_SAMPLED])
    true, deep = (rows_at(samples, tables.positions, nodes) for nodes in (tables.true, tables.deep))

    def with_slope(slope: float) -> tuple[Colours, Colours]:
        share = depth_shares(tables.true[..., ORIGINAL, 0], tables.blacks, slope)[..., None, None]
        nodes = tables.true + share * (tables.deep - tables.true)
        return nodes, rows_at(cells, tables.positions, nodes)

    # The first slope keeps the contrast of any picture, so every one of a series can have it.
    slopes = (weights.PICTURE.least_contrast,) * 2 if job.is_series else (floors.least_slope(true, tables), 1.0)
    nodes, rows = with_slope(slopes[0])
    # Going past the original's texture would sharpen it, so above 1 the strength widens the membrane instead.
    membranes = Membranes(rows[..., ORIGINAL, :], spread, max(job.strength, 1))
    push = membranes.pushes(rows, tables)
    slope, *gains = floors.choose(true, deep, push[_SAMPLED][..., :3], tables, slopes)
    if not job.is_series:
        nodes, rows = with_slope(slope)
        push = membranes.pushes(rows, tables)
    return nodes, np.stack([push, rows[..., ORIGINAL, :] - rows[..., PRINTED, :]], 2), gains
