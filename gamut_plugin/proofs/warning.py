"""How far each of a picture's colours is outside a target and why, and the graded warning that shows it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import SourceTable, whitened_lab
from ..colour.icc import Profile
from ..colour.spaces import SPACES, Floats
from ..colour.tables import NO_LIMITS, Colours, Grid, as_nodes, look_up_device
from ..engine.pipeline import Print
from ..gamut.device import Device
from ..gamut.gamut import GRID, STUDYING, Gamut
from ..gamut.nearest import MINDE
from ..metrics.ciede2000 import de2000
from ..runtime.cache import Arrays, cached
from ..runtime.kernels import in_slices, kernel

NOTICEABLE = 1.0
"""A colour is out of gamut when the nearest printable one is farther off than this, in dE2000."""
GRADES = {"slightly": NOTICEABLE, "clearly": 4.0, "far": 10.0}
"""The words for how far outside a colour is, and where each begins."""
CAUSES = {
    "too vivid": ((255, 235, 60), (255, 130, 0), (200, 0, 120)),
    "too dark": ((130, 225, 255), (40, 140, 255), (20, 40, 200)),
}
"""With each grade's colour. Warm against blue, and light to dark, also suit those who see colours otherwise."""


class Excess(NamedTuple):
    cause: str
    grade: str
    colour: tuple[int, int, int]

    @property
    def label(self) -> str:
        return f"{self.grade} {self.cause}"


KINDS = tuple(Excess(cause, *each) for cause, colours in CAUSES.items() for each in zip(GRADES, colours, strict=True))
"""The ways of being out of gamut. They are numbered from 1, as 0 is a colour that fits."""

_SHADOWS, _CHROMA_A_STEP = 10.0, 3.0
"""Shadows begin at the first figure above the printer's black. A colour is too dark if it has less chroma than the
second for each step of L* below that. A bright red can also need lifting, but nobody would call it dark."""
_SPAN = 200.0
"""A table holds distances from minus half of this to plus half."""
_STARTS = tuple(GRADES.values())
_ROUGH = Grid.covering(np.array([-10, -140, -140]), np.array([110, 140, 140]), np.array([4, 7.5, 7.5]))
_NEAR = -2.0, 3.0
"""Between these distances a rough figure might put a colour on the wrong side of the boundary."""
_FITS = 215, 215, 215


class Gauge:
    """Measures values in `source` against a device. With `converted_to`, they are first converted as a lab would."""

    def __init__(self, source: Profile, device: Device, converted_to: Profile | None = None) -> None:
        def with_distance(values: Floats) -> Floats:
            lab = whitened_lab(values, source)
            if converted_to:
                lab = device.a2b(lcms.convert(lab, None, converted_to, bpc=True))
            nodes = cached("distance", self.gamut.key, self._bake)["nodes"]
            return np.concatenate([lab, _look_up(lab, GRID, nodes)[..., None]], -1)

        self.gamut = Gamut.of(device, SPACES["lab"])
        key = "distance", self.gamut.key, converted_to and converted_to.digest
        self._table = SourceTable(source, key, with_distance)

    def kinds(self, values: NDArray[Any]) -> NDArray[np.uint8]:
        """Each pixel's number among `KINDS`."""
        return self.measure(values)[0]

    def measure(self, values: NDArray[Any]) -> tuple[NDArray[np.uint8], Colours]:
        """Each pixel's kind, and four figures: its L*, a* and b*, and its dE2000 from the nearest printable colour.

        Inside, that goes on below zero, so that it does not bend at the boundary.
        """
        figures, kinds = self._table(values), np.empty(values.shape[:-1], np.uint8)
        grade(figures.ravel(), np.float32(self.gamut.boundary.black + _SHADOWS), kinds.ravel())
        return kinds, figures

    def _bake(self) -> Arrays:
        """The search for the nearest colour is slow, so away from the boundary it is made on a rough grid."""
        rough, lab = _ROUGH.colours(), GRID.colours()
        distances = _look_up(lab, _ROUGH, _nodes(self._search(rough.reshape(-1, 3)).reshape(rough.shape[:-1])))
        is_near = (distances > _NEAR[0]) & (distances < _NEAR[1])
        distances[is_near] = self._search(lab[is_near])
        return {"nodes": _nodes(distances)}

    def _search(self, lab: Colours) -> Floats:
        """The distances of (n, 3) colours."""
        boundary, distances = self.gamut.boundary, np.empty(len(lab))

        def search(part: slice) -> None:
            depth = boundary.depth(lab[part])
            outside = lab[part][depth < 0]
            distances[part] = -depth / 4
            distances[part][depth < 0] = de2000(outside, MINDE(boundary, outside))

        in_slices(search, len(lab), 8192, STUDYING)
        return distances


def _nodes(distances: Floats) -> Colours:
    return as_nodes(np.clip(distances / _SPAN + 0.5, 0, 1)[..., None])


def _look_up(lab: Floats, grid: Grid, nodes: Colours) -> Floats:
    steps = np.empty((lab.size // 3, 4), np.uint16)
    look_up_device(np.ascontiguousarray(lab, np.float32).reshape(-1, 3), grid.axes, nodes, *NO_LIMITS, 65535.0, steps)
    return (steps[:, 0].reshape(lab.shape[:-1]) / 65535 - 0.5) * _SPAN


@kernel
def grade(figures: Colours, shadows: np.float32, kinds: NDArray[np.uint8]) -> None:
    for n in range(len(kinds)):
        a, b, distance = figures[4 * n + 1], figures[4 * n + 2], figures[4 * n + 3]
        most = (shadows - figures[4 * n]) * np.float32(_CHROMA_A_STEP)
        kind = np.uint8(distance > _STARTS[0]) + np.uint8(distance > _STARTS[1]) + np.uint8(distance > _STARTS[2])
        kinds[n] = kind + np.uint8(3) * np.uint8((kind > 0) & (a * a + b * b < most * abs(most)))


def gauge_of(print_: Print) -> Gauge:
    plan = print_.plan
    return Gauge(print_.source, plan.target.device(plan.options.ink_limit), converting_printer(print_))


def converting_printer(print_: Print) -> Profile | None:
    """The printer's profile, if the picture is a finished RGB result, which a lab will convert to it."""
    target = print_.plan.target
    return target.profile if print_.is_finished and print_.source.digest != target.digest else None


def _palette() -> NDArray[np.uint8]:
    """By kind, and by the brightness of what shows through."""
    brightness = np.linspace(0, 1, 256)[:, None]
    marked = [np.multiply(kind.colour, 0.7 + 0.3 * brightness) for kind in KINDS]
    return np.array([np.multiply(_FITS, 0.25 + 0.75 * brightness), *marked]).astype(np.uint8)


_PALETTE = _palette()


def paint_kinds(shown: NDArray[np.uint8], kinds: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """The picture in pale grey, with what is out of gamut in its kind's colour. Its shading shows through."""
    painted = np.empty(shown.shape, np.uint8)
    _paint(np.require(shown, None, ["C", "W"]).ravel(), kinds.ravel(), _PALETTE, painted.ravel())
    return painted


@kernel
def _paint(shown: NDArray[np.uint8], kinds: NDArray[np.uint8], palette: NDArray[np.uint8], out: NDArray[Any]) -> None:
    for n in range(len(kinds)):
        brightness = (3 * shown[3 * n] + 6 * shown[3 * n + 1] + shown[3 * n + 2]) // 10
        for channel in range(3):
            out[3 * n + channel] = palette[kinds[n], brightness, channel]
