"""A gamut's surface, as its distance from a central grey in every direction. Hollows are kept."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour.spaces import Floats, Space
from ..runtime.kernels import inline, kernel
from .device import Device

HUES, ELEVATIONS = 720, 513
_SHEET_NODES = 41
_HULL_GAMMA = 0.2


@dataclass(frozen=True, eq=False)
class Boundary:
    centre: float
    """The lightness of the grey from which distances are measured."""
    radii: NDArray[np.float32]
    """By hue, once round from 0, and by elevation, from straight down to straight up."""

    @cached_property
    def outlines(self) -> NDArray[np.float32]:
        """The lightness and chroma of each point, so that a row is the gamut's outline at one hue."""
        elevations = np.linspace(-np.pi / 2, np.pi / 2, self.radii.shape[1])
        outlines = np.stack([self.centre + self.radii * np.sin(elevations), self.radii * np.cos(elevations)], -1)
        outlines[:, [0, -1], 1] = 0
        return outlines.astype(np.float32)

    @property
    def black(self) -> float:
        """The lightness of the darkest grey."""
        return self.centre - float(self.radii[0, 0])

    @property
    def white(self) -> float:
        return self.centre + float(self.radii[0, -1])

    @property
    def middle_grey(self) -> float:
        """L* = 50, which the published methods aim at, or the middle of the greys if 50 is not among them."""
        return 50.0 if self.black < 50 < self.white else (self.black + self.white) / 2

    def cusps(self, colours: Floats) -> Floats:
        """The lightness and the chroma of the most vivid point at each colour's hue, as the last axis."""
        hues = np.arctan2(colours[..., 2], colours[..., 1])
        ticks = np.linspace(0, 2 * np.pi, len(self.radii), endpoint=False)
        return np.stack([np.interp(hues, ticks, part, period=2 * np.pi) for part in self._cusps.T], -1)

    @cached_property
    def _cusps(self) -> Floats:
        # A blunt cusp's most vivid point would jump about from hue to hue, so those nearly as vivid count too.
        chroma = self.outlines[..., 1]
        weights = np.maximum(chroma - chroma.max(1, keepdims=True) + 0.25, 0)
        return np.stack([np.average(self.outlines[..., 0], 1, weights), chroma.max(1)], -1)

    def points(self) -> Floats:
        lightness, chroma = np.moveaxis(self.outlines, -1, 0)
        hues = np.linspace(0, 2 * np.pi, len(self.radii), endpoint=False)[:, None]
        return np.stack([lightness, chroma * np.cos(hues), chroma * np.sin(hues)], -1)

    def depth(self, colours: Floats) -> Floats:
        """How far inside each colour is, along the line from the centre. Outside, it is negative."""
        hues, elevations = self.radii.shape
        up, chroma = colours[..., 0] - self.centre, np.hypot(colours[..., 1], colours[..., 2])
        row, across = np.divmod(np.arctan2(colours[..., 2], colours[..., 1]) * (hues / (2 * np.pi)), 1)
        height = (np.arctan2(up, chroma) / np.pi + 0.5) * (elevations - 1)
        column = np.clip(height.astype(int), 0, elevations - 2)
        radius = sum(
            self.radii[(row.astype(int) + i) % hues, column + j] * row_share * column_share
            for i, row_share in enumerate((1 - across, across))
            for j, column_share in enumerate((1 + column - height, height - column))
        )
        return radius - np.hypot(up, chroma)


def device_boundary(device: Device, space: Space) -> Boundary:
    """The outer surface of all that the device prints within its limits."""
    if len(device.paper) == 1:
        lightness = space.from_lab(device.a2b(np.linspace(0, 1, 256)[:, None]))[:, 0]
        radii = np.zeros((HUES, ELEVATIONS), np.float32)
        radii[:, [0, -1]] = np.ptp(lightness) / 2
        return Boundary(float(lightness.min() + lightness.max()) / 2, radii)
    sheets = space.from_lab(device.a2b(_surface_sheets(device)))
    corners = sheets[:, :-1, :-1], sheets[:, 1:, :-1], sheets[:, 1:, 1:], sheets[:, :-1, 1:]
    triangles = np.stack([np.stack([corners[0], corners[n], corners[n + 1]], -2) for n in (1, 2)])
    return mesh_boundary(triangles.reshape(-1, 3, 3), float(sheets[..., 0].min() + sheets[..., 0].max()) / 2)


def hull_boundary(device: Device, space: Space) -> Boundary:
    """Balasubramanian and Dalal's modified convex hull (Proc. SPIE 3018, 1997) of what the device prints."""
    if len(device.paper) == 1:
        return device_boundary(device, space)
    from scipy.spatial import ConvexHull  # Slow to import, and needed only here.

    points = space.from_lab(device.a2b(_surface_sheets(device)[:, ::2, ::2])).reshape(-1, 3)
    centre = float(points[:, 0].min() + points[:, 0].max()) / 2
    # Rounding the cloud lifts its hollows onto the hull. The hull's triangles then join the points as they were.
    offsets = points - [centre, 0, 0]
    rounded = offsets * np.maximum(np.linalg.norm(offsets, axis=-1, keepdims=True), 1e-6) ** (_HULL_GAMMA - 1)
    return mesh_boundary(points[ConvexHull(rounded).simplices], centre)


def mesh_boundary(triangles: Floats, centre: float) -> Boundary:
    """The farthest crossing of any triangle, in each direction from the grey of lightness `centre`."""
    radii = np.zeros((HUES, ELEVATIONS), np.float32)
    cast_rays(np.ascontiguousarray(triangles - [centre, 0, 0], np.float64), radii)
    radii[:, [0, -1]] = radii[:, [0, -1]].max(0)
    return Boundary(centre, radii)


def _surface_sheets(device: Device) -> Floats:
    """Square sheets of device values among which the gamut's surface lies.

    On the surface two channels are free, and each other one is empty, full, or as full as the total allows.
    """
    channels = len(device.paper)
    # Colour changes fastest at the ends of a channel's range, above all in a linear-light space.
    ticks = (1 - np.cos(np.linspace(0, np.pi, _SHEET_NODES))) / 2
    states = ("empty", "full", "rest") if device.tac_limit < device.channel_limits.sum() else ("empty", "full")
    sheets = []
    for free in itertools.combinations(range(channels), 2):
        bound = [channel for channel in range(channels) if channel not in free]
        for chosen in itertools.product(states, repeat=len(bound)):
            if chosen.count("rest") > 1:
                continue
            sheet = np.zeros((_SHEET_NODES, _SHEET_NODES, channels))
            sheet[..., free] = np.stack(np.meshgrid(ticks, ticks), -1)
            sheet[..., bound] = [state == "full" for state in chosen]
            sheet *= device.channel_limits
            if "rest" in chosen:
                rest = bound[chosen.index("rest")]
                sheet[..., rest] = np.clip(device.tac_limit - sheet.sum(-1), 0, device.channel_limits[rest])
            sheets.append(sheet * (device.tac_limit / np.maximum(sheet.sum(-1, keepdims=True), device.tac_limit)))
    return np.array(sheets)


@inline
def _cross(a: Any, b: Any) -> tuple[float, float, float]:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def _dot(a: Any, b: Any) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def cast_rays(triangles: NDArray[np.float64], radii: NDArray[np.float32]) -> None:
    """Raises each radius to the distance at which its ray from the origin crosses a triangle."""
    hues, elevations = radii.shape
    hue_step, elevation_step = 2 * np.pi / hues, np.pi / (elevations - 1)
    cosines, sines = np.empty(hues), np.empty(hues)
    for i in range(hues):
        cosines[i], sines[i] = np.cos(i * hue_step), np.sin(i * hue_step)
    for n in range(len(triangles)):
        a, b, c = triangles[n, 0], triangles[n, 1], triangles[n, 2]
        bc, ca, ab = _cross(b, c), _cross(c, a), _cross(a, b)
        volume = _dot(a, bc)
        if abs(volume) < 1e-9:
            continue
        # Only the rays in a cone about the first corner, wide enough for the other two, can cross it.
        cosine = min(_dot(a, b) / np.sqrt(_dot(b, b)), _dot(a, c) / np.sqrt(_dot(c, c))) / np.sqrt(_dot(a, a))
        spread = np.arccos(min(cosine, 1.0)) + 1e-6 if cosine > 0 else np.pi
        hue, elevation = np.arctan2(a[2], a[1]), np.arctan2(a[0], np.hypot(a[1], a[2]))
        turn = np.arcsin(np.sin(spread) / np.cos(elevation)) if abs(elevation) + spread < np.pi / 2 else np.pi
        lowest = max(int(np.ceil((elevation - spread + np.pi / 2) / elevation_step)), 0)
        highest = min(int((elevation + spread + np.pi / 2) / elevation_step), elevations - 1)
        for j in range(lowest, highest + 1):
            up, out = -np.cos(j * elevation_step), np.sin(j * elevation_step)
            for step in range(int(np.ceil((hue - turn) / hue_step)), int(np.floor((hue + turn) / hue_step)) + 1):
                i = step + hues if step < 0 else step - hues if step >= hues else step
                ray = up, out * cosines[i], out * sines[i]
                u, v, w = _dot(ray, bc) / volume, _dot(ray, ca) / volume, _dot(ray, ab) / volume
                if u + v + w > 0 and min(u, min(v, w)) >= -1e-4 * (u + v + w):
                    radii[i, j] = max(radii[i, j], 1 / (u + v + w))
