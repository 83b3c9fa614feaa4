"""A screen's yellow is greener than the ink. Cyan would match its hue, and make it look dirty."""

import numpy as np

from ...colour.spaces import Floats
from ...gamut.device import Device

_LIGHTNESS, _CHROMA = 97.5, 80.0
"""A screen's yellow is at least as light and as vivid as this."""
_HUE, _MOST_TURN = 100.0, 10.0
"""In degrees of CIELAB."""


def toward_the_ink(lab: Floats, device: Device) -> Floats:
    """Turns the lightest yellows to the ink's hue. The turn fades out on either side, so that no band forms."""
    if len(device.paper) != 4:
        return lab
    _, a, b = device.a2b(device.channel_limits * [0, 0, 1, 0])
    opponent = lab[..., 1] + 1j * lab[..., 2]
    greener = np.degrees(np.angle(opponent * complex(a, -b)))
    share = np.interp(lab[..., 0], (84, _LIGHTNESS), (0, 1)) * np.interp(greener, (-30, 0, 10, 60), (0, 1, 1, 0))
    share *= np.minimum(abs(opponent) / _CHROMA, 1)
    turn = np.clip(_HUE - np.degrees(np.arctan2(b, a)), 0, _MOST_TURN)
    opponent *= np.exp(-1j * np.radians(share * turn))
    return np.stack([lab[..., 0], opponent.real, opponent.imag], -1)


def most_cyan_and_black(lab: Floats) -> Floats:
    """None in yellow itself, and no limit a little way from it."""
    return 0.06 * np.maximum(_LIGHTNESS - lab[..., 0], 0) + 0.01 * np.maximum(_CHROMA - lab[..., 2], 0)
