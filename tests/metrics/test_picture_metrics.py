import subprocess
import sys

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from printing import colour, grain

from gamut_plugin import PictureError, SettingError
from gamut_plugin.metrics import icid_style, scielab, texture_error
from gamut_plugin.metrics.even_space import lab_to_even
from gamut_plugin.metrics.inputs import shrink

WHITE = colour.XYZ_to_xy([95.05, 100, 108.88])
RED, GREEN = np.array([41.24, 21.26, 1.93]), np.array([35.76, 71.52, 11.92])
MEASURES = [icid_style, scielab, texture_error]


def stripes(first, second, width=1):
    """A 64 x 64 CIELAB picture of two XYZ colours."""
    row = np.where((np.arange(64) // width % 2)[:, None], second, first)
    return colour.XYZ_to_Lab(np.tile(row, (64, 1, 1)) / 100, WHITE)


def flat(lab, height=48, width=64):
    return np.full((height, width, 3), lab, float)


def textured(amount=1.0, base=(50, 30, 20)):
    return flat(base) + amount * grain(48, 64, 1.0) * [6, 3, 0]


# From the authors' program, to three decimals. Their white differs from our D65 in the fifth figure.
@pytest.mark.parametrize(
    ("pixels_per_degree", "expected"), [(23, (29.671, 75.684, 169.865)), (60, (1.821, 59.604, 169.558))]
)
def test_scielab_matches_the_authors_program(pixels_per_degree, expected):
    blend = stripes((RED + GREEN) / 2, (RED + GREEN) / 2)
    pairs = (stripes(RED, GREEN), blend), (stripes(RED, GREEN, 4), blend), (stripes(RED, RED), stripes(GREEN, GREEN))
    for turn in (np.asarray, np.rot90):
        found = [scielab(*map(turn, pair), pixels_per_degree=pixels_per_degree).mean() for pair in pairs]
        assert found == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("pixels_per_degree", [0, -1, np.nan, np.inf])
def test_scielab_refuses_an_impossible_viewing_distance(pixels_per_degree):
    with pytest.raises(SettingError, match="pixels_per_degree"):
        scielab(textured(), textured(), pixels_per_degree=pixels_per_degree)


def test_even_space_has_the_lightness_of_lab2000hl():
    even = lab_to_even(np.outer([25.0, 50, 75, 100], [1, 0, 0]))
    np.testing.assert_allclose(even, np.outer([16.1214, 37.5766, 59.0318, 75.1532], [1, 0, 0]), atol=1e-4)


def test_even_space_comes_near_the_chroma_of_lab2000hl():
    """Ours is made another way, so it is held only to 5 % of the authors' table."""
    even = lab_to_even(np.array([(50.0, 50, 0), (50, 0, 50), (50, 0, -50)]))
    theirs = np.array([(29.841, 0.862), (-2.743, 27.065), (-3.307, -26.451)])
    np.testing.assert_allclose(np.hypot(*even[:, 1:].T), np.hypot(*theirs.T), rtol=0.05)


def test_icid_of_two_greys_is_what_the_formulas_give():
    assert icid_style(flat((50, 0, 0)), flat((60, 0, 0))) == pytest.approx(0.15177, abs=1e-5)


def test_icid_agrees_with_the_papers_steps_taken_literally():
    """A mirrored Fourier transform and explicit windows. Only the working space is shared."""
    matrix = np.array([[0.0556, 0.9981, -0.0254], [0.9510, -0.9038, 0], [0.0386, 1.0822, -1.0276]])
    white = colour.XYZ_to_xy([0.95047, 1, 1.08883])
    f = np.hypot(np.fft.fftfreq(96, 1 / 40)[:, None], np.fft.fftfreq(128, 1 / 40))
    gains = np.dstack(
        [
            np.where(f > 13.3395, 0.63 * f**0.616 * np.exp(-0.085 * f), 1),
            (91.228 * np.exp(-0.0003 * f**2.803) + 74.907 * np.exp(-0.0038 * f**2.601)) / 166.135,
            (5.623 * np.exp(-0.00001 * f**3.4066) + 41.9363 * np.exp(-0.083 * f**1.3684)) / 47.5593,
        ]
    )
    bell = np.exp(-(np.arange(-5, 6) ** 2) / 8)

    def seen(lab):
        planes = np.pad(colour.Lab_to_XYZ(lab, white) @ matrix.T, ((0, 48), (0, 64), (0, 0)), "symmetric")
        planes = np.fft.ifft2(np.fft.fft2(planes, axes=(0, 1)) * gains, axes=(0, 1)).real[:48, :64]
        return np.moveaxis(lab_to_even(colour.XYZ_to_Lab(planes @ np.linalg.inv(matrix).T, white)), -1, 0)

    def mean(plane):
        return sliding_window_view(plane, (11, 11)) @ bell @ bell / bell.sum() ** 2

    first, second = textured(), textured(0.5, (55, 15, 30)) + grain(48, 64, 0.7, seed=1) * [3, -4, 5]
    (l1, a1, b1), (l2, a2, b2) = seen(first), seen(second)
    c1, c2 = np.hypot(a1, b1), np.hypot(a2, b2)
    product = 1 / (1 + 0.002 * mean(np.sqrt(abs((a1 - a2) ** 2 + (b1 - b2) ** 2 - (c1 - c2) ** 2))) ** 2)
    for x, y, power in ((l1, l2, 3), (c1, c2, 1)):
        s1, s2 = np.sqrt(mean(x * x) - mean(x) ** 2), np.sqrt(mean(y * y) - mean(y) ** 2)
        product *= (10 + 2 * s1 * s2) / (10 + s1**2 + s2**2) / (1 + 0.002 * mean(x - y) ** 2)
        product *= ((10 + abs(mean(x * y) - mean(x) * mean(y))) / (10 + s1 * s2)) ** power
    assert icid_style(first, second) == pytest.approx(1 - product.mean(), abs=1e-6)


def test_icid_judges_a_large_picture_at_a_small_size():
    pair = [np.tile(picture, (6, 4, 1)) for picture in (textured(), textured(0.3))]
    doubled = [picture.repeat(2, 0).repeat(2, 1) for picture in pair]
    assert icid_style(*doubled) == pytest.approx(icid_style(*pair))


@pytest.mark.parametrize(("amount", "expected"), [(0, 1), (0.5, 0.5), (1.5, 0.5)])
def test_texture_error_is_the_share_of_detail_that_changed(amount, expected):
    # The space is not quite linear over the texture's range.
    assert texture_error(textured(), textured(amount)) == pytest.approx(expected, abs=0.05)


def test_texture_error_hardly_minds_a_shift_of_the_whole_picture():
    assert texture_error(textured(), textured(base=(52, 24, 16))) < 0.1


def test_rounding_in_a_flat_picture_is_not_a_great_texture_error():
    assert texture_error(flat((50, 30, 20)), textured(0.005)) < 0.15


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("size", [(1, 1), (3, 64), (48, 64)])
def test_only_equal_pictures_score_zero_and_neither_is_changed(measure, size):
    picture = textured()[: size[0], : size[1]]
    kept = picture.copy()
    assert np.max(measure(picture, picture)) == pytest.approx(0, abs=1e-9)
    assert np.mean(measure(picture, picture * 0.7)) > 0.01 or (measure, size) == (texture_error, (1, 1))
    np.testing.assert_array_equal(picture, kept)


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (np.zeros((48, 64)), "height, width, 3"),
        (np.zeros((0, 64, 3)), "height, width, 3"),
        (np.zeros((48, 60, 3)), "one size"),
        (np.zeros((48, 64, 3), np.uint8), "cannot be CIELAB"),
        (flat(np.nan), "NaN"),
    ],
)
def test_refuses_what_is_not_a_pair_of_cielab_pictures(measure, other, cause):
    with pytest.raises(PictureError, match=cause):
        measure(textured(), other)


def test_shrinking_averages_the_smaller_squares_at_the_edges_too():
    picture = textured()[:5, :7]
    expected = [[picture[y : y + 3, x : x + 3].mean((0, 1)) for x in (0, 3, 6)] for y in (0, 3)]
    np.testing.assert_allclose(shrink(picture, 3), expected)


def test_importing_the_metrics_does_not_import_scipy():
    code = "import sys, gamut_plugin.metrics; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
