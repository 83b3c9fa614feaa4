"""Finished sheets and test strips, cut up again and set against the single prints."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pikepdf
import pytest
import tifffile
from converted_pdfs import inks_of
from drawn_pdfs import draw_pdf
from PIL import Image
from printing import flat, grain
from scipy import ndimage

from gamut_plugin import SettingError, check, files, map_files, map_image, proof, strip
from gamut_plugin.editor.protocol import encode
from gamut_plugin.editor.protocol.images import Export, Hold
from gamut_plugin.worker.conversation import Session
from gamutmap.cli import main

CARD = {"size": "1x1.5in", "bleed": "0.1in"}


def photo(seed, height=150, width=100, colour=(200, 40, 60)):
    pixels = flat(colour, height, width) * (0.7 + 0.15 * grain(height, width, seed=seed))
    return (255 * pixels.clip(0, 1)).astype("u1")


def pieces_in(inks):
    """The blocks that have a coloured ink, from the top left, as they are read."""
    return [inks[block] for block in ndimage.find_objects(ndimage.label(inks[..., :3].any(-1))[0])]


def outside_the_pieces(inks):
    return inks[~ndimage.binary_fill_holes(inks[..., :3].any(-1))]


def place_in(whole, part):
    """Where exactly these values are, as a row and a column."""
    tops, lefts = np.nonzero((whole == part[0, 0]).all(-1))
    height, width, _ = part.shape
    places = zip(tops.tolist(), lefts.tolist(), strict=True)
    return next(((y, x) for y, x in places if np.array_equal(whole[y : y + height, x : x + width], part)), None)


def separated(path, page=1):
    """By Ghostscript, at 100 dpi."""
    choice = f"-dFirstPage={page}", f"-dLastPage={page}"
    subprocess.run(["gs", "-q", "-sDEVICE=tiff32nc", "-r100", *choice, "-o", "gs.tif", path], check=True)
    return tifffile.imread("gs.tif")


@pytest.fixture(autouse=True)
def cards(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("cards").mkdir()
    for number, pixels in enumerate([photo(1), photo(2, colour=(20, 30, 160)), photo(3, 100, 150)], 1):
        Image.fromarray(pixels).save(f"cards/{number}.png")
    return sorted(Path("cards").iterdir())


@pytest.mark.parametrize("page", [CARD, {"size": "1x1.5in"}], ids=["bleed", "no bleed"])
def test_a_piece_has_the_values_of_its_single_print(cards, page):
    results = map_files("cards", "coated", sheet="5x3in", gap="3mm", marks=True, captions=True, **page)
    assert {each.output for each in results} == {Path("cards/cards-coated-sheet.tif")}
    sheet = tifffile.imread(results[0].output)
    assert sheet.shape == (300, 500, 4)
    first, second, wide = (map_image(card, "coated", **page).pixels for card in cards)
    for piece, single in zip(pieces_in(sheet), (first, second, np.rot90(wide, -1)), strict=True):
        assert np.array_equal(piece, single)
    assert outside_the_pieces(sheet)[:, 3].max() == 255


@pytest.mark.skipif(not shutil.which("gs") and not os.environ.get("CI"), reason="no gs")
def test_a_pdf_holds_each_single_print_once_and_shows_it_in_place(cards):
    options = {"sheet": "5x3in", "gap": "0.1in", "copies": 2, "marks": True, "captions": True}
    map_files("cards", "coated", output="cards.pdf", **options, **CARD)
    singles = [map_image(card, "coated", **CARD).pixels for card in cards]
    with pikepdf.open("cards.pdf") as pdf:
        assert [[*page.MediaBox] for page in pdf.pages] == [[0, 0, 360, 216]] * 2
        images = [each for each in pdf.objects if isinstance(each, pikepdf.Stream) and "/ColorSpace" in each]
        assert sorted(each.read_bytes() for each in images) == sorted(each.tobytes() for each in singles)
    sheet, turned = separated("cards.pdf", 2), np.rot90(singles[2], -1)
    for piece, single in zip(pieces_in(sheet), (singles[1], turned, turned), strict=True):
        assert place_in(piece, single[5:80, 5:60]) is not None
    assert outside_the_pieces(sheet)[:, 3].max() == 255


def test_several_sheets_are_numbered_files_and_are_not_pieces_of_the_next_run():
    for _ in range(2):
        results = map_files("cards", "coated", size="1x1.5in", sheet="3x2in", force=True)
    mapped = [each.output.name for each in results if each.status == "mapped"]
    assert mapped == ["cards-coated-sheet-1.tif"] * 2 + ["cards-coated-sheet-2.tif"]


def test_pictures_of_different_kinds_share_a_sheet():
    deep = np.dstack([photo(4, 300, 200).astype("u2") * 257, np.full((300, 200), 30000, "u2")])
    tifffile.imwrite("deep.tif", deep, photometric="rgb", extrasamples=["unassalpha"])
    map_files(["cards/1.png", "deep.tif"], "inkjet", size="1x1.5in", sheet="3x2in", output="out.tif")
    sheet = files.read_picture(Path("out.tif"))
    assert (sheet.dpi, sheet.pixels.shape, sheet.pixels.dtype) == ((200, 200), (400, 600, 3), np.uint16)
    assert place_in(sheet.pixels, map_image("deep.tif", "inkjet", size="1x1.5in").pixels)
    assert place_in(sheet.pixels, 257 * map_image("cards/1.png", "inkjet", size="1x1.5in", dpi=200).pixels.astype("u2"))
    assert (sheet.alpha == 30000).sum() == 300 * 200


def test_marks_make_a_larger_page_that_keeps_its_trim(cards):
    marked, single = (map_image(cards[0], "coated", marks=marks, **CARD) for marks in (True, False))
    assert np.array_equal(*pieces_in(marked.pixels), single.pixels)
    assert ndimage.label(marked.pixels.any(-1))[1] == 1 + 8
    assert np.array_equal(tifffile.imread(map_files(cards[0], "coated", marks=True, **CARD)[0].output), marked.pixels)
    marked.save("marked.pdf")
    with pikepdf.open("marked.pdf") as pdf:
        media, bleed, trim = (
            np.array([*pdf.pages[0][box]], float) / 72 for box in ("/MediaBox", "/BleedBox", "/TrimBox")
        )
    assert trim[2:] - trim[:2] == pytest.approx([1, 1.5], abs=1e-4)
    assert bleed - trim == pytest.approx([-0.1, -0.1, 0.1, 0.1], abs=1e-4)
    assert media[2:] == pytest.approx(np.divide(marked.pixels.shape[1::-1], 100), abs=0.01)


def test_a_proof_shows_the_sheet_that_would_be_written(cards):
    options = {"sheet": "5x3in", "copies": 3, "marks": True, "captions": True, **CARD}
    expected = proof(map_image(cards[0], "coated", **options), "coated")
    assert np.array_equal(proof(cards[0], "coated", **options).pixels, expected.pixels)
    assert main(["proof", "cards", "--to", "coated", "--size", "1x1.5in", "--sheet", "3x2in", "-o", "two.png"]) == 0
    assert ndimage.label(np.ptp(np.asarray(Image.open("two.png")), axis=-1) > 3)[1] == 3


def test_an_editors_export_is_imposed_too():
    session, pixels = Session(), photo(1)
    opaque = np.dstack([pixels, np.full((150, 100), 255, "u1")])
    session.answer(encode(Hold(width=100, height=150, model="rgb", type="uint8", original=opaque.tobytes())), None)
    options = {"target": "coated", "sheet": "5x3in", "gap": "3mm", "copies": 3.0, "marks": "on", **CARD}
    reply = session.answer(encode(Export(options=options, path="export.tif")), lambda *_: None)
    assert "One sheet of 5x3in holds 3 pieces." in reply.notes
    assert np.array_equal(pieces_in(tifffile.imread("export.tif")), [map_image(pixels, "coated", **CARD).pixels] * 3)


def test_copies_beyond_one_sheet_are_all_in_a_pdf(cards):
    made = map_image(cards[0], "coated", size="1x1.5in", sheet="3x2in", copies=5)
    assert len(pieces_in(made.pixels)) == 2
    assert any("Print it 3 times" in note for note in made.notes)
    made.save("copies.pdf")
    with pikepdf.open("copies.pdf") as pdf:
        assert len(pdf.pages) == 3


@pytest.mark.parametrize("orientation", [1, 6])
def test_a_large_jpeg_is_decoded_small_for_a_contact_sheet(orientation):
    image, exif = Image.fromarray(photo(5, 20, 30)).resize((3003, 2005), Image.Resampling.BICUBIC), Image.Exif()
    exif[274] = orientation
    image.save("large.jpg", exif=exif, quality=95)
    image = Image.open("large.jpg").transpose(Image.Transpose.ROTATE_270) if orientation == 6 else image
    (piece,) = pieces_in(map_image("large.jpg", "coated", "relative", size="0.6x0.4in", sheet="A7").pixels)
    assert sorted(piece.shape[:2]) == [120, 180]
    assert np.array_equal(piece, map_image("large.jpg", "coated", "relative", size="0.6x0.4in", dpi=300).pixels)
    from_all_its_pixels = map_image(np.asarray(image), "coated", "relative", size="0.6x0.4in", dpi=300).pixels
    assert np.abs(piece.astype(int) - from_all_its_pixels).mean() < 2
    data = Path("large.jpg").read_bytes()
    Path("cut.jpg").write_bytes(data[: len(data) // 2] + b"\xff\xd9")
    (result,) = map_files("cut.jpg", "coated", size="0.6x0.4in", sheet="A7")
    assert "cut.jpg is cut off" in result.error


@pytest.fixture
def leaf():
    """A pale wall, with one patch that no press can print."""
    pixels = photo(6, 600, 800, (230, 215, 200))
    pixels[420:500, 100:180] = photo(7, 80, 80, (0, 255, 40))
    return pixels


def test_a_strip_has_the_part_that_differs_most_of_each_whole_print(leaf):
    vary = {"strength": [0, 100], "method": "auto,relative"}
    made = strip(leaf, "coated", size="8x6in", sharpen="matte", sheet="4x4in", vary=vary)
    assert made.dpi == (100, 100)
    settings = [(strength, method) for strength in (0, 100) for method in ("auto", "relative")]
    wholes = [map_image(leaf, "coated", m, strength=s, size="8x6in", sharpen="matte").pixels for s, m in settings]
    pieces = pieces_in(made.pixels)
    ((top, left),) = {place_in(whole, piece) for whole, piece in zip(wholes, pieces, strict=True)}
    height, width, _ = pieces[0].shape
    assert top <= 420 < 500 <= top + height
    assert left <= 100 < 180 <= left + width
    assert outside_the_pieces(made.pixels)[:, 3].max() > 200


def test_a_strip_is_cut_at_the_anchor(leaf):
    Image.fromarray(leaf).save("leaf.png")
    line = "strip leaf.png --to coated --size 8x6in --sheet 4x3in --vary ink-limit=200,300 --anchor 75,30"
    assert main(line.split()) == 0
    piece = pieces_in(tifffile.imread("leaf-coated-strip.tif"))[0]
    corner = place_in(map_image(leaf, "coated", size="8x6in", ink_limit=200).pixels, piece)
    assert np.add(corner, np.divide(piece.shape[:2], 2)) == pytest.approx([180, 600], abs=1)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("map absent.png --size A3 --sheet A4", "297 x 420 mm does not fit on a sheet of A4"),
        ("map cards --sheet 1x1cm", "Give a --size for the pieces"),
        ("map cards --sheet 1x1cm -o out.pdf", "Give a --size for the pieces"),
        ("map cards --sheet A4 --copies 1.5", "copies must be a whole number"),
        ("strip absent.png --sheet A4 --vary strenght=1,2", "unknown --vary option 'strenght'. Did you mean"),
        ("compare absent.png --vary colour=1,2", "unknown --vary option 'colour'"),
        ("strip absent.png --sheet A4 --vary size=A3,A2", "--vary cannot change size"),
        ("strip absent.png --sheet A4 --vary strength=0,500", "strength must be from 0 to 200"),
        ("strip absent.png --sheet A4 --vary strength", "OPTION=A,B,C"),
        ("strip absent.png --vary strength=0,50", "such as --sheet A4"),
        ("strip absent.png --sheet 3x3cm --vary strength=0,50", "too small for 2 pieces"),
    ],
)
def test_a_job_that_cannot_be_done_is_refused_with_its_cause(line, cause, capsys):
    assert main([*line.split(), "--to", "coated"]) == 2
    assert cause in capsys.readouterr().err
    assert len(list(Path().rglob("*.*"))) == 3


def test_python_refuses_the_same(leaf):
    with pytest.raises(SettingError, match="unknown --vary option"):
        strip(leaf, "coated", sheet="A4", vary={"colour": [1, 2]})


@pytest.mark.parametrize("suffix", ["pdf", "tif"])
def test_a_finished_sheet_is_proofed_as_it_is_with_the_options_that_made_it(tmp_path, suffix):
    path, options = tmp_path / f"sheet.{suffix}", CARD | {"sheet": "3x2.5in", "copies": 2, "marks": True}
    map_image(photo(0), "coated", **options).save(path)
    np.testing.assert_array_equal(proof(path, "coated", **options).pixels, proof(path, "coated").pixels)


def test_a_sheet_is_judged_by_its_coarsest_piece_and_is_not_told_to_shrink(tmp_path, gamutmap):
    for name, height in (("a", 450), ("b", 150)):
        Image.fromarray(photo(0, height, height * 2 // 3)).save(tmp_path / f"{name}.png")
    *_, said = gamutmap(f"map {tmp_path} --to coated --size 1x1.5in --sheet 3x2in -o {tmp_path}/sheet.tif")
    assert "\nOne sheet of 3x2in holds 2 pieces.\n" in said
    warning = check(tmp_path / "sheet.tif", "coated").too_few_pixels
    assert warning.startswith("A piece on the sheet has too few pixels: 100 dpi, where 200")


@pytest.mark.parametrize("given", ["cover.png", "cover.pdf", "finished.pdf"])
def test_a_cover_gets_a_dashed_mark_at_each_end_of_each_fold(tmp_path, given):
    cover = {"size": "1x1.5in", "spine": "0.5in", "bleed": "0.1in"}
    Image.fromarray(photo(0, 150, 250)).save(tmp_path / "cover.png")
    draw_pdf(tmp_path / "cover.pdf", "1 0 0 rg 0 0 180 108 re f", size=(180, 108))
    if given == "finished.pdf":
        map_files(tmp_path / "cover.png", "coated", output=tmp_path / given, **cover)
        cover = {}
    map_files(tmp_path / given, "coated", output=tmp_path / "marked.pdf", marks=True, **cover)
    inks = inks_of(tmp_path / "marked.pdf", scale=4)
    rows, columns = ndimage.find_objects(ndimage.label(inks[..., :3].any(-1))[0])[0]
    for margin in (inks[: rows.start - 2, :, 3], inks[rows.stop + 2 :, :, 3]):
        marks = ndimage.find_objects(ndimage.label(margin > 0)[0])
        inches = sorted((across.start - columns.start) / 288 - 0.1 for _, across in marks)
        assert inches == pytest.approx([0, 1, 1, 1, 1.5, 1.5, 1.5, 2.5], abs=0.01)


def test_a_finished_tiff_gets_its_marks_at_its_trim(tmp_path):
    map_image(photo(0), "coated", **CARD).save(tmp_path / "card.tif")
    later, at_once = (
        map_image(tmp_path / "card.tif", "coated", marks=True),
        map_image(photo(0), "coated", marks=True, **CARD),
    )
    np.testing.assert_array_equal(later.pixels, at_once.pixels)
