import numpy as np
import pytest
from shapes import TRIANGLE, at_hue

from gamut_plugin.colour.spaces import SPACES
from gamut_plugin.gamut.device import profile_device
from gamut_plugin.gamut.gamut import Gamut
from gamut_plugin.gamut.nearest import Nearest
from gamut_plugin.gamut.targets import find_target


@pytest.fixture(scope="module")
def coated():
    return Gamut.of(profile_device(find_target("coated").profile), SPACES["lab"])


def random_colours(count):
    return np.random.default_rng(0).uniform((0, -100, -100), (100, 100, 100), (count, 3)).astype("f4")


@pytest.mark.parametrize(("given", "expected"), [((80, 80), (60, 60)), ((50, 20), (34.426, 38.689)), ((0, 3), (0, 10))])
def test_hpminde_by_plane_geometry(given, expected):
    # The outline has a point every 0.35 degrees, which takes 0.2 off the cusp.
    assert Nearest()(TRIANGLE, at_hue(*given)) == pytest.approx(at_hue(*expected), abs=0.25)


@pytest.mark.parametrize("weight", [1, 2])
def test_the_search_at_one_hue_agrees_with_trying_every_point(coated, weight):
    rng = np.random.default_rng(1)
    rows, lightness, chroma = rng.integers(0, 720, 300), rng.uniform(0, 100, 300), rng.uniform(70, 130, 300)
    colours = np.stack([lightness, chroma * np.cos(rows * np.pi / 360), chroma * np.sin(rows * np.pi / 360)], -1)
    scale = np.array([weight, 1, 1])
    found = np.linalg.norm((Nearest(weight)(coated.boundary, colours.astype("f4")) - colours) * scale, axis=-1)
    least = np.linalg.norm((coated.boundary.points()[rows] - colours[:, None]) * scale, axis=-1).min(1)
    assert (found - least).max() < 0.5
    assert abs(found - least).mean() < 0.03


def test_a_limited_turn_gains_something_and_keeps_its_limit(coated):
    colours = random_colours(2000)
    turned, straight = Nearest(most_turn=3)(coated.boundary, colours), Nearest()(coated.boundary, colours)
    turn = np.angle((turned[:, 1] + 1j * turned[:, 2]) / (colours[:, 1] + 1j * colours[:, 2]), deg=True)
    assert abs(turn[np.hypot(turned[:, 1], turned[:, 2]) > 0.1]).max() < 3.01
    gain = np.linalg.norm(straight - colours, axis=-1) - np.linalg.norm(turned - colours, axis=-1)
    assert gain.min() > -1e-3
    assert gain.max() > 1


def test_the_baked_clip_follows_its_rule_and_leaves_alone_what_fits(coated):
    colours = random_colours(20000)
    clipped, depth = coated.clip(Nearest())(colours), coated.boundary.depth(colours)
    assert (clipped[depth > 3] == colours[depth > 3]).all()
    assert np.linalg.norm(clipped - colours, axis=1)[depth > 0].max() < 1
    errors = np.linalg.norm(clipped - Nearest()(coated.boundary, colours), axis=1)[depth < 0]
    assert errors.mean() < 0.2
    assert np.percentile(errors, 99) < 1.5
