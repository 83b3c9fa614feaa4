import numpy as np
import pikepdf
import pytest
from PIL import Image

from gamut_plugin import map_image
from gamut_plugin.inks.limit import hold_total

DARK = (np.random.default_rng(0).random((40, 50, 3)) ** 3 * 255).astype("u1")


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("method", ["auto", "hpminde"])
def test_the_written_values_reach_the_limit_and_never_pass_it(method, depth):
    inks = map_image(DARK, "newsprint", method, depth=depth).pixels
    assert 236 < 100 * inks.sum(-1).max() / (2**depth - 1) <= 240


@pytest.mark.parametrize("full", [255, 65535])
def test_the_kernel_takes_the_excess_from_the_coloured_inks(full):
    rng = np.random.default_rng(1)
    given = (rng.integers(0, full + 1, (5000, 4)) * (rng.random((5000, 4)) > 0.1)).astype("u2")
    values, most = given.copy(), int(1.73 * full)
    hold_total(values.reshape(-1), most)
    scale = np.minimum((most - given[:, 3:].astype(int)) / np.maximum(given[:, :3].sum(1, keepdims=True), 1), 1)
    assert values[:, :3] == pytest.approx(given[:, :3] * scale, abs=1)
    assert (values.sum(1) == np.minimum(given.sum(1), most)).all()
    assert (values[:, 3] == given[:, 3]).all()
    assert (values <= given).all()


@pytest.mark.parametrize("place", [0, 127, 128, 255, 299])
def test_the_kernel_finds_a_lone_pixel_that_is_one_level_over(place):
    values = np.full((300, 4), 100, "u2")
    values[place, 0] += 1
    hold_total(values.reshape(-1), 400)
    assert (values.sum(1) == 400).all()


@pytest.mark.parametrize("limit", [None, 200])
def test_no_way_of_saving_passes_the_limit(tmp_path, limit):
    dark = np.random.default_rng(0).random((64, 64, 3), "f4") / 5
    mapped, most = map_image(dark, "newsprint", ink_limit=limit), 2.55 * (limit or 240) + 1e-6
    mapped.save(tmp_path / "a.jpg")
    mapped.save(tmp_path / "a.pdf")
    with pikepdf.open(tmp_path / "a.pdf") as pdf:
        (stored,) = (pikepdf.PdfImage(each).as_pil_image() for each in pdf.pages[0].Resources.XObject.values())
    for image in (Image.open(tmp_path / "a.jpg"), stored, mapped.to_pillow()):
        assert most - 12 < np.asarray(image).sum(-1).max() <= most
