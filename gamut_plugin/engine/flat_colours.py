"""Converts single colours, such as a PDF's fills, so that they print as they do in the pictures beside them."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..colour.icc import Profile
from ..colour.rgb_spaces import named_profile
from ..mappers import auto
from ..options.declared import defaults_for
from ..options.methods import pointwise
from ..picture.picture import Picture
from ..picture.windows import whole
from .pipeline import Print
from .plan import Plan

_POINTWISE = {"auto", *(method.name for method in (*pointwise.ORDINARY, *pointwise.METHODS))}
"""Methods that can take many colours in one row of pixels, as no colour changes its neighbours."""
_PATCH_SIDE = 32
"""In pixels. A patch of this size counts as a broad area for every ink rule."""


def convert_colours(plan: Plan, colours: ArrayLike, source: Profile | None = None) -> NDArray[np.float64]:
    """The result's values for a broad, flat area of each colour, on any page of a document that `plan` prints.

    `colours` is (count, channels) from 0 to 1, in `source`, which is sRGB by default. The result has a row for each,
    from 0 to 1. Pins and the ink limit apply. Pictures agree with it when their plan `is_series`.
    """
    source = source or named_profile("sRGB")
    distinct, places = np.unique(
        np.asarray(colours, np.float32).reshape(-1, source.channels), return_inverse=True, axis=0
    )
    plan, options = _for_flat_areas(plan), plan.options
    if len(distinct) and options.method in _POINTWISE and not options.pin and options.black_text != "on":
        values = _printed(plan.changed(black_text="off"), distinct[None], source)[0]
    else:
        patches = (np.tile(colour, (_PATCH_SIDE, _PATCH_SIDE, 1)) for colour in distinct)
        values = np.array([_printed(plan, patch, source)[_PATCH_SIDE // 2, _PATCH_SIDE // 2] for patch in patches])
    return values[places.ravel()] / 65535


def _for_flat_areas(plan: Plan) -> Plan:
    """Without the options that lay out a page, or that depend on what else a picture holds."""
    plan = plan.changed(**defaults_for("page"), grey=None, depth=16)
    custom = auto.prepare_without_texture if plan.options.method == "auto" else plan.custom
    return replace(plan, source=None, custom=custom, is_series=True)


def _printed(plan: Plan, pixels: NDArray[np.float32], source: Profile) -> NDArray[np.uint16]:
    return whole(Print(plan, Picture(pixels, source.model, source.data)).render().pixels)
