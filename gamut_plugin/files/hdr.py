"""Turns an HDR picture into one that paper can hold.

Light is measured against the reference white of ITU-R BT.2408, 203 cd/m2. The signals are those of BT.2100, and HLG
is taken as its reference screen of 1000 cd/m2 shows it. The roll-off and its numbers are ours.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..colour import lcms
from ..colour.icc import Profile
from ..colour.rgb_spaces import D50, Primaries, grey_profile, rgb_profile
from ..colour.spaces import Floats, lab_to_xyz
from ..errors import ProfileError
from ..picture.picture import Picture
from ..picture.samples import Samples, bands, to_depth
from ..picture.windows import whole
from .colour_codes import HDR_TRANSFERS, gamut_of

COMPRESSED = "It is an HDR picture ({}). Its highlights were compressed to fit paper, so look at the proof."

_REFERENCE_WHITE = 203.0
_KNEE = 0.5
"""Tones below this share of the reference white, skin among them, keep their light."""
_PEAK_PERCENTILE = 99.9
"""A few glints must not dim every other highlight."""
_GAMMA = 2.2
_HLG_PEAK, _HLG_GAMMA = 1000.0, 1.2
_LUMINANCE = np.array([0.2627, 0.6780, 0.0593], np.float32)


def _pq(signal: Floats) -> Floats:
    root = signal ** (32 / 2523)
    return (np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)) ** (8192 / 1305)


def _hlg(signal: Floats) -> Floats:
    return np.where(signal <= 0.5, signal**2 / 3, (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12)


# Each signal's light from 0 to 1, and the cd/m2 that 1 stands for.
_SIGNALS = {"PQ": (_pq, 10000.0), "HLG": (_hlg, _HLG_PEAK)}


def printable(picture: Picture) -> Picture:
    """The picture itself, unless its profile says that it is HDR."""
    if picture.profile is None or picture.model == "cmyk":
        return picture
    try:
        profile = Profile(picture.profile, "")
        kind = _signal_of(profile) if profile.model in (picture.model, "rgb") else None
        if kind is None:
            return picture
        toned_profile = _toned_profile(profile)
    except (ProfileError, np.linalg.LinAlgError):  # The plan refuses a bad profile, unless the user names another.
        return picture
    alpha = None if picture.alpha is None else to_depth(whole(picture.alpha), np.uint16)
    pixels, _ = toned(whole(picture.pixels), _decoding(kind), _GAMMA)
    return replace(
        picture, pixels=pixels, alpha=alpha, profile=toned_profile, notes=(*picture.notes, COMPRESSED.format(kind))
    )


def _signal_of(profile: Profile) -> str | None:
    if profile.cicp:
        return HDR_TRANSFERS.get(profile.cicp[1])
    if profile.has_tables:  # Such a profile brings its own tone map.
        return None
    # Profiles from before the cicp tag hold the signal's curve, by which white would print as a dark grey.
    signal = np.array([0.4, 0.6, 0.75, 0.9])
    light = lab_to_xyz(lcms.to_lab(signal[:, None].repeat(profile.channels, 1), profile))[:, 1]
    return next((kind for kind, (curve, _) in _SIGNALS.items() if np.allclose(light, curve(signal), 0.03, 0)), None)


def _toned_profile(profile: Profile) -> bytes:
    if profile.model == "grey":
        return grey_profile(f"Grey, gamma {_GAMMA}", (_GAMMA,))
    if gamut := gamut_of(profile.cicp[0]) if profile.cicp else None:
        return rgb_profile(f"{gamut[0]}, gamma {_GAMMA}", gamut[1], gamut[2], (_GAMMA,))
    red, green, blue = ((x / (x + y + z), y / (x + y + z)) for x, y, z in lab_to_xyz(lcms.to_lab(np.eye(3), profile)))
    primaries: Primaries = red, green, blue
    if not np.isfinite(primaries).all():
        raise ProfileError("It has no primaries.")
    return rgb_profile(f"RGB, gamma {_GAMMA}", primaries, D50, (_GAMMA,))


def _decoding(kind: str) -> Callable[[Samples], Floats]:
    curve, full = _SIGNALS[kind]
    table = curve(np.linspace(0, 1, 65536)).astype(np.float32)

    def light_of(signal: Samples) -> Floats:
        light = table[to_depth(signal, np.uint16)]
        if kind == "HLG":
            light *= (light * _LUMINANCE).sum(-1, keepdims=True) ** (_HLG_GAMMA - 1)
        return light * (full / _REFERENCE_WHITE)

    return light_of


def toned(pixels: Samples, light_of: Callable[[Samples], Floats], gamma: float) -> tuple[Samples, float]:
    """16-bit samples, and the light that became white. `light_of` gives 1 for the reference white."""
    step = max(1, min(pixels.shape[:2]) // 512)
    peak = max(float(np.percentile(_brightest(light_of(pixels[::step, ::step])), _PEAK_PERCENTILE)), 1)
    fitted = np.empty((*pixels.shape[:2], light_of(pixels[:1, :1]).shape[2]), np.uint16)
    for band in bands(pixels):
        light = light_of(pixels[band])
        # One factor for all three channels keeps the hue.
        brightest = np.maximum(_brightest(light), _KNEE)
        light *= _rolled_off(brightest, peak) / brightest
        fitted[band] = np.minimum(light, 1) ** (1 / gamma) * 65535 + 0.5
    return fitted, peak


def _brightest(light: Floats) -> Floats:
    return np.maximum.reduce(np.split(light, light.shape[-1], -1))


def _rolled_off(light: Floats, peak: float) -> Floats:
    """Reinhard's curve above the knee. It reaches 1 at `peak`, and is a straight line when that is 1."""
    above, top = (np.minimum(light, peak) - _KNEE) / (1 - _KNEE), (peak - _KNEE) / (1 - _KNEE)
    return _KNEE + (1 - _KNEE) * above * (1 + above / top**2) / (1 + above)
