"""McCann, "Color gamut mapping using spatial comparisons", 2001: a retinex that resets to a printable picture.

From coarse to fine, each pixel is estimated from a neighbour's estimate and the ratio that the two had in the
original. No channel may exceed that of the "best" picture, which is the plainly clipped one. The loop is that of
Funt, Ciurea and McCann, "Retinex in Matlab", 2000, built from a description of it.

Ours: both clips are HPMINDE. The channels are those of the working space before it takes their differences, such as
the cube roots of X, Y and Z. Between levels we enlarge the estimate's ratio to the original, not the estimate, so
that a picture which fits is left alone. The finest level is about `FINEST` cells long, and a larger picture gets
that level's ratios along its own edges.
"""

import numpy as np

from ..colour.tables import Colours
from ..filters.cells import Cells
from ..filters.enlarging import Enlarger
from ..gamut.gamut import Gamut, Pointwise
from ..gamut.nearest import HPMINDE
from ..picture.windows import Window
from ..runtime.progress import report
from . import Job, View

FINEST, _COARSEST = 1024, 5
_NEIGHBOURS = (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1)
_OFFSET = 16
"""CIELAB's own, which keeps the logarithm of black finite."""
_COLOUR_WIDTHS = np.full(3, 30, np.float32)


def prepare(job: Job) -> View:
    return job.at_strength(HPMINDE, lambda: mccann(job))


def mccann(job: Job) -> View:
    clip, (to_logs, from_logs) = job.gamut.clip(HPMINDE), logarithms(job.gamut)
    size = max(1, round(max(job.shape) / FINEST))
    cells = Cells.of(lambda rows: job.original(job.strip(rows)), job.shape, size, "Reducing")
    gains = retinex(to_logs(clip(cells.means)) - to_logs(cells.means), job.settings["iterations"])
    enlarge = Enlarger(cells, np.moveaxis(gains, -1, 0), _COLOUR_WIDTHS)

    def view(window: Window) -> Colours:
        colours = job.original(window)
        sums = enlarge(colours, window[0].start, window[1].start)
        estimate = to_logs(colours) + np.moveaxis(sums[:3] / sums[3], 0, -1)
        return clip(from_logs(np.minimum(estimate, to_logs(clip(colours)))))

    return view


def logarithms(gamut: Gamut) -> tuple[Pointwise, Pointwise]:
    """From the gamut's space to the logarithms of three positive channels, and back."""
    matrix = gamut.space.to_responses
    assert matrix is not None
    there, back = (np.array(m.T, np.float32, order="C") for m in (matrix, np.linalg.inv(matrix)))
    return (
        lambda colours: np.log(np.maximum(colours @ there + _OFFSET, 1)),
        lambda logs: (np.exp(logs) - _OFFSET) @ back,
    )


def retinex(limits: Colours, iterations: int) -> Colours:
    """With R the original's logarithms and P the estimate's, this finds the gains P - R. `limits` is best - R.

    In these terms the ratio and product, `P(n) + R(x) - R(n)`, is simply the neighbour's gain.
    """
    height, width, _ = limits.shape
    if max(height, width) <= _COARSEST:
        gains = limits.copy()
    else:
        even = np.pad(limits, ((0, height % 2), (0, width % 2), (0, 0)), "edge")
        halved = (even[::2, ::2] + even[1::2, ::2] + even[::2, 1::2] + even[1::2, 1::2]) / 4
        gains = retinex(halved.astype(np.float32), iterations).repeat(2, 0).repeat(2, 1)[:height, :width]
    for iteration in range(iterations):
        report("Comparing neighbours", iteration / iterations)
        for down, across in _NEIGHBOURS:
            here, there = _having_neighbour(gains, down, across), _having_neighbour(gains, -down, -across)
            gains[here] = (gains[here] + np.minimum(gains[there], limits[here])) / 2  # Reset, and average.
    return gains


def _having_neighbour(picture: Colours, down: int, across: int) -> Window:
    height, width, _ = picture.shape
    return slice(max(-down, 0), height - max(down, 0)), slice(max(-across, 0), width - max(across, 0))
