"""What an ink rule is, and what it is given."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..colour.icc import Profile
from ..gamut.device import Device
from ..options import Options
from ..runtime.windows import Pixels, Window

InkRule = Callable[[Window, NDArray[np.uint16]], None]
"""Mends a window of device values in place. Any thread may call it."""


@dataclass(frozen=True)
class InkJob:
    original: Pixels
    """The page's own values, with bare paper where it is wholly transparent."""
    source: Profile
    device: Device
    options: Options
    depth: int

    @property
    def has_black_ink(self) -> bool:
        return len(self.device.paper) == 4 and self.device.channel_limits[3] > 0
