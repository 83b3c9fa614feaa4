"""A single colour converts as a flat area of it prints, whatever picture that area is in."""

from dataclasses import replace

import numpy as np
import pytest

from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.engine.flat_colours import convert_colours
from gamut_plugin.engine.pipeline import Print
from gamut_plugin.engine.plan import Plan
from gamut_plugin.options import Options
from gamut_plugin.picture.picture import Picture

COLOURS = np.array([(255, 0, 0), (0, 0, 255), (30, 40, 30), (255, 255, 255), (200, 170, 150), (255, 0, 0)], "u1")


@pytest.mark.parametrize(
    ("space", "given"),
    [
        ("sRGB", {"target": "coated"}),
        ("sRGB", {"target": "coated", "pin": ["#ff0000=0,100,100,0"]}),
        ("sRGB", {"target": "coated", "method": "relative"}),
        ("sRGB", {"target": "coated", "method": "xsgm"}),
        ("sRGB", {"target": "inkjet"}),
        ("AdobeRGB", {"target": "coated"}),
    ],
)
def test_a_colour_converts_as_its_flat_area_prints(space, given):
    plan, source = replace(Plan.of(Options().changed(depth=16, **given)), is_series=True), named_profile(space)
    bars = np.tile(COLOURS.repeat(80, 0), (120, 1, 1))
    bars[90:] = np.random.default_rng(0).integers(0, 256, bars[90:].shape)
    printed = Print(plan, Picture(bars, "rgb", source.data)).render().pixels[20:21, 0:480][0, 40::80] / 65535
    on_a_page = plan.changed(size="A4", border="10mm")
    assert convert_colours(on_a_page, COLOURS / 255, source) == pytest.approx(printed, abs=0.001)


def test_no_colours_give_no_values():
    assert len(convert_colours(Plan.of(Options().changed(target="coated")), [])) == 0
