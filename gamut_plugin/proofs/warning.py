"""How far each of a picture's colours is outside a target, and the graded warning that shows it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import Decoder
from ..colour.icc import Profile
from ..colour.spaces import SPACES, Floats, Space
from ..colour.tables import NO_LIMITS, Colours, as_nodes, look_up_device
from ..engine.pipeline import Print
from ..gamut.device import Device
from ..gamut.gamut import GRID, Gamut
from ..gamut.nearest import MINDE
from ..metrics.ciede2000 import de2000
from ..runtime.cache import Arrays, cached

NOTICEABLE = 1.0
"""A colour is out of gamut when the nearest printable one is farther off than this, in dE2000."""
GRADES = {"slightly": NOTICEABLE, "clearly": 4.0, "far": 10.0}
"""The words for how far outside a colour is, and where each begins."""
GRADE_COLOURS = np.array([(255, 235, 60), (255, 130, 0), (200, 0, 120)])
"""Yellow, orange and deep magenta. They also differ in lightness, for those who see colours otherwise."""

_SPAN = 200.0
"""The table holds distances from half of this inside the gamut to half of it outside."""


class Gauge:
    """Measures values in `source` against a device. With `converted_to`, they are first converted as a lab would."""

    def __init__(self, source: Profile, device: Device, converted_to: Profile | None = None) -> None:
        def as_printed(lab: Floats) -> Floats:
            return device.a2b(lcms.convert(lab, None, converted_to, bpc=True))

        self.gamut = Gamut.of(device, SPACES["lab"])
        self.decode = Decoder(
            source,
            Space(f"printed {converted_to.digest}", as_printed, np.asarray) if converted_to else self.gamut.space,
        )
        self._nodes = cached("distance", self.gamut.key, self._bake)["nodes"]

    def __call__(self, values: NDArray[Any]) -> Colours:
        """Each pixel's dE2000 from the nearest printable colour."""
        return self.of_lab(self.decode(values))

    def of_lab(self, lab: Colours) -> Colours:
        steps = np.empty((*lab.shape[:-1], 4), np.uint16)
        look_up_device(lab.reshape(-1, 3), GRID.axes, self._nodes, *NO_LIMITS, 65535.0, steps.reshape(-1, 4))
        return np.maximum(steps[..., 0] * np.float32(_SPAN / 65535) - np.float32(_SPAN / 2), 0)

    def _bake(self) -> Arrays:
        lab = GRID.colours()
        depth = self.gamut.boundary.depth(lab)
        # Inside, the distance goes on below zero, so that it does not bend at the boundary.
        distance = np.where(depth < 0, de2000(lab, self.gamut.clip(MINDE)(lab)), -depth / 4)
        return {"nodes": as_nodes(np.clip(distance / _SPAN + 0.5, 0, 1)[..., None])}


def gauge_of(print_: Print) -> Gauge:
    plan = print_.plan
    return Gauge(print_.source, plan.target.device(plan.options.ink_limit), converting_printer(print_))


def converting_printer(print_: Print) -> Profile | None:
    """The printer's profile, if the picture is a finished RGB result, which a lab will convert to it."""
    target = print_.plan.target
    return target.profile if print_.is_finished and print_.source.digest != target.digest else None


def paint_warning(shown: NDArray[np.uint8], distances: Colours) -> NDArray[np.uint8]:
    """The picture in pale grey, with what is out of gamut in its grade's colour. Its shading shows through."""
    grade = np.searchsorted(list(GRADES.values()), distances)
    colours = np.concatenate([[(215, 215, 215)], GRADE_COLOURS]).astype(np.float32)[grade]
    brightness = shown @ np.array([0.3, 0.6, 0.1], np.float32) / 255
    return (colours * np.where(grade > 0, 0.7 + 0.3 * brightness, 0.25 + 0.75 * brightness)[..., None]).astype(np.uint8)
