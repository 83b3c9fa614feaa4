import numpy as np
import pytest
from direct_sums import bilateral_weights
from printing import lab_of

from gamut_plugin.filters import bilateral
from gamut_plugin.picture.windows import all_of
from gamutmap.scene import draw_scene

SOME = slice(None, None, 97)


def weights_of(guide, sigma, colour_sigma):
    return bilateral.Bilateral(guide.__getitem__, guide.shape, sigma, colour_sigma)


def mean_of(guide, sigma, colour_sigma, values=None, window=None):
    weights, window = weights_of(guide, sigma, colour_sigma), window or all_of(guide)
    values = guide if values is None else values
    sums = weights.sums(weights.patch(window), weights.pooled_picture(values))
    return np.dstack([sums.mean(n, values[window][..., n]) for n in range(values.shape[2])])


@pytest.fixture(scope="module")
def scene():
    return lab_of(draw_scene(211, 140)).astype("f4")


@pytest.mark.parametrize(("sigma", "colour_sigma"), [(0.6, 25), (2.5, 25), (7, 25), (10, 20), (22, 25), (7, 8)])
def test_the_mean_matches_the_direct_sum(scene, sigma, colour_sigma):
    direct = bilateral_weights(scene, sigma, colour_sigma, SOME) @ scene.reshape(-1, 3)
    errors = np.linalg.norm(mean_of(scene, sigma, colour_sigma).reshape(-1, 3)[SOME] - direct, axis=-1)
    # In dE, of which 1 can just be seen.
    assert errors.mean() < 0.3
    assert errors.max() < 2


@pytest.mark.parametrize("sigma", [2.5, 9])
def test_the_mean_of_the_greater_matches_the_direct_sum(scene, sigma):
    directions = np.float32([50, 0, 0]) - scene
    distances = np.linalg.norm(directions, axis=-1, keepdims=True)
    directions /= distances
    vectors = directions * np.maximum(distances - 35, 0)
    along = directions.reshape(-1, 3)[SOME] @ vectors.reshape(-1, 3).T
    own = (directions * vectors).sum(-1).ravel()[SOME]
    direct = (bilateral_weights(scene, sigma, 25, SOME) * np.maximum(along, own[:, None])).sum(1)
    weights = weights_of(scene, sigma, 25)
    patch, pooled = weights.patch(all_of(scene)), weights.pooled_picture(vectors)
    excess = weights.excess(patch, pooled, np.moveaxis(directions, -1, 0), (directions * vectors).sum(-1))
    errors = np.abs(own + (excess / np.maximum(weights.sums(patch, pooled).weights, 1)).ravel()[SOME] - direct)
    assert errors.mean() < 0.05 * (direct - own).mean()
    assert errors.max() < 1


def test_a_ramp_shows_no_seams_between_cells():
    ramp = np.zeros((60, 600, 3), "f4")
    ramp[..., 0] = np.linspace(0, 100, 600)
    mean = mean_of(ramp, 20, 25)
    assert np.abs(mean - ramp)[:, 80:-80].max() < 0.02
    assert np.abs(np.diff(mean[..., 0], 2)).max() < 0.01


def test_a_pixel_like_no_other_keeps_its_own_value():
    guide = np.random.default_rng(0).uniform(-100, 100, (24, 24, 3)).astype("f4")
    errors = np.linalg.norm(mean_of(guide, 10, 1) - guide, axis=-1)
    assert np.percentile(errors, 95) < 0.01


@pytest.mark.parametrize("shape", [(1, 1), (1, 50), (50, 1), (37, 41)])
@pytest.mark.parametrize("sigma", [0.01, 3, 500])
def test_equal_values_stay_equal_at_any_shape(shape, sigma):
    guide = np.random.default_rng(0).uniform(0, 100, (*shape, 3)).astype("f4")
    np.testing.assert_allclose(mean_of(guide, sigma, 25, np.full((*shape, 2), 7, "f4")), 7, rtol=1e-5)


def test_a_sample_of_the_pixels_gives_nearly_the_same_mean_even_on_fine_stripes(scene, monkeypatch):
    large = scene.repeat(3, 0).repeat(3, 1)
    large[::3, :, 0] -= 15  # Every third row would be all of a regular sample, or none of it.
    every = mean_of(large, 40, 25)
    monkeypatch.setattr(bilateral, "SAMPLES", large.size // 3 // 9)
    assert 0 < np.linalg.norm(mean_of(large, 40, 25) - every, axis=-1).mean() < 0.4


@pytest.mark.parametrize("samples", [10**6, 5000])
def test_a_window_is_exactly_that_part_of_the_whole(scene, samples, monkeypatch):
    monkeypatch.setattr(bilateral, "SAMPLES", samples)
    window = np.s_[33:52, 71:190]
    assert np.array_equal(mean_of(scene, 22, 25, window=window), mean_of(scene, 22, 25)[window])


def test_threads_change_nothing(scene, monkeypatch):
    large, means = np.tile(scene, (3, 3, 1)), []
    for threads in "13":
        monkeypatch.setenv("GAMUTMAP_THREADS", threads)
        means.append(mean_of(large, 8, 25))
    assert np.array_equal(*means)
