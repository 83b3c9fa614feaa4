from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from printing import grain
from scipy import ndimage

from gamut_plugin import page
from gamut_plugin.colour.rgb_spaces import rgb_profile
from gamut_plugin.files import Picture
from gamut_plugin.options import Options
from gamut_plugin.page import resampling, sharpening
from gamut_plugin.picture.tiles import Tiled
from gamut_plugin.picture.windows import whole

MODELS = {1: "grey", 3: "rgb", 4: "cmyk"}


def laid(pixels, own_dpi=300, alpha=None, profile=None, **options):
    picture = Picture(pixels, MODELS[pixels.shape[2]], profile, alpha, (own_dpi, own_dpi))
    return page.lay_out(picture, Options().changed(**options)).loaded()


def lettering(paper, mode="RGB"):
    sheet = Image.new(mode, (400, 100), paper)
    ImageDraw.Draw(sheet).text((20, 20), "Hamburgefonts", "black", ImageFont.load_default(50))
    return np.asarray(sheet.convert("RGB"))


@pytest.mark.parametrize("dpi", [97, 290, 470])
def test_a_smooth_picture_of_many_tiles_is_resampled_to_its_true_values(dpi):
    def wave(height, width):
        y, x = np.meshgrid((np.arange(height) + 0.5) / height, (np.arange(width) + 0.5) / width, indexing="ij")
        return (0.5 + 0.4 * np.sin(6 * y + 40 * x))[..., None].astype("f4")

    pixels = laid(wave(300, 4500), dpi=dpi).pixels
    assert pixels.shape == (dpi, 15 * dpi, 1)
    assert np.abs(pixels - wave(dpi, 15 * dpi))[3:-3, 3:-3].max() < 1e-3


def test_stripes_too_fine_for_the_page_leave_no_moire():
    stripes = np.tile((np.arange(1200) % 3 == 0).astype("u1")[None, :, None] * 120 + 80, (60, 1, 3))
    assert np.ptp(laid(stripes, dpi=110).pixels[:, 5:-5]) <= 2


@pytest.mark.parametrize("options", [{"dpi": 170}, {"dpi": 700}, {"sharpen": "matte"}])
def test_a_hard_edge_gets_no_ring_or_halo(options):
    pixels = np.full((60, 60, 3), (250, 220, 150), "u1")
    pixels[:, 30:] = 20, 30, 90
    result = laid(pixels, **options).pixels[10].astype(int)
    assert (np.diff(result, axis=0) <= 0).all()
    assert (result[[0, -1]] == pixels[0, [0, -1]]).all()


@pytest.mark.parametrize("dpi", [200, 450, 1200])
def test_one_bit_art_stays_one_bit_and_keeps_its_weight(dpi):
    art = lettering(1, "1")
    result = laid(art, dpi=dpi).pixels
    assert set(np.unique(result)) == {0, 255}
    assert (result == 0).mean() == pytest.approx((art == 0).mean(), rel=0.04)


def test_a_one_bit_screen_that_is_too_fine_keeps_its_tone():
    screen = np.tile(np.array([[0, 255], [255, 255]], "u1"), (60, 60))[..., None]
    assert laid(screen, 1200, dpi=300).pixels[3:-3, 3:-3] == pytest.approx(191, abs=2)


def test_the_colour_of_clear_pixels_does_not_show():
    pixels, alpha = np.full((40, 40, 3), (0, 255, 0), "u1"), np.zeros((40, 40), "u1")
    pixels[10:30, 10:30], alpha[10:30, 10:30] = (200, 30, 30), 255
    result = laid(pixels, alpha=alpha, dpi=410, border="1mm")
    seen = result.geometry.covered
    assert np.abs(result.pixels[seen][result.alpha[seen] > 8].astype(int) - (200, 30, 30)).max() <= 2
    assert result.alpha[seen].mean() == pytest.approx(255 / 4, rel=0.02)


def test_linear_light_is_filtered_as_its_twin_with_a_tone_curve_is():
    primaries, white = ((0.64, 0.33), (0.3, 0.6), (0.15, 0.06)), (0.3127, 0.329)
    tones = (0.3 + 0.1 * grain(64, 64, 1)).clip(0, 1).repeat(3, 2).astype("f4")
    even, linear = (
        laid(
            tones ** np.float32(2.2 / gamma),
            profile=rgb_profile("", primaries, white, (gamma,)),
            dpi=200,
            sharpen="matte",
        )
        for gamma in (2.2, 1.0)
    )
    assert linear.pixels ** (1 / 2.2) == pytest.approx(even.pixels, abs=1e-3)


def test_cmyk_gains_no_ink_and_keeps_its_empty_plates():
    inks = (150 + 40 * grain(64, 64, 1)).clip(0, 200).astype("u1").repeat(4, 2)
    inks[..., 0] = 0
    result = laid(inks, dpi=400, sharpen="matte").pixels
    assert result.sum(-1).max() <= inks.sum(-1).max()
    assert not result[..., 0].any()


def test_sharpening_follows_the_paper_and_the_dpi_and_leaves_colour_alone():
    def gain(paper, dpi):
        pixels = ((0.5, 0.4, 0.3) + 0.03 * grain(128, 128, 2 * dpi / 300)).astype("f4")
        result = laid(pixels, dpi, sharpen=paper).pixels
        assert np.diff(result) == pytest.approx(np.diff(pixels), abs=1e-5)
        assert result.mean() == pytest.approx(pixels.mean(), abs=1e-3)
        return result[..., 0].std() / pixels[..., 0].std() - 1

    assert 0 < gain("glossy", 300) < gain("matte", 300) / 1.5
    assert gain("matte", 600) == pytest.approx(gain("matte", 300), rel=0.2)


def test_the_unsharp_kernel_matches_numpy():
    plane = (0.5 + 0.08 * grain(40, 50, 0.8)[..., 0]).astype("f4")
    weights, change = np.array([1, 2, 4, 6, 4, 2, 1], "f4") / 20, np.empty((34, 44), "f4")
    sharpening.unsharp(plane, weights, 1, 2.5, change)
    detail = plane - ndimage.correlate(plane, np.outer(weights, weights))
    low, high = ndimage.minimum_filter(plane, 3), ndimage.maximum_filter(plane, 3)
    free = np.minimum(sharpening.OVERSHOOT * (1 - np.minimum((high - low) / sharpening.HARD_EDGE, 1)), high - low)
    expected = (plane + 2.5 * detail**3 / (detail**2 + sharpening.GRAIN**2)).clip(low - free, high + free) - plane
    assert change == pytest.approx(expected[3:-3, 3:-3], abs=1e-5)


def test_the_holding_kernel_matches_numpy():
    old, new = np.random.default_rng(0).random((2, 9, 9), "f4")
    ends = (np.arange(9)[:, None] + [-1, 1]).clip(0, 8)
    expected = new.clip(ndimage.minimum_filter(old, 3), ndimage.maximum_filter(old, 3))
    resampling.hold_within(old, ends, ends, new)
    np.testing.assert_array_equal(new, expected)


def test_each_tile_is_worked_out_once_whoever_asks_and_a_failure_is_not_kept():
    pixels, asked = np.arange(900).reshape(30, 30), []

    def compute(window):
        asked.append(window)
        if len(asked) == 1:
            raise KeyError
        return pixels[window]

    tiled = Tiled(pixels.shape, pixels.dtype, (8, 8), compute)
    with pytest.raises(KeyError):
        whole(tiled)
    with ThreadPoolExecutor(4) as pool:
        rows = list(pool.map(lambda y: tiled[y : y + 1, 0:30], range(30)))
    np.testing.assert_array_equal(np.vstack(rows), pixels)
    assert len(asked) == 1 + 16
