"""Baked tables and the kernels that look pixels up in them, by tetrahedral interpolation as in lcms2.

Every table has four float32 values a node, so that one interpolation serves them all. The kernels work on blocks of
pixels, a step at a time, which lets every step run on vectors.
"""

from dataclasses import dataclass

import numpy as np
from numpy import float32, int32, uint32
from numpy.typing import NDArray

from ..runtime.kernels import inline, kernel
from ..runtime.native.vectors import mix_fours
from .spaces import WHITE, Floats

Colours = NDArray[np.float32]
"""C-contiguous, with three channels last."""

NO_LIMITS = np.ones(4, float32), float32(4)
"""For `look_up_device`."""
_BLOCK = 256


@dataclass(frozen=True)
class Grid:
    """Evenly spaced colours. White and the greys lie on nodes, so that they are never blended with a colour."""

    axes: NDArray[np.float32]
    """A row each for the first node, the step and the number of nodes; a column for each channel."""

    @classmethod
    def covering(cls, low: Floats, high: Floats, step: Floats) -> "Grid":
        first, last = np.floor((low - WHITE) / step), np.ceil((high - WHITE) / step)
        return cls(np.array([WHITE + first * step, step, np.maximum(last - first + 1, 2)], float32))

    def colours(self) -> Colours:
        """The colour of every node."""
        ticks = [first + step * np.arange(count) for first, step, count in self.axes.T]
        return np.stack(np.meshgrid(*ticks, indexing="ij"), -1).astype(float32)


def as_nodes(values: Floats) -> NDArray[np.float32]:
    """Pads the last axis to a table's four values."""
    nodes = np.zeros((*values.shape[:-1], 4), float32)
    nodes[..., : values.shape[-1]] = values
    return nodes


@inline
def _new_block() -> tuple[Floats, NDArray[np.uint32], Colours]:
    """Rows 0 to 2 of the first take places on the table's axes. The last gives the values there."""
    return np.zeros((4, _BLOCK), float32), np.empty((4, _BLOCK), uint32), np.empty(4 * _BLOCK, float32)


@inline
def _cell(place: float32, last: float32) -> tuple[float32, float32]:
    place = place if place > 0 else float32(0)  # A NaN too.
    place = place if place < last else last
    first = min(np.floor(place), last - float32(1))
    return first, place - first


@kernel
def _interpolate(nodes: Colours, block: Floats, corners: NDArray[np.uint32], values: Colours, kept: int) -> None:
    """Lays the first `kept` of the four values at each place one after another."""
    flat, (nx, ny, nz, _) = nodes.ravel(), nodes.shape
    # Offsets are four times whole numbers below 2 ** 24, which float32 holds exactly.
    sx, sy, sz = float32(4 * ny * nz), float32(4 * nz), float32(4)
    x, y, z, w = block[0], block[1], block[2], block[3]
    a, b, c, d = corners[0], corners[1], corners[2], corners[3]
    for n in range(_BLOCK):
        i, fx = _cell(x[n], float32(nx - 1))
        j, fy = _cell(y[n], float32(ny - 1))
        k, fz = _cell(z[n], float32(nz - 1))
        # The tetrahedron runs from the cell's first corner to its last, along the axes in order of their fractions.
        most, least = max(fx, max(fy, fz)), min(fx, min(fy, fz))
        middle = fx + fy + fz - most - least
        first = i * sx + j * sy + k * sz
        last = first + (sx + sy + sz)
        a[n], d[n] = int32(first), int32(last)
        b[n] = int32(first + (sx if fx == most else (sy if fy == most else sz)))
        c[n] = int32(last - (sz if fz == least else (sy if fy == least else sx)))
        x[n], y[n], z[n], w[n] = float32(1) - most, most - middle, middle - least, least
    for n in range(_BLOCK):
        mix_fours(flat, (a[n], b[n], c[n], d[n]), (x[n], y[n], z[n], w[n]), values, kept * n)


@kernel
def look_up_rgb(pixels: NDArray[np.uint16], positions: Floats, nodes: Colours, out: Colours) -> None:
    """`positions` takes each of the 65536 values of a channel to its place on the table's axis."""
    block, corners, values = _new_block()
    for start in range(0, len(pixels), _BLOCK):
        given, result = pixels[start : start + _BLOCK].ravel(), out[start : start + _BLOCK].ravel()
        for n in range(len(given) // 3):
            for channel in range(3):
                block[channel, n] = positions[given[3 * n + channel]]
        _interpolate(nodes, block, corners, values, out.shape[1])
        for n in range(len(result)):
            result[n] = values[n]


@kernel
def look_up_cmyk(pixels: NDArray[np.uint16], nodes: Colours, out: Colours) -> None:
    """The table's axes are K, C, M and Y. Its layers of K are read as one long axis of C."""
    block, corners, values = _new_block()
    layers, side = nodes.shape[:2]
    stacked = nodes.reshape((layers * side, side, side, 4))
    out[:] = 0
    for start in range(0, len(pixels), _BLOCK):
        given, result = pixels[start : start + _BLOCK], out[start : start + _BLOCK]
        for upper in range(2):
            for n in range(len(given)):
                for channel in range(3):
                    block[channel, n] = given[n, channel] / 65535 * (side - 1)
                block[0, n] += side * (min(given[n, 3] * (layers - 1) // 65535, layers - 2) + upper)
            _interpolate(stacked, block, corners, values, 4)
            for n in range(len(given)):
                share = _cell(float32(given[n, 3] / 65535 * (layers - 1)), float32(layers - 1))[1]
                for channel in range(out.shape[1]):
                    result[n, channel] += values[4 * n + channel] * (share if upper else 1 - share)


@kernel
def displace(colours: Colours, axes: Floats, nodes: Colours, out: Colours) -> None:
    """Moves the colours that are outside a gamut onto its boundary, and leaves the others exactly as they are.

    A node holds the move to the boundary and its length, which is negative inside. Both pass smoothly through the
    boundary, so they interpolate far better than the clipped colour would.
    """
    block, corners, values = _new_block()
    held = np.empty((3, _BLOCK), float32)
    x0, y0, z0 = axes[0, 0], axes[0, 1], axes[0, 2]
    sx, sy, sz = float32(1) / axes[1, 0], float32(1) / axes[1, 1], float32(1) / axes[1, 2]
    top, reach = x0 + axes[1, 0] * (axes[2, 0] - float32(1)), -y0
    for start in range(0, len(colours), _BLOCK):
        given, result = colours[start : start + _BLOCK].ravel(), out[start : start + _BLOCK].ravel()
        for n in range(len(given) // 3):
            widest = max(abs(given[3 * n + 1]), abs(given[3 * n + 2]))
            shrink = reach / widest if widest > reach else float32(1)
            x, y, z = min(max(given[3 * n], x0), top), given[3 * n + 1] * shrink, given[3 * n + 2] * shrink
            held[0, n], held[1, n], held[2, n] = x, y, z
            block[0, n], block[1, n], block[2, n] = (x - x0) * sx, (y - y0) * sy, (z - z0) * sz
        _interpolate(nodes, block, corners, values, 4)
        for n in range(len(given) // 3):
            x, y, z, outside = values[4 * n], values[4 * n + 1], values[4 * n + 2], values[4 * n + 3]
            # At a corner of the gamut the move need not be zero where the length is. This keeps the result smooth.
            share = min(max(outside, float32(0)) / (np.sqrt(x * x + y * y + z * z) + float32(1e-12)), float32(1))
            x, y, z = held[0, n] + share * x, held[1, n] + share * y, held[2, n] + share * z
            result[3 * n], result[3 * n + 1], result[3 * n + 2] = x, y, z


@kernel
def look_up_device(
    colours: Colours,
    axes: Floats,
    nodes: Colours,
    channel_limits: Floats,
    tac_limit: float32,
    full: float,
    out: NDArray[np.uint16],
) -> None:
    """Rounds to four device values from 0 to `full`. `channel_limits` and `tac_limit` limit them, as shares of that."""
    block, corners, values = _new_block()
    x0, y0, z0 = axes[0, 0], axes[0, 1], axes[0, 2]
    sx, sy, sz = float32(1) / axes[1, 0], float32(1) / axes[1, 1], float32(1) / axes[1, 2]
    limits, scales = np.empty_like(values), np.empty(_BLOCK, float32)
    for n in range(len(limits)):
        limits[n] = channel_limits[n % 4]
    for start in range(0, len(colours), _BLOCK):
        given, result = colours[start : start + _BLOCK].ravel(), out[start : start + _BLOCK].ravel()
        for n in range(len(given) // 3):
            block[0, n], block[1, n] = (given[3 * n] - x0) * sx, (given[3 * n + 1] - y0) * sy
            block[2, n] = (given[3 * n + 2] - z0) * sz
        _interpolate(nodes, block, corners, values, 4)
        for n in range(4 * _BLOCK):
            values[n] = min(max(values[n], float32(0)), limits[n])
        for n in range(_BLOCK):
            total = (values[4 * n] + values[4 * n + 1]) + (values[4 * n + 2] + values[4 * n + 3])
            scales[n] = float32(full) * (tac_limit / total if total > tac_limit else float32(1))
        for n in range(len(result) // 4):
            for channel in range(4):
                result[4 * n + channel] = int32(values[4 * n + channel] * scales[n] + float32(0.5))
