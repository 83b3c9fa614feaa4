import json
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from printing import LAB, SRGB, chroma, convert, de2000, flat, lab_of, print_of, profile_path, ramp

from gamut_plugin import SettingError, check, map_image, proof
from gamut_plugin.colour import rgb_spaces
from gamut_plugin.gamut.nearest import MINDE
from gamut_plugin.preflight.gamut_check import tally
from gamut_plugin.proofs.warning import KINDS, gauge_of, paint_kinds
from gamutmap.scene import draw_scene

NEWSPRINT = profile_path("newsprint").read_bytes()


@pytest.fixture(scope="module")
def scene():
    return draw_scene(240, 160)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, scene):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(scene).save("scene.png")


def seen(made):
    return lab_of(made.pixels, made.profile)


@pytest.mark.parametrize("printer", ["coated", "newsprint", "inkjet"])
def test_the_proof_is_what_the_print_file_gives(scene, printer):
    assert de2000(seen(proof(scene, printer)), seen(map_image(scene, printer))).mean() < 0.4


def test_black_and_paper_change_only_the_view():
    greys = ramp((0, 0, 0), (255, 255, 255), 4)
    plain, inked, papered = (
        seen(proof(greys, "newsprint", **view))[0] for view in ({"screen_black": True}, {}, {"paper": True})
    )
    # The screen's black is the profile's darkest colour, 0.8 L* below its darkest grey. Scaling widens that.
    assert plain[[0, -1], 0] == pytest.approx([4, 100], abs=1.5)
    assert inked[[0, -1], 0] == pytest.approx([40, 100], abs=2)
    assert papered == pytest.approx(convert(map_image(greys, "newsprint").pixels, NEWSPRINT, LAB, intent=3)[0], abs=1)
    assert papered[-1, 0] < 90
    assert (np.diff(plain[:90:10, 0]) > 0).all()  # The shadow steps that the file holds.


def test_a_finished_print_file_is_shown_and_not_mapped_again(scene):
    inks = np.random.default_rng(0).integers(0, 256, (20, 20, 4), "u1")
    tifffile.imwrite("print.tif", inks, photometric="separated", iccprofile=NEWSPRINT)
    shown = proof("print.tif", "newsprint")
    assert de2000(seen(shown), lab_of(inks, NEWSPRINT)).mean() < 0.4
    assert "finished print file" in shown.notes[0]
    assert (proof(map_image(scene, "inkjet"), "inkjet").pixels == proof(scene, "inkjet").pixels).all()


def test_an_rgb_result_is_shown_as_the_lab_will_print_it(scene):
    rgb = map_image(scene, "newsprint", source="ProPhoto", result="rgb")
    rgb.save("lab.png")
    expected = lab_of(convert(rgb.pixels, rgb.profile, NEWSPRINT, bpc=True), NEWSPRINT)
    from_file = proof("lab.png", "newsprint")
    assert de2000(seen(from_file), expected).mean() < 0.6
    assert (proof(scene, "newsprint", source="ProPhoto", result="rgb").pixels == from_file.pixels).all()


def test_an_rgb_result_is_checked_as_the_lab_will_print_it(scene):
    rgb = map_image(scene, "newsprint", source="ProPhoto", result="rgb")
    result = check(rgb.to_pillow(), "newsprint")
    assert result.out_of_gamut_percent < 1
    inks = convert(rgb.pixels, rgb.profile, NEWSPRINT, bpc=True)
    assert result.most_ink_percent == pytest.approx(100 * inks.sum(-1).max(), abs=2)


def test_a_proof_for_a_dull_matrix_profile_looks_duller():
    dull = rgb_spaces.rgb_profile("dull", ((0.5, 0.33), (0.31, 0.45), (0.21, 0.18)), rgb_spaces.D65, (2.2,))
    Path("dull.icc").write_bytes(dull)
    green = flat((0, 255, 0), 4, 4)
    assert chroma(seen(proof(green, "dull.icc"))).max() < 0.5 * chroma(lab_of(green)).min()


def test_a_colour_that_prints_as_it_is_looks_as_it_did():
    brown = flat((150, 120, 105), 4, 4)
    shown = proof(brown, "newsprint", "hpminde").pixels
    assert shown[0, 0] == pytest.approx([150, 120, 105], abs=2)
    assert (proof(brown, "newsprint", "hpminde", screen_black=True).pixels < shown - 10).all()


def test_views_that_contradict_each_other_are_refused(gamutmap):
    status, _, err = gamutmap("proof scene.png --to coated --screen-black --paper")
    assert (status, "--paper" in err) == (2, True)


def test_the_warning_is_graded_and_tells_too_dark_from_too_vivid():
    colours = np.array([[(150, 140, 130), (85, 85, 85), (20, 0, 10), (170, 215, 255), (0, 255, 0)]], "u1")
    fits, dim, black, sky, green = proof(colours, "newsprint", warn=True).pixels[0].astype(int)
    assert np.ptp(fits) == 0
    assert dim[0] < dim[1] < dim[2] > black[2] > 4 * black[1]
    assert sky[2] < 100 < sky[0]
    assert green[1] < green[2] < green[0]


@pytest.mark.parametrize("printer", ["coated", "newsprint"])
def test_a_bright_colour_is_never_called_too_dark(printer):
    bright = np.array([[(230, 0, 0), (240, 0, 160), (0, 170, 0), (0, 0, 255)]], "u1")
    assert check(bright, printer, "relative").percent_by_cause == {"too vivid": 100, "too dark": 0}


@pytest.mark.parametrize("printer", ["coated", "newsprint", "inkjet"])
def test_the_gauge_agrees_with_a_search_for_the_nearest_colour(printer):
    values = np.random.default_rng(0).random((4000, 3))
    gauge = gauge_of(print_of(values[None], printer))
    lab, boundary = lab_of(values).astype("f4"), gauge.gamut.boundary
    exact = np.where(boundary.depth(lab) < 0, de2000(lab, MINDE(boundary, lab)), 0)
    kinds, figures = gauge.measure(values)
    distances = figures[:, 3].clip(0)
    is_dark = chroma(figures) < 3 * (boundary.black + 10 - figures[:, 0])
    assert ((kinds > 3) == (is_dark & (kinds > 0))).all()
    # Far out, the nearest colour jumps from one part of the boundary to another, which no table follows.
    assert np.percentile(abs(distances - exact), 99) < 1
    assert np.percentile(abs(distances - exact)[exact < 2], 99) < 0.3
    assert (exact[kinds == 0] < 1.6).all()
    assert (exact[kinds > 0] > 0.4).all()
    assert (np.where(kinds, (kinds - 1) % 3 + 1, 0) == np.searchsorted([1, 4, 10], distances)).all()


def test_the_tally_and_the_paint_agree_with_plain_numpy():
    rng = np.random.default_rng(0)
    lab, distances = rng.uniform([0, -40, -40], [60, 40, 40], (5000, 3)).astype("f4"), rng.random(5000, "f4")
    kinds, counts, figures = rng.integers(0, 7, 5000, "u1"), np.zeros((7, 4), int), np.zeros(2)
    tally(kinds, np.column_stack([lab, distances]), np.radians([20, 175, 335]), 25.0, counts, figures)
    names = (np.searchsorted([20, 175, 335], np.degrees(np.arctan2(lab[:, 2], lab[:, 1])) % 360) - 1) % 3
    names[(lab[:, 0] < 25) & (chroma(lab) < 20)] = 3
    assert (counts[1:] == np.bincount(4 * kinds + names).reshape(7, 4)[1:]).all()
    assert counts.sum() == 5000
    assert figures == pytest.approx([distances[kinds > 0].sum(), distances[kinds > 0].max()], 1e-5)
    shown = rng.integers(0, 256, (5000, 3), "u1")
    marks = np.array([kind.colour for kind in KINDS])[kinds.clip(1) - 1] * (
        0.7 + shown @ [[0.3], [0.6], [0.1]] * 0.3 / 255
    )
    assert abs(paint_kinds(shown, kinds) - marks)[kinds > 0].max() < 1.5


def test_srgb_fits_srgb_to_its_corners_and_in_the_dark():
    values = np.random.default_rng(0).uniform(-0.2, 1.2, (300, 300, 3)).clip(0, 1)
    for picture in (values, values**4 / 8):
        assert check(picture, "sRGB", source=SRGB).out_of_gamut_percent == 0
    assert check(values, "sRGB", source="ProPhoto").out_of_gamut_percent > 50


def test_a_check_counts_what_is_seen_by_distance_and_colour():
    assert check(flat((0, 255, 0), 4, 4), "coated").out_of_gamut_percent == 100
    colours = [(0, 255, 0, 255)] * 3 + [(0, 0, 0, 255)] * 2 + [(150, 140, 130, 255)] * 5 + [(255, 0, 255, 0)] * 7
    result = check(np.array([colours], "u1"), "coated")
    assert result.out_of_gamut_percent == 50
    assert result.percent_by_colour == {"greens": 30, "deep shadows": 20}
    assert result.percent_by_distance == {"slightly": 0, "clearly": 20, "far": 30}
    assert result.percent_by_cause == {"too vivid": 30, "too dark": 20}
    assert result.mean_distance < result.largest_distance < 30
    assert result.summary.startswith("50% of the picture is out of gamut for coated.")


def test_the_most_ink_is_that_of_the_print_file(scene):
    result = check(scene, "newsprint")
    assert result.most_ink_percent == pytest.approx(map_image(scene, "newsprint").pixels.sum(-1).max() / 2.55, abs=0.1)
    assert check(scene, "inkjet").most_ink_percent is None
    drenched = check(np.ones((2, 2, 4)), "newsprint", source="newsprint")
    assert drenched.most_ink_percent == 400
    assert "400%, above a limit of 24" in drenched.summary


def test_a_box_can_be_proofed_but_not_checked(scene):
    assert abs(proof(scene, "box:40-100", "minde").pixels - scene.clip(40, 100).astype(int)).max() <= 1
    with pytest.raises(SettingError, match="toy"):
        check(scene, "box:40-100")


def test_the_proof_command(gamutmap, scene):
    assert gamutmap("proof scene.png --to coated --paper --strength 50")[:2] == (0, "scene-coated-proof.png\n")
    with Image.open("scene-coated-proof.png") as made:
        assert made.info["icc_profile"] == rgb_spaces.named_profile("sRGB").data
        assert (np.asarray(made) == proof(scene, "coated", paper=True, strength=50).pixels).all()
    assert gamutmap("proof scene.png --to coated")[0] == 1
    assert "Too vivid is yellow" in gamutmap("proof scene.png --to coated --warn -o warning.jpg")[2]
    assert "never replaced" in gamutmap("proof scene.png --to coated -o scene.png --force")[2]
    assert "1 mapped. Besides, 2 skipped" in gamutmap("map . --to coated")[2]


def test_the_check_command(gamutmap, scene):
    expected = check(scene, "coated")
    status, out, _ = gamutmap("check scene.png --to coated --json")
    assert (status, json.loads(out)["out_of_gamut_percent"]) == (0, expected.out_of_gamut_percent)
    status, out, err = gamutmap("check missing.png scene.png --to coated")
    assert (status, out.split()) == (1, ["scene.png", *expected.summary.split()])
    assert "missing.png does not exist" in err


def test_a_check_for_several_printers_ranks_them(gamutmap):
    out = gamutmap("check scene.png --to newsprint --to coated --json")[1]
    assert [json.loads(line)["target"] for line in out.splitlines()] == ["newsprint", "coated"]
    verdict = gamutmap("check scene.png --to newsprint --to coated")[1].splitlines()[-1]
    assert 0 < verdict.index("coated") < verdict.index("newsprint")


def test_the_compare_command(gamutmap):
    assert gamutmap("compare scene.png --to coated --methods auto,HPMINDE")[:2] == (0, "scene-coated.html\n")
    assert "hpminde" in Path("scene-coated.html").read_text(encoding="utf-8")
    assert gamutmap("compare scene.png --to coated --to inkjet")[:2] == (0, "scene-coated-inkjet.html\n")
    assert "--force" in gamutmap("compare scene.png --to coated")[2]
    for mistake in ("--methods magic", "--methods ,", "-o page.png", "--to box:40-100"):
        assert gamutmap(f"compare scene.png --to coated {mistake}")[0] == 2
