"""Gives a pinned colour its exact recipe.

In a gradient through it, the colours near it lean toward the recipe, less and less with distance, so there is no ring.
Its soft edges are mixed from the recipe and the inks on their other side. `pin_areas.py` says where all this applies.
"""

from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import to_uint16
from ..colour.icc import CHANNELS
from ..colour.rgb_spaces import named_profile
from ..colour.spaces import Floats
from ..errors import SettingError
from ..gamut.target import Target
from ..options import Options
from ..picture.windows import Window, within
from ..runtime.kernels import inline, kernel
from .neighbours import dilated, grown
from .pin_areas import SAME, PinAreas
from .rule import InkJob, Prepared, Separation, Values
from .tone_scale import tone_curve

# Distances between colours are in levels of 8-bit sRGB.
_NOISE = 3.0
_REACH = 80.0
_NUDGE = 24.0
_EDGE = 24.0
"""A smaller change within a few pixels is a gradient, and no edge."""
_SOFT = 3
"""In pixels."""

_TAKES = {"cmyk": "four inks, in per cent", "rgb": "three values, from 0 to 255", "grey": "one value, from 0 to 255"}
_NOT_FOR_CMYK = "Pinned colours have no effect on a CMYK picture, which has its own recipes."


class PinTable(NamedTuple):
    """A row for each. Colours are on the scale of `tone_curve`, and device values run from 0 to 1."""

    colours: Floats
    reaches: Floats
    recipes: Floats
    slopes: Floats
    """How the device values change with each channel of the colour."""


def check(options: Options, target: Target) -> None:
    for colour, recipe in options.pin.items():
        if len(recipe) != CHANNELS[target.model]:
            raise SettingError(
                f"the pin {colour} has {len(recipe)} values, but {target.name} takes {_TAKES[target.model]}."
            )
        if target.model == "cmyk" and sum(recipe) > (limit := 100 * target.device(options.ink_limit).tac_limit) + 1e-6:
            raise SettingError(
                f"the pin {colour} has {sum(recipe):g}% ink, which is over the ink limit of {limit:g}%. "
                "Give it a recipe with less."
            )


def prepare(job: InkJob, earlier: Separation) -> Prepared:
    if not job.options.pin:
        return Prepared()
    if job.source.model == "cmyk":
        return Prepared(notes=(_NOT_FOR_CMYK,))
    tones = tone_curve(job.source)
    names, pins = _pins(job, tones)
    areas = PinAreas.of(job.original, tones, pins.colours, pins.reaches)
    missing = sorted(set(names) - set(compress(names, areas.found)))
    notes = tuple(f"The picture has no flat area of the pinned colour {name}." for name in missing)
    pins = PinTable(*(column[areas.found] for column in pins))

    def rule(window: Window, values: Values) -> None:
        around = grown(window, _SOFT, job.original.shape)
        if not areas.touches(around):
            return
        pixels, own = to_uint16(job.original[around]), within(window, around)
        shares, which = areas.shares(pixels, tones, around), np.zeros(pixels.shape[:2], np.int32)
        match(pixels, tones, pins, which)
        which[shares < 1] = 0
        leaning = np.require(earlier(around), np.uint16, ["C", "W"])
        lean(pixels, tones, pins, shares, job.full, leaning)
        mixed = leaning.copy()
        mix_edges(pixels, tones, pins, which, dilated(which, _SOFT), job.full, leaning, mixed)
        values[:] = mixed[own]

    return Prepared(rule if any(areas.found) else None, notes)


def _pins(job: InkJob, tones: Floats) -> tuple[list[str], PinTable]:
    srgb = named_profile("sRGB")
    typed = {name: np.array([*bytes.fromhex(name[1:])], float) for name in job.options.pin}
    places = list(typed.items())
    if job.source.model == "rgb" and job.source.is_invertible:
        converted = [(name, tones[to_uint16(lcms.convert(rgb / 255, srgb, job.source))]) for name, rgb in places]
        # In another RGB space the code may have been converted, or typed as it is. Nobody types linear light.
        as_typed = [(name, tones[257 * rgb.astype(int)]) for name, rgb in places] if tones[32768] < 160 else []
        places = converted + as_typed
    found = places[: len(typed)]
    for name, colour in places[len(typed) :]:
        if all(np.linalg.norm(colour - other) > 1 for _, other in found):
            found.append((name, colour))
    names, colours = [name for name, _ in found], np.array([colour for _, colour in found])

    # No pin reaches another, nor bare paper.
    gaps = np.linalg.norm(colours[:, None] - np.vstack([colours, [255, 255, 255]]), axis=-1)
    reaches = np.where(gaps > 0.5, gaps, _REACH).min(-1, initial=_REACH)
    recipes = np.array([job.options.pin[name] for name in names]) / (100 if len(job.device.paper) == 4 else 255)
    low, high = (np.clip([typed[name] + way * _NUDGE * np.eye(3) for name in names], 0, 255) for way in (-1, 1))
    lower, higher = (job.device.b2a(lcms.to_lab(rgb.reshape(-1, 3) / 255, srgb)) for rgb in (low, high))
    slopes = (higher - lower).reshape(len(names), 3, -1) / (high - low).sum(-1, keepdims=True)
    # An ink that the recipe lacks must not come in as stray dots.
    return names, PinTable(colours, reaches, recipes, slopes * (recipes != job.device.paper)[:, None])


@inline
def _offset(pixels: Values, tones: Floats, colours: Floats, pin: int, y: int, x: int) -> tuple[float, float, float]:
    step = pixels.shape[2] // 3
    red, green, blue = tones[pixels[y, x, 0]], tones[pixels[y, x, step]], tones[pixels[y, x, 2 * step]]
    return red - colours[pin, 0], green - colours[pin, 1], blue - colours[pin, 2]


@inline
def _dot(first: tuple[float, float, float], second: tuple[float, float, float]) -> float:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


@kernel
def match(pixels: Values, tones: Floats, pins: PinTable, which: NDArray[np.int32]) -> None:
    """Marks each pixel that has a pinned colour with its pin's number, from 1."""
    for y in range(pixels.shape[0]):
        for x in range(pixels.shape[1]):
            for pin in range(len(pins.reaches)):
                offset = _offset(pixels, tones, pins.colours, pin, y, x)
                if _dot(offset, offset) <= min(SAME, pins.reaches[pin] / 3) ** 2:
                    which[y, x] = pin + 1


@kernel
def lean(pixels: Values, tones: Floats, pins: PinTable, shares: NDArray[np.float32], full: int, values: Values) -> None:
    for y in range(pixels.shape[0]):
        for x in range(pixels.shape[1]):
            for pin in range(len(pins.reaches)):
                offset, reach = _offset(pixels, tones, pins.colours, pin, y, x), pins.reaches[pin]
                if _dot(offset, offset) >= reach * reach:
                    continue
                distance, same = np.sqrt(_dot(offset, offset)), min(SAME, reach / 3)
                beyond = max(distance - same, 0.0)
                part = beyond / (reach - same)
                kept = 1 - shares[y, x] * (1 - part * part * (3 - 2 * part))
                for channel in range(values.shape[2]):
                    slope = pins.slopes[pin, 0, channel], pins.slopes[pin, 1, channel], pins.slopes[pin, 2, channel]
                    near = pins.recipes[pin, channel] + _dot(offset, slope) * beyond / max(distance, same)
                    near = full * min(max(near, 0.0), 1.0)
                    values[y, x, channel] = int(near + kept * (values[y, x, channel] - near) + 0.5)


@kernel
def mix_edges(
    pixels: Values,
    tones: Floats,
    pins: PinTable,
    which: NDArray[np.int32],
    beside: NDArray[np.int32],
    full: int,
    values: Values,
    out: Values,
) -> None:
    for y in range(pixels.shape[0]):
        for x in range(pixels.shape[1]):
            if which[y, x] or not beside[y, x]:
                continue
            longest = _EDGE**2
            for pin in range(len(pins.reaches)):
                length, row, column, share = _other_side(pixels, tones, pins.colours, pin, which, y, x)
                if length > longest:
                    longest = length
                    for channel in range(values.shape[2]):
                        recipe = full * pins.recipes[pin, channel]
                        out[y, x, channel] = int(recipe + share * (values[row, column, channel] - recipe) + 0.5)


@inline
def _other_side(
    pixels: Values, tones: Floats, colours: Floats, pin: int, which: NDArray[np.int32], y: int, x: int
) -> tuple[float, int, int, float]:
    """The colour nearby that is furthest from the pin, in line with this pixel's own.

    It gives that colour's squared distance, which is 0 if the pin is not nearby, its place, and its share of the pixel.
    """
    own, is_near = _offset(pixels, tones, colours, pin, y, x), False
    longest, row, column, part = 0.0, y, x, 0.0
    for i in range(max(y - _SOFT, 0), min(y + _SOFT + 1, pixels.shape[0])):
        for j in range(max(x - _SOFT, 0), min(x + _SOFT + 1, pixels.shape[1])):
            is_near |= which[i, j] == pin + 1
            other = _offset(pixels, tones, colours, pin, i, j)
            length, along = _dot(other, other), _dot(own, other)
            if length > longest and along > 0:
                share = along / length
                # An edge that was smoothed in linear light bows from the straight line, most of all half way.
                bow = 0.6 * share * (1 - share)
                if _dot(own, own) - share * share * length <= _NOISE**2 + bow * bow * length:
                    longest, row, column, part = length, i, j, min(share, 1.0)
    return longest * is_near, row, column, part
