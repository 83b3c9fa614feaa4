"""What holds for each of the methods that optimise the whole picture."""

import numpy as np
import pytest
from printing import de2000, flat, grain, printed, ramp
from scipy.ndimage import zoom

from gamut_plugin import map_image
from gamut_plugin.colour.rgb_spaces import SRGB_CURVE, grey_profile
from gamut_plugin.options import METHODS

CLIPS = {"kimmel": "minde", "alsam-farup": "sclip", "nakauchi": "minde"}
BOX = "box:40-100"
TEXTURED = np.clip(ramp((255, 0, 30), (0, 60, 255), 48, 64) + 0.05 * grain(48, 64), 0, 1)

pytestmark = [pytest.mark.parametrize("method", CLIPS), pytest.mark.filterwarnings("error::RuntimeWarning")]


def mapped(picture, target, method, **options):
    return map_image(picture, target, method, depth=16, **options).pixels / 257


@pytest.mark.parametrize("shape", [(1, 1), (1, 2000), (2000, 1), (20, 30)])
def test_a_flat_picture_outside_is_clipped(method, shape):
    picture = flat((255, 20, 60), *shape)
    np.testing.assert_allclose(mapped(picture, BOX, method), mapped(picture, BOX, CLIPS[method]), atol=0.05)
    # A printer's clip is a table, which moves a colour at a corner of the gamut a little each time.
    assert de2000(printed(picture, "coated", method), printed(picture, "coated", CLIPS[method])).max() < 1


def test_a_picture_wholly_inside_is_left_alone(method):
    picture = np.random.default_rng(0).integers(50, 90, (40, 1500, 3), np.uint8)
    np.testing.assert_allclose(mapped(picture, BOX, method), picture, atol=0.02)


def test_strength_runs_from_the_methods_own_clip(method):
    plain, half, full = (printed(TEXTURED, "coated", method, strength=strength) for strength in (0, 50, 100))
    assert np.array_equal(plain, printed(TEXTURED, "coated", CLIPS[method]))
    assert np.abs(half - plain).mean() == pytest.approx(np.abs(full - plain).mean() / 2, rel=0.2)
    assert np.abs(full - plain).mean() > 0.2


def test_a_grey_target_keeps_the_greys(method, tmp_path):
    (target := tmp_path / "grey.icc").write_bytes(grey_profile("Grey", SRGB_CURVE))
    greys = ramp((0, 0, 0), (255, 255, 255), 8, 256)
    np.testing.assert_allclose(mapped(greys, target, method), 255 * greys[..., :1], atol=1)


def test_the_ends_of_every_settings_range_work(method):
    picture = TEXTURED[:6, :8]
    for parameter in METHODS[method].parameters:
        for value in (parameter.low, parameter.high) if type(parameter.default) in (int, float) else ():
            # A NaN would warn, or come out as a channel's lowest value.
            assert mapped(picture, BOX, method, settings={parameter.name: value})[..., 0].min() > 70


def test_threads_change_nothing(method, monkeypatch):
    picture, results = np.tile(TEXTURED, (4, 18, 1)), []
    for threads in ("1", "3"):
        monkeypatch.setenv("GAMUTMAP_THREADS", threads)
        results.append(mapped(picture, "coated", method))
    assert np.array_equal(*results)


def test_a_preview_and_a_print_get_the_same_treatment(method):
    texture = grain(60, 700, size=5)[..., 0]

    def change(factor):
        picture = (
            np.divide((110, 70, 30), 255) + 0.025 * zoom(texture, factor, mode="reflect", grid_mode=True)[..., None]
        )
        difference = mapped(picture, BOX, method) - mapped(picture, BOX, CLIPS[method])
        return difference.reshape(15, 4 * factor, 175, 4 * factor, 3).mean((1, 3))

    assert np.abs(change(3) - change(1)).mean() < 0.2 * np.abs(change(1)).mean()
