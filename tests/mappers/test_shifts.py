import numpy as np
import pytest
from printing import chroma

from gamut_plugin.mappers.auto.shifts import GREY_GUARD, TOE_PULL, Toe, shift_colours

TOE = Toe(*np.float32([30, 0.25, 4, 0.8]))


def random_colours():
    colours = np.random.default_rng(0).uniform((0, -1, -1), (100, 1, 1), (1000, 3))
    colours[:, 1:] = 80 * colours[:, 1:] ** 3
    return colours.astype("f4")


def toe_lift(colours):
    # The rounded corner is the mean of the sharp one over the knee.
    return 0.8 * np.maximum(30 - 0.75 * colours[:, :1] + np.linspace(-4, 4, 2001), 0).mean(1)


def test_shifting():
    colours, out = random_colours(), np.empty((1000, 3), "f4")
    weights = np.random.default_rng(1).uniform(0.2, 1, 1000) ** 8
    sums = weights * np.random.default_rng(2).uniform((-10, -40, -40, -1, 1), (30, 40, 40, 0, 1), (1000, 5)).T
    shift_colours(colours, sums.astype("f4", "C"), TOE, 10.0, out)
    fade = np.minimum(np.linalg.norm(colours - [100, 0, 0], axis=1) / 10, 1) ** 2
    sums[0] += sums[3] * colours[:, 0] + TOE_PULL * toe_lift(colours)
    shifts = (sums[:3] * fade / (weights + TOE_PULL)).T
    shifts[:, 1:] *= (chroma(colours) / np.hypot(chroma(colours), GREY_GUARD * chroma(shifts)))[:, None]
    assert out == pytest.approx(colours + shifts, abs=0.01)


def test_the_toe_alone_changes_only_lightness():
    colours = random_colours()
    assert TOE.applied(colours) == pytest.approx(colours + toe_lift(colours)[:, None] * [1, 0, 0], abs=0.01)


def test_the_toe_takes_the_pictures_darkest_tone_to_the_printers_black():
    lightness = np.linspace(5, 60, 1000).clip(6)
    toe = Toe.fitted(lightness, black=25, slope=0.2)
    assert toe.applied(np.array([[6, 0, 0], [60, 0, 0]], "f4"))[:, 0] == pytest.approx([25, 60], abs=0.01)
    assert Toe.fitted(lightness + 20, black=25, slope=0.2).amount == 0
