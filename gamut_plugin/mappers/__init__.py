"""The mapping methods, one a module. A mapper sees colours and a printer, and never a file or GIMP.

Each module has `prepare(job)`, which does the work that needs the whole picture and returns a view of the mapped one:
its colours, which the pipeline separates, or `DeviceValues`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour.icc import Profile
from ..colour.tables import Colours
from ..gamut.gamut import Gamut, Pointwise, Rule
from ..gamut.target import Target
from ..picture.windows import Computed, Pixels, Window, whole

View = Callable[[Window], Colours]
"""Gives a window of a picture, so that a large one need never be held whole. Any thread may call it."""


@dataclass(frozen=True)
class DeviceValues:
    """The result's own values, from a mapper that chooses them itself."""

    view: Callable[[Window, int], NDArray[np.uint16]]
    """Gives a window of them, of so many bits."""


@dataclass(frozen=True)
class Ends:
    """What a mapper that gives `DeviceValues` starts from, and must arrive at."""

    pixels: Pixels
    """The page's own values, with bare paper where it is wholly transparent."""
    source: Profile
    target: Target
    ink_limit: float | None
    rgb_space: Profile | None
    """Only for a result that a lab will convert."""


@dataclass(frozen=True)
class Job:
    """What a mapper is given."""

    original: View
    """In the gamut's space. Each call gives a new array."""
    shape: tuple[int, int]
    find_gamut: Callable[[], Gamut]
    source_gamut: Callable[[], Gamut]
    """All that the picture's own colour space can hold. It is worked out only when asked for."""
    strength: float
    """0 is the method's own plain clipping, 1 is the method as it comes, and 2 is the most."""
    settings: Mapping[str, Any]
    ends: Ends
    content: Window
    """The part that may steer the mapping."""
    is_series: bool
    """Whether a colour must print as it does in other pictures."""
    vividness: float = 1.0
    """From 0 to 2: how much lightness to give up for chroma. Only the default method uses it."""

    @cached_property
    def gamut(self) -> Gamut:
        """Its boundary is measured only for a method that asks."""
        return self.find_gamut()

    def strip(self, rows: slice) -> Window:
        return rows, slice(0, self.shape[1])

    def whole(self, view: View) -> Colours:
        """All of a view, at 12 bytes a pixel."""
        return whole(Computed((*self.shape, 3), np.dtype(np.float32), view))

    def pointwise(self, function: Pointwise) -> View:
        return lambda window: function(self.original(window))

    def at_strength(self, rule: Rule, solve: Callable[[], View]) -> View:
        """Moves from plain clipping by `rule` toward what `solve` gives, or past it, as far as `strength` says."""
        if self.strength == 1:
            return solve()
        clip = self.gamut.clip(rule)
        if self.strength == 0:
            return self.pointwise(clip)
        mapped, share = solve(), np.float32(self.strength)

        def view(window: Window) -> Colours:
            plain = clip(self.original(window))
            return clip(plain + share * (mapped(window) - plain))

        return view


Mapper = Callable[[Job], View | DeviceValues]


def find_mapper(method: str) -> Mapper:
    return import_module(f".{method.replace('-', '_')}", __name__).prepare
