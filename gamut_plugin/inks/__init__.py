"""Rules that mend a separation, one a module.

Each has `prepare(job, earlier)`, which gives None where it has nothing to do. `earlier` is the separation as the rules
before it leave it, for a rule that must look beyond its window.
"""

from collections.abc import Callable

import numpy as np

from ..runtime.windows import Window
from . import limit, pure_black
from .rule import InkJob, InkRule, Separation, Values

__all__ = ["STAGES", "InkJob", "Separation", "mended"]

STAGES: list[Callable[[InkJob, Separation], InkRule | None]] = [pure_black.prepare, limit.prepare]
"""In the order in which they act."""


def mended(job: InkJob, separation: Separation) -> Separation:
    for prepare in STAGES:
        if rule := prepare(job, separation):
            separation = _then(separation, rule)
    return separation


def _then(earlier: Separation, rule: InkRule) -> Separation:
    def later(window: Window) -> Values:
        values = np.require(earlier(window), np.uint16, ["C", "W"])
        rule(window, values)
        return values

    return later
