"""Lab pictures. They become 16-bit ProPhoto RGB, which holds far more colours than any printer."""

import numpy as np

from ..colour.rgb_spaces import RGB_SPACES, named_profile
from ..colour.spaces import D50_XYZ, lab_to_xyz
from ..picture.samples import Samples, bands

_SPACE = "ProPhoto"


def lab_profile() -> bytes:
    """Of what `from_lab` gives."""
    return named_profile(_SPACE).data


def from_lab(stored: Samples, *, is_signed: bool) -> Samples:
    """RGB, from L* or L*a*b* of 8 or 16 bits or of floats.

    TIFF's CIELab `is_signed`. Its ICCLab is not, and in 16 bits has white at 65280.
    """
    _, primaries, _, (gamma,) = RGB_SPACES[_SPACE]
    corners = np.array([(x, y, 1 - x - y) for x, y in primaries]).T
    xyz_to_rgb = np.linalg.inv(corners * np.linalg.solve(corners, D50_XYZ))
    rgb = np.empty((*stored.shape[:2], 3), np.uint16)
    for band in bands(stored):
        light = lab_to_xyz(_decoded(stored[band], is_signed)) @ xyz_to_rgb.T
        rgb[band] = light.clip(0, 1).astype(np.float32) ** (1 / gamma) * 65535 + 0.5
    return rgb


def _decoded(stored: Samples, is_signed: bool) -> Samples:
    lab = np.zeros((*stored.shape[:2], 3), np.float32)
    size, channels = stored.itemsize, stored.shape[2]
    if stored.dtype.kind == "f":
        lab[..., :channels] = np.nan_to_num(stored).clip(-200, 200)
        return lab
    step, unsigned = 256 ** (size - 1), stored.view(f"u{size}")
    lab[..., 0] = unsigned[..., 0] * (100 / (256 * step - 1 if is_signed else 255 * step))
    lab[..., 1:channels] = stored[..., 1:].view(f"i{size}") / step if is_signed else unsigned[..., 1:] / step - 128
    return lab
