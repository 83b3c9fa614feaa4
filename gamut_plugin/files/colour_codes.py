"""Profiles for colour spaces that a file states by numbers: cICP codes, or a gamma and chromaticities."""

from collections.abc import Sequence

import numpy as np

from ..colour.icc import Model
from ..colour.rgb_spaces import (
    D65,
    P3_PRIMARIES,
    REC709_CURVE,
    REC2020_PRIMARIES,
    SRGB_CURVE,
    SRGB_PRIMARIES,
    Chromaticity,
    Curve,
    Primaries,
    grey_profile,
    named_profile,
    rgb_profile,
)

HDR_TRANSFERS = {16: "PQ", 18: "HLG"}
UNKNOWN_COLOURS = "It states its colour space in a way that gamutmap does not know. Check the colours, or use --from."

# The codes of ITU-T H.273, tables 2 and 3.
_SMPTE_C: Primaries = ((0.630, 0.340), (0.310, 0.595), (0.155, 0.070))
_ILLUMINANT_C: Chromaticity = (0.310, 0.316)
_GAMUTS: dict[int, tuple[str, Primaries, Chromaticity]] = {
    1: ("Rec. 709", SRGB_PRIMARIES, D65),
    4: ("NTSC 1953", ((0.67, 0.33), (0.21, 0.71), (0.14, 0.08)), _ILLUMINANT_C),
    5: ("PAL", ((0.64, 0.33), (0.29, 0.60), (0.15, 0.06)), D65),
    6: ("SMPTE C", _SMPTE_C, D65),
    7: ("SMPTE C", _SMPTE_C, D65),
    8: ("Film", ((0.681, 0.319), (0.243, 0.692), (0.145, 0.049)), _ILLUMINANT_C),
    9: ("Rec. 2020", REC2020_PRIMARIES, D65),
    11: ("DCI P3", P3_PRIMARIES, (0.314, 0.351)),
    12: ("Display P3", P3_PRIMARIES, D65),
    22: ("EBU 3213", ((0.630, 0.340), (0.295, 0.605), (0.155, 0.077)), D65),
}
_TRANSFERS: dict[int, tuple[str, Curve]] = {
    **dict.fromkeys((1, 6, 14, 15), ("Rec. 709 curve", REC709_CURVE)),
    4: ("gamma 2.2", (2.2,)),
    5: ("gamma 2.8", (2.8,)),
    8: ("linear", (1.0,)),
    13: ("sRGB curve", SRGB_CURVE),
}
_SRGB_CHROMATICITIES = np.ravel([D65, *SRGB_PRIMARIES]).tolist()


def srgb_profile(model: Model) -> bytes:
    return grey_profile("Grey, sRGB curve", SRGB_CURVE) if model == "grey" else named_profile("sRGB").data


def gamut_of(primaries: int) -> tuple[str, Primaries, Chromaticity] | None:
    return _GAMUTS.get(primaries)


def cicp_profile(primaries: int, transfer: int, model: Model) -> bytes | None:
    """None for codes that are unknown or mean "unspecified". For HDR it only carries the codes to `hdr.printable`."""
    codes = (primaries, transfer) if transfer in HDR_TRANSFERS else None
    if not codes and transfer not in _TRANSFERS:
        return None
    curve_name, curve = (HDR_TRANSFERS[transfer], SRGB_CURVE) if codes else _TRANSFERS[transfer]
    if model == "grey":
        return grey_profile(f"Grey, {curve_name}", curve, codes)
    if primaries not in _GAMUTS:
        return None
    name, corners, white = _GAMUTS[primaries]
    return rgb_profile(f"{name}, {curve_name}", corners, white, curve, codes)


def gamma_profile(gamma: float | None, chromaticities: Sequence[float] | None, model: Model) -> bytes | None:
    """From PNG's gAMA, which is about 0.45 as a rule, and cHRM: x and y of white, red, green and blue.

    What is missing is taken from sRGB. None if both are, or if the numbers describe no colour space.
    """
    if gamma is None and chromaticities is None:
        return None
    if gamma is not None and not 0.05 <= gamma <= 20:
        return None
    xy = chromaticities if chromaticities and model == "rgb" else _SRGB_CHROMATICITIES
    # PNG's specification gives these very numbers as the stand-in for sRGB, and ImageMagick writes only them.
    if np.allclose(xy, _SRGB_CHROMATICITIES, atol=0.001) and (gamma is None or abs(gamma - 1 / 2.2) < 0.001):
        return srgb_profile(model)
    curve_name, curve = (f"gamma {1 / gamma:.3g}", (1 / gamma,)) if gamma else _TRANSFERS[13]
    if model == "grey":
        return grey_profile(f"Grey, {curve_name}", curve)
    white, red, green, blue = zip(xy[::2], xy[1::2], strict=True)
    if not surround((red, green, blue), white):
        return None
    return rgb_profile(f"RGB, {curve_name}", (red, green, blue), white, curve)


def surround(primaries: Primaries, white: Chromaticity) -> bool:
    """Whether the primaries lie round the white, as those of a colour space do."""
    corners = np.array([(x, y, 1) for x, y in primaries]).T
    is_whitish = min(*white, 1 - sum(white)) > 0.05
    is_triangle = corners.max() <= 1.001 and abs(np.linalg.det(corners)) > 0.001
    return bool(is_whitish and is_triangle and (np.linalg.solve(corners, [*white, 1]) > 0).all())
