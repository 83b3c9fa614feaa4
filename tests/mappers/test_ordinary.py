import numpy as np
import pytest
from printing import SRGB, convert, de2000, flat, lab_of, profile_path, ramp

from gamut_plugin import map_image

COLOURS = np.random.default_rng(0).random((40, 50, 3))
each_intent = pytest.mark.parametrize(("method", "intent"), [("relative", 1), ("perceptual", 0)])


@each_intent
@pytest.mark.parametrize("printer", ["newsprint", "inkjet"])
def test_it_prints_as_lcms2_does(method, intent, printer):
    profile = profile_path(printer).read_bytes()
    expected = lab_of(convert(COLOURS, SRGB, profile, intent=intent, bpc=True), profile)
    apart = de2000(lab_of(map_image(COLOURS, printer, method, depth=16).pixels, profile), expected)
    assert apart.mean() < 0.1
    assert apart.max() < 1


@each_intent
def test_a_labs_conversion_of_an_rgb_result_prints_the_same(method, intent):
    profile = profile_path("newsprint").read_bytes()
    mapped = map_image(COLOURS, "newsprint", method, depth=16, result="rgb", rgb_space="AdobeRGB")
    at_the_lab = lab_of(convert(mapped.pixels, mapped.profile, profile, bpc=True), profile)
    assert de2000(at_the_lab, lab_of(convert(COLOURS, SRGB, profile, intent=intent, bpc=True), profile)).mean() < 0.5


@each_intent
def test_white_has_no_ink(method, intent):
    assert not map_image(flat((255, 255, 255), 4, 4), "coated", method, depth=16).pixels.any()


def test_a_target_with_no_tables_keeps_its_shadows_apart():
    greys = map_image(ramp((0, 0, 0), (255, 255, 255), 1, 16), "box:40-255", "relative", depth=16).pixels[0, :, 1]
    assert (np.diff(greys.astype(int)) > 0).all()
    assert greys[0] / 257 == pytest.approx(40, abs=1)
