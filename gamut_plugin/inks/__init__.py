"""Rules that mend a separation, one a module.

Each has `prepare(job, earlier)`, which does any work that needs the whole picture, and returns its rule with its notes.
`earlier` is the separation as the rules before it leave it, for a rule that must look beyond its window.
Only the rule may call it, because `prepare` runs while the method is still at work.
"""

from collections.abc import Callable

import numpy as np

from ..colour.icc import Model
from ..options import Options
from ..picture.windows import Window
from . import black_text, device_link, grey_from_inks, limit, pinned, under_colour
from .rule import Artwork, InkJob, InkRule, Prepared, Separation, Values

__all__ = ["STAGES", "Artwork", "InkJob", "Separation", "changes_own", "idle_notes", "mended"]

STAGES: list[Callable[[InkJob, Separation], Prepared]] = [
    device_link.prepare,
    grey_from_inks.prepare,
    pinned.prepare,
    black_text.prepare,
    under_colour.prepare,
    limit.prepare,
]
"""In the order in which they act."""


def changes_own(options: Options, model: Model) -> bool:
    """Whether a rule is asked for that acts on a picture which has the printer's own values already."""
    if model == "cmyk":
        return options.lowers_ink or options.black_text == "on" or options.grey == "black"
    return bool(options.pin)


def idle_notes(options: Options, model: Model) -> list[str]:
    """On what was asked for and can have no effect, for a target of this model."""
    for_a_press = {"--black-text on": options.black_text == "on", "--grey black": options.grey == "black"}
    asked = [flag for flag, is_asked in for_a_press.items() if is_asked]
    if options.result == "rgb":
        reason = "an RGB result: whoever converts it chooses the inks"
        return [f"{flag} has no effect on {reason}." for flag in [*asked, *["--pin"] * bool(options.pin)]]
    return [f"{flag} has no effect, as the printer is not driven in CMYK." for flag in asked if model != "cmyk"]


def mended(job: InkJob, separation: Separation) -> tuple[Separation, tuple[str, ...]]:
    """The separation after every rule, and their notes."""
    notes: tuple[str, ...] = ()
    for prepare in STAGES:
        stage = prepare(job, separation)
        separation, notes = _then(separation, stage.rule) if stage.rule else separation, notes + stage.notes
    return separation, notes


def _then(earlier: Separation, rule: InkRule) -> Separation:
    def later(window: Window) -> Values:
        values = np.require(earlier(window), np.uint16, ["C", "W"])
        rule(window, values)
        return values

    return later
