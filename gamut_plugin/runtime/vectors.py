"""What kernels may call for work that numba would not put on vectors. `compiler.py` has the instructions for it."""

import numpy as np
from numpy.typing import NDArray


def mix_fours(
    table: NDArray[np.float32],
    starts: tuple[np.uint32, ...],
    weights: tuple[np.float32, ...],
    out: NDArray[np.float32],
    at: int,
) -> None:
    """Puts in `out[at : at + 4]` the weighted sum of the four values from each start. Both arrays are flat."""
    out[at : at + 4] = sum(weight * table[start : start + 4] for start, weight in zip(starts, weights, strict=True))
