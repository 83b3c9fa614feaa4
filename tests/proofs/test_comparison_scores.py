"""What a comparison measures and keeps. The page's behaviour is in test_comparison_page.py."""

import tempfile
import time

import numpy as np
import pytest
from printing import chroma, de2000, flat, grain, lab_of, print_of

import gamut_plugin
from gamut_plugin import PictureError, SettingError
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.files import Picture
from gamut_plugin.gamut.gamut import STUDYING
from gamut_plugin.proofs.comparison import Score, timing, versions
from gamut_plugin.proofs.comparison.choice import choice_in_words
from gamut_plugin.proofs.comparison.differences import most_different
from gamut_plugin.proofs.comparison.page import names_of
from gamut_plugin.proofs.comparison.versions import Place

PETAL = np.clip(flat((225, 10, 30), 96, 128) + 0.06 * grain(96, 128) * [1, 0, 0], 0, 1)


@pytest.fixture(scope="module")
def comparison():
    return gamut_plugin.compare(PETAL, "coated", ["hpminde", "auto"])


def test_scores_are_those_of_the_print_files(comparison):
    assert [score.method for score in comparison.scores] == ["hpminde", "auto"]
    original = lab_of(PETAL)
    for score in comparison.scores:
        mapped = gamut_plugin.map_image(PETAL, "coated", score.method)
        printed = lab_of(mapped.pixels, mapped.profile)
        # The engine reads the profiles through its own tables, which are good to about this.
        assert score.de2000 == pytest.approx(de2000(original, printed).mean(), abs=0.1)
        lost = np.maximum(chroma(original) - chroma(printed), 0).sum() / chroma(original).sum()
        assert score.chroma_loss == pytest.approx(lost, abs=0.005)


def test_several_printers_are_compared_by_the_default_method():
    news, coated = gamut_plugin.compare(PETAL, ["newsprint", "coated"]).scores
    assert [(each.target, each.method) for each in (news, coated)] == [("newsprint", "auto"), ("coated", "auto")]
    assert coated.de2000 < news.de2000 / 2
    with pytest.raises(SettingError, match="at least one printer"):
        gamut_plugin.compare(PETAL, [])


def test_prints_are_named_by_what_tells_them_apart():
    assert names_of([("matte", "auto"), ("matte", "sgck")]) == ["auto", "sgck"]
    assert names_of([("matte", "auto"), ("gloss", "auto"), ("matte", "auto")]) == ["matte", "gloss", "matte (2)"]
    assert names_of([(paper, method) for paper in "ab" for method in "xy"]) == ["x on a", "y on a", "x on b", "y on b"]


def test_settings_are_compared_on_the_page_as_it_would_print():
    page = {"size": "2x1in", "fit": "fill", "dpi": 50}
    comparison = gamut_plugin.compare(PETAL, "coated", vary=["sharpen=none,matte", "method=auto,hpminde"], **page)
    assert [each.name for each in comparison.scores] == [
        f"{method} --sharpen {paper}" for paper in ("none", "matte") for method in ("auto", "hpminde")
    ]
    assert "100 \N{MULTIPLICATION SIGN} 50 pixels" in comparison.html
    original = lab_of(gamut_plugin.map_image(PETAL, "sRGB", "relative", **page).pixels)
    mapped = gamut_plugin.map_image(PETAL, "coated", "hpminde", sharpen="matte", **page)
    expected = de2000(original, lab_of(mapped.pixels, mapped.profile)).mean()
    assert comparison.scores[3].de2000 == pytest.approx(expected, abs=0.1)
    assert "judge --sharpen on paper" in comparison.choice


def test_the_choice_names_the_closest_print_with_what_it_gains_and_gives_up():
    def scored(name, overall, texture, chroma):
        figures = {"icid_style": overall, "texture_error": texture, "chroma_loss": chroma}
        return Score(method=name, name=name, de2000=2, scielab=2, seconds=0, **figures)

    flat_print, kept, twin = scored("flat", 0.2, 0.4, 0.1), scored("kept", 0.1, 0.2, 0.15), scored("twin", 0.101, 0, 0)
    assert choice_in_words([flat_print, kept, twin], []) == (
        "We would choose kept. It comes closest to the original, with an overall difference 50% less than that of "
        "flat. It keeps more texture (20% changed, against 40%). In return it loses more saturation (15% lost, "
        "against 10%). The scores cannot tell it from twin."
    )
    assert choice_in_words([kept, twin], []).startswith("Any of these would do")


def test_the_copy_that_close_ups_move_over_shrinks_to_keep_the_page_small(monkeypatch):
    monkeypatch.setattr(versions, "_DETAIL_BYTES", 2e6)
    noise = Picture(np.random.default_rng(0).integers(0, 256, (60, 4000, 3), "u1"), "rgb")
    with versions.scratch_file() as scratch:
        sides = [versions.Version.of(noise, named_profile("sRGB"), scratch, count) for count in (1, 10, 1000)]
    assert sides[0].detail_side == 4000 > sides[1].detail_side > sides[2].detail_side == 1800
    assert 1e5 < len(sides[1].detail) <= 2e5
    assert sides[2].detail is None


def test_scores_tell_kept_texture_from_clipped(comparison):
    clipped, kept = comparison.scores
    assert kept.texture_error < clipped.texture_error
    assert kept.icid_style < clipped.icid_style


@pytest.mark.parametrize("shape", [(1, 1, 3), (2, 1000, 3), (1000, 1, 3), (20, 30, 1)])
def test_a_printable_picture_of_any_shape_scores_near_zero(shape):
    (score,) = gamut_plugin.compare(np.full(shape, 128, np.uint8), "coated", ["hpminde"]).scores
    assert score.de2000 < 1
    assert max(score.icid_style, score.texture_error, score.chroma_loss) < 0.05


def test_what_is_transparent_is_not_scored():
    hidden = np.dstack([PETAL, np.zeros(PETAL.shape[:2])])
    (score,) = gamut_plugin.compare(hidden, "coated", ["hpminde"]).scores
    assert score.de2000 < 0.01


@pytest.mark.parametrize("slow_run", [0, 1], ids=["on the thumbnail", "only on the whole picture"])
@pytest.mark.parametrize("stage", [STUDYING, "Compiling for this computer (first run only)"])
def test_times_leave_out_first_run_work(monkeypatch, slow_run, stage):
    """The clock jumps by an hour while the first-run work is reported."""
    runs, stages, clock, _printed = [], [], time.perf_counter, timing._printed

    def print_with_first_run_work(plan, progress):
        if len(runs) == slow_run:
            progress(stage, 0.0)
        runs.append(plan)
        return _printed(plan, progress)

    monkeypatch.setattr(timing, "_printed", print_with_first_run_work)
    monkeypatch.setattr(time, "perf_counter", lambda: clock() + 3600 * (f"hpminde: {stage}" in stages))
    plan = print_of(PETAL, "coated", "hpminde")
    _printed(plan, None)  # So that none of the real first-run work is left.
    printed, seconds = timing.timed_print(plan, "hpminde", lambda stage, _: stages.append(stage))
    assert f"hpminde: {stage}" in stages
    assert 0 < seconds < 3600
    assert printed.pixels.shape[:2] == PETAL.shape[:2]


def test_close_ups_of_a_large_picture_cover_what_differs_most():
    gaps, spots = np.zeros((400, 600)), [(395, 595), (100, 200), (3, 3)]
    for weight, spot in zip((3000, 2000, 1000), spots, strict=True):
        gaps[spot] = weight
    found = most_different(gaps, (6000, 4000), [])
    for (place, _), (row, column) in zip(found, spots, strict=True):
        assert place.left <= column * 10 + 5 < place.left + place.width <= 6000
        assert place.top <= row * 10 + 5 < place.top + place.height <= 4000


@pytest.mark.parametrize(("gap", "reused"), [(9.5, True), (8, False)])
def test_a_known_place_is_used_again_only_if_it_is_nearly_as_good(gap, reused):
    gaps, known = np.zeros((400, 600)), Place(0, 0, 384, 288)
    gaps[:50, :50], gaps[200:, 300:] = gap, 10
    assert (known in dict(most_different(gaps, (6000, 4000), [known]))) == reused


def test_saving_replaces_a_file_only_when_forced(comparison, tmp_path):
    path = tmp_path / "page.html"
    path.write_text("mine")
    with pytest.raises(PictureError, match=r"page\.html.*--force"):
        comparison.save(path)
    assert path.read_text() == "mine"
    comparison.save(str(path), force=True)
    assert path.read_text("utf-8") == comparison.html
    assert list(tmp_path.iterdir()) == [path]


def test_saving_names_a_missing_folder(comparison, tmp_path):
    with pytest.raises(PictureError, match=r"no folder .*nowhere"):
        comparison.save(tmp_path / "nowhere" / "page.html")


def test_an_unusable_temporary_folder_is_named_as_the_cause(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(PictureError, match="TMPDIR"):
        gamut_plugin.compare(PETAL, "coated", ["hpminde"])
