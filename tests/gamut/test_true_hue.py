import numpy as np
import pytest
from printing import PRINTERS, chroma, ipt_hue, lab_of

from gamut_plugin.colour.spaces import SPACES
from gamut_plugin.gamut.device import profile_device
from gamut_plugin.gamut.gamut import Gamut
from gamut_plugin.gamut.nearest import HPMINDE
from gamut_plugin.gamut.targets import find_target
from gamut_plugin.gamut.true_hue import TrueHue


def boundary_of(printer):
    return Gamut.of(profile_device(find_target(printer).profile), SPACES["lab"]).boundary


@pytest.mark.parametrize("printer", PRINTERS)
def test_colours_land_on_the_boundary_with_the_hue_that_is_seen(printer):
    boundary, colours = boundary_of(printer), lab_of(np.random.default_rng(0).random((3000, 3))).astype("f4")
    colours = colours[boundary.depth(colours) < 0]

    def turns(clipped):
        return abs((ipt_hue(clipped) - ipt_hue(colours) + 180) % 360 - 180)[chroma(clipped) > 10]

    clipped = TrueHue(HPMINDE)(boundary, colours)
    assert abs(boundary.depth(clipped)).max() < 0.2
    assert turns(clipped).max() < 2
    assert turns(HPMINDE(boundary, colours)).max() > 10


def test_greys_stay_grey():
    greys = np.array([[-5, 0, 0], [0, 0, 0], [10, 0, 0], [108, 0, 0]], "f4")
    assert (TrueHue(HPMINDE)(boundary_of("newsprint"), greys)[:, 1:] == 0).all()
