"""Applies transfer functions (ISO 32000-1, clause 10.5) to the colours themselves, as PDF/X allows none."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from pikepdf import Name

from ...colour.spaces import Floats
from ...picture.samples import full_scale
from ..colour_spaces import ColourSpace
from ..marks import Mark
from ..objects import items
from ..opening import PdfFile
from .functions import BadFunction, evaluate
from .image_samples import UnreadableImage, colours_of, with_samples
from .opacity import Opacity
from .recolouring import Colours, Recolourer

_LEVELS = np.linspace(0, 1, 256)


class Transfer(Recolourer):
    """Of one function for all channels, or of one each for red, green, blue and grey."""

    def __init__(self, file: PdfFile, opacity: Opacity, functions: Any) -> None:
        super().__init__(file, opacity)
        self._curves = [_curve(function) for function in (items(functions) * 4)[:4]]
        self.is_identity = bool(np.allclose(self._curves, _LEVELS, atol=0.004))

    def colours(self, space: ColourSpace, values: Floats) -> Colours:
        if space.kind == "lab":
            return space, values
        curves = self._curves[: space.channels] if space.kind in ("rgb", "cmyk") else self._curves[3:] * space.channels
        # A transfer function works on amounts of light, even for inks.
        light = 1 - values if space.is_ink else values
        light = np.column_stack([np.interp(each, _LEVELS, curve) for each, curve in zip(light.T, curves, strict=True)])
        return space, 1 - light if space.is_ink else light

    def image(self, mark: Mark) -> list[Mark]:
        with suppress(UnreadableImage):
            samples, space = colours_of(self.file, mark.source, mark.space)
            if space.kind != "lab":
                top = full_scale(samples.dtype)
                table = self.colours(space, np.linspace(0, 1, top + 1)[:, None].repeat(space.channels, 1))[1]
                samples = np.rint(top * table).astype(samples.dtype)[samples, np.arange(space.channels)]
                return [replace(mark, source=with_samples(self.file, mark.source, mark.space, samples), space=space)]
        return [mark]


def _curve(function: Any) -> Floats:
    if not isinstance(function, Name):
        with suppress(BadFunction):
            return evaluate(function, _LEVELS[:, None])[:, 0].clip(0, 1)
    return _LEVELS
