"""What every method promises, whatever its paper."""

import itertools

import numpy as np
import pytest
from printing import de2000, flat, grain, lab_of, mapped_colours, print_of

from gamut_plugin import map_image
from gamut_plugin.options import METHODS
from gamutmap.scene import draw_scene

each_method = pytest.mark.parametrize("method", METHODS)
NOISE = np.random.default_rng(0).random((40, 60, 3))
AWKWARD = {
    "one pixel": flat((255, 0, 0), 1, 1),
    "one row": NOISE[:1],
    "one column": NOISE[:, :1],
    "flat": flat((0, 0, 255), 20, 30),
    "black and white": (NOISE[..., :1] > 0.5) * np.ones(3),
    "wholly inside": 0.62 + 0.05 * NOISE,
    "wholly outside": NOISE * [0.1, 0.1, 0.1] + [0, 0.9, 0],
    "noise": NOISE,
}


@pytest.fixture(scope="module")
def scene():
    return draw_scene(420, 280)


def mapping(pixels, target, method, strength=100):
    return print_of(pixels, target, method, strength=strength, depth=16)


@each_method
@pytest.mark.parametrize(("target", "strength"), [("newsprint", 100), ("newsprint", 200), ("box:40-100", 100)])
def test_every_result_is_printable(method, target, strength):
    for name, pixels in AWKWARD.items():
        made = mapping(pixels, target, method, strength)
        colours = mapped_colours(made)
        assert np.isfinite(colours).all(), name
        assert made.job.gamut.boundary.depth(colours).min() > -1.5, name  # The tables' error at sharp corners.


@each_method
def test_a_flat_picture_stays_flat(method):
    assert np.ptp(map_image(AWKWARD["flat"], "newsprint", method, depth=8).pixels, (0, 1)).max() <= 1


@each_method
def test_neither_the_threads_nor_the_window_change_the_result(method, scene, monkeypatch):
    monkeypatch.setenv("GAMUTMAP_THREADS", "1")
    expected = map_image(scene, "newsprint", method, depth=16).pixels
    monkeypatch.setenv("GAMUTMAP_THREADS", "3")
    made = mapping(scene, "newsprint", method).render()
    assert (made.loaded().pixels == expected).all()
    window = np.s_[101:163, 37:301]
    assert abs(made.pixels[window].astype(int) - expected[window]).max() <= 16


@each_method
def test_strength_0_is_pointwise(method):
    picture = (flat((240, 10, 10), 40, 60) + 0.04 * grain(40, 60)).clip(0, 1)
    order = np.random.default_rng(0).permutation(40 * 60)
    pictures = [picture, picture.reshape(-1, 3)[order].reshape(picture.shape)]
    if method == "auto":  # It chooses its tones for each picture, so both must be in one.
        pictures = [np.vstack(pictures)]
    inks = [map_image(each, "newsprint", method, strength=0).pixels for each in pictures]
    plain, shuffled = np.reshape(inks, (2, -1, 4))
    assert abs(shuffled.astype(int) - plain[order]).max() <= 1


def test_no_two_methods_give_the_same_picture(scene):
    results = {method: map_image(scene, "newsprint", method, depth=16) for method in METHODS}
    prints = {method: lab_of(mapped.pixels[::4, ::4], mapped.profile) for method, mapped in results.items()}
    for first, second in itertools.combinations(prints, 2):
        assert de2000(prints[first], prints[second]).mean() > 0.1, (first, second)
