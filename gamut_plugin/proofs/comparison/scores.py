"""How near each print comes to the original."""

from dataclasses import dataclass

import numpy as np

from ...engine.plan import Plan
from ...metrics import de2000, icid_style, scielab, texture_error
from .versions import Version


@dataclass(frozen=True, kw_only=True)
class Score:
    """One method's print against the original. Lower is better throughout."""

    method: str
    icid_style: float
    """The difference in colour, contrast and structure together, from 0 to 1."""
    texture_error: float
    """The change in fine detail, as a share of the original's detail."""
    chroma_loss: float
    """The share of the original's chroma that is gone, from 0 to 1."""
    de2000: float
    """The mean CIEDE2000."""
    scielab: float
    """The mean S-CIELAB."""
    seconds: float
    """The time to map the whole picture, without reading, writing or any work that is done only once."""
    target: str = ""
    """The printer's name."""
    flags: str = ""
    """Those that give this print's varied settings, other than its method."""
    name: str = ""
    """What the page calls this print."""


def score(plan: Plan, original: Version, printed: Version, seconds: float) -> Score:
    before, after = (np.hypot(version.samples[..., 1], version.samples[..., 2]) for version in (original, printed))
    return Score(
        method=plan.options.method,
        icid_style=icid_style(original.reduced, printed.reduced),
        texture_error=texture_error(original.reduced, printed.reduced),
        # A grey picture has only rounding for chroma, and cannot lose a large share of that.
        chroma_loss=float(np.maximum(before - after, 0).mean() / max(before.mean(), 1)),
        de2000=float(de2000(original.samples, printed.samples).mean()),
        scielab=float(scielab(original.reduced, printed.reduced).mean()),
        seconds=seconds,
        target=plan.target.name,
    )
