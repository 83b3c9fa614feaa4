"""Where each two versions differ: a map, and close-ups of the places that differ most."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image

from ...colour.spaces import Floats
from ...metrics import de2000
from ...runtime.progress import report
from .embedding import jpeg_address
from .versions import Place, Version

MAP_COLOURS = ((12, 12, 16), (62, 38, 130), (190, 55, 115), (250, 150, 50), (255, 250, 200))
MAP_STEPS = (0, 2, 5, 10, 20)
"""The dE2000 that each of those colours stands for. All maps share the scale, so that they can be compared."""

_CLOSE_UPS = 3
_CLOSE_UP_SIZE = 384, 288
_AS_GOOD = 0.9
"""A place that another pair has is used again if it differs this nearly as much. That keeps the page small."""


def describe_pairs(versions: Sequence[Version]) -> dict[str, Any]:
    """For the page's script. A pair's key is "i-j" with i < j, and a close-up's is "version-place"."""
    keys = list(itertools.combinations(range(len(versions)), 2))
    pairs: dict[str, Any] = {}
    places: list[Place] = []
    close_ups: dict[str, str] = {}
    for done, (first, second) in enumerate(keys):
        report("Finding the differences", done / len(keys))
        gaps = de2000(versions[first].samples, versions[second].samples)
        chosen = []
        for place, mean in most_different(gaps, versions[0].size, places):
            if place not in places:
                places.append(place)
            chosen.append({"place": places.index(place), "mean": mean})
            for version in (first, second):
                if (key := f"{version}-{places.index(place)}") not in close_ups:
                    close_ups[key] = jpeg_address(versions[version].close_up(place), 95)
        pairs[f"{first}-{second}"] = {"map": jpeg_address(_painted(gaps), 80), "mean": gaps.mean(), "closeUps": chosen}
    return {"pairs": pairs, "places": [place._asdict() for place in places], "closeUps": close_ups}


def most_different(gaps: Floats, size: tuple[int, int], known: Sequence[Place]) -> list[tuple[Place, float]]:
    """Places that do not overlap, each with its mean gap, the largest first. `gaps` spans a picture of `size`."""
    # In a small picture a close-up is a third of the longer side, so that there is room to choose.
    scale = min(max(max(size) / 3 / _CLOSE_UP_SIZE[0], 1 / 4), 1)
    width, height = (min(side, round(most * scale)) for side, most in zip(size, _CLOSE_UP_SIZE, strict=True))
    # Every place on the grid of samples is a candidate.
    rows, columns = max(1, round(height * len(gaps) / size[1])), max(1, round(width * gaps.shape[1] / size[0]))
    sums = np.pad(gaps.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
    bands = sums[rows:] - sums[:-rows]
    means = np.maximum(bands[:, columns:] - bands[:, :-columns], 0) / (rows * columns)
    tops = np.linspace(0, size[1] - height, means.shape[0]).round().astype(int)
    lefts = np.linspace(0, size[0] - width, means.shape[1]).round().astype(int)
    reusable = np.zeros(means.shape, bool)
    for place in known:
        reusable[tops.searchsorted(place.top), lefts.searchsorted(place.left)] = True

    merits = np.where(reusable, means / _AS_GOOD + 1e-3, means)
    found: list[tuple[Place, float]] = []
    while len(found) < _CLOSE_UPS and merits.max() >= 0:
        row, column = np.unravel_index(merits.argmax(), merits.shape)
        found.append((Place(int(lefts[column]), int(tops[row]), width, height), float(means[row, column])))
        merits[np.outer(abs(tops - tops[row]) < height, abs(lefts - lefts[column]) < width)] = -1
    return sorted(found, key=lambda pair: -pair[1])


def _painted(gaps: Floats) -> Image.Image:
    channels = [np.interp(gaps, MAP_STEPS, channel) for channel in zip(*MAP_COLOURS, strict=True)]
    return Image.fromarray(np.stack(channels, -1).round().astype(np.uint8))
