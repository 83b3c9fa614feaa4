import numpy as np
import pytest
from checked_files import cured, kinds, lettering, save_inks, warned

from gamut_plugin import check, map_files
from gamutmap.scene import draw_scene

TINT, BLACK = (20, 40, 0, 0), (0, 0, 0, 100)
CARD = {"size": "2x1in", "bleed": "0.1in"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def tinted(width, height, name="theirs.tif", dpi=300):
    """In inches."""
    return save_inks(np.full((round(height * dpi), round(width * dpi), 4), TINT), name=name, dpi=dpi)


def made(name, *sources, **options):
    map_files(sources or tinted(2, 1), "coated", output=name, **options)
    return name


@pytest.mark.parametrize("name", ["ours.pdf", "ours.tif", "ours.jpg"])
def test_our_file_is_judged_by_its_own_size_and_bleed(name):
    result = check(made(name, size="2x1in"), "coated", size="3x2in", bleed="3mm")
    assert [each.kind for each in result.objections] == ["size", "bleed"]
    assert result.printed_size == "It prints at 51 x 25 mm (2 x 1 in), at 300 dpi."
    assert kinds(name, "coated", size="2x1in") == []
    assert kinds(name, "coated", bleed="3mm") == ["bleed"]
    assert cured(name, size="3x2in", bleed="3mm").is_ready


def test_less_bleed_than_was_ordered_is_a_fault_and_more_is_a_warning():
    made("ours.pdf", size="2x1in", bleed="3mm")
    assert kinds("ours.pdf", "coated", bleed="0.125in") == ["bleed"]
    assert (kinds("ours.pdf", "coated", bleed="2mm"), warned("ours.pdf", "coated", bleed="2mm")) == ([], ["bleed"])
    mended = cured("ours.pdf", bleed="0.125in")
    assert (mended.is_ready, "(2 x 1 in)" in mended.printed_size) == (True, True)


def test_a_file_that_does_not_say_where_it_is_cut_has_the_bleed_that_it_measures():
    result = check(tinted(2.2, 1.2), "coated", **CARD)
    assert (result.verdict, "(2 x 1 in), at 300 dpi, with 2.5 mm" in result.printed_size) == (
        "The file is ready to send.",
        True,
    )
    assert "trimmed --size" in check("theirs.tif", "coated", bleed="0.1in").objections[0].cure
    assert kinds(tinted(2, 1), "coated", **CARD) == ["bleed"]


def test_a_picture_may_be_turned_but_a_book_may_not():
    assert kinds(tinted(2, 1), "coated", size="1x2in") == []
    assert kinds("theirs.tif", "coated", size="1x2in", orientation="portrait") == ["size"]
    assert kinds(made("book.pdf", tinted(2, 1), tinted(2, 1, "2.tif")), "coated", size="1x2in") == ["size"]


def test_an_original_tells_its_own_size_apart_from_that_of_its_print():
    result = check(draw_scene(240, 160), "coated", "relative", size="A4")
    assert result.printed_size.startswith("It states no size. Mapped with these options, it prints at 297 x 210 mm")
    assert "too few pixels for 297 x 210 mm" in result.too_few_pixels


@pytest.mark.parametrize(
    ("inked", "where"), [(np.s_[30:-30, 30:-30], "top, right, bottom and left"), (np.s_[90:200, 30:300], "left")]
)
def test_a_blank_bleed_beside_ink_is_a_fault(inked, where):
    page = np.zeros((360, 660, 4))
    page[inked] = TINT
    (fault,) = check(save_inks(page), "coated", **CARD).objections
    assert (fault.kind, f"blank at the {where}," in fault.problem) == ("blank-bleed", True)
    assert cured("theirs.tif", **CARD).is_ready


def test_a_blank_bleed_beside_a_white_margin_is_no_fault():
    page = np.zeros((360, 660, 4))
    page[45:-45, 45:-45] = TINT
    assert kinds(save_inks(page), "coated", **CARD) == []


def test_pages_of_mixed_sizes_are_a_fault():
    made("book.pdf", tinted(1, 1.5, "1.tif"), tinted(1, 1, "2.tif"), tinted(1, 1.5, "3.tif"))
    (fault,) = check("book.pdf", "coated").objections
    assert (fault.kind, fault.pages, fault.options) == ("mixed-sizes", (2,), {"size": "25.4x38.1mm"})
    assert cured("book.pdf").is_ready


def test_lettering_near_the_trim_brings_a_warning():
    assert warned(save_inks(lettering(BLACK)), "coated") == []
    result = check(save_inks(lettering(BLACK, at=(20, 50))), "coated")
    assert (result.is_ready, [each.kind for each in result.warnings]) == (True, ["margin"])
    assert "ready to send" not in result.summary
    assert warned(save_inks(lettering(BLACK, at=(50, 90), size=(660, 360))), "coated", **CARD) == ["margin"]


@pytest.mark.parametrize("name", ["ours.pdf", "ours.tif"])
def test_a_picture_that_was_enlarged_brings_a_warning(name):
    result = check(made(name, tinted(2, 1, dpi=80), dpi=300), "coated")
    assert (result.is_ready, "80 dpi" in result.too_few_pixels) == (True, True)
    assert result.summary.endswith("will look soft.")
    assert check(made(f"sharp-{name}", tinted(2, 1, dpi=600), dpi=300), "coated").too_few_pixels is None


@pytest.mark.parametrize("name", ["ours.pdf", "ours.tif"])
def test_crop_marks_and_sheets_are_judged_by_what_was_ordered(name):
    assert check(made(name, marks=True, **CARD), "coated", **CARD).verdict == "The file is ready to send."
    assert kinds(name, "coated", size="2x1in", bleed="0.2in") == ["bleed"]
    sheet = CARD | {"sheet": "A7", "marks": True, "captions": True, "dpi": 200}
    result = check(made(f"sheet-{name}", **sheet), "coated", **sheet)
    assert (result.is_ready, result.warnings) == (True, ())
    assert kinds(f"sheet-{name}", "coated", **sheet | {"sheet": "A6"}) == ["size"]


def test_a_bound_page_has_no_bleed_at_the_spine():
    pages, book = [tinted(1, 1.5, f"{number}.tif") for number in range(3)], {"size": "1x1.5in", "bleed": "0.1in"}
    made("left.pdf", *pages, binding="left", **book)
    assert kinds("left.pdf", "coated", binding="left", **book) == []
    assert kinds("left.pdf", "coated", **book) == ["bleed"]
    assert kinds("left.pdf", "coated", binding="right", **book) == ["bleed", "binding"]
    assert kinds(made("loose.pdf", *pages, **book), "coated", binding="left", **book) == ["binding"]
    assert cured("loose.pdf", binding="left", **book).is_ready
    assert cured("left.pdf", binding="right", **book).is_ready


def test_a_picture_file_may_be_either_page_of_a_bound_pair():
    assert kinds(tinted(1.1, 1.7), "coated", size="1x1.5in", bleed="0.1in", binding="left") == []


@pytest.mark.parametrize(("ink", "ground"), [((0, 0, 0, 0), (100, 80, 0, 60)), ((0, 100, 100, 0), (0, 0, 0, 0))])
def test_white_and_coloured_lettering_count_too(ink, ground):
    assert warned(save_inks(lettering(ink, ground)), "coated") == []
    assert warned(save_inks(lettering(ink, ground, at=(20, 50))), "coated") == ["margin"]


def test_lettering_keeps_clear_of_the_spine():
    save_inks(lettering(BLACK))
    assert warned("theirs.tif", "coated", binding="left") == ["gutter"]
    assert warned("theirs.tif", "coated", binding="right") == []


def test_a_cover_measures_two_pages_and_its_spine():
    cover = {"size": "1x1in", "bleed": "0.1in"}
    made("cover.pdf", tinted(2.4, 1.2), spine="0.2in", **cover)
    assert kinds("cover.pdf", "coated", spine="0.2in", binding="left", **cover) == []
    (fault,) = check("cover.pdf", "coated", spine="0.3in", **cover).objections
    assert "(2.2 x 1 in), and a cover with a spine of 0.3in measures 58.4 x 25.4 mm" in fault.problem
    assert cured("cover.pdf", spine="0.3in", **cover).is_ready
    assert warned(save_inks(lettering(BLACK, at=(90, 90), size=(720, 360))), "coated", spine="0.2in", **cover) == [
        "fold"
    ]
