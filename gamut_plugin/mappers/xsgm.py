"""XSGM: Balasubramanian, de Queiroz and Eschbach, "Gamut mapping to preserve spatial luminance variations", 2000.

The first clip favours chroma. The detail of the lightness that it lost is put back, and the second clip favours
lightness. This is equation 6 of Bonnier and others, from whose description it is built.

Ours: the box of 15 pixels is taken to be for a diagonal of 1500, and grows with the picture.
"""

from ..colour.tables import Colours
from ..filters.blur import box_blur
from ..gamut.nearest import HPMINDE
from ..gamut.rays import CUSP
from ..picture.windows import Window
from . import Job, View
from .bands import blurred


def prepare(job: Job) -> View:
    return job.at_strength(HPMINDE, lambda: xsgm(job))


def xsgm(job: Job) -> View:
    hpminde, cusp_clip, gain = job.gamut.clip(HPMINDE), job.gamut.clip(CUSP), job.settings["gain"]
    lost = job.pointwise(lambda colours: colours - hpminde(colours))
    (mean_lost,) = blurred(job, lost, box_blur, job.settings["width"])

    def view(window: Window) -> Colours:
        colours = hpminde(original := job.original(window))  # g
        colours[..., 0] += gain * (original[..., 0] - colours[..., 0] - mean_lost(window)[..., 0])  # k
        return cusp_clip(colours)  # f

    return view
