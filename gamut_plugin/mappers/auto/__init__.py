"""The default method: a smooth colour transform, and then the texture that the transform loses.

docs/auto.md explains it, with its equations. The steps, and their modules, are:

1. Once for each printer, tables are fitted by minimising an objective (`table_fitting`, `objective`, `solver`).
2. The picture is reduced to cells (`study`), which choose a tone curve (`tone_choice`) and so a `transform`.
3. The cells give the correction that restores texture (`texture`), wherever the picture hides it (`masking`).
4. Each pixel goes through the transform and gets its share of the correction (`rendering`).

All the hand-set numbers are in `constants`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...colour.spaces import Floats
from ...colour.tables import Colours
from ...gamut.forward import printed_colours
from ...picture.windows import Window, all_of, cropped
from .. import DeviceValues, Ends, Job, View
from .printer_tables import ORDINARY, Tables
from .study import cells_of
from .table_fitting import rgb_reader, table_colours, tables_for
from .texture import fit_texture
from .tone_choice import choose_slope
from .transform import ColourTransform


def prepare(job: Job) -> View | DeviceValues:
    ends, as_rgb = job.ends, rgb_reader(job.ends.source, job.ends.target)
    tables = tables_for(ends.source, ends.target, ends.ink_limit, job.vividness)
    cells = cells_of(ends.pixels if job.content == all_of(ends.pixels) else cropped(ends.pixels, job.content), as_rgb)
    if job.is_series:
        transform = ColourTransform.for_series(tables)
    else:
        # The tones are chosen at the usual vividness, so that the control never moves a colour that fits.
        usual = tables_for(ends.source, ends.target, ends.ink_limit)
        transform = ColourTransform.with_slope(tables, choose_slope(cells, usual))
    texture = fit_texture(cells, transform, _trial_prints(ends), job.strength)
    top, left = (span.start for span in job.content)

    def view(window: Window, depth: int) -> NDArray[np.uint16]:
        corner = window[0].start - top, window[1].start - left
        return transform.render(as_rgb(ends.pixels[window]), texture, corner, depth)

    return _result(ends, tables, view)


def prepare_without_texture(job: Job) -> View | DeviceValues:
    """Prints each pixel as a flat area of its colour prints in any picture of a series."""
    ends, as_rgb = job.ends, rgb_reader(job.ends.source, job.ends.target)
    tables = tables_for(ends.source, ends.target, ends.ink_limit, job.vividness)
    transform = ColourTransform.for_series(tables)
    return _result(ends, tables, lambda window, depth: transform.convert(as_rgb(ends.pixels[window]), depth))


def _trial_prints(ends: Ends) -> Callable[[NDArray[np.uint16]], Colours]:
    """The colours, in the tables' space, that device values print once they are within the ink limit."""
    device, measure = ends.target.driven(ends.ink_limit, None), partial(table_colours, ends.target)
    look_up = printed_colours(replace(device, key=(device.key, "auto"), a2b=lambda v: measure(device.a2b(v))[..., :3]))
    if len(device.paper) != 4:
        return look_up
    most, ones = np.float32(65535 * device.tac_limit), np.ones(4, np.float32)
    return lambda values: look_up((values * (most / np.maximum(values @ ones, most))[..., None]).astype(np.uint16))


def _result(ends: Ends, tables: Tables, view: Callable[[Window, int], NDArray[np.uint16]]) -> View | DeviceValues:
    """An RGB result is made to print as the printer's own values would, so for that the pipeline is given colours."""
    if ends.target.is_seen and not ends.rgb_space:
        return DeviceValues(view)
    device, black = ends.target.driven(ends.ink_limit, None), float(tables.blacks[1])
    gap = max(float(tables.compensated[0, 0, 0, ORDINARY, 0]) - black, 0) if ends.rgb_space else 0

    def reachable(values: Floats) -> Floats:
        """A lab's conversion stops short of our black. A toe keeps the darkest tones apart above its own."""
        lab = device.a2b(values)
        return lab + [gap, 0, 0] * np.clip(1 - (lab[..., :1] - black) / (4 * gap + 1e-6), 0, 1) ** 2

    prints = printed_colours(replace(device, key=(device.key, black, gap), a2b=reachable))
    return lambda window: prints(view(window, 16))
