"""The conversions that lcms2 makes with the profiles' own tables, as in GIMP, Krita and darktable."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import SourceTable, is_white, whitened_lab
from ..colour.icc import Profile
from ..colour.spaces import Floats, with_black
from ..gamut.nearest import HPMINDE
from ..picture.windows import Window
from . import DeviceValues, Job, View


def convert(job: Job, intent: int) -> View | DeviceValues:
    """Either intent has black point compensation, as it has by default in those programs."""
    ends, printer = job.ends, job.ends.target.profile
    if printer is None:
        return _without_tables(job)
    if ends.rgb_space and intent != lcms.RELATIVE:
        # The lab's conversion is relative, so it is given the colours that the other intent would print.
        link, a2b = _link(ends.source, printer, intent), job.gamut.device.a2b
        printed = SourceTable(ends.source, ("printed", printer.digest, intent), lambda values: a2b(link(values)))
        return lambda window: printed(ends.pixels[window])
    link = _link(ends.source, ends.rgb_space or printer, intent)

    def view(window: Window, depth: int) -> NDArray[np.uint16]:
        return (link(ends.pixels[window]) * np.float32(2**depth - 1) + np.float32(0.5)).astype(np.uint16)

    return DeviceValues(view)


def darkest_lightness(source: Profile) -> float:
    """The black point of a picture's profile, as lcms2 finds it."""
    values = lcms.convert(np.zeros(3), None, source) if source.model == "cmyk" else np.zeros(source.channels)
    return float(np.clip(whitened_lab(values[None], source)[0, 0], 0, 50))


def _link(source: Profile, result: Profile, intent: int) -> SourceTable:
    def convert(values: Floats) -> NDArray[Any]:
        converted = lcms.convert(values, source, result, intent, bpc=True)
        # lcms2 does the same for pictures, as a rounded table would leave a scum of ink on white.
        converted[is_white(values, source)] = float(result.model != "cmyk")
        return converted

    return SourceTable(source, ("link", result.digest, intent), convert)


def _without_tables(job: Job) -> View:
    """Measurements and boxes have no tables of their own, so both intents compensate the black and then clip."""
    gamut, was = job.gamut, darkest_lightness(job.ends.source)
    clip = gamut.clip(HPMINDE)
    compensate = gamut.table(("black", was), lambda lab: with_black(lab, was, gamut.boundary.black).astype(np.float32))
    return job.pointwise(lambda colours: clip(compensate(colours)))
