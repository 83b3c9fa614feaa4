"""Baked tables and the kernels that look pixels up in them, by tetrahedral interpolation as in lcms2.

Every table has four float32 values a node, so that one interpolation serves them all. The kernels work on blocks of
pixels, a step at a time, which lets every step run on vectors.
"""

from dataclasses import dataclass

import numpy as np
from numpy import float32, int32, uint32
from numpy.typing import NDArray

from ..runtime.kernels import inline, kernel
from ..runtime.vectors import mix_fours
from .spaces import WHITE, Floats

Colours = NDArray[np.float32]
"""C-contiguous, with three channels last."""

NO_LIMITS = np.ones(4, float32), float32(4)
"""For `look_up_device`."""
BLOCK = 256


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
    return np.zeros((4, BLOCK), float32), np.empty((4, BLOCK), uint32), np.empty(4 * BLOCK, float32)


@inline
def _cell(place: float32, last: float32) -> tuple[float32, float32]:
    place = place if place > 0 else float32(0)  # A NaN too.
    place = place if place < last else last
    first = min(np.floor(place), last - float32(1))
    return first, place - first


@kernel
def find_corners(sides: tuple[int, int, int], width: int, block: Floats, corners: NDArray[np.uint32]) -> None:
    """Turns places into the shares of their four corners, in a table of `width` values a node."""
    nx, ny, nz = sides
    # Offsets are `width` times whole numbers below 2 ** 24, which float32 holds exactly.
    sx, sy, sz = float32(width * ny * nz), float32(width * nz), float32(width)
    x, y, z, w = block[0], block[1], block[2], block[3]
    a, b, c, d = corners[0], corners[1], corners[2], corners[3]
    for n in range(BLOCK):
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


@kernel
def _interpolate(nodes: Colours, block: Floats, corners: NDArray[np.uint32], values: Colours, kept: int) -> None:
    """Lays the first `kept` of the four values at each place one after another."""
    find_corners((nodes.shape[0], nodes.shape[1], nodes.shape[2]), 4, block, corners)
    flat, x, y, z, w = nodes.ravel(), block[0], block[1], block[2], block[3]
    a, b, c, d = corners[0], corners[1], corners[2], corners[3]
    for n in range(BLOCK):
        mix_fours(flat, (a[n], b[n], c[n], d[n]), (x[n], y[n], z[n], w[n]), values, kept * n)


def locate_rgb(pixels: NDArray[np.uint16], positions: Floats, side: int) -> tuple[NDArray[np.uint32], Colours]:
    """For a kernel with a wider table of its own: each pixel's four nodes, and their shares. Both are (4, pixels)."""
    corners, shares = np.empty((4, pixels.size // 3), uint32), np.empty((4, pixels.size // 3), float32)
    _locate_rgb(pixels.reshape(-1, 3), positions, side, corners, shares)
    return corners, shares


@inline
def place_rgb(given: NDArray[np.uint16], positions: Floats, block: Floats) -> None:
    for n in range(len(given) // 3):
        for channel in range(3):
            block[channel, n] = positions[given[3 * n + channel]]


@kernel
def _locate_rgb(
    pixels: NDArray[np.uint16], positions: Floats, side: int, all_corners: NDArray[np.uint32], shares: Colours
) -> None:
    block, corners, _ = _new_block()
    for start in range(0, len(pixels), BLOCK):
        place_rgb(pixels[start : start + BLOCK].ravel(), positions, block)
        find_corners((side, side, side), 1, block, corners)
        for corner in range(4):
            nodes, weights = all_corners[corner, start : start + BLOCK], shares[corner, start : start + BLOCK]
            for n in range(len(nodes)):
                nodes[n], weights[n] = corners[corner, n], block[corner, n]


@kernel
def look_up_rgb(pixels: NDArray[np.uint16], positions: Floats, nodes: Colours, out: Colours) -> None:
    """`positions` takes each of the 65536 values of a channel to its place on the table's axis."""
    block, corners, values = _new_block()
    for start in range(0, len(pixels), BLOCK):
        given, result = pixels[start : start + BLOCK].ravel(), out[start : start + BLOCK].ravel()
        place_rgb(given, positions, block)
        _interpolate(nodes, block, corners, values, out.shape[1])
        for n in range(len(result)):
            result[n] = values[n]


@kernel
def look_up_cmyk(pixels: NDArray[np.uint16], nodes: Colours, out: Colours) -> None:
    """The table's axes are K, C, M and Y. One tetrahedron serves in the two nearest layers of K."""
    block, corners, values = _new_block()
    layers, side, kept = nodes.shape[0], nodes.shape[1], out.shape[1]
    flat, step = nodes.ravel(), uint32(4 * side**3)
    starts, shares = np.empty(BLOCK, uint32), np.empty(BLOCK, float32)
    across, up = float32((side - 1) / 65535), float32((layers - 1) / 65535)
    x, y, z, w = block[0], block[1], block[2], block[3]
    for start in range(0, len(pixels), BLOCK):
        given, result = pixels[start : start + BLOCK].ravel(), out[start : start + BLOCK].ravel()
        for n in range(len(given) // 4):
            x[n], y[n] = float32(given[4 * n]) * across, float32(given[4 * n + 1]) * across
            z[n] = float32(given[4 * n + 2]) * across
            layer, shares[n] = _cell(float32(given[4 * n + 3]) * up, float32(layers - 1))
            starts[n] = int32(layer) * step
        find_corners((side, side, side), 4, block, corners)
        for n in range(len(given) // 4):
            at, high, low = starts[n], shares[n], float32(1) - shares[n]
            a, b = uint32(corners[0, n] + at), uint32(corners[1, n] + at)
            c, d = uint32(corners[2, n] + at), uint32(corners[3, n] + at)
            mix_fours(
                flat,
                (a, b, c, d, uint32(a + step), uint32(b + step), uint32(c + step), uint32(d + step)),
                (low * x[n], low * y[n], low * z[n], low * w[n], high * x[n], high * y[n], high * z[n], high * w[n]),
                values,
                kept * n,
            )
        for n in range(len(result)):
            result[n] = values[n]


def look_up_grid(axes: Floats, nodes: Colours, colours: Colours) -> Colours:
    """The four values at colours of any shape, in a table on a `Grid` with these axes."""
    found = np.empty((*colours.shape[:-1], 4), float32)
    _look_up_grid(colours.reshape(-1, 3), axes, nodes, found.reshape(-1, 4))
    return found


@inline
def _place_on_grid(given: Colours, axes: Floats, block: Floats) -> None:
    x0, y0, z0 = axes[0, 0], axes[0, 1], axes[0, 2]
    sx, sy, sz = float32(1) / axes[1, 0], float32(1) / axes[1, 1], float32(1) / axes[1, 2]
    for n in range(len(given) // 3):
        block[0, n], block[1, n] = (given[3 * n] - x0) * sx, (given[3 * n + 1] - y0) * sy
        block[2, n] = (given[3 * n + 2] - z0) * sz


@kernel
def _look_up_grid(colours: Colours, axes: Floats, nodes: Colours, out: Colours) -> None:
    block, corners, values = _new_block()
    for start in range(0, len(colours), BLOCK):
        result = out[start : start + BLOCK].ravel()
        _place_on_grid(colours[start : start + BLOCK].ravel(), axes, block)
        _interpolate(nodes, block, corners, values, 4)
        for n in range(len(result)):
            result[n] = values[n]


@kernel
def displace(colours: Colours, axes: Floats, nodes: Colours, out: Colours) -> None:
    """Moves the colours that are outside a gamut onto its boundary, and leaves the others exactly as they are.

    A node holds the move to the boundary and its length, which is negative inside. Both pass smoothly through the
    boundary, so they interpolate far better than the clipped colour would.
    """
    block, corners, values = _new_block()
    held = np.empty((3, BLOCK), float32)
    x0, y0, z0 = axes[0, 0], axes[0, 1], axes[0, 2]
    sx, sy, sz = float32(1) / axes[1, 0], float32(1) / axes[1, 1], float32(1) / axes[1, 2]
    top, reach = x0 + axes[1, 0] * (axes[2, 0] - float32(1)), -y0
    for start in range(0, len(colours), BLOCK):
        given, result = colours[start : start + BLOCK].ravel(), out[start : start + BLOCK].ravel()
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
    limits, scales = np.empty_like(values), np.empty(BLOCK, float32)
    for n in range(len(limits)):
        limits[n] = channel_limits[n % 4]
    for start in range(0, len(colours), BLOCK):
        given, result = colours[start : start + BLOCK].ravel(), out[start : start + BLOCK].ravel()
        _place_on_grid(given, axes, block)
        _interpolate(nodes, block, corners, values, 4)
        for n in range(4 * BLOCK):
            values[n] = min(max(values[n], float32(0)), limits[n])
        for n in range(BLOCK):
            total = (values[4 * n] + values[4 * n + 1]) + (values[4 * n + 2] + values[4 * n + 3])
            scales[n] = float32(full) * (tac_limit / total if total > tac_limit else float32(1))
        for n in range(len(result) // 4):
            for channel in range(4):
                result[4 * n + channel] = int32(values[4 * n + channel] * scales[n] + float32(0.5))
