"""A screen's yellow is greener than yellow ink. Cyan would match its hue, and make it look dirty."""

import numpy as np

from ...colour.spaces import Floats
from ...gamut.device import Device
from . import constants

_LIGHTNESS, _A, _B = 97.6, -15.7, 93.4
"""sRGB's yellow, in CIELAB."""


def toward_the_ink(lab: Floats, device: Device) -> Floats:
    """Turns the lightest yellows to the ink's hue. The turn fades out on every side, so that no band forms."""
    if len(device.paper) != 4:
        return lab
    _, ink_a, ink_b = device.a2b(device.channel_limits * [0, 0, 1, 0])
    opponent, screen = lab[..., 1] + 1j * lab[..., 2], complex(_A, _B)
    hue_range = np.radians(constants.TABLE.yellow_hue_range)
    share = np.maximum(1 - distance_from_yellow(lab), 0) * np.maximum(
        1 - abs(np.angle(opponent / screen)) / hue_range, 0
    )
    # An ink that is not yellow at all must not fold the hues over each other.
    turn = np.clip(np.angle(screen * complex(ink_a, -ink_b)), 0, hue_range / 4)
    opponent *= np.exp(-1j * share * turn)
    return np.stack([lab[..., 0], opponent.real, opponent.imag], -1)


def distance_from_yellow(lab: Floats) -> Floats:
    """0 for a colour that is as light and as yellow as a screen's, and 1 or more for one that is unlike it."""
    darker = np.maximum(_LIGHTNESS - lab[..., 0], 0) / constants.TABLE.yellow_lightness_range
    return darker + np.maximum(1 - lab[..., 2] / _B, 0)
