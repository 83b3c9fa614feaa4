"""The eight orientations of EXIF and TIFF."""

from typing import NamedTuple

import numpy as np

from .samples import Samples


class Turn(NamedTuple):
    """What makes stored pixels upright: first the axes are swapped or not, and then come the steps along them."""

    swaps: bool = False
    down: int = 1
    across: int = 1

    def applied(self, samples: Samples) -> Samples:
        """To (height, width, channels). It copies only if it must."""
        # numba compiles a kernel again for each other layout, and for read-only arrays.
        samples = np.require(samples, requirements=["C_CONTIGUOUS", "ALIGNED", "WRITEABLE"])
        if self == UPRIGHT:
            return samples
        pixels = samples.view(f"V{samples.shape[2] * samples.itemsize}")  # Moved whole, they go twice as fast.
        return (
            (pixels.swapaxes(0, 1) if self.swaps else pixels)[:: self.down, :: self.across].copy().view(samples.dtype)
        )

    def point(self, x: float, y: float) -> tuple[float, float]:
        """Where a stored one goes, in shares of the width and the height."""
        x, y = (y, x) if self.swaps else (x, y)
        return x if self.across > 0 else 1 - x, y if self.down > 0 else 1 - y


UPRIGHT = Turn()
TURNS = {
    2: Turn(False, 1, -1),
    3: Turn(False, -1, -1),
    4: Turn(False, -1, 1),
    5: Turn(True, 1, 1),
    6: Turn(True, 1, -1),
    7: Turn(True, -1, -1),
    8: Turn(True, -1, 1),
}
