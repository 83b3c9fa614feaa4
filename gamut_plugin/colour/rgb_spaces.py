"""The common RGB spaces, and ICC v4 profiles for any space that is a matrix and a tone curve.

lcms2's binding can make such profiles, but cannot name them, and the name is what a photographer sees in an editor.
"""

import struct
from collections.abc import Sequence
from functools import cache

import numpy as np

from . import lcms
from .icc import Profile
from .spaces import D50_XYZ, bradford, lab_to_xyz

Chromaticity = tuple[float, float]
Primaries = tuple[Chromaticity, Chromaticity, Chromaticity]
Curve = tuple[float, ...]
"""`(gamma,)`, or ICC's `(g, a, b, c, d)`: light is `(a v + b) ** g` from `v = d` up, and `c v` below.
Any more numbers are a table of light at even steps."""

D50: Chromaticity = (0.3457, 0.3585)
D65: Chromaticity = (0.3127, 0.3290)
SRGB_PRIMARIES: Primaries = ((0.64, 0.33), (0.30, 0.60), (0.15, 0.06))
P3_PRIMARIES: Primaries = ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060))
REC2020_PRIMARIES: Primaries = ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046))
SRGB_CURVE: Curve = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
REC709_CURVE: Curve = (1 / 0.45, 1 / 1.099, 0.099 / 1.099, 1 / 4.5, 0.081)

RGB_SPACES: dict[str, tuple[str, Primaries, Chromaticity, Curve]] = {
    "sRGB": ("sRGB", SRGB_PRIMARIES, D65, SRGB_CURVE),
    "AdobeRGB": ("Compatible with Adobe RGB (1998)", ((0.64, 0.33), (0.21, 0.71), (0.15, 0.06)), D65, (563 / 256,)),
    "DisplayP3": ("Display P3", P3_PRIMARIES, D65, SRGB_CURVE),
    "ProPhoto": ("ProPhoto RGB", ((0.7347, 0.2653), (0.1596, 0.8404), (0.0366, 0.0001)), D50, (1.8,)),
    "Rec2020": ("Rec. 2020", REC2020_PRIMARIES, D65, REC709_CURVE),
}


@cache
def named_profile(name: str) -> Profile:
    """The profile of one of `RGB_SPACES`."""
    return Profile(rgb_profile(*RGB_SPACES[name]), name)


def gamma_twin(profile: Profile) -> Profile | None:
    """For a matrix profile in linear light, or nearly so, one with its primaries and sRGB's tone curve."""
    *primaries, grey = lab_to_xyz(lcms.to_lab(np.vstack([np.eye(3), np.full(3, 0.5)]), profile))
    if profile.has_tables or grey[1] < 0.5**1.4:
        return None
    red, green, blue = ((float(xyz[0] / xyz.sum()), float(xyz[1] / xyz.sum())) for xyz in primaries)
    name = f"{profile.description}, with the sRGB tone curve"
    return Profile(rgb_profile(name, (red, green, blue), D50, SRGB_CURVE), name)


def rgb_profile(
    description: str, primaries: Primaries, white: Chromaticity, curve: Curve, cicp: tuple[int, int] | None = None
) -> bytes:
    corners = np.array([(x, y, 1 - x - y) for x, y in primaries]).T
    white_xyz = np.array([white[0], white[1], 1 - sum(white)]) / white[1]
    adaptation = bradford(white_xyz, D50_XYZ)
    rgb_to_xyz = np.round(adaptation @ (corners * np.linalg.solve(corners, white_xyz)) * 65536)
    # The rounding error goes to each row's largest entry, so that white is exactly D50.
    rgb_to_xyz[range(3), rgb_to_xyz.argmax(1)] += np.round(D50_XYZ * 65536) - rgb_to_xyz.sum(1)
    tags = {b"chad": b"sf32\0\0\0\0" + _fixed(adaptation.ravel().tolist())}
    for channel, column in zip((b"r", b"g", b"b"), rgb_to_xyz.T / 65536, strict=True):
        tags |= {channel + b"XYZ": _xyz(column.tolist()), channel + b"TRC": _curve(curve)}
    return _assemble(b"RGB ", description, tags | _codes(cicp))


def grey_profile(description: str, curve: Curve, cicp: tuple[int, int] | None = None) -> bytes:
    return _assemble(b"GRAY", description, {b"kTRC": _curve(curve)} | _codes(cicp))


def _codes(cicp: tuple[int, int] | None) -> dict[bytes, bytes]:
    return {b"cicp": struct.pack(">4s4x4B", b"cicp", *cicp, 0, 1)} if cicp else {}


def _fixed(numbers: Sequence[float]) -> bytes:
    return struct.pack(f">{len(numbers)}i", *(round(number * 65536) for number in numbers))


def _xyz(xyz: Sequence[float]) -> bytes:
    return b"XYZ \0\0\0\0" + _fixed(xyz)


def _curve(curve: Curve) -> bytes:
    if len(curve) > 5:
        return struct.pack(f">4s4xI{len(curve)}H", b"curv", len(curve), *(round(light * 65535) for light in curve))
    return struct.pack(">4s4xH2x", b"para", {1: 0, 5: 3}[len(curve)]) + _fixed(curve)


def _text(text: str) -> bytes:
    encoded = text.encode("utf-16-be")
    return struct.pack(">4s4xII4sII", b"mluc", 1, 12, b"enUS", len(encoded), 28) + encoded


def _assemble(space: bytes, description: str, tags: dict[bytes, bytes]) -> bytes:
    tags = {b"desc": _text(description), b"cprt": _text("Made by gamutmap"), b"wtpt": _xyz(D50_XYZ.tolist())} | tags
    start = 132 + 12 * len(tags)
    table, body = struct.pack(">I", len(tags)), b""
    for name, tag in tags.items():
        table += struct.pack(">4sII", name, start + len(body), len(tag))
        body += tag + bytes(-len(tag) % 4)
    # A fixed date keeps the bytes, and so every file that embeds them, the same from run to run.
    header = struct.pack(
        ">I4xI4s4s4s6H4s28x", start + len(body), 0x04300000, b"mntr", space, b"XYZ ", 2026, 1, 1, 0, 0, 0, b"acsp"
    )
    return (header + _fixed(D50_XYZ.tolist())).ljust(128, b"\0") + table + body
