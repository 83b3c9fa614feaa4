"""What an ink rule is, and what it is given."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..colour.icc import Profile
from ..gamut.device import Device
from ..options import Options
from ..picture.windows import Pixels, Window

Values = NDArray[np.uint16]
"""Device values of the job's depth, channels last."""
Separation = Callable[[Window], Values]
"""Gives a window of device values as a new array. Any thread may call it."""
InkRule = Callable[[Window, Values], None]
"""Mends a window of device values in place. Any thread may call it."""


@dataclass(frozen=True)
class Prepared:
    """What a stage gives once it has done the work that needs the whole picture."""

    rule: InkRule | None = None
    """None where the stage has nothing to do."""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Artwork:
    """The picture as it was given, before it was resampled and placed on the page."""

    pixels: Pixels
    dpi: tuple[float, float] | None
    """At which those pixels print."""
    onto_page: Callable[[Pixels], Pixels]
    """Lays out planes of the picture's size as the picture was laid out. They are zero beyond it."""


@dataclass(frozen=True)
class InkJob:
    original: Pixels
    """The page's own values, with bare paper where it is wholly transparent."""
    source: Profile
    device: Device
    options: Options
    depth: int
    dpi: tuple[float, float] | None
    is_own: bool
    """Whether the page's values are the device's already."""
    artwork: Artwork

    @property
    def full(self) -> int:
        return int(2**self.depth - 1)

    @property
    def has_black_ink(self) -> bool:
        return len(self.device.paper) == 4 and self.device.channel_limits[3] > 0

    @property
    def tac_limit(self) -> float:
        """A file that was made for this press is held only to the limit that is asked for."""
        return (self.options.ink_limit or 400) / 100 if self.is_own else self.device.tac_limit
