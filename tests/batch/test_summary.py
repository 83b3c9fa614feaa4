from pathlib import Path

from PIL import Image

from gamut_plugin import FileResult
from gamut_plugin.batch.summary import Summary
from gamut_plugin.picture.notes import Routine


def lines_for(notes_by_name):
    summary = Summary()
    for name, notes in notes_by_name.items():
        summary.add(FileResult(Path(name), Path("out"), "mapped", None, tuple(notes)))
    return list(summary.lines(["Print it."]))


def test_notes_that_differ_in_a_measurement_are_said_once_with_the_worst_picture_first():
    shared = Routine("It is 8 x 10 in."), Routine("It is 10 x 8 in.")
    notes = {"a": [shared[0], "21% was cropped."], "b": [shared[1], "44% was cropped."], "c": [shared[0]]}
    assert lines_for(notes) == [
        "Of 3 pictures: 3 mapped.",
        "Each picture: It is 8 x 10 in.",
        "Print it.",
        "Worth a second look:",
        "  2 pictures: 21 to 44% was cropped.",
        "    b (44%), a (21%)",
    ]


def test_numbers_that_are_names_are_not_made_a_range():
    assert lines_for({"a": ["It has PANTONE 185 C."], "b": ["It has PANTONE 300 C."]})[-2:] == [
        "  a: It has PANTONE 185 C.",
        "  b: It has PANTONE 300 C.",
    ]


def test_twenty_pictures_take_few_lines_and_the_heavy_crops_and_failures_come_last(gamutmap, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for n in range(20):
        Image.new("RGB", (300 + n % 2 * (150 + 9 * n), 300), "teal").save(f"p{n:02}.png")
    Path("bad.png").write_text("no picture")
    status, output, said = gamutmap("map . --to coated --method hpminde --size 1x1in --fit fill -o out")
    assert (status, len(output.splitlines())) == (1, 20)
    assert len(said.splitlines()) < 15
    doubts = said.partition("second look")[2]
    assert [f"p{n:02}.png" in doubts for n in range(20)] == [False, True] * 10
    assert "bad.png" in doubts
