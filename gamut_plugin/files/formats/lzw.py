"""TIFF's LZW (TIFF 6.0, section 13). With imagecodecs' decoder, mapping such a file takes 12 % longer.

Every string of the table has been written out before, so an entry is only its place and length in the output. The
256 single bytes are put before the output, and so a short string of any kind is copied with no branch.
"""

import numpy as np
from numpy.typing import NDArray

from ...runtime.kernels import kernel
from ..refusals import DAMAGED, Refusal

_CLEAR, _END, _FIRST_FREE, _ENTRIES = 256, 257, 258, 4096
_SLACK = 2 * _ENTRIES
"""After the output, so that the last string can be copied whole."""
PADDING = 3
"""Bytes that must follow the packed data, since every code is cut from four, which are read as one number."""


def unpacked(padded: NDArray[np.uint8], size: int) -> NDArray[np.uint8]:
    """The first `size` bytes."""
    output, made = np.empty(_CLEAR + size + _SLACK, np.uint8), np.zeros(1, np.int64)
    output[:_CLEAR] = np.arange(_CLEAR)
    places = np.arange(_ENTRIES + 1, dtype=np.uint64)
    _unpack(padded, output, places, np.ones_like(places), made)
    if made[0] < size:
        raise Refusal(DAMAGED)
    return output[_CLEAR : _CLEAR + size]


@kernel
def _unpack(
    packed: NDArray[np.uint8],
    output: NDArray[np.uint8],
    places: NDArray[np.uint64],
    lengths: NDArray[np.uint64],
    made: NDArray[np.int64],
) -> None:
    # Unsigned indices spare numba's test for negative ones.
    u = np.uint64
    bit, last_bit, width = u(0), u(8 * (len(packed) - PADDING)), u(9)
    at, stop, free = u(_CLEAR), u(len(output) - _SLACK), u(_FIRST_FREE)
    while bit + width <= last_bit and at < stop:
        byte = bit >> u(3)
        high, low = (
            u(packed[byte]) << u(8) | u(packed[byte + u(1)]),
            u(packed[byte + u(2)]) << u(8) | u(packed[byte + u(3)]),
        )
        code = ((high << u(16) | low) << (bit & u(7)) & u(0xFFFFFFFF)) >> (u(32) - width)
        bit += width
        if code >> u(1) == u(_CLEAR >> 1):  # One test finds both of the special codes.
            if code == u(_END):
                break
            width, free = u(9), u(_FIRST_FREE)
            continue
        if code >= free:
            break
        start, length = places[code], lengths[code]
        a, b, c, d = output[start], output[start + u(1)], output[start + u(2)], output[start + u(3)]
        output[at], output[at + u(1)], output[at + u(2)], output[at + u(3)] = a, b, c, d
        if length > u(4):
            for n in range(u(4), length):
                output[at + u(n)] = output[start + u(n)]
        if code + u(1) == free:  # The newest entry ends in the first byte of this very string.
            output[at + length - u(1)] = a
        if free < u(_ENTRIES):
            places[free], lengths[free] = at, length + u(1)
            free += u(1)
            if free == u(1) << width and width < u(12):
                width += u(1)
        at += length
    made[0] = np.int64(at) - _CLEAR
