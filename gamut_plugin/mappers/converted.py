"""For a picture that is an RGB result already: the conversion that it was made for, and no second mapping."""

from ..colour import lcms
from ..colour.icc import Profile
from ..colour.tables import Colours
from ..gamut.nearest import HPMINDE
from . import Job, View


def prepare(printer: Profile | None, job: Job) -> View:
    """Relative colorimetric with black point compensation."""
    gamut, clip = job.gamut, job.gamut.clip(HPMINDE)
    if printer is None:
        return job.pointwise(clip)

    def convert(colours: Colours) -> Colours:
        values = lcms.convert(gamut.space.to_lab(colours.astype(float)), None, printer, bpc=True)
        return gamut.space.from_lab(gamut.device.a2b(values))

    converted = gamut.table("converted", convert)
    return job.pointwise(lambda colours: clip(converted(colours)))
