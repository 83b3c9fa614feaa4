"""Boxes, bleed, books and sheets, and what is left out."""

import numpy as np
import pikepdf
import pytest
from converted_pdfs import convert, edited, needs_judges, refusal
from drawn_pdfs import draw_pdf
from pikepdf import Array, Dictionary, Name
from PIL import Image

from gamut_plugin import map_files

CYAN = "1 0 0 0 k 0 0 72 72 re f"
CORNER = f"{CYAN} 0 1 0 0 k 0 0 5 20 re f"
WORD = "BT /Helvetica 12 Tf 20 30 Td (Hello) Tj ET"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "given.pdf"


def boxes(path, index=0):
    with pikepdf.open(path) as pdf:
        page = pdf.pages[index]
        return {key[1:-3]: [round(float(side), 2) for side in page[key]] for key in page.keys() if key.endswith("Box")}  # noqa: SIM118


def test_a_pdf_gives_a_pdf_with_no_flag_even_among_pictures(path, gamutmap, monkeypatch):
    monkeypatch.chdir(path.parent)
    draw_pdf(path, CYAN)
    Image.new("RGB", (8, 8)).save("photo.png")
    assert gamutmap("map given.pdf --to coated")[:2] == (0, "given-coated.pdf\n")
    results = map_files(["given.pdf", "photo.png"], "coated", output="both")
    assert [each.output.name for each in results] == ["given-coated.pdf", "photo-coated.tif"]
    assert [each.status for each in map_files(["given.pdf", "photo.png"], "coated", output="both")] == ["kept"] * 2
    assert gamutmap("check given-coated.pdf --to coated --strict")[0] == 0


def test_boxes_and_rotation_are_kept(path):
    given = {"Crop": [2, 2, 70, 70], "Bleed": [4, 4, 68, 68], "Trim": [9, 9, 63, 63]}
    result = convert(draw_pdf(path, CYAN, Rotate=90, **{f"{name}Box": box for name, box in given.items()}))
    assert boxes(result.path) == {"Media": [0, 0, 72, 72], **given}
    with pikepdf.open(result.path) as pdf:
        assert pdf.pages[0].Rotate == 90


def test_a_user_unit_becomes_true_points(path):
    result = convert(draw_pdf(path, CORNER, UserUnit=2))
    assert boxes(result.path)["Trim"] == [0, 0, 144, 144]
    assert result.inks()[38, [8, 12], 1].tolist() == [100, 0]


@pytest.mark.parametrize(("edge", "magenta"), [("mirror", [0, 100, 100, 0]), ("stretch", [100, 100, 100, 0])])
def test_a_missing_bleed_is_made(path, edge, magenta):
    result = convert(draw_pdf(path, CORNER), bleed="0.125in", edge=edge)
    inks = result.inks()
    assert boxes(result.path) == {"Media": [0, 0, 90, 90], "Bleed": [0, 0, 90, 90], "Trim": [9, 9, 81, 81]}
    assert inks.sum(2).min() == 100
    assert inks[20, [1, 7, 12, 16], 1].tolist() == magenta
    assert "image" not in result.kinds()


def test_a_bleed_that_the_file_has_is_used_and_a_blank_one_is_made(path):
    trimmed = {"TrimBox": [9, 9, 63, 63]}
    assert convert(draw_pdf(path, CORNER, **trimmed), bleed="0.125in").inks()[10, [2, 7], 1].tolist() == [100, 0]
    assert convert(draw_pdf(path, "1 0 0 0 k 9 9 54 54 re f", **trimmed)).inks()[..., 0].min() == 100


def test_a_page_that_was_drawn_with_its_bleed_is_not_shrunk(path):
    result = convert(draw_pdf(path, CORNER), size="0.75x0.75in", bleed="0.125in")
    assert boxes(result.path)["Trim"] == [9, 9, 63, 63]
    assert result.inks()[19, [4, 5], 1].tolist() == [100, 0]


def test_a_size_scales_the_page_as_a_viewer_shows_it(path):
    inks = convert(draw_pdf(path, CORNER, Rotate=90), size="2x2in").inks()
    assert np.argwhere(inks[..., 1] == 100)[[0, -1]].tolist() == [[134, 0], [143, 39]]


def test_a_pdf_stands_among_pictures_in_a_bound_book(path, tmp_path):
    Image.new("RGB", (30, 30), "red").save(photo := tmp_path / "photo.png")
    book, options = tmp_path / "book.pdf", {"size": "1x1in", "bleed": "0.125in", "binding": "left"}
    results = map_files(
        [photo, draw_pdf(path, WORD, CYAN, CYAN), photo], "coated", output=book, pages="1-3,5", **options
    )
    assert [each.status for each in results] == ["mapped"] * 3
    assert [boxes(book, index)["Trim"][0] for index in range(4)] == [0, 9, 0, 0]
    with pikepdf.open(book) as pdf:
        assert ["/Font" in page.Resources for page in pdf.pages] == [False, True, False, False]


@needs_judges
def test_copies_on_a_sheet_stay_text(path):
    assert convert(draw_pdf(path, WORD), size="1x1in", sheet="A6", copies=4, marks=True).words() == ["Hello"] * 4


@needs_judges
def test_only_what_prints_goes_out(path):
    def add(pdf, page):
        def note(subtype, flags, text):
            look = pdf.make_stream(b"BT /Helvetica 9 Tf (%s) Tj ET" % text, Subtype=Name.Form, BBox=[0, 0, 50, 9])
            look.Resources = page.Resources
            return Dictionary(
                Subtype=Name(subtype), F=flags, Rect=[9, 9, 59, 18], Contents="private", AP=Dictionary(N=look)
            )

        layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="private"))
        pdf.Root.OCProperties = Dictionary(OCGs=[layer], D=Dictionary(OFF=[layer]))
        pdf.Root.OpenAction = Dictionary(S=Name.JavaScript, JS="private")
        pdf.attachments["private"] = b"private"
        page.Resources.Properties = Dictionary(Hidden=layer)
        page.Resources.XObject.Rgb.PieceInfo = page.PieceInfo = Dictionary(Editor="private")
        page.Annots = Array([note("/Stamp", 4, b"Paid"), note("/Stamp", 0, b"private"), note("/Text", 4, b"private")])

    hidden = "/OC /Hidden BDC BT /Helvetica 9 Tf (private) Tj ET EMC BT /Helvetica 9 Tf 500 0 Td (private) Tj ET"
    result = convert(edited(draw_pdf(path, f"{WORD} {hidden} /Rgb Do"), add))
    assert result.words() == ["Hello", "Paid"]
    with pikepdf.open(result.path) as pdf:
        pdf.save(plain := path.with_name("plain.pdf"), qdf=True)
    assert b"private" not in plain.read_bytes() and b"private".hex().encode() not in plain.read_bytes()


def with_field(path, value):
    def add(pdf, page):
        field = Dictionary(
            Subtype=Name.Widget, FT=Name.Tx, F=4, Ff=4096, Rect=[5, 5, 50, 60], V=value, DA="/F 12 Tf 0 g"
        )
        page.Annots = Array([field := pdf.make_indirect(field)])
        pdf.Root.AcroForm = Dictionary(Fields=[field], NeedAppearances=True)

    return edited(draw_pdf(path, ""), add)


@needs_judges
def test_a_field_that_was_left_to_the_viewer_prints_its_value(path):
    assert "filled field" in refusal(with_field(path, "Ζωή"))
    result = convert(with_field(path, "Zoë Müller"))
    assert result.words() == ["Zoë", "Müller"] and len(result.marks()) == 2


@pytest.mark.parametrize(("ground", "is_lost"), [("1 0 0 rg", True), ("0 1 1 0 k", False)])
def test_a_page_that_becomes_a_picture_says_if_it_loses_a_spot_plate(path, ground, is_lost):
    draw_pdf(path, f"{ground} 0 0 72 72 re f /Gold cs 1 scn 9 9 30 30 re f")
    (result,) = map_files(path, "coated", format="tiff")
    assert ("spot colours (Gold)" in " ".join(result.notes)) == is_lost
