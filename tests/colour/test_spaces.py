import numpy as np
import pytest
from printing import colour, ipt_hue, lab_of

from gamut_plugin.colour import spaces
from gamut_plugin.colour.rgb_spaces import RGB_SPACES, named_profile


@pytest.mark.parametrize(
    ("xyz", "ipt"),
    [
        ((0.4124, 0.2126, 0.0193), (0.45611, 0.62110, 0.44291)),
        ((0.1805, 0.0722, 0.9505), (0.44432, -0.23708, -0.74850)),
    ],
)
def test_ipt_has_the_published_values(xyz, ipt):
    lab = spaces.xyz_to_lab(spaces.bradford(spaces.D65_XYZ, spaces.D50_XYZ) @ xyz)
    # Putting white on the grey axis moves the fourth decimal.
    assert spaces.lab_to_ipt(lab) / 100 == pytest.approx(ipt, abs=3e-4)


def test_lab_agrees_with_colour_science():
    xyz = np.random.default_rng(0).random((200, 3)) ** 4
    assert spaces.xyz_to_lab(xyz) == pytest.approx(colour.XYZ_to_Lab(xyz, colour.XYZ_to_xy(spaces.D50_XYZ)), abs=1e-6)


@pytest.mark.parametrize("space", spaces.SPACES.values(), ids=spaces.SPACES)
def test_a_space_goes_there_and_back_even_for_imaginary_colours(space):
    lab = lab_of(np.random.default_rng(1).random((20, 50, 3)) ** 2, named_profile("ProPhoto").data)
    assert space.to_lab(space.from_lab(lab)) == pytest.approx(lab, abs=1e-3)


@pytest.mark.parametrize("space", spaces.SPACES.values(), ids=spaces.SPACES)
def test_greys_lie_on_the_axis_from_black_to_white(space):
    greys = space.from_lab(np.linspace((0, 0, 0), (100, 0, 0), 50))
    assert greys[:, 1:] == pytest.approx(0, abs=1e-9)
    assert greys[[0, -1], 0] == pytest.approx([0, 100], abs=1e-5)


def test_lpt_has_the_lightness_of_lab_and_the_hue_of_ipt():
    lab = lab_of(np.linspace((0, 0, 1), (0.8, 0.8, 1), 20))
    lpt = spaces.lab_to_lpt(lab)
    assert (lpt[:, 0] == lab[:, 0]).all()
    assert np.degrees(np.arctan2(lpt[:, 2], lpt[:, 1])) % 360 == pytest.approx(ipt_hue(lab), abs=0.2)


PUBLISHED = {
    "sRGB": "sRGB",
    "AdobeRGB": "Adobe RGB (1998)",
    "DisplayP3": "Display P3",
    "ProPhoto": "ProPhoto RGB",
    "Rec2020": "ITU-R BT.2020",
}


@pytest.mark.parametrize("name", RGB_SPACES)
def test_a_named_profile_is_its_published_space(name):
    rgb = np.random.default_rng(2).uniform(0.05, 1, (100, 3))
    white = colour.XYZ_to_xy(spaces.D50_XYZ)
    xyz = colour.RGB_to_XYZ(rgb, PUBLISHED[name], white, "Bradford", apply_cctf_decoding=True)
    assert lab_of(rgb, named_profile(name).data) == pytest.approx(colour.XYZ_to_Lab(xyz, white), abs=0.1)
    assert lab_of(np.ones((1, 3)), named_profile(name).data)[0] == pytest.approx([100, 0, 0], abs=0.002)
