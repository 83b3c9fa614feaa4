import numpy as np
import pytest
from printing import lab_of, profile_path

from gamut_plugin import check, map_image
from gamut_plugin.engine.tone import adjusted_lightness, scale_by_largest
from gamut_plugin.gamut.targets import find_profile

WEDGE = np.linspace(0, 65535, 256).astype("u2")[None, :, None].repeat(3, 2)


def lightness(pixels, space="sRGB", **options):
    """A picture that is in the target's own space goes through the tone stage alone."""
    values = map_image(pixels, space, source=space, **options).pixels / 65535
    return lab_of(values, find_profile(space).data)[0, :, 0]


@pytest.mark.parametrize("space", ["sRGB", "ProPhoto", "ACEScg"])
def test_brightness_is_the_lightness_that_middle_grey_gains_in_any_space(space):
    plain = lightness(WEDGE, space)
    for brightness in (-20, 10):
        changed = lightness(WEDGE, space, brightness=brightness)
        assert np.interp(50, plain, changed) == pytest.approx(50 + brightness, abs=0.1)
        assert changed[[0, -1]] == pytest.approx(plain[[0, -1]], abs=1e-3)


def test_shadows_lifts_the_dark_tones_alone():
    plain, lifted = lightness(WEDGE), lightness(WEDGE, shadows=10)
    assert np.interp(20, plain, lifted) == pytest.approx(30, abs=0.1)
    assert lifted[(plain > 60) | (plain == 0)] == pytest.approx(plain[(plain > 60) | (plain == 0)], abs=0.01)


@pytest.mark.parametrize("brightness", [-45, -20, 20, 45])
def test_no_setting_turns_tones_backwards(brightness):
    assert (np.diff(adjusted_lightness(np.linspace(0, 100, 1001), brightness, 45)) > 0).all()


def test_the_kernel_keeps_the_ratios_of_the_channels():
    values = np.random.default_rng(0).integers(0, 65536, (9, 7, 3), "u2")
    curve = np.rint(65535 * np.linspace(0, 1, 65536) ** 0.7).astype("u2")
    scale_by_largest(values, curve, scaled := np.empty_like(values))
    largest = values.max(-1, keepdims=True)
    assert scaled == pytest.approx(values / largest * curve[largest], abs=0.501)


@pytest.mark.parametrize("press", ["coated", "newsprint"])
@pytest.mark.parametrize("method", ["auto", "relative"])
def test_it_is_the_print_that_gains_with_any_method_and_paper(method, press):
    plain, bright = (map_image(WEDGE, press, method, brightness=each).pixels / 65535 for each in (0, 10))
    gain = np.subtract(*(lab_of(inks, profile_path(press).read_bytes())[0, :, 0] for inks in (bright, plain)))
    assert 7 < gain[119] < 12
    assert not bright[0, -1].any()


def test_a_cmyk_picture_keeps_its_solids_and_its_absent_inks():
    inks = np.array([[(0, 0, 0, 255), (255, 0, 255, 0), (0, 0, 0, 150)]], "u1")
    bright = map_image(inks, "coated", source="coated", brightness=10).pixels
    assert (bright[0, :2] == inks[0, :2]).all()
    assert bright[0, 2, :3].sum() == 0 < bright[0, 2, 3] < 135


def test_a_pin_is_found_by_its_colour_before_the_change():
    logo = np.full((16, 16, 3), (30, 80, 160), "u1")
    assert map_image(logo, "coated", brightness=15, pin="#1E50A0=100,60,0,0").pixels[8, 8].tolist() == [255, 153, 0, 0]


def test_lifting_the_shadows_cures_what_the_check_calls_too_dark():
    dark = np.full((8, 8, 3), 45, "u1")
    assert check(dark, "newsprint").out_of_gamut_percent == 100
    assert check(dark, "newsprint", shadows=20, brightness=10).out_of_gamut_percent == 0
