"""A device's forward table in a form that a fit can ask many times, and that gives its slopes too."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..colour.decoding import to_uint16
from ..colour.spaces import Floats
from ..colour.tables import Colours, as_nodes, look_up_cmyk, look_up_rgb
from ..runtime.cache import Arrays, cached
from ..runtime.kernels import kernel
from .device import Device

_SIDES = {1: 129, 3: 33, 4: 17}
_PRINTED_SIDES = {1: 49, 3: 49, 4: 21}
"""Nodes a side, by the number of channels."""


class Forward:
    """Every device has four channels here, and the spare ones do nothing. `measure` takes Lab to four numbers."""

    def __init__(self, device: Device, measure: Callable[[Floats], Floats]) -> None:
        self.device, self._measure, self._channels = device, measure, len(device.paper)
        ticks = [np.linspace(0, 1, _SIDES[self._channels] if n < self._channels else 1) for n in range(4)]
        nodes = self.exact(np.stack(np.meshgrid(*ticks, indexing="ij"), -1))
        self._nodes = np.ascontiguousarray(np.broadcast_to(nodes, np.maximum(nodes.shape, 2)), np.float32)

    def exact(self, values: Floats) -> Floats:
        return self._measure(self.device.a2b(values[..., : self._channels]))

    def __call__(self, values: Floats) -> tuple[Floats, Floats]:
        """For (n, 4) values, their four numbers, and the slopes of those by channel: (n, channel, number)."""
        found, slopes = np.empty((len(values), 4)), np.empty((len(values), 4, 4))
        interpolate_with_slopes(self._nodes, np.ascontiguousarray(values, float), found, slopes)
        return found, slopes


def printed_colours(device: Device) -> Callable[[NDArray[np.uint16]], Colours]:
    """Takes a picture of 16-bit device values to the Lab that they print."""
    channels = len(device.paper)

    def bake() -> Arrays:
        ticks = [np.linspace(0, 1, _PRINTED_SIDES[channels])] * max(channels, 3)
        values = np.stack(np.meshgrid(*ticks, indexing="ij"), -1)
        return {"nodes": as_nodes(device.a2b(np.roll(values, -1, -1) if channels == 4 else values[..., :channels]))}

    nodes = cached("printed", device.key, bake)["nodes"]
    positions = np.linspace(0, len(nodes) - 1, 65536, dtype=np.float32)

    def look_up(values: NDArray[np.uint16]) -> Colours:
        colours = np.empty((*values.shape[:-1], 3), np.float32)
        values = to_uint16(np.broadcast_to(values, (*values.shape[:-1], max(channels, 3))))
        if channels == 4:
            look_up_cmyk(values.reshape(-1, 4), nodes, colours.reshape(-1, 3))
        else:
            look_up_rgb(values.reshape(-1, 3), positions, nodes, colours.reshape(-1, 3))
        return colours

    return look_up


@kernel
def interpolate_with_slopes(nodes: Floats, values: Floats, found: Floats, slopes: Floats) -> None:
    """Multilinear, as its slopes jump less than a tetrahedron's."""
    first, shares = np.empty(4, np.int64), np.empty((4, 2))
    for n in range(len(values)):
        for axis in range(4):
            place = min(max(values[n, axis], 0.0), 1.0) * (nodes.shape[axis] - 1)
            first[axis] = min(int(place), nodes.shape[axis] - 2)
            shares[axis, 1] = place - first[axis]
            shares[axis, 0] = 1 - shares[axis, 1]
        for number in range(4):
            value = along_0 = along_1 = along_2 = along_3 = 0.0
            for i in range(2):
                for j in range(2):
                    x, y = first[0] + i, first[1] + j
                    low, high = nodes[x, y, first[2], first[3], number], nodes[x, y, first[2] + 1, first[3], number]
                    low_rise = nodes[x, y, first[2], first[3] + 1, number] - low
                    high_rise = nodes[x, y, first[2] + 1, first[3] + 1, number] - high
                    near, far = low + shares[3, 1] * low_rise, high + shares[3, 1] * high_rise
                    corner, weight = near + shares[2, 1] * (far - near), shares[0, i] * shares[1, j]
                    value += weight * corner
                    along_0 += (2 * i - 1) * shares[1, j] * corner
                    along_1 += (2 * j - 1) * shares[0, i] * corner
                    along_2 += weight * (far - near)
                    along_3 += weight * (low_rise + shares[2, 1] * (high_rise - low_rise))
            found[n, number] = value
            slopes[n, 0, number], slopes[n, 1, number] = along_0 * (nodes.shape[0] - 1), along_1 * (nodes.shape[1] - 1)
            slopes[n, 2, number], slopes[n, 3, number] = along_2 * (nodes.shape[2] - 1), along_3 * (nodes.shape[3] - 1)
