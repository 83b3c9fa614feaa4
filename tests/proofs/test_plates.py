from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from printing import convert, profile_path

from gamut_plugin import SettingError, map_image, proof
from gamut_plugin.proofs.panels import side_by_side
from gamut_plugin.proofs.plates import NEAR_COLOUR, OVER_COLOUR, totals_of
from gamutmap.scene import draw_scene

SCENE = draw_scene(240, 160)


def panels(sheet, across):
    """The views of a 240 by 160 picture, in reading order."""
    return [sheet[17 + 177 * row :, 4 + 244 * column :][:160, :240] for row in (0, 1) for column in range(across)]


def test_the_plates_are_the_print_files_own_values():
    inks, sheet = map_image(SCENE, "coated").pixels, proof(SCENE, "coated", plates=True).pixels
    for index, shown in enumerate(panels(sheet, 2)):
        assert (shown == 255 - inks[..., index, None]).all()
    assert len({sheet[top:, left:][:17, :240].tobytes() for top in (0, 177) for left in (4, 248)}) == 4  # Their names.


def test_the_plates_of_an_rgb_result_are_the_labs():
    rgb = map_image(SCENE, "coated", result="rgb")
    inks = 255 * convert(rgb.pixels, rgb.profile, profile_path("coated").read_bytes(), bpc=True)
    shown = np.dstack([255 - each[..., 0] for each in panels(proof(rgb, "coated", plates=True).pixels, 2)])
    assert abs(shown - inks).mean() < 1


def test_what_is_transparent_has_no_ink_on_a_plate():
    clear = np.dstack([SCENE, np.full(SCENE.shape[:2], 20, "u1")])
    assert np.min(panels(proof(clear, "coated", plates=True).pixels, 2)) >= 235


def test_several_views_share_a_sheet():
    *_, total, seen = panels(proof(SCENE, "coated", plates=True, ink_map=True).pixels, 3)
    assert (total == proof(SCENE, "coated", ink_map=True).pixels).all()
    assert (seen == proof(SCENE, "coated").pixels).all()


def test_any_window_of_a_sheet_is_that_part_of_the_whole():
    rng = np.random.default_rng(0)
    sheet = side_by_side({name: rng.integers(0, 256, (9, 30, 3), "u1") for name in "abcd"})
    height, width, _ = sheet.shape
    whole = sheet[0:height, 0:width]
    for _ in range(50):
        window = tuple(slice(*sorted(rng.choice(side, 2, replace=False))) for side in (height, width))
        assert (sheet[window] == whole[window]).all()


def test_the_ink_map_marks_what_is_near_the_limit_and_over_it():
    totals = np.array([0, 100, 228, 232, 240, 240.5, 400])
    inks = np.repeat(totals[None, :, None] / 400, 4, -1) - 1e-5
    shown = proof(inks.clip(0), "coated", source="coated", ink_limit=240, ink_map=True)
    bare, some, much, *marked = map(tuple, shown.pixels[0].tolist())
    assert (255, 255, 255) == bare > some > much == (much[0],) * 3
    assert marked == [NEAR_COLOUR, NEAR_COLOUR, OVER_COLOUR, OVER_COLOUR]
    assert any("limit of 240%" in note for note in shown.notes)


def test_totals_agree_with_plain_numpy():
    inks = np.random.default_rng(0).integers(0, 65536, (7, 9, 4), "u2")
    assert (totals_of(inks) == inks.sum(-1)).all()


@pytest.mark.parametrize("view", ["plates", "ink_map"])
def test_an_rgb_printer_has_no_plates(view):
    with pytest.raises(SettingError, match="inkjet is not a CMYK printer"):
        proof(SCENE, "inkjet", **{view: True})


def test_each_view_has_a_name_of_its_own(gamutmap, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(SCENE).save("scene.png")
    for flag in ("plates", "ink-map"):
        assert gamutmap(f"proof scene.png --to coated --{flag}")[:2] == (0, f"scene-coated-{flag}.png\n")
        assert Path(f"scene-coated-{flag}.png").exists()
    assert "1 mapped. Besides, 2 skipped" in gamutmap("map . --to coated")[2]
