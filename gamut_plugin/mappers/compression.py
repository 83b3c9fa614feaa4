"""What the pointwise compressions share: each fits the source's whole gamut into the target's, along rays."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..colour.spaces import Floats
from ..colour.tables import Colours
from ..gamut.boundary import Boundary
from ..gamut.rays import Toward, crossings
from . import Job, View

Setting = TypeVar("Setting")


def compressed(
    job: Job, rule: Toward, method: Callable[[Colours, Boundary, Boundary, Setting], Colours], setting: Setting
) -> View:
    """Bakes `method(colours, source, target, setting)` into a table, cached by its name, and ends with a clip."""

    def solve() -> View:
        source, target = job.source_gamut(), job.gamut
        key = method.__name__, source.key, setting
        compress = target.table(key, lambda colours: method(colours, source.boundary, target.boundary, setting))
        clip = job.gamut.clip(rule)
        return job.pointwise(lambda colours: clip(compress(colours)))

    return job.at_strength(rule, solve)


def scaled_along_rays(
    colours: Colours,
    source_outlines: Floats,
    target: Boundary,
    rule: Toward,
    scale: Callable[[Floats, Floats, Floats], Floats],
) -> Colours:
    """`scale` takes the distances from each colour's grey to the colour, to the source's edge and to the target's."""
    focus = rule.lightness(target, colours)
    grey = focus[:, None] * [1, 0, 0]
    ends = colours, crossings(source_outlines, focus, colours), crossings(target.outlines, focus, colours)
    own, to_source, to_target = (np.linalg.norm(points - grey, axis=-1) for points in ends)
    return (grey + scale(own, to_source, to_target)[:, None] * (colours - grey)).astype(np.float32)
