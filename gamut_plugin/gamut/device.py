"""What the engine needs to know of an output device: the colour that its values make, and how far they may go."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..cache import Arrays, cached
from ..colour import lcms
from ..colour.icc import Profile
from ..colour.spaces import Floats
from ..errors import ProfileError

_LEANING_RANGE = 30.0
"""In L* above the printer's black."""


@dataclass(frozen=True, eq=False)
class Device:
    key: object
    """Everything that tells it from another device, for the cache."""
    prints: Callable[[Floats], Floats]
    """Device values, from 0 to 1, to media-relative Lab."""
    guess: Callable[[Floats], Floats]
    """Lab to device values that are about right."""
    paper: Floats
    """The values that leave the paper bare."""
    most: Floats
    """The largest value of each channel."""
    most_total: float
    """The largest sum of the channels."""
    loyalty: float = 1.5
    """What it costs to stray from `guess` by a channel's whole range, in units of colour difference."""
    clips: bool = False
    """Whether its colours stop changing before its values reach their limits."""


def profile_device(profile: Profile, ink_limit: float | None = None) -> Device:
    """`ink_limit` is in per cent, and counts only for a CMYK profile whose own limit is higher."""
    paper = np.full(profile.channels, 0.0 if profile.model == "cmyk" else 1.0)
    most, most_total = np.ones(profile.channels), float(profile.channels)
    if profile.model == "cmyk":
        limits = cached("limits", profile.digest, lambda: _measure_ink_limits(profile))
        most, most_total = limits["most"], min(float(limits["total"]), (ink_limit or 400) / 100)
    whitening = lcms.whitening(profile)
    tinting = np.linalg.inv(whitening)
    dark = lcms.adapted(lcms.to_lab(1 - paper, profile), whitening)
    if lcms.white_of(profile) is None or dark[0] > 90:
        raise ProfileError(
            f"{profile.label} does not run from white to a dark colour, so it cannot be a target. "
            "Use the profile of the printer and its paper."
        )
    # An RGB printer has one black, often a little warm or cool, and its darkest true grey can be far lighter. The
    # deepest greys lean toward that black, as in a profile's perceptual table. Four inks can mix a neutral one.
    black_tint = dark * [0, 1, 1] * (profile.model != "cmyk")

    def lean(lab: Floats) -> Floats:
        return black_tint * np.clip(1 - (lab[..., :1] - dark[0]) / _LEANING_RANGE, 0, 1) ** 2

    def prints(values: Floats) -> Floats:
        lab = lcms.adapted(lcms.to_lab(values, profile), whitening)
        # One ink has no say in its own tint, so only its lightness counts.
        return lab * [1, 0, 0] if profile.model == "grey" else lab - lean(lab)

    return Device(
        key=(profile.digest, most_total),
        prints=prints,
        guess=lambda lab: lcms.from_lab(lcms.adapted(lab + lean(lab), tinting), profile),
        paper=paper,
        most=most,
        most_total=most_total,
    )


def converted_device(rgb: Profile, printer: Profile) -> Device:
    """A printer as a lab drives it: from RGB, by relative colorimetric conversion with black point compensation."""
    behind = profile_device(printer)
    return Device(
        key=(rgb.digest, printer.digest),
        prints=lambda values: behind.prints(lcms.convert(values, rgb, printer, bpc=True)),
        guess=lambda lab: lcms.convert(behind.guess(lab), printer, rgb, bpc=True),
        paper=np.ones(3),
        most=np.ones(3),
        most_total=3.0,
        # The conversion clips, so far-off values can print a little better. They would look wrong on screen.
        loyalty=12.0,
        clips=True,
    )


def _measure_ink_limits(profile: Profile) -> Arrays:
    """The limits that the profile's own separations keep to. No tag gives them, and names often mislead."""
    opponent = np.linspace(-60, 60, 25)
    lab = np.stack(np.meshgrid(np.linspace(0, 60, 25), opponent, opponent), -1).reshape(-1, 3)
    solids = lcms.to_lab(np.eye(4), profile)
    inks = np.concatenate([lcms.from_lab(lab, profile, intent) for intent in (lcms.PERCEPTUAL, lcms.RELATIVE)])
    black = lcms.from_lab(np.zeros(3), profile)
    # Interpolation in the profile's table overshoots its limit here and there, so the very highest are passed over.
    total = max(np.percentile(inks.sum(-1), 99), black.sum())
    most = np.concatenate([inks, lcms.from_lab(solids, profile)]).max(0).astype(float)
    return {"total": np.array(round(float(total), 2)), "most": np.where(most > 0.995, 1.0, most)}
