import numpy as np
import pytest
from printing import SRGB, convert, de2000, lab_of, printed, profile_path

from gamut_plugin import map_image
from gamut_plugin.inks.device_link import MIXED, PURE, step_toward, through_curves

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


def separated(press, seed=0):
    rgb = np.random.default_rng(seed).random((40, 50, 3)) ** 2
    return np.rint(255 * convert(rgb, SRGB, profile_path(press).read_bytes(), bpc=True)).astype("u1")


@pytest.mark.parametrize(("source", "target"), [("coated", "newsprint"), ("newsprint", "coated")])
def test_absent_inks_stay_absent_and_solids_stay_solid(source, target):
    given = np.indices([4] * 4).reshape(4, -1).T[None].astype("u1") * 85
    inks = map_image(given, target, source=source).pixels
    assert not inks[..., :3][given[..., :3] == 0].any()
    fits = inks.sum(-1) < 2.39 * 255
    assert not inks[fits][given[fits] == 0].any()
    assert (inks[fits][given[fits] == 255] == 255).all()


def test_a_ramp_of_one_ink_keeps_rising_right_up_to_its_solid():
    ramps = np.linspace(0, 1, 51)[:, None, None] * np.eye(4)
    inks = map_image(ramps, "newsprint", source="coated").pixels.astype(int)
    assert (np.diff(inks.sum(-1), axis=0) > 0.005 * 65535).all()


def test_the_black_generation_is_the_files_own_and_the_colours_are_the_methods():
    heavy, light = np.array([[[0.25, 0.2, 0.2, 0.5]]]), np.array([[[0.65, 0.55, 0.55, 0]]])
    assert map_image(heavy, "coated", source="uncoated").pixels[0, 0, 3] > 0.35 * 65535
    assert map_image(light, "coated", source="uncoated").pixels[0, 0, 3] == 0
    given = np.random.default_rng(0).uniform([0.2, 0.2, 0.2, 0], [0.6, 0.6, 0.6, 0.3], (20, 20, 4))
    wanted = lab_of(given, profile_path("uncoated").read_bytes())
    assert de2000(printed(given, "coated", "hpminde", source="uncoated"), wanted).mean() < 0.5


@pytest.mark.parametrize("depth", [8, 16])
def test_for_the_same_press_only_what_is_over_the_limit_changes(depth):
    given, profile, full = separated("coated"), profile_path("coated").read_bytes(), 2**depth - 1
    mapped = map_image(given, "coated", source="coated", ink_limit=220, depth=depth)
    over = given.sum(-1) > 2.2 * 255
    assert 0.1 < over.mean() < 0.9
    assert (mapped.pixels[~over] == given[~over] * np.uint16(full // 255)).all()
    assert mapped.pixels.sum(-1).max() <= 2.2 * full
    scaled = given / np.maximum(given.sum(-1, keepdims=True) / 2.2, 255)
    ours, plain = (de2000(lab_of(inks, profile), lab_of(given, profile))[over] for inks in (mapped.pixels, scaled))
    assert ours.mean() < plain.mean() / 2


def test_removing_under_colour_leaves_no_contour_at_the_limit():
    inks = map_image(np.linspace(0, [0.9, 0.8, 0.8, 0.6], 500)[None], "coated", source="coated", ink_limit=220).pixels
    assert np.abs(np.diff(inks[0] / 65535, axis=0)).max() < 0.01


def test_a_limit_that_the_file_meets_changes_nothing_even_above_the_profiles():
    given = np.minimum(INKS, 200)
    mapped = map_image(given, "newsprint", source="newsprint", ink_limit=320)
    assert (mapped.pixels == given).all()
    assert any("the profile's limit is 240%" in note for note in mapped.notes)


def test_the_kernel_of_the_curves():
    original = (np.random.default_rng(1).random((2000, 4)) ** [9, 9, 2, 2] * 65535).astype("u2")
    curves = np.rint(65535 * np.linspace(0, 1, 65536) ** np.array([[0.8], [1], [1.2], [2]])).astype("u2")
    inks, room = np.empty_like(original), np.empty((2000, 2, 4), "f4")
    through_curves(original, curves, inks, room)
    pure = np.minimum(PURE, original[:, 3:] / 65535 / 8)
    meant = np.clip((original[:, :3].max(1, keepdims=True) / 65535 - pure) / (pure * MIXED / PURE - pure + 1e-9), 0, 1)
    expected = curves[np.arange(4), original] * np.where(np.arange(4) < 3, meant, 1)
    assert inks == pytest.approx(expected, abs=0.501)
    enough = np.minimum(0.15 * 65535, original.max(1, keepdims=True) / 3 + 1)
    share, mixed = inks / 65535, meant * np.minimum(np.sort(original)[:, 2:3] / enough, 1)
    assert room[:, 0] == pytest.approx(mixed * np.minimum(share, 2 * (1 - share)), abs=1e-6)
    assert room[:, 1] == pytest.approx(mixed * np.minimum(2 * share, 0.7 * (1 - share)), abs=1e-6)


def test_the_step_is_that_of_least_squares_and_keeps_within_its_room():
    rng = np.random.default_rng(2)
    slopes = (
        np.array([[-30, -30, -40], [-40, 60, -5], [-5, -5, 70], [-60, 0, 0]])[:, None] + rng.normal(0, 3, (4, 50, 3))
    ).astype("f4")
    errors, start = rng.normal(0, 3, (50, 3)).astype("f4"), np.full((50, 4), 30000, "u2")
    each = slopes.swapaxes(0, 1)
    expected = np.linalg.solve(each @ each.swapaxes(1, 2) + np.diag([9, 9, 9, 400]), each @ errors[..., None])[..., 0]
    for room in (0.4, 0.01):
        now = start.copy()
        step_toward(errors, slopes, start, np.full((50, 2, 4), room, "f4"), now)
        moves = (now - 30000.0) / 65535
        assert moves == pytest.approx(expected if room > 0.1 else 0 * expected, abs=0.01002)


def test_a_picture_in_the_targets_profile_passes_through_unless_it_must_lose_ink():
    same = map_image(INKS, "newsprint", source="newsprint")
    assert (same.pixels == INKS).all()
    assert "unchanged" in same.notes[0]
    assert f"up to {INKS.sum(-1).max() / 2.55:.0f}% ink" in same.notes[1]
    assert "% ink" not in map_image(INKS // 2, "newsprint", source="newsprint").notes[1]
    assert (map_image(INKS, "newsprint", source="newsprint", depth=16).pixels == INKS * np.uint16(257)).all()
    assert (map_image(INKS[..., :3], "sRGB").pixels == INKS[..., :3]).all()
    assert map_image(INKS, "newsprint", source="newsprint", ink_limit=180).pixels.sum(-1).max() <= 1.8 * 255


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
