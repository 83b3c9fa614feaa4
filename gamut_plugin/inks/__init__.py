"""Rules that mend a separation, one a module. Each has `prepare(job)`, which gives None where it has nothing to do."""

from collections.abc import Callable

from . import pure_black
from .rule import InkJob, InkRule

__all__ = ["STAGES", "InkJob", "InkRule"]

STAGES: list[Callable[[InkJob], InkRule | None]] = [pure_black.prepare]
"""In the order in which they act."""
