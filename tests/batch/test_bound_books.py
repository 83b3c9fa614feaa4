"""Bindings, spreads, covers and the choice of pages."""

from pathlib import Path

import numpy as np
import pikepdf
import pytest
import tifffile
from drawn_pdfs import draw_pdf
from PIL import Image

from gamut_plugin import PictureError, SettingError, check, map_files, map_image, proof
from gamut_plugin.engine import output
from gamut_plugin.engine.plan import asked_options
from gamut_plugin.options import Options
from gamut_plugin.page.artwork import Artwork
from gamut_plugin.page.placement import place
from gamut_plugin.picture.geometry import PagePosition, Sides

BOOK = {"target": "sRGB", "method": "relative", "size": "2x3in", "bleed": "0.1in", "binding": "left"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pages").mkdir()


def drawn(name, width, height=160):
    """At 50 pixels an inch, which it does not state. Each column has a grey of its own."""
    greys = np.tile(np.arange(10, 10 + width, dtype="u1"), (height, 1))
    Image.fromarray(greys).convert("RGB").save(name)
    return greys[0]


def pages_of(path):
    """The media box, the trim box and a row of the picture."""
    with pikepdf.open(path) as pdf:
        return [
            (
                [round(float(side) / 72, 3) for side in page.MediaBox],
                [round(float(side) / 72, 3) for side in page.TrimBox],
                np.asarray(pikepdf.PdfImage(next(iter(dict(page.Resources.XObject.items()).values()))).as_pil_image())[
                    80, :, 1
                ].astype(int),
            )
            for page in pdf.pages
        ]


@pytest.mark.parametrize("binding", ["left", "right"])
def test_the_spine_gets_no_bleed_and_a_spread_is_split_over_facing_pages(binding):
    first, spread, last = drawn("pages/1.png", 105), drawn("pages/2.png", 210), drawn("pages/3.png", 110)
    map_files("pages", output="book.pdf", **BOOK | {"binding": binding})
    media, trims, rows = zip(*pages_of("book.pdf"), strict=True)
    recto, verso = [0, 0.1, 2, 3.1], [0.1, 0.1, 2.1, 3.1]
    assert media == ([0, 0, 2.1, 3.2],) * 4
    assert trims == ((recto, verso) if binding == "left" else (verso, recto)) * 2
    left, right = [first, spread[:105], spread[105:], last[:105]], [first, spread[105:], spread[:105], last[5:]]
    np.testing.assert_allclose(rows, left if binding == "left" else right, atol=1)


def test_an_inner_bleed_holds_the_facing_half_of_a_spread():
    drawn("pages/1.png", 110)
    spread = drawn("pages/2.png", 210)
    map_files("pages", output="book.pdf", inner_bleed="0.1in", **BOOK)
    media, trims, rows = zip(*pages_of("book.pdf")[1:], strict=True)
    assert (media, trims) == (([0, 0, 2.2, 3.2],) * 2, ([0.1, 0.1, 2.1, 3.1],) * 2)
    np.testing.assert_allclose(rows, [spread[:110], spread[100:]], atol=1)


def test_a_misplaced_spread_is_refused_with_the_place_of_the_missing_page():
    for name, width in enumerate((105, 210, 105, 210), 1):
        drawn(f"pages/{name}.png", width)
    error = map_files("pages", output="book.pdf", **BOOK)[0].error
    assert "4.png is a spread by its shape, and would start on page 5, a right-hand page" in error
    assert f"missing between {Path('pages/2.png')} (page 3) and it" in error
    assert not Path("book.pdf").exists()
    with pytest.raises(PictureError, match="If it is a cover, give --spine"):
        map_image("pages/2.png", **BOOK)


def test_a_book_as_separate_files_keeps_each_pages_side_and_is_made_again_when_that_changes():
    for name, width in ((1, 110), (3, 110), (4, 110), (5, 210)):
        greys = drawn(f"pages/{name}.png", width)
    results = map_files("pages", **BOOK)
    assert [path.name for path in results[3].outputs] == ["5-sRGB-4.tif", "5-sRGB-5.tif"]
    starts = [tifffile.imread(path)[80, 0, 1] for result in results for path in result.outputs]
    np.testing.assert_allclose(starts, greys[[5, 0, 5, 0, 105]], atol=1)
    assert {result.status for result in map_files("pages", **BOOK)} == {"kept", "skipped"}
    Path("pages/5.png").unlink()
    drawn("pages/2.png", 110)
    statuses = [result.status for result in map_files("pages", **BOOK) if result.status != "skipped"]
    assert statuses == ["kept", "mapped", "failed", "failed"]


@pytest.mark.parametrize(
    ("widths", "size", "expected"),
    [((105, 240, 105), "A8", (2.047, 2.913)), ((105, 240, 240), "A8", (2.913, 2.047)), ((240, 240), "2x3in", (2, 3))],
)
def test_all_pages_of_a_pdf_have_one_size(widths, size, expected):
    for name, width in enumerate(widths):
        drawn(f"pages/{name}.png", width)
    map_files("pages", "sRGB", "relative", output="book.pdf", size=size)
    assert {tuple(media[2:]) for media, _, _ in pages_of("book.pdf")} == {expected}


def test_the_preset_gives_the_page_and_the_cover_that_the_services_ask_for():
    options = asked_options("print-on-demand", {"size": "6x9in"})
    assert place(Artwork((6, 9)), options, PagePosition(2)).full_size == (6.125, 9.25)
    cover = place(Artwork((12.27, 9)), options.changed(spine="0.27in"))
    assert (*cover.full_size, *cover.folds) == pytest.approx((12.52, 9.25, 6, 6.27))
    with pytest.raises(SettingError, match="Give --size too"):
        map_image("no such picture.png", "sRGB", spine="5mm")


def test_a_finished_page_that_changes_sides_gets_its_bleed_at_the_other_edge():
    recto = Artwork((6.125, 9.25), Sides(0.125, 0.125, 0.125, 0))
    verso = place(recto, Options().changed(binding="left"), PagePosition(2))
    assert (verso.size, verso.bleed, verso.artwork.left) == ((6, 9), (0.125, 0, 0.125, 0.125), 0.125)


def test_chosen_pages_keep_their_sides_and_a_range_past_the_end_is_refused():
    for name, width in enumerate((105, 210, 105)):
        drawn(f"pages/{name}.png", width)
    map_files("pages", output="all.pdf", **BOOK)
    map_files("pages", output="some.pdf", pages="3-", **BOOK)
    np.testing.assert_equal(pages_of("some.pdf"), pages_of("all.pdf")[2:])
    error = map_files("pages", output="none.pdf", pages="2-9", **BOOK)[0].error
    assert error == "--pages 2-9 asks for page 9, and there are only 4 pages."


def test_a_file_of_several_pages_becomes_numbered_files(gamutmap):
    with tifffile.TiffWriter("scan.tif") as tiff:
        for grey in range(100, 200, 10):
            tiff.write(np.full((8, 8, 3), grey, "u1"), metadata=None)
    status, names, _ = gamutmap("map scan.tif --to sRGB --method relative --pages 2,9-")
    assert (status, names.split()) == (0, ["scan-sRGB-02.tif", "scan-sRGB-09.tif", "scan-sRGB-10.tif"])
    np.testing.assert_allclose([tifffile.imread(name)[0, 0, 0] for name in names.split()], (110, 180, 190), atol=1)
    assert gamutmap("map scan.tif --to sRGB --method relative --pages 3 -o one.tif")[1] == "one.tif\n"
    assert map_image("scan.tif", "sRGB", "relative", pages=3).pixels[0, 0, 0] == tifffile.imread("one.tif")[0, 0, 0]
    results = map_files(["scan.tif", *names.split()], "sRGB", "relative", pages="2,9-")
    assert [result.status for result in results] == ["kept", *["skipped"] * 3]


def test_a_book_that_is_too_large_to_upload_brings_a_warning(monkeypatch):
    drawn("pages/1.png", 105)
    assert not any(" MB" in note for note in map_files("pages", output="a.pdf", **BOOK)[0].notes)
    monkeypatch.setattr(output, "_MOST_MEGABYTES", 0.001)
    assert "Amazon KDP takes" in map_files("pages", output="b.pdf", **BOOK)[0].notes[-1]


@pytest.mark.parametrize("binding", ["left", "right"])
def test_a_books_proof_shows_a_spread_whole(binding, gamutmap):
    drawn("pages/1.png", 105)
    spread = drawn("pages/2.png", 210)
    flags = f"--to sRGB --method relative --size 2x3in --bleed 0.1in --binding {binding}"
    assert gamutmap(f"map pages {flags} -o book.pdf")[0] == 0
    for line in (f"proof pages {flags}", "proof book.pdf --to sRGB"):
        assert gamutmap(f"{line} --pages 2-3 -o proof.png --force")[0] == 0
        row = np.asarray(Image.open("proof.png"))[90, 14:-14, 1]
        np.testing.assert_allclose(row[15:95], spread[15:95], atol=1)
        np.testing.assert_allclose(row[115:195], spread[115:195], atol=1)


def test_a_covers_proof_shows_its_folds_and_the_safe_margin_of_each_panel():
    drawn("cover.png", 220)
    shown = proof("cover.png", spine="0.2in", **BOOK).pixels[20:-20]
    assert np.flatnonzero((shown == (255, 0, 255)).all(-1).any(0)).tolist() == [105, 115]
    assert np.flatnonzero((shown == (0, 140, 255)).all(-1).any(0)).tolist() == [10, 99, 120, 209]


def test_a_pdf_in_the_folder_has_its_pages_in_a_book_of_separate_files(gamutmap):
    drawn("pages/1.png", 105)
    draw_pdf("pages/2.pdf", *["1 0 0 rg 0 0 144 216 re f"] * 2, size=(144, 216))
    drawn("pages/4.png", 105)
    results = map_files("pages", output="out", pages="3-4", **BOOK)
    assert [each.output.name for each in results] == ["2-sRGB.pdf", "4-sRGB.tif"]
    status, said, _ = gamutmap("check pages --to sRGB --size 2x3in --binding left --pages 4")
    assert (status, [line for line in said.splitlines() if line[0] != " "]) == (0, [str(Path("pages/4.png"))])


def test_a_folder_of_pdfs_is_converted_once():
    for name in "ab":
        draw_pdf(f"pages/{name}.pdf", "1 0 0 rg 0 0 72 72 re f")
    assert [each.output.name for each in map_files("pages", "coated")] == ["a-coated.pdf", "b-coated.pdf"]
    assert sorted(each.status for each in map_files("pages", "coated")) == ["kept", "kept", "skipped", "skipped"]
    assert {each.output.suffix for each in map_files("pages", "coated", sheet="A6") if each.output} == {".pdf"}


def test_each_file_of_a_book_is_checked_on_its_own_side_of_the_spine():
    drawn("pages/1.png", 105)
    draw_pdf("pages/2.pdf", *["1 0 0 rg 0 0 144 216 re f"] * 2, size=(144, 216))
    drawn("pages/4.png", 105)
    for result in map_files("pages", output="out", format="pdf", **BOOK):
        assert check(result.output, **BOOK).is_ready
    map_files("pages", output="from-2.pdf", pages="2-", **BOOK)
    assert "binding" in {each.kind for each in check("from-2.pdf", **BOOK).objections}
