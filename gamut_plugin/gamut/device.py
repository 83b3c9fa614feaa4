"""What the engine needs to know of an output device: the colour that its values make, and how far they may go."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..colour import lcms
from ..colour.decoding import SourceTable
from ..colour.icc import Profile
from ..colour.spaces import Floats
from ..errors import ProfileError
from ..runtime.cache import Arrays, cached

_BLACK_CAST_RANGE = 30.0
"""In L* above the printer's black."""


@dataclass(frozen=True, eq=False)
class Device:
    key: object
    """Everything that tells it from another device, for the cache."""
    a2b: Callable[[Floats], Floats]
    """The forward table: device values, from 0 to 1, to media-relative Lab."""
    b2a: Callable[[Floats], Floats]
    """The inverse table: Lab to device values that are about right."""
    paper: Floats
    """The values that leave the paper bare."""
    channel_limits: Floats
    """The largest value of each channel."""
    tac_limit: float
    """The most total area coverage: the largest sum of the channels."""
    regularisation: float = 1.5
    """What it costs to stray from `b2a` by a channel's whole range, in units of colour difference."""
    clips: bool = False
    """Whether its colours stop changing before its values reach their limits."""


def profile_device(profile: Profile, ink_limit: float | None = None) -> Device:
    """`ink_limit` is in per cent, and counts only for a CMYK profile whose own limit is higher."""
    paper = np.full(profile.channels, 0.0 if profile.model == "cmyk" else 1.0)
    facts = cached("device", profile.digest, lambda: _measure(profile, paper))
    whitening, dark, channel_limits = facts["whitening"], facts["dark"], facts["channels"]
    tinting, tac_limit = np.linalg.inv(whitening), float(facts["total"])
    if profile.model == "cmyk":
        tac_limit = min(tac_limit, (ink_limit or 400) / 100)
    # An RGB printer has one black, often a little warm or cool, and its darkest true grey can be far lighter. The
    # deepest greys lean toward that black, as in a profile's perceptual table. Four inks can mix a neutral one.
    black_tint = dark * [0, 1, 1] * (profile.model != "cmyk")

    def black_cast(lab: Floats) -> Floats:
        return black_tint * np.clip(1 - (lab[..., :1] - dark[0]) / _BLACK_CAST_RANGE, 0, 1) ** 2

    def a2b(values: Floats) -> Floats:
        lab = lcms.adapted(lcms.to_lab(values, profile), whitening)
        # One ink has no say in its own tint, so only its lightness counts.
        return lab * [1, 0, 0] if profile.model == "grey" else lab - black_cast(lab)

    return Device(
        key=(profile.digest, tac_limit),
        a2b=a2b,
        b2a=lambda lab: lcms.from_lab(lcms.adapted(lab + black_cast(lab), tinting), profile),
        paper=paper,
        channel_limits=channel_limits,
        tac_limit=tac_limit,
    )


def converted_device(rgb: Profile, printer: Profile) -> Device:
    """A printer as a lab drives it: from RGB, by relative colorimetric conversion with black point compensation."""
    behind = profile_device(printer)

    def printed(values: Floats) -> Floats:
        return behind.a2b(lcms.convert(values, rgb, printer, bpc=True))

    # Inverting it asks for millions of colours, which would keep lcms2 busy for ten seconds.
    table = cache(lambda: SourceTable(rgb, ("converted", printer.digest), printed))
    return Device(
        key=(rgb.digest, printer.digest),
        a2b=lambda values: table()(values).astype(float),
        b2a=lambda lab: lcms.convert(behind.b2a(lab), printer, rgb, bpc=True),
        paper=np.ones(3),
        channel_limits=np.ones(3),
        tac_limit=3.0,
        # The conversion clips, so far-off values can print a little better. They would look wrong on screen.
        regularisation=12.0,
        clips=True,
    )


def _measure(profile: Profile, paper: Floats) -> Arrays:
    whitening = lcms.whitening(profile)
    dark = lcms.adapted(lcms.to_lab(1 - paper, profile), whitening)
    if lcms.white_of(profile) is None or dark[0] > 90:
        raise ProfileError(
            f"{profile.label} does not run from white to a dark colour, so it cannot be a target. "
            "Use the profile of the printer and its paper."
        )
    unlimited = {"total": np.array(profile.channels), "channels": np.ones(profile.channels)}
    limits = _measure_ink_limits(profile) if profile.model == "cmyk" else unlimited
    return {"whitening": whitening, "dark": dark, **limits}


def _measure_ink_limits(profile: Profile) -> Arrays:
    """The limits that the profile's own separations keep to. No tag gives them, and names often mislead."""
    opponent = np.linspace(-60, 60, 25)
    lab = np.stack(np.meshgrid(np.linspace(0, 60, 25), opponent, opponent), -1).reshape(-1, 3)
    solids = lcms.to_lab(np.eye(4), profile)
    inks = np.concatenate([lcms.from_lab(lab, profile, intent) for intent in (lcms.PERCEPTUAL, lcms.RELATIVE)])
    black = lcms.from_lab(np.zeros(3), profile)
    # Interpolation in the profile's table overshoots its limit here and there, so the very highest are passed over.
    total = max(np.percentile(inks.sum(-1), 99), black.sum())
    # Limits are set in fives, so a little over one of those is overshoot too.
    total = np.floor(total * 20 + 1e-6) / 20 if total % 0.05 < 0.025 else total
    channel_limits = np.concatenate([inks, lcms.from_lab(solids, profile)]).max(0).astype(float)
    return {
        "total": np.array(round(float(total), 2)),
        "channels": np.where(channel_limits > 0.995, 1.0, channel_limits),
    }
