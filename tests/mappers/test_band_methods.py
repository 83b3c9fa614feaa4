"""Each method against its equations, written out again in plain numpy with direct sums."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from direct_sums import bilateral_weights
from printing import chroma, flat, grain, lab_of, mapped_colours, print_of, printed
from scipy import ndimage

from gamut_plugin import SettingError, map_image
from gamut_plugin.filters import bilateral
from gamut_plugin.gamut.nearest import HPMINDE
from gamut_plugin.gamut.rays import CUSP, LEVEL, SCLIP
from gamut_plugin.mappers import bands, find_mapper, kasson, mccann, meyer_barth
from gamut_plugin.mappers.sgck import sigmoid
from gamut_plugin.options.methods.in_bands import METHODS
from gamutmap.scene import draw_scene

TARGET = "newsprint"
NAMES = [method.name for method in METHODS]


@cache
def scene():
    """Its diagonal is 60 pixels, so a width of 5 is 3 pixels."""
    return draw_scene(240, 180)[::5, ::5]


def mapping(method, pixels=None, **settings):
    return print_of(scene() if pixels is None else pixels, TARGET, method, settings=settings)


def mapped(method, pixels=None, **settings):
    return mapped_colours(mapping(method, pixels, **settings))


@pytest.fixture(scope="module")
def job():
    return mapping("hpminde").job


@pytest.fixture(scope="module")
def original(job):
    return job.whole(job.original)


@pytest.fixture(scope="module")
def clip(job):
    return lambda rule, colours: job.gamut.clip(rule)(colours)


@pytest.fixture(scope="module")
def bonnier(original, clip):
    """The weights, the clipped low band, the high band and their sum (equations 9 to 13), as rows of pixels."""
    weights, colours = bilateral_weights(original, 3, 25), original.reshape(-1, 3)
    hue = np.arctan2(colours[:, 2], colours[:, 1])

    def at_own_hue(lightness, chroma):
        return np.stack([lightness, chroma * np.cos(hue), chroma * np.sin(hue)], -1)

    lightness, mean_chroma = weights @ colours[:, 0], weights @ chroma(colours)
    low = clip(HPMINDE, at_own_hue(lightness, mean_chroma))
    high_l, high_c = colours[:, 0] - lightness, chroma(colours) - mean_chroma
    merged = at_own_hue(low[:, 0] + high_l, np.maximum(chroma(low) + high_c, 0))
    return weights, low, at_own_hue(high_l, high_c), merged


def norm(vectors):
    return np.linalg.norm(vectors, axis=-1)


def apart(first, second):
    return norm(first.reshape(-1, 3) - second.reshape(-1, 3))


def test_scacomp_follows_equations_14_to_18(bonnier, clip):
    weights, _, _, merged = bonnier
    offsets = clip(SCLIP, merged) - merged
    outside = norm(offsets) > 1  # The printed equation divides by this.
    own = offsets[outside]
    shift = (weights[outside] * np.maximum(own @ offsets.T / norm(own)[:, None] ** 2, 1)).sum(1, keepdims=True)
    result = mapped("scacomp", width=5).reshape(-1, 3)[outside]
    assert apart(result, merged[outside] + shift * own).mean() < 0.1
    assert apart(result, merged[outside] + own).mean() > 0.5


def test_scacomp_never_passes_the_grey():
    picture = flat((145, 105, 145), 30, 30)
    picture[::2] = 1, 0, 1
    result = mapped("scacomp", picture, width=10, colour_width=100)
    np.testing.assert_allclose(result[15, 15], [50, 0, 0], atol=1e-3)


def scaclip_by_hand(bonnier, clip, *, scan):
    weights, low, high, merged = bonnier
    candidates = np.stack([clip(rule, merged) for rule in (HPMINDE, CUSP, SCLIP)], 1)
    norms, wanted, out = norm(candidates - low[:, None]), weights @ norm(high), np.empty_like(merged)
    for i, row in enumerate(weights):
        select = np.abs(row @ norms - wanted[i]).argmin()
        out[i] = candidates[i, select]
        if scan:
            norms[i] = norms[i, select]
    return out


@pytest.mark.parametrize("scan", [False, True])
def test_scaclip_follows_equations_19_to_22(bonnier, clip, scan):
    result = mapped("scaclip", width=5, scan=scan)
    same, other = (apart(result, scaclip_by_hand(bonnier, clip, scan=form)) > 0.3 for form in (scan, not scan))
    assert same.mean() < 0.02  # A near tie can fall either way.
    assert other.mean() > 3 * same.mean()


def test_order_free_scaclip_is_near_the_scanning_form_and_has_no_direction():
    picture = draw_scene(240, 160)
    free, scanned, clipped = (
        mapped("scaclip", picture),
        mapped("scaclip", picture, scan=True),
        mapped("hpminde", picture),
    )
    turned = {scan: mapped("scaclip", picture[::-1, ::-1], scan=scan)[::-1, ::-1] for scan in (False, True)}
    assert apart(free, scanned).mean() < 0.5 * apart(clipped, scanned).mean()
    assert apart(turned[False], free).mean() < 0.1 * apart(turned[True], scanned).mean()


def test_scanning_a_large_picture_is_refused():
    with pytest.raises(SettingError, match="scan would take too long on 1500 x 1000"):
        map_image(np.zeros((1000, 1500, 3), "u1"), TARGET, "scaclip", settings={"scan": True})


def test_zolliker_follows_equation_6(original, clip):
    clipped = clip(HPMINDE, original).reshape(-1, 3)
    lost = original.reshape(-1, 3) - clipped
    expected = clip(HPMINDE, clipped + 1.5 * (lost - bilateral_weights(original, 2.4, 20) @ lost))
    assert apart(mapped("zolliker", gain=1.5), expected).mean() < 0.05


def test_xsgm_follows_equation_6(original, clip):
    expected = clip(HPMINDE, original)
    lost = original[..., 0] - expected[..., 0]
    expected[..., 0] += 0.5 * (lost - ndimage.uniform_filter(lost, 3))
    assert apart(mapped("xsgm", width=5, gain=0.5), clip(CUSP, expected)).max() < 0.01


def test_msgm_follows_equation_4_from_coarse_to_fine(job, clip):
    picture = draw_scene(384, 288)  # Its diagonal is 480 pixels, so the boxes' sides are 3, 12 and 48.
    made, target = mapping("msgm", picture, width=10), job.gamut.boundary
    means = [made.job.whole(made.job.original)]
    for taps in (np.ones(3), np.r_[0.5, np.ones(11), 0.5], np.r_[0.5, np.ones(47), 0.5]):
        means.append(ndimage.convolve1d(ndimage.convolve1d(means[-1], taps / taps.sum(), 0), taps / taps.sum(), 1))
    expected = means[3].copy()
    expected[..., 0] = sigmoid(expected[..., 0], target.black, target.white)
    expected = clip(HPMINDE, expected)
    for n in (2, 1, 0):
        expected = clip(SCLIP, expected + (means[n] - means[n + 1]) * [(target.white - target.black) / 100, 1, 1])
    assert apart(mapped_colours(made), expected).max() < 0.1


def test_meyer_barth_scales_the_slow_part_and_keeps_the_ratios_of_the_detail(job):
    picture = flat((80, 80, 80), 64, 64)
    picture[::2] += 0.04
    before, after, black = (
        lab_of(picture)[30:32, 30, 0],
        mapped("meyer-barth", picture)[30:32, 30, 0],
        job.gamut.boundary.black,
    )
    assert after.mean() == pytest.approx(black + before.mean() * (100 - black) / 100, abs=0.2)
    assert (after[0] + 16) / (after[1] + 16) == pytest.approx((before[0] + 16) / (before[1] + 16), abs=0.002)


def test_meyer_barth_compresses_chroma_from_the_knee_to_the_sources_boundary(job, clip):
    source, target = job.source_gamut().boundary, job.gamut.boundary
    edge = lab_of(np.array([[1.0, 0, 0]]))
    edge[:, 0] = target.black + edge[:, 0] * (100 - target.black) / 100
    room = chroma(clip(LEVEL, edge))[0]
    colours = np.repeat(edge, 3, 0).astype("f4")
    colours[:, 1:] *= np.array([0.4 * room, (0.5 * room + chroma(edge)[0]) / 2, chroma(edge)[0]])[:, None] / chroma(
        edge
    )
    result = meyer_barth.compress_chroma(colours, source, target, 0.5)
    np.testing.assert_allclose(chroma(result) / room, [0.4, 0.75, 1], atol=0.02)
    assert np.array_equal(result[:, 0], colours[:, 0])


def test_kasson_moves_lightness_no_farther_than_chroma_needs(job):
    boundary = job.gamut.boundary
    cusp_l, cusp_c = boundary.cusps(np.array([0, 1.0, 0]))
    colours = np.float32([[10, cusp_c / 2, 0], [99, cusp_c / 2, 0], [cusp_l + 2, 5, 0], [20, 2 * cusp_c, 0], [3, 0, 0]])
    moves = kasson.toward_cusp(boundary)(colours) - colours
    np.testing.assert_allclose(boundary.depth(colours[:2] + 2 * moves[:2]), 0, atol=0.2)
    np.testing.assert_allclose(moves[2:, 0], [0, cusp_l - 20, 0], atol=1e-3)


def test_kasson_follows_equation_5(job, original, clip):
    moves = kasson.toward_cusp(job.gamut.boundary)(original)[..., 0] - original[..., 0]
    old = original[..., :1]
    new = old + ndimage.gaussian_filter(moves, 3)[..., None]
    expected = clip(LEVEL, np.dstack([new, original[..., 1:] * new / old]))
    assert apart(mapped("kasson", width=5), expected)[old.ravel() > 5].mean() < 0.2


def test_the_retinex_is_ratio_product_reset_and_average():
    logs, best = np.random.default_rng(0).normal(size=(2, 4, 5, 3)).astype("f4")
    estimate = best.copy()
    for down, across in [(-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1)] * 2:
        old = estimate.copy()
        for i, j in np.ndindex(4, 5):
            if 0 <= i + down < 4 and 0 <= j + across < 5:
                product = old[i + down, j + across] + logs[i, j] - logs[i + down, j + across]
                estimate[i, j] = (old[i, j] + np.minimum(product, best[i, j])) / 2
    np.testing.assert_allclose(logs + mccann.retinex(best - logs, 2), estimate, atol=1e-5)


@pytest.mark.parametrize("method", ["scacomp", "scaclip", "zolliker", "xsgm", "kasson", "mccann"])
def test_a_picture_that_fits_is_left_alone(method):
    made = mapping(method, flat((165, 155, 145), 40, 60) + 0.03 * grain(40, 60))
    assert apart(mapped_colours(made), made.job.whole(made.job.original)).max() < 0.01


@pytest.mark.parametrize("method", ["scacomp", "scaclip", "zolliker", "xsgm"])
def test_the_print_keeps_more_texture_than_plain_clipping(method):
    picture = draw_scene(360, 240)

    def lost(name):
        error = printed(picture, TARGET, name) - lab_of(picture)
        return norm((error - ndimage.gaussian_filter(error, (2, 2, 0))) * [1, 0.5, 0.5]).mean()

    assert lost(method) < 0.95 * lost("hpminde")


@pytest.mark.parametrize("method", NAMES)
def test_a_larger_copy_gets_the_same_treatment(method, monkeypatch):
    monkeypatch.setattr(mccann, "FINEST", 240)  # So that the larger copy is past the finest level.
    small = draw_scene(240, 160)
    result, large = mapped(method, small), mapped(method, small.repeat(3, 0).repeat(3, 1))[1::3, 1::3]
    assert apart(result, large).mean() < 0.2 * apart(result, mapped("hpminde", small)).mean()


@pytest.mark.parametrize("method", [name for name in NAMES if name != "mccann"])
def test_a_large_picture_is_read_by_windows_with_nearly_the_result_of_every_pixel(method, monkeypatch):
    made, heights = mapping(method, draw_scene(600, 400), width=10 if method == "msgm" else 4), []
    exact = mapped_colours(made)
    monkeypatch.setattr(bilateral, "SAMPLES", 60_000)
    monkeypatch.setattr(bands, "REDUCED_PIXELS", 60_000)
    job = replace(made.job, original=lambda window: heights.append(len(part := made.job.original(window))) or part)
    monkeypatch.setattr(type(job), "whole", None)
    view = find_mapper(method)(job)
    assert max(heights) < 400
    assert 0 < apart(view(job.strip(slice(0, 400))), exact).mean() < 0.3


@pytest.mark.parametrize("method", NAMES)
def test_a_window_is_part_of_the_whole(method):
    made, window = mapping(method), (slice(5, 20), slice(7, 31))
    np.testing.assert_allclose(find_mapper(method)(made.job)(window), mapped_colours(made)[window], atol=1e-3)
