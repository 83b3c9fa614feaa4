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


def transpose_fours(values: NDArray[np.float32], start: int, at: int, step: int) -> None:
    """Copies the four groups of four values from `start` to four rows, which begin at `at` and are `step` apart."""
    for row in range(4):
        values[at + row * step :][:4] = values[start + row : start + 16 : 4]
