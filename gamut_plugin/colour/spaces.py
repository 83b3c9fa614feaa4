"""The spaces in which colours are mapped.

Colours are float arrays with three channels last. In every space the first channel is lightness, from 0 to 100,
and the other two are opponent axes in about the same units. Greys lie on the first axis and the paper's white
is (100, 0, 0). These conversions bake tables; pictures go through the tables.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]

WHITE = np.array([100.0, 0.0, 0.0])
D50_XYZ = np.array([0.9642, 1.0, 0.8249])
D65_XYZ = np.array([0.95047, 1.0, 1.08883])
XYZ_TO_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])


def bradford(source_white: Floats, target_white: Floats) -> Floats:
    """The matrix that adapts XYZ from one white to another."""
    gains = (XYZ_TO_BRADFORD @ target_white) / (XYZ_TO_BRADFORD @ source_white)
    return np.linalg.inv(XYZ_TO_BRADFORD) @ np.diag(gains) @ XYZ_TO_BRADFORD


# IPT: Ebner and Fairchild, "Development and testing of a color space (IPT) with improved hue uniformity", CIC 1998.
XYZ_D65_TO_LMS = np.array([[0.4002, 0.7075, -0.0807], [-0.2280, 1.1500, 0.0612], [0.0, 0.0, 0.9184]])
LMS_TO_IPT = np.array([[0.4, 0.4, 0.2], [4.455, -4.851, 0.396], [0.8056, 0.3572, -1.1628]])
IPT_TO_LMS = np.linalg.inv(LMS_TO_IPT)
IPT_EXPONENT = 0.43
# The published white is 0.0002 off the grey axis. Scaling each cone by its own white puts it on.
XYZ_TO_LMS = np.diag(1 / (XYZ_D65_TO_LMS @ D65_XYZ)) @ XYZ_D65_TO_LMS @ bradford(D50_XYZ, D65_XYZ)
LMS_TO_XYZ = np.linalg.inv(XYZ_TO_LMS)

_KNEE = (6 / 29) ** 3
"""CIELAB's cube root turns into a straight line below this share of white."""
_LPT_CHROMA = 150.0
"""Brings IPT's opponent axes to about CIELAB's size."""


def _compress(light: Floats, exponent: float) -> Floats:
    below = np.minimum(light - _KNEE, 0)
    return np.maximum(light, _KNEE) ** exponent + exponent * _KNEE ** (exponent - 1) * below


def _expand(response: Floats, exponent: float) -> Floats:
    below = np.minimum(response - _KNEE**exponent, 0)
    return np.maximum(response, _KNEE**exponent) ** (1 / exponent) + below / (exponent * _KNEE ** (exponent - 1))


def lab_to_xyz(lab: Floats) -> Floats:
    fy = (lab[..., 0] + 16) / 116
    return _expand(np.stack([fy + lab[..., 1] / 500, fy, fy - lab[..., 2] / 200], -1), 1 / 3) * D50_XYZ


def xyz_to_lab(xyz: Floats) -> Floats:
    fx, fy, fz = np.moveaxis(_compress(xyz / D50_XYZ, 1 / 3), -1, 0)
    return np.stack([116 * fy - 16, 500 * (fx - fy), 200 * (fy - fz)], -1)


def with_black(lab: Floats, was: float, becomes: float) -> Floats:
    """Black point compensation: scales XYZ about white, so that the grey of one lightness takes the other."""
    old, new = (lab_to_xyz(np.array([lightness, 0.0, 0.0]))[1] for lightness in (was, becomes))
    return xyz_to_lab(D50_XYZ - (D50_XYZ - lab_to_xyz(lab)) * ((1 - new) / (1 - old)))


def lightness_tolerance(lightness: Floats) -> Floats:
    """CIEDE2000's S_L: the step of L* that shows as much here as a step of 1 does at middle grey."""
    off_middle = np.square(lightness - 50)
    return 1 + 0.015 * off_middle / np.sqrt(20 + off_middle)


def lab_to_ipt(lab: Floats) -> Floats:
    """IPT, times 100."""
    lms = lab_to_xyz(lab) @ XYZ_TO_LMS.T
    return 100 * (np.sign(lms) * np.abs(lms) ** IPT_EXPONENT) @ LMS_TO_IPT.T


def ipt_to_lab(ipt: Floats) -> Floats:
    response = ipt / 100 @ IPT_TO_LMS.T
    return xyz_to_lab((np.sign(response) * np.abs(response) ** (1 / IPT_EXPONENT)) @ LMS_TO_XYZ.T)


def lab_to_lpt(lab: Floats) -> Floats:
    """CIELAB's lightness with IPT's opponent axes.

    IPT keeps blue's hue as it pales, which CIELAB does not. But its lightness is not the print's reflectance, and
    its power law turns the noise of deep shadows into strong colour. So we keep L*, and give the cones CIELAB's
    straight toe.
    """
    lpt = _LPT_CHROMA * _compress(lab_to_xyz(lab) @ XYZ_TO_LMS.T, IPT_EXPONENT) @ LMS_TO_IPT.T
    lpt[..., 0] = lab[..., 0]
    return lpt


def lpt_to_lab(lpt: Floats) -> Floats:
    opponent = lpt[..., 1:] / _LPT_CHROMA @ IPT_TO_LMS[:, 1:].T
    grey = _compress(lab_to_xyz(lpt * [1, 0, 0])[..., 1:2], IPT_EXPONENT)
    # IPT's own lightness is not given, so it is corrected until L* is right.
    intensity = grey
    for _ in range(6):
        xyz = _expand(intensity + opponent, IPT_EXPONENT) @ LMS_TO_XYZ.T
        intensity = intensity + 0.9 * (grey - _compress(xyz[..., 1:2], IPT_EXPONENT))
    return xyz_to_lab(xyz)


@dataclass(frozen=True, eq=False)
class Space:
    name: str
    from_lab: Callable[[Floats], Floats]
    to_lab: Callable[[Floats], Floats]
    levels_per_unit: float = 2.55
    """For settings that a paper gives on the scale of 8-bit values."""
    to_responses: Floats | None = None
    """The matrix to three channels that are positive, as the cones' are, for methods that work with ratios."""
    is_seen: bool = True
    """Whether its hues are an observer's and its white is the paper. Otherwise they are only a device's values."""


_LAB_TO_ROOTS = np.array([[1, 116 / 500, 0], [1, 0, 0], [1, 0, -116 / 200]])
SPACES = {
    "lab": Space("lab", np.asarray, np.asarray, to_responses=_LAB_TO_ROOTS),
    "ipt": Space("ipt", lab_to_ipt, ipt_to_lab, to_responses=IPT_TO_LMS),
}
