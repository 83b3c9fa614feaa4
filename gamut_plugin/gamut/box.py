"""Kimmel's toy gamut, worked in the picture's own RGB values.

The RGB cube is turned so that its greys are the first axis, and scaled so that white is at 100. That keeps every
angle, so the nearest colour is still plain truncation, and the methods that need a hue and a lightness have them.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour.decoding import to_uint16
from ..colour.icc import Model, Profile
from ..colour.spaces import Floats, Space
from ..colour.tables import Colours
from ..errors import SettingError
from ..runtime.kernels import kernel
from .device import Device
from .gamut import Gamut, Pointwise, Rule
from .nearest import MINDE
from .target import Decode, Separate, Target

RGB_TO_TURNED = 100 / 3 * np.array([[1, 1, 1], [2, -1, -1], [0, 1, -1]]) * np.sqrt([[1.0], [0.5], [1.5]])
TURNED_TO_RGB = np.linalg.inv(RGB_TO_TURNED)
# A box has no profile and so no Lab. Its "device" prints in this space itself.
_SPACE = Space("turned-rgb", np.asarray, np.asarray, 2.55 * 3**0.5, 100 * TURNED_TO_RGB, is_seen=False)


class Box(Target):
    """Each of a picture's own RGB values, on a scale of 255, is held between two levels."""

    model, is_seen = "rgb", False

    def __init__(self, low: int, high: int) -> None:
        self.low, self.high = low, high
        self.name = self.digest = f"box-{low}-{high}"

    @classmethod
    def named(cls, text: str) -> "Box | None":
        if not text.lower().startswith("box:"):
            return None
        levels = re.fullmatch(r"box:\s*([0-9]{1,3})\s*-\s*([0-9]{1,3})\s*", text, re.IGNORECASE)
        if not levels or not int(levels[1]) < int(levels[2]) <= 255:
            raise SettingError(f"'{text}' is not a box. Give two rising levels from 0 to 255, as in box:40-100.")
        return cls(int(levels[1]), int(levels[2]))

    def device(self, ink_limit: float | None) -> Device:
        raise SettingError("a box is a toy, and has no colours to check a picture against. Name a printer.")

    def result_profile(self, wants_rgb: bool, asked: Profile | None, own: Profile) -> Profile:
        if asked:
            raise SettingError("a box's result is always in the picture's own RGB space. Leave out rgb-space.")
        return own

    def advice(self, wants_rgb: bool) -> str:
        return "A box is a toy gamut for studying the methods. The result is not meant for printing."

    def refusal(self, model: Model) -> str | None:
        return "A box limits RGB values, but the picture is CMYK." if model == "cmyk" else None

    def gamut(self, space: Space, ink_limit: float | None, *, hull: bool = False) -> Gamut:
        return BoxGamut.of_box(self)

    def source_gamut(self, source: Profile, gamut: Gamut) -> Gamut:
        return BoxGamut.of_box(Box(0, 255))

    def decoder(self, source: Profile, space: Space) -> Decode:
        return _decode

    def colours_of(self, values: Floats, source: Profile) -> Floats:
        return values @ RGB_TO_TURNED.T

    def driven(self, ink_limit: float | None, rgb_space: Profile | None) -> Device:
        return BoxGamut.of_box(self).device

    def separator(self, gamut: Gamut, rgb_space: Profile | None) -> Separate:
        return self._separate

    def _separate(self, colours: Colours, depth: int) -> NDArray[np.uint16]:
        values = _through_rgb(colours, TURNED_TO_RGB, self.low / 255, self.high / 255, np.eye(3) * (2**depth - 1))
        return np.rint(values).astype(np.uint16)


@dataclass(frozen=True, eq=False)
class BoxGamut(Gamut):
    low: float
    high: float

    @classmethod
    def of_box(cls, box: Box) -> "BoxGamut":
        low, high = box.low / 255, box.high / 255
        device = Device(
            key=box.digest,
            a2b=lambda values: (low + (high - low) * values) @ RGB_TO_TURNED.T,
            b2a=lambda colours: np.clip((colours @ TURNED_TO_RGB.T - low) / (high - low), 0, 1),
            paper=np.ones(3),
            channel_limits=np.ones(3),
            tac_limit=3.0,
        )
        plain = Gamut.of(device, _SPACE)
        return cls(plain.key, plain.space, plain.boundary, device, low, high)

    def clip(self, rule: Rule) -> Pointwise:
        if rule != MINDE:
            return super().clip(rule)
        return lambda colours: _through_rgb(colours, TURNED_TO_RGB, self.low, self.high, RGB_TO_TURNED)


def _decode(pixels: NDArray[Any]) -> Colours:
    rgb = np.broadcast_to(to_uint16(pixels), (*pixels.shape[:-1], 3))
    return _through_rgb(rgb, np.eye(3) / 65535, 0.0, 1.0, RGB_TO_TURNED)


def _through_rgb(colours: NDArray[Any], before: Floats, low: float, high: float, after: Floats) -> Colours:
    out = np.array(colours, np.float32, order="C")
    truncate(out.reshape(-1, 3), np.ascontiguousarray(before), low, high, np.ascontiguousarray(after))
    return out


@kernel
def truncate(colours: Colours, before: Floats, low: float, high: float, after: Floats) -> None:
    """In place: `after @ clip(before @ colour, low, high)`."""
    for n in range(len(colours)):
        x, y, z = colours[n, 0], colours[n, 1], colours[n, 2]
        red = min(max(before[0, 0] * x + before[0, 1] * y + before[0, 2] * z, low), high)
        green = min(max(before[1, 0] * x + before[1, 1] * y + before[1, 2] * z, low), high)
        blue = min(max(before[2, 0] * x + before[2, 1] * y + before[2, 2] * z, low), high)
        for channel in range(3):
            colours[n, channel] = after[channel, 0] * red + after[channel, 1] * green + after[channel, 2] * blue
