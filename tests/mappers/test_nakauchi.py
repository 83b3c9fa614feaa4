from itertools import pairwise

import numpy as np
import pytest

from gamut_plugin import map_image
from gamut_plugin.filters.spectral import filtered
from gamut_plugin.mappers.nakauchi import observation_gain, optimise, peak_frequencies
from gamut_plugin.options import METHODS

RAMP = np.linspace(0, 255, 256)


def mapped_ramp(**settings):
    picture = RAMP[None, :, None] / 255
    return map_image(picture, "box:51-204", "nakauchi", settings=settings, depth=16).pixels[0, :, 0] / 257


@pytest.mark.parametrize("target", ["coated", "box:40-100"])
def test_a_delta_filter_is_minde(target):
    picture = np.random.default_rng(0).integers(0, 256, (400, 600, 3), np.uint8)
    ours = map_image(picture, target, "nakauchi", settings={"filter": "delta"}, depth=16)
    assert np.array_equal(ours.pixels, map_image(picture, target, "minde", depth=16).pixels)


@pytest.mark.parametrize(("settings", "least_bend"), [({}, 0.5), ({"resolution": 1200}, 8)])
def test_the_ramp_of_figure_1_becomes_a_sigmoid(settings, least_bend):
    curve = mapped_ramp(**settings)
    assert curve[[0, -1]] == pytest.approx([51, 204], abs=0.1)
    np.testing.assert_allclose(curve + curve[::-1], 255, atol=0.05)
    assert np.diff(curve).min() > -0.05
    # Colours inside the gamut give way at both knees, and the middle keeps more contrast than plain scaling leaves.
    assert curve[51] > 51 + least_bend
    assert curve[138] - curve[118] > 0.75 * 20


def test_the_filter_peaks_where_the_paper_says():
    peaks = peak_frequencies((1, 4000), METHODS["nakauchi"].resolve({"resolution": 300}))
    gain = observation_gain((1, 4000), peaks, 0.85)[0]
    pixels_a_degree = 2 * 750 * np.tan(np.radians(0.5)) / 25.4 * 300
    assert gain.argmax(0) / 8000 * pixels_a_degree == pytest.approx([11, 6, 6], abs=0.05)
    assert gain.max(0) == pytest.approx(1, abs=1e-4)
    assert 0.1 < gain[0, 0] < 0.5


def test_twice_the_distance_is_twice_the_resolution():
    near = mapped_ramp(resolution=300)
    np.testing.assert_allclose(mapped_ramp(resolution=300, distance=150), mapped_ramp(resolution=600), atol=0.01)
    assert np.abs(near - mapped_ramp(resolution=600)).max() > 1


def test_the_cost_falls_at_every_step_as_in_figure_3():
    o = np.random.default_rng(0).uniform(0, 100, (24, 32, 3)).astype("f4")
    h = observation_gain(o.shape, np.array([11, 6, 6]) / 66, 0.85)
    costs = [(filtered(o - optimise(o, h, lambda r: np.clip(r, 20, 70), n), h) ** 2).sum() for n in range(12)]
    assert all(after < before for before, after in pairwise(costs))
    assert costs[-1] < costs[0] / 2
