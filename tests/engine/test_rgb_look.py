"""An RGB result, which is what GIMP's filter shows, looks like its picture."""

import numpy as np
import pytest
from printing import lab_of

from gamut_plugin import map_image
from gamut_plugin.engine import rgb_look


@pytest.mark.parametrize("method", ["auto", "hpminde"])
def test_dark_greys_gain_no_tint_for_a_weak_paper(method):
    darks = np.array(
        [[(n + red, n, n + blue) for red in (-2, 0, 2) for blue in (-4, 0, 6)] for n in (10, 24, 40)], "u1"
    )
    result = map_image(darks.repeat(16, 0).repeat(16, 1), "newsprint", method, result="rgb").pixels[8::16, 8::16]
    assert np.linalg.norm((lab_of(result) - lab_of(darks))[..., 1:], axis=-1).max() < 4


def test_the_darkest_tones_stay_apart_and_white_stays_white():
    wedge = np.array([0, 8, 16, 255], "u1").repeat(16)[None, :, None] * np.ones((16, 1, 3), "u1")
    levels = map_image(wedge, "newsprint", result="rgb").pixels[8, 8::16].astype(int)
    assert (np.diff(levels.sum(-1)) > 3).all()
    assert (levels[-1] == 255).all()


def test_the_kernel_against_numpy():
    values, original = np.random.default_rng(0).integers(0, 65536, (2, 500, 3), "u2")
    luma = values / 257 @ [[0.3], [0.59], [0.11]]
    tint, own = values / 257 - luma, original / 257 - original / 257 @ [[0.3], [0.59], [0.11]]
    size = np.linalg.norm(own, axis=-1, keepdims=True)
    along = np.maximum((tint * own).sum(-1, keepdims=True) / size, 0)

    def within(vector, share):
        ratio = np.linalg.norm(vector, axis=-1, keepdims=True) / np.hypot(rgb_look.GREY_TINT, share * size)
        return vector / (1 + ratio**4) ** 0.25

    chroma = np.minimum(along, size) + within(np.maximum(along - size, 0), rgb_look.MORE_CHROMA)
    expected = luma + chroma * own / size + within(tint - along * own / size, rgb_look.ACROSS_HUE)
    scale = np.linspace(0, 1, 65536, dtype="f4")
    rgb_look.limit_tints(values, original, 255 * scale, scale, np.float32(255))
    assert values == pytest.approx(expected.clip(0, 255), abs=0.52)
