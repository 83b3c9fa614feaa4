import numpy as np
import pytest
from printing import de2000, lab_of, printed, profile_path

from gamut_plugin import map_image
from gamut_plugin.inks.pure_black import MIXED, PURE, keep_black

INKS = np.random.default_rng(0).integers(0, 256, (30, 40, 4), "u1")


@pytest.mark.parametrize("target", ["coated", "newsprint"])
@pytest.mark.parametrize("method", ["auto", "hpminde"])
def test_black_text_stays_in_black_ink_alone(target, method):
    page = INKS.copy()
    page[:8], page[2:4], page[6] = 0, (0, 0, 0, 255), (0, 0, 0, 128)
    inks = map_image(page, target, method, source="coated").pixels
    assert not inks[:8, :, :3].any()
    assert (inks[:6] == page[:6]).all()
    assert 80 < inks[6, 0, 3] <= 128


def test_rgb_black_follows_the_profile_and_a_faint_tint_keeps_its_colour():
    assert map_image(np.zeros((2, 2, 3)), "coated").pixels.min() > 0.3 * 65535
    cream = np.full((2, 2, 4), [0, 0.005, 0.014, 0])
    wanted = lab_of(cream, profile_path("newsprint").read_bytes())
    assert de2000(printed(cream, "coated", source="newsprint"), wanted).max() < 0.5  # Bare paper would be 1.2 off.


def test_the_black_keeping_kernel():
    rng = np.random.default_rng(1)
    original, values = (
        (rng.random((2000, 4)) ** [9, 9, 9, 2] * 65535).astype("u2"),
        rng.integers(0, 256, (2000, 4), "u2"),
    )
    curve = np.linspace(0, 1, 65536) ** 2
    pure = np.minimum(PURE, original[:, 3:] / 65535 / 8)
    mapped = np.clip((original[:, :3].max(1, keepdims=True) / 65535 - pure) / (pure * MIXED / PURE - pure + 1e-9), 0, 1)
    expected = mapped * values + (1 - mapped) * 255 * curve[original[:, 3:]] * [0, 0, 0, 1]
    keep_black(original, curve, 255.0, values)
    assert values == pytest.approx(expected, abs=0.501)


def test_a_picture_in_the_targets_profile_passes_through_unless_it_must_lose_ink():
    same = map_image(INKS, "newsprint", source="newsprint")
    assert (same.pixels == INKS).all()
    assert "unchanged" in same.notes[0]
    assert f"up to {INKS.sum(-1).max() / 2.55:.0f}% ink" in same.notes[1]
    assert "% ink" not in map_image(INKS // 2, "newsprint", source="newsprint").notes[1]
    assert (map_image(INKS, "newsprint", source="newsprint", depth=16).pixels == INKS * np.uint16(257)).all()
    assert (map_image(INKS[..., :3], "sRGB").pixels == INKS[..., :3]).all()
    assert map_image(INKS, "newsprint", source="newsprint", ink_limit=180).pixels.sum(-1).max() <= 1.8 * 255 + 2


def test_black_is_mixed_from_three_inks_where_there_is_no_fourth(tmp_path):
    cmy = np.indices((5, 5, 5)).reshape(3, -1).T / 4
    lab = np.column_stack([95 - 25 * cmy.sum(1), cmy @ [-40, 40, 0], cmy @ [-20, -20, 40]])
    np.savetxt(
        tmp_path / "cmy.txt", np.hstack([100 * cmy, lab]), header="CMY_C CMY_M CMY_Y LAB_L LAB_A LAB_B", comments=""
    )
    inks = map_image(np.full((2, 2, 4), (0, 0, 0, 255), "u1"), tmp_path / "cmy.txt", source="coated").pixels
    assert inks[..., :3].min() > 200
    assert not inks[..., 3].any()


def test_what_is_wholly_transparent_gets_no_ink():
    page = np.array([[(0, 0, 0, 255, 0), (0, 0, 0, 255, 255)]], "u1")
    assert map_image(page, "newsprint", source="coated").pixels.tolist() == [[[0, 0, 0, 0], [0, 0, 0, 255]]]
