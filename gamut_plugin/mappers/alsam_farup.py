"""Alsam and Farup, "Spatial colour gamut mapping by means of anisotropic diffusion".

Each colour is clipped toward the grey g, and then pressed further along that line by a factor alpha_s. What the
clipping took away diffuses among neighbours, which restores their differences, but not across strong edges.

Departures from the paper:

- The scalar picture p is the length of a colour measured from g, which makes equation 3 exact.
- The paper gives no step. Ours is 0.25, the largest that is stable. D is taken between each two neighbours.
- The paper gives no picture size. `kappa` and `iterations` hold for a diagonal of `working-size` pixels. A larger
  picture is solved near that size, and p_s - p is enlarged along its edges and held to the limits at every pixel.
- g is the middle of the gamut's greys if L* = 50 is not among them.
"""

import math

import numpy as np
from numpy import float32

from ..colour.tables import Colours
from ..filters.cells import Cells
from ..filters.enlarging import Enlarger
from ..gamut.rays import SCLIP
from ..picture.windows import Window
from ..runtime.kernels import in_strips, kernel
from ..runtime.progress import report
from . import Job, View

STEP = 0.25
_EDGE_WIDTHS = np.full(3, 20, float32)
"""A colour difference that the enlarging takes for an edge."""


def prepare(job: Job) -> View:
    return job.at_strength(SCLIP, lambda: _solve(job))


def _solve(job: Job) -> View:
    settings, clip = job.settings, job.gamut.clip(SCLIP)
    g, alpha_min = float32(job.gamut.boundary.middle_grey), float32(settings["alpha-min"])
    if settings["iterations"] == 0:
        return job.pointwise(clip)  # Equation 1. Enlarging would itself spread the clipping a little.

    scale = max(math.hypot(*job.shape) / settings["working-size"], 1)
    cells = Cells.of(lambda rows: job.original(job.strip(rows)), job.shape, round(scale), "Reducing")
    # Cells are whole pixels. What is left of the scale makes gradients gentler, and diffusion slower by its square.
    rest = scale / cells.size
    p, p_c = _lengths(cells.means, g), _lengths(clip(cells.means), g)
    change = diffuse(p, p_c, settings["kappa"] / rest, alpha_min, round(settings["iterations"] * rest**2))
    enlarge = Enlarger(cells, change[None], _EDGE_WIDTHS)

    def view(window: Window) -> Colours:
        original = job.original(window)
        colours, sums = clip(original), enlarge(original, window[0].start, window[1].start)
        compress(original.ravel(), (sums[0] / sums[1]).ravel(), g, alpha_min, colours.ravel())
        return colours

    return view


def _lengths(colours: Colours, g: float32) -> Colours:
    return np.linalg.norm(colours - np.array([g, 0, 0], float32), axis=-1)


def diffuse(p: Colours, p_c: Colours, kappa: float, alpha_min: float32, iterations: int) -> Colours:
    """Steepest descent on equation 8, from p_s = p_c. Gives p_s - p."""
    # Equation 7. Nothing flows through the border, which is the homogeneous Neumann condition.
    down = np.pad(STEP / (1 + (np.diff(p, axis=0) / kappa) ** 2), ((1, 1), (0, 0)))
    across = np.pad(STEP / (1 + (np.diff(p, axis=1) / kappa) ** 2), ((0, 0), (1, 1)))
    low, high = alpha_min * p_c - p, p_c - p  # alpha_s is from alpha_min to 1.
    now, after = np.pad(high, 1), np.pad(high, 1)

    def step(rows: slice) -> None:
        flow(now, down, across, low, high, rows.start, rows.stop, after)

    for done in range(iterations):
        report("Diffusing", done / iterations)
        in_strips(step, p.shape)
        now, after = after, now
    return now[1:-1, 1:-1]


@kernel
def flow(
    now: Colours, down: Colours, across: Colours, low: Colours, high: Colours, top: int, bottom: int, after: Colours
) -> None:
    """One step for some rows. `now` and `after` have a margin of one pixel."""
    for i in range(top, bottom):
        above, row, below, out = now[i], now[i + 1], now[i + 2], after[i + 1]
        north, south, sides, least, most = down[i], down[i + 1], across[i], low[i], high[i]
        for j in range(len(least)):
            own = row[j + 1]
            inflow = north[j] * (above[j + 1] - own) + south[j] * (below[j + 1] - own)
            inflow += sides[j] * (row[j] - own) + sides[j + 1] * (row[j + 2] - own)
            out[j + 1] = min(max(own + inflow, least[j]), most[j])


@kernel
def compress(original: Colours, change: Colours, g: float32, alpha_min: float32, clipped: Colours) -> None:
    """Equation 3, in place on flattened colours, with the alpha_s that comes nearest to p_s = p + change."""
    for n in range(len(change)):
        p = np.sqrt((original[3 * n] - g) ** 2 + original[3 * n + 1] ** 2 + original[3 * n + 2] ** 2)
        x, y, z = clipped[3 * n] - g, clipped[3 * n + 1], clipped[3 * n + 2]
        p_c = max(np.sqrt(x * x + y * y + z * z), float32(1e-6))
        alpha_s = min(max((p + change[n]) / p_c, alpha_min), float32(1))
        clipped[3 * n] += (alpha_s - float32(1)) * x
        clipped[3 * n + 1], clipped[3 * n + 2] = alpha_s * y, alpha_s * z
