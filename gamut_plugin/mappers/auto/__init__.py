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

import numpy as np
from numpy.typing import NDArray

from ...gamut.forward import printed_colours
from ...picture.windows import Window, all_of, cropped
from .. import DeviceValues, Job, View
from .fitting import Printer, fit_picture
from .printer_tables import rgb_reader, tables_for
from .rendering import rendered
from .study import cells_of


def prepare(job: Job) -> View | DeviceValues:
    ends = job.ends
    tables, as_rgb = tables_for(ends.source, ends.target, ends.ink_limit), rgb_reader(ends.source, ends.target)
    device = ends.target.driven(ends.ink_limit, None)
    printer = Printer(tables, len(device.paper), printed_colours(device))
    content = ends.pixels if job.content == all_of(ends.pixels) else cropped(ends.pixels, job.content)
    table, texture = fit_picture(cells_of(content, as_rgb), printer, job.strength, is_series=job.is_series)
    top, left = (span.start for span in job.content)

    def view(window: Window, depth: int) -> NDArray[np.uint16]:
        corner = window[0].start - top, window[1].start - left
        return rendered(as_rgb(ends.pixels[window]), table, texture, corner, depth)[..., : printer.channels]

    if ends.target.is_seen and not ends.rgb_space:
        return DeviceValues(view)
    # An RGB result is made to print as the printer's own values would.
    return lambda window: printer.prints(view(window, 16))
