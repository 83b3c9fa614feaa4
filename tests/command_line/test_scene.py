from importlib.resources import files

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from gamut_plugin.colour import lcms
from gamut_plugin.colour.icc import Profile
from gamut_plugin.colour.rgb_spaces import named_profile
from gamutmap.scene import draw_scene


@pytest.fixture(scope="module")
def original_and_clipped():
    coated = Profile((files("gamut_plugin") / "profiles" / "coated.icc").read_bytes(), "coated")
    lab = lcms.to_lab(draw_scene(450, 300) / 255, named_profile("sRGB"))
    return lab, lcms.to_lab(lcms.from_lab(lab, coated), coated)


@pytest.mark.parametrize(("width", "height"), [(150, 100), (64, 97), (300, 40), (2, 2)])
def test_any_shape_is_drawn_the_same_every_time(width, height):
    scene = draw_scene(width, height)
    assert (scene.shape, scene.dtype) == ((height, width, 3), np.uint8)
    assert np.array_equal(scene, draw_scene(width, height))


def test_most_of_it_is_beyond_a_press_but_the_linen_fits(original_and_clipped):
    original, clipped = original_and_clipped
    moved = np.linalg.norm(original - clipped, axis=-1)
    assert (moved > 5).mean() > 0.6
    assert (original[..., 0] < 10).mean() > 0.05
    assert moved[:40, -60:].max() < 1


def test_clipping_flattens_the_satin(original_and_clipped):
    satin = np.s_[:120, :50]
    original, clipped = (np.abs(lab - gaussian_filter(lab, (6, 6, 0)))[satin].mean() for lab in original_and_clipped)
    assert clipped < 0.6 * original
