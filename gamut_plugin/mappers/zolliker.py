"""Zolliker and Simon, "Adding local contrast to global gamut mapping algorithms", 2006.

What clipping took away is split by a bilateral filter, and its detail is put back, in all three channels. This is
equation 6 of Bonnier and others, from whose description it is built. Both clips are HPMINDE, as in their experiment.
"""

from ..colour.tables import Colours
from ..gamut.nearest import HPMINDE
from ..picture.windows import Window
from . import Job, View
from .bands import bilateral_of


def prepare(job: Job) -> View:
    return job.at_strength(HPMINDE, lambda: zolliker(job))


def zolliker(job: Job) -> View:
    clip, gain = job.gamut.clip(HPMINDE), job.settings["gain"]
    bilateral = bilateral_of(job)
    pooled = bilateral.pooled(lambda patch: patch.colours - clip(patch.colours))

    def view(window: Window) -> Colours:
        patch = bilateral.patch(window)
        colours, sums = clip(patch.colours), bilateral.sums(patch, pooled)  # g
        for channel in range(3):
            lost = patch.colours[..., channel] - colours[..., channel]
            colours[..., channel] += gain * (lost - sums.mean(channel, lost))  # k
        return clip(colours)  # f

    return view
