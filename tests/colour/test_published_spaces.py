import subprocess
import sys

import numpy as np
import pytest
from printing import colour

from gamut_plugin.colour import lcms
from gamut_plugin.colour.published import published_spaces
from gamut_plugin.colour.spaces import D50_XYZ
from gamut_plugin.gamut.targets import find_profile, find_target


def test_every_space_gives_the_colours_that_colour_science_does():
    values, white = np.random.default_rng(0).uniform(0.1, 0.9, (50, 3)), colour.XYZ_to_xy(D50_XYZ)
    for name in set(published_spaces()) - {"sRGB"}:
        space = colour.RGB_COLOURSPACES[name.replace("Pal-", "Pal/")]
        light = space.cctf_decoding(values).clip(0, 1)
        xyz = light @ colour.normalised_primary_matrix(space.primaries, space.whitepoint).T
        adapted = colour.chromatic_adaptation(xyz, colour.xy_to_XYZ(space.whitepoint), D50_XYZ, transform="Bradford")
        is_real = (adapted > 0.005).all(-1)
        found = lcms.to_lab(values, find_profile(name))
        assert colour.delta_E(found, colour.XYZ_to_Lab(adapted, white))[is_real].max() < 0.2, name


@pytest.mark.parametrize(
    ("typed", "name"), [("acescg", "ACEScg"), ("eci rgb v2", "ECI_RGB_v2"), ("BT.709", "ITU-R_BT.709")]
)
def test_names_as_they_are_typed(typed, name):
    assert find_target(typed).name == name


def test_only_a_first_use_imports_colour_science():
    find_target("ACEScg")
    script = "import sys, gamut_plugin.gamut.targets as t; t.find_target('ACEScg'); print('colour' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
