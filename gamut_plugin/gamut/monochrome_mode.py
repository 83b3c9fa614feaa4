"""Recognises the RGB profile of a printer's black-and-white mode, such as QuadToneRIP's tools make.

Such a driver prints only the greys, in a tone of its own, so the profile's tables for other colours describe nothing.
"""

import numpy as np

from ..colour import lcms
from ..colour.icc import Profile
from ..colour.rgb_spaces import grey_profile
from ..colour.spaces import lab_to_xyz

_EQUAL = 0.005
"""Of a channel's range."""
_TONED = 1.5
"""In C*. A table's own rounding leaves less."""


def grey_twin(profile: Profile) -> Profile | None:
    """A grey profile with its tones, if it is one.

    A colour printer's profile corrects a tint in its greys. This kind knows of the tint, and still asks for equal R,
    G and B.
    """
    if profile.model != "rgb" or not (profile.is_printer and profile.has_tables and profile.is_invertible):
        return None
    values = lcms.from_lab(np.linspace(35, 90, 12)[:, None] * [1, 0, 0], profile)
    tint = np.linalg.norm(lcms.to_lab(values, profile)[:, 1:], axis=-1)
    if np.ptp(values, axis=-1).max() > _EQUAL or np.median(tint) < _TONED:
        return None
    light = lab_to_xyz(lcms.to_lab(np.linspace(0, 1, 256)[:, None].repeat(3, 1), profile))[:, 1]
    curve = np.maximum.accumulate(light) / light.max()
    return Profile(grey_profile(profile.description, tuple(curve.tolist())), profile.label)
