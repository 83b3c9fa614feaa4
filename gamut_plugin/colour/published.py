"""What is taken from colour-science: the weights of spectra, and its RGB spaces.

Its import takes seconds, so each result is kept in the cache, and only a first use waits.
"""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..runtime.cache import Arrays, cached
from .icc import Profile
from .rgb_spaces import Curve, rgb_profile
from .spaces import Floats

_CURVE_POINTS = 4096
_ASTM_INTERVALS = 1, 5, 10, 20


@contextmanager
def _colour_science() -> Iterator[Any]:
    """Its import changes how numpy prints, and puts mocks in the place of a missing matplotlib. Both are undone."""
    with np.printoptions(), warnings.catch_warnings(action="ignore"):
        before = set(sys.modules)
        import colour

        for name in set(sys.modules) - before:
            if type(sys.modules[name]).__name__ == "MagicMock":
                del sys.modules[name]
        yield colour


def tristimulus_weights(wavelengths: Floats) -> Floats:
    """A row for each wavelength, rising, in nm. Reflectances times it are XYZ under D50 and the 2° observer.

    They are those of ASTM E308, as ISO 13655 asks. A spectrum at other steps is first interpolated to every nm.
    """

    def bake() -> Arrays:
        step = wavelengths[1] - wavelengths[0]
        is_standard = step in _ASTM_INTERVALS and (np.diff(wavelengths) == step).all() and wavelengths[0] % step == 0
        grid = wavelengths if is_standard else np.arange(np.ceil(wavelengths[0]), wavelengths[-1] + 1e-6)
        with _colour_science() as colour:
            observer, light = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"], colour.SDS_ILLUMINANTS["D50"]
            bands = (np.interp(grid, wavelengths, band) for band in np.eye(len(wavelengths)))
            rows = [colour.sd_to_XYZ(colour.SpectralDistribution(band, grid), observer, light) for band in bands]
        return {"weights": np.array(rows) / 100}

    return cached("spectra", wavelengths.tolist(), bake)["weights"]


def published_spaces() -> list[str]:
    return list(_profiles())


def published_profile(name: str) -> Profile:
    """Of one of `published_spaces`."""
    return Profile(_profiles()[name].tobytes(), name)


def _profiles() -> Arrays:
    def bake() -> Arrays:
        with _colour_science() as colour:
            spaces = colour.RGB_COLOURSPACES.values()
            # A name with a slash would be taken for a path.
            return {space.name.replace("/", "-"): np.frombuffer(_profile(space), np.uint8) for space in spaces}

    return cached("spaces", (), bake)


def _profile(space: Any) -> bytes:
    red, green, blue = map(tuple, space.primaries)
    return rgb_profile(space.name, (red, green, blue), tuple(space.whitepoint), _curve(space.cctf_decoding))


def _curve(decoding: Any) -> Curve:
    """A profile has no light above white, so a camera's log curve is clipped there."""
    signal = np.linspace(0, 1, _CURVE_POINTS)
    light = np.maximum.accumulate(np.nan_to_num(decoding(signal)).clip(0, 1))
    gamma = np.log(max(light[_CURVE_POINTS // 2], 1e-9)) / np.log(signal[_CURVE_POINTS // 2])
    return (float(gamma),) if np.allclose(light, signal**gamma, 0, 1e-5) else tuple(light.tolist())
