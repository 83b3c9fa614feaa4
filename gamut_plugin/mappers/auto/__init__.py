"""The default method: a smooth table from the picture's values to the printer's, and the texture that it loses.

**The table** minimises, over a lattice of the picture's colour space and within the ink limit (`objective.py`):

    the visible error of each colour, about as CIEDE2000 weighs it
    + the differences between neighbouring colours' errors, and between their inks
    + black ink that is not the profile's, and any ink where the profile has none
    + what is worse than in an ordinary conversion: less chroma, a lightness further off, or one that runs backwards
    + a turn of hue beyond a few degrees, and fewer for blue

That is solved once for a printer, with two tone curves: the true one, and an ordinary conversion's. Both end in the
deepest neutral black that the inks allow. A picture takes the truest mix of the two that keeps an ordinary conversion's
depth and colour (`floors.py`). Nothing is clipped, so gradients stay smooth, and one colour is one recipe.

**The texture** is the original less the table's print, above a membrane that is cut at edges (`texture.py`). It goes
back as far as the picture is busy (`activity.py`), so flat areas, clean edges and smooth gradients get none.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...gamut.forward import printed_colours
from ...picture.windows import Window, all_of, cropped
from .. import DeviceValues, Job, View
from .fitting import Printer, fit_picture, series_transform
from .printer_tables import rgb_reader, tables_for
from .study import cells_of


def prepare(job: Job) -> View | DeviceValues:
    ends = job.ends
    printer, as_rgb = _printer(job), rgb_reader(ends.source, ends.target)
    content = ends.pixels if job.content == all_of(ends.pixels) else cropped(ends.pixels, job.content)
    transform, texture = fit_picture(cells_of(content, as_rgb), printer, job.strength, is_series=job.is_series)
    top, left = (span.start for span in job.content)

    def view(window: Window, depth: int) -> NDArray[np.uint16]:
        corner = window[0].start - top, window[1].start - left
        return transform.render(as_rgb(ends.pixels[window]), texture, corner, depth)

    return _result(job, printer, view)


def prepare_without_texture(job: Job) -> View | DeviceValues:
    """Prints each pixel as a flat area of its colour prints in any picture of a series."""
    ends = job.ends
    printer, as_rgb = _printer(job), rgb_reader(ends.source, ends.target)
    transform = series_transform(printer, job.strength)
    return _result(job, printer, lambda window, depth: transform.convert(as_rgb(ends.pixels[window]), depth))


def _printer(job: Job) -> Printer:
    ends = job.ends
    device = ends.target.driven(ends.ink_limit, None)
    return Printer(tables_for(ends.source, ends.target, ends.ink_limit), len(device.paper), printed_colours(device))


def _result(job: Job, printer: Printer, view: Callable[[Window, int], NDArray[np.uint16]]) -> View | DeviceValues:
    if job.ends.target.is_seen and not job.ends.rgb_space:
        return DeviceValues(view)
    # An RGB result is made to print as the printer's own values would.
    return lambda window: printer.prints(view(window, 16))
