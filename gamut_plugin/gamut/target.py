"""What a print is made for. `targets.py` finds one by name."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import Decoder, whitened_lab
from ..colour.icc import Model, Profile
from ..colour.spaces import Floats, Space, with_black
from ..colour.tables import Colours
from ..errors import SettingError
from .device import Device, converted_device, profile_device
from .gamut import Gamut
from .measurements import Measurements
from .monochrome_mode import grey_twin
from .neural import measured_device
from .separation import Separator, invert_a2b, within_tac

Decode = Callable[[NDArray[Any]], Colours]
"""Takes a picture's own values to a gamut's space."""
Separate = Callable[[Colours, int], NDArray[np.uint16]]
"""Takes printable colours to a result's values, of so many bits."""

_TAC_SLACK = 0.03
"""A profile's table overshoots its own limit by up to this, which plain scaling mends."""
_FOR_A_PRESS = "Send it to the press as it is, with no further colour conversion."
_FOR_A_PRINTER = "Print it with colour management off, on the paper and driver settings that were measured."


class Target(ABC):
    name: str
    """Short, and safe in a file's name."""
    digest: str
    model: Model
    profile: Profile | None = None
    is_generic = False
    is_seen = True
    """Whether its colours are CIELAB and its white is the paper."""

    @property
    def mapped_as(self) -> "Target":
        """What the methods map to. It differs only for a printer's black-and-white mode, which is a grey printer."""
        return self

    @abstractmethod
    def device(self, ink_limit: float | None) -> Device:
        """The printer itself. `ink_limit` is in per cent, and counts only if the printer's own is higher."""

    @abstractmethod
    def result_profile(self, wants_rgb: bool, asked: Profile | None, own: Profile) -> Profile | None:
        """What a result's values mean. `asked` is the RGB space that the user named, and `own` the picture's."""

    def advice(self, wants_rgb: bool) -> str:
        """One line on how to print a result."""
        return _FOR_A_PRESS if self.model == "cmyk" else _FOR_A_PRINTER

    def refusal(self, model: Model) -> str | None:
        """Why it cannot take a picture of this model."""
        return None

    def gamut(self, space: Space, ink_limit: float | None, *, hull: bool = False) -> Gamut:
        return Gamut.of(self.device(ink_limit), space, hull=hull)

    def source_gamut(self, source: Profile, gamut: Gamut) -> Gamut:
        """All that a picture's own colour space can hold."""
        return Gamut.of(profile_device(source), gamut.space)

    def decoder(self, source: Profile, space: Space) -> Decode:
        return Decoder(source, space)

    def colours_of(self, values: Floats, source: Profile) -> Floats:
        """What `decoder` gives for CIELAB, without a table, and only as far as the target can tell colours apart."""
        return whitened_lab(values, source) * ([1, 0, 0] if self.model == "grey" else 1)

    def ordinary(self, lab: Floats, device: Device) -> Floats:
        """The values that an ordinary conversion gives, for colours whose black is 0."""
        black = device.a2b(invert_a2b(device, np.zeros((1, 3))))[0, 0]
        return invert_a2b(device, with_black(lab, 0, black).reshape(-1, 3)).reshape(*lab.shape[:-1], -1)

    def driven(self, ink_limit: float | None, rgb_space: Profile | None) -> Device:
        """What a result's values drive. With `rgb_space` that is a lab's conversion, and then the printer."""
        return converted_device(rgb_space, self.profile) if rgb_space and self.profile else self.device(ink_limit)

    def separator(self, gamut: Gamut, rgb_space: Profile | None) -> Separate:
        """With `rgb_space`, for a result that a lab will convert."""
        return Separator(self.driven(None, rgb_space) if rgb_space else gamut.device, gamut)


class ProfileTarget(Target):
    profile: Profile

    def __init__(self, name: str, profile: Profile, *, is_generic: bool = False) -> None:
        self.name, self.digest, self.model = name, profile.digest, profile.model
        self.profile, self.is_generic = profile, is_generic

    @cached_property
    def mapped_as(self) -> Target:
        return ProfileTarget(self.name, twin) if (twin := grey_twin(self.profile)) else self

    def device(self, ink_limit: float | None) -> Device:
        return profile_device(self.profile, ink_limit)

    def ordinary(self, lab: Floats, device: Device) -> Floats:
        values = np.minimum(lcms.convert(lab, None, self.profile, bpc=True), device.channel_limits)
        over = values.sum(-1) > device.tac_limit + _TAC_SLACK
        if over.any():
            values[over] = invert_a2b(device, device.a2b(values[over]))
        return within_tac(values, device.tac_limit)

    def result_profile(self, wants_rgb: bool, asked: Profile | None, own: Profile) -> Profile:
        return (asked or own) if wants_rgb else self.profile

    def advice(self, wants_rgb: bool) -> str:
        if wants_rgb:
            return f"Have it converted to {self.name} as relative colorimetric, with black point compensation."
        if self.model == "cmyk" or self.profile.is_printer:
            return super().advice(wants_rgb)
        return f"It is an ordinary picture in {self.profile.description}: show it or print it as any other."


class MeasuredTarget(Target):
    def __init__(self, name: str, measurements: Measurements) -> None:
        self.name, self.digest, self.model = name, measurements.digest, measurements.model
        self.measurements = measurements

    def device(self, ink_limit: float | None) -> Device:
        return measured_device(self.measurements, ink_limit)

    def result_profile(self, wants_rgb: bool, asked: Profile | None, own: Profile) -> None:
        if wants_rgb:
            raise SettingError(f"an RGB result needs the printer's ICC profile, and {self.name} is only measurements.")
