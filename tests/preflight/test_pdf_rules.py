import os
import sys
import tracemalloc
import zlib
from pathlib import Path

import numpy as np
import pikepdf
import pytest
from checked_files import COATED, NEWSPRINT, cured, kinds, save_inks, warned
from drawn_pdfs import draw_pdf
from pikepdf import Array, Dictionary, Name
from printing import lab_of

from gamut_plugin import PictureError, check, map_files, proof
from gamut_plugin.pdf.page_pictures import open_page
from gamut_plugin.proofs.plates import OVER_COLOUR
from gamutmap.cli import main

ALL, TINT = "0 0 72 72 re f", ".2 .4 0 0 k"
WORDS = "BT /Helvetica 9 Tf 11 TL {} 50 Td (Pack my box) Tj (with five) ' (dozen jugs) ' ET"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def drawn(*contents, intent=COATED, **keys):
    return draw_pdf("theirs.pdf", *contents, intent=intent, **keys)


FAULTS = [
    (f"1 0 0 rg {ALL}", "objects"),
    ("9 0 0 9 9 9 cm /Rgb Do", "objects"),
    (f"/Pattern cs /RgbTiles scn {ALL}", "objects"),
    (f"/Half gs {TINT} {ALL}", "transparency"),
    (f"/Multiply gs {TINT} {ALL}", "transparency"),
    ("9 0 0 9 9 9 cm /Faint Do", "transparency"),
    (f"{TINT} {ALL} /Over gs 0 0 0 0 k 9 9 9 9 re f", "overprint"),
    (f"1 1 1 1 k {ALL}", "ink"),
    (f".9 .9 .9 0 k {ALL} /Over gs 0 0 0 1 k 9 9 30 30 re f", "ink"),
]


@pytest.mark.parametrize(("content", "kind"), FAULTS)
def test_each_fault_of_an_object_is_found(content, kind):
    assert kinds(drawn(content), "coated") == [kind]


@pytest.mark.parametrize(
    "content",
    [
        "",
        f".5 g {ALL}",
        f"{TINT} {ALL} 0 0 0 0 k 9 9 9 9 re f",
        f"{TINT} {ALL} /OverAll gs 0 0 0 0 k 9 9 9 9 re f",
        f".9 .9 .9 0 k {ALL} 0 0 0 1 k 9 9 30 30 re f",
        f"3 Tr {WORDS.format(1)}",
        ".25 w 9 9 m 50 50 l S",
    ],
)
def test_a_sound_page_passes_without_a_warning(content):
    result = check(drawn(content), "coated")
    assert (result.objections, result.warnings) == ((), ())


def test_fonts_that_are_not_embedded_are_named():
    (fault,) = check(drawn("", WORDS.format(10)), "coated").objections
    assert (fault.kind, fault.pages, "Helvetica" in fault.problem) == ("fonts", (2,), True)


def test_a_font_that_map_cannot_stand_in_for_must_be_embedded_by_the_author():
    with pikepdf.open(drawn(WORDS.format(10)), allow_overwriting_input=True) as pdf:
        pdf.pages[0].Resources.Font.Helvetica.BaseFont = Name.Papyrus
        pdf.save()
    (fault,) = check("theirs.pdf", "coated").objections
    assert (fault.options, fault.cure.startswith("Export it again")) == (None, True)


def test_a_grey_line_keeps_its_tone_in_black_ink_alone():
    drawn(".5 .4 .4 .2 K 1.4 w 9 33.5 m 60 33.5 l S")
    (result,) = map_files("theirs.pdf", "coated", black_text="on")
    with open_page(result.output, 0) as page:
        inks = page.pixels[160:161, 60:61][0, 0]
    assert not inks[:3].any()
    assert lab_of(inks, COATED)[0] == pytest.approx(lab_of(np.array([0.5, 0.4, 0.4, 0.2]), COATED)[0], abs=1)


def test_text_in_four_inks_is_found_among_vectors():
    assert kinds(drawn(f".7 .6 .6 .9 k {WORDS.format(10)}"), "coated") == ["fonts", "text"]
    assert kinds(drawn(f".4 .5 0 0 k {ALL} /Over gs 0 0 0 1 k {WORDS.format(10)}"), "coated") == ["fonts"]


def test_white_letters_on_a_rich_black_are_no_fault():
    assert kinds(
        drawn(f".6 .5 .5 1 k {ALL} 1 g BT /Helvetica 24 Tf 20 TL 3 52 Td (ROAD) Tj (BARD) ' ET"), "coated"
    ) == ["fonts"]


def test_the_pdfs_in_a_folder_are_checked(gamutmap):
    save_inks((20, 40, 0, 0))
    drawn(f"1 1 1 1 k {ALL}")
    status, out, _ = gamutmap("check . --to coated --strict")
    assert (status, "theirs.tif" in out, "theirs.pdf" in out) == (1, True, True)


@pytest.mark.parametrize("intent", [None, NEWSPRINT, b"damaged"])
def test_the_output_intent_must_be_the_printers(intent):
    assert kinds(drawn(f"{TINT} {ALL}", intent=intent), "coated") == ["profile"]


def test_a_lab_takes_rgb_with_no_output_intent():
    assert kinds(drawn(f"1 0 0 rg {ALL}", intent=None), "sRGB", result="rgb") == []
    assert kinds(drawn(f"{TINT} {ALL}", intent=None), "sRGB", result="rgb") == ["objects"]


def test_pdf_x_4_leaves_transparency_to_the_shop():
    with pikepdf.open(drawn(f"/Half gs {TINT} {ALL}"), allow_overwriting_input=True) as pdf:
        with pdf.open_metadata() as xmp:
            xmp["{http://www.npes.org/pdfx/ns/id/}GTS_PDFXVersion"] = "PDF/X-4"
        pdf.save()
    assert (kinds("theirs.pdf", "coated", pdf_x="4"), warned("theirs.pdf", "coated")) == ([], ["transparency"])
    assert kinds("theirs.pdf", "coated", pdf_x="1a") == ["standard", "transparency"]


@pytest.mark.parametrize(
    ("content", "kind", "words"),
    [
        (".1 0 0 .1 0 0 cm 1 w 90 90 m 500 500 l S", "hairlines", "0.1 pt"),
        (f"/Gold cs 1 scn {ALL}", "spots", "Gold"),
        (f"36 0 0 36 9 9 cm BI /W 24 /H 24 /BPC 8 /CS /G /F /AHx ID {'80' * 576}> EI", "resolution", "48 dpi"),
        ("1 g BT /Squares 9 Tf 3.6 30 Td (aa) Tj ET", "margin", "1.3 mm from the trim"),
    ],
)
def test_each_warning_of_an_object_is_given(content, kind, words):
    result = check(drawn(content), "coated")
    (warning,) = result.warnings
    assert (result.is_ready, warning.kind, words in warning.problem) == (True, kind, True)


def test_the_boxes_are_read_upright_and_marks_beyond_the_bleed_do_not_count():
    boxes = {"size": (108, 72), "TrimBox": [18, 18, 90, 54], "BleedBox": [9, 9, 99, 63], "Rotate": 90}
    result = check(drawn(f"/All cs 1 scn 0 0 8 72 re f {TINT} 9 9 90 54 re f", **boxes), "coated", bleed="0.125in")
    assert (result.is_ready, result.most_ink_percent) == (True, 60)
    assert result.printed_size == "It prints at 12.7 x 25.4 mm (0.5 x 1 in), with 3.2 mm of bleed."
    (fault,) = check(drawn(f"{TINT} 18 9 81 54 re f", **boxes), "coated").objections
    assert "blank at the top," in fault.problem


def test_a_page_with_no_trim_box_has_the_bleed_that_it_measures():
    assert kinds(drawn(f"{TINT} {ALL}"), "coated", size="0.75x0.75in", bleed="0.125in") == []


def test_what_an_editor_adds_to_our_pdf_is_checked():
    map_files(save_inks((20, 40, 0, 0)), "coated", output="ours.pdf")
    with pikepdf.open("ours.pdf") as pdf:
        pdf.pages[0].contents_add(b"1 1 1 1 k 0 0 20 20 re f")
        pdf.save("stamped.pdf")
    assert kinds("stamped.pdf", "coated") == ["ink"]


def test_a_pdf_that_is_cut_off_is_refused():
    Path("cut.pdf").write_bytes(Path(drawn("")).read_bytes()[:40])
    with pytest.raises(PictureError, match=r"cut\.pdf is damaged"):
        check("cut.pdf", "coated")


def test_a_small_image_that_inflates_hugely_is_refused_before_it_is_unpacked():
    packer, zeros = zlib.compressobj(9), bytes(2**24)
    start = packer.compress(zeros) + packer.flush(zlib.Z_FULL_FLUSH)
    block = packer.compress(zeros) + packer.flush(zlib.Z_FULL_FLUSH)
    map_files(save_inks((20, 40, 0, 0)), "coated", output="ours.pdf")
    with pikepdf.open("ours.pdf") as pdf:
        (image,) = pdf.pages[0].Resources.XObject.values()
        image.write(start + 190 * block, filter=Name.FlateDecode)  # 3 GB.
        pdf.save("huge.pdf")
    tracemalloc.start()
    with pytest.raises(PictureError, match=r"huge\.pdf has a part that inflates"):
        check("huge.pdf", "coated")
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert most < 50 * 2**20


@pytest.mark.skipif(sys.platform != "linux", reason="other systems take only names that are Unicode")
@pytest.mark.parametrize("flag", ["--strict", "--json"])
def test_a_pdf_whose_own_name_is_latin_1_is_checked(capsysbinary, flag):
    name = os.fsdecode(b"caf\xe9.pdf")
    Path(drawn(f"{TINT} {ALL}")).rename(name)
    assert main(["check", name, "--to", "coated", flag]) == 0
    assert b"ready to send" in capsysbinary.readouterr().out


def test_names_in_latin_1_within_a_pdf_are_read():
    latin = pikepdf.Object.parse(b"/Gr#FCn")
    with pikepdf.open(drawn("/Gr#FCn cs 1 scn 0 0 9 9 re f /Gr#FCn Do"), allow_overwriting_input=True) as pdf:
        resources = pdf.pages[0].Resources
        resources.ColorSpace[latin] = Array([Name.Separation, latin, *list(resources.ColorSpace.Gold)[2:]])
        resources.XObject[latin] = resources.XObject.Inks
        resources.XObject.Inks[latin] = pdf.docinfo[latin] = Dictionary()
        pdf.save()
    assert "Grün" in check("theirs.pdf", "coated").warnings[0].problem


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        *((content, {}) for content, _ in FAULTS),
        (f".7 .6 .6 .9 k {WORDS.format(10)}", {}),
        (f".5 .4 .4 .4 k {WORDS.format(10)}", {}),
        (".7 .6 .6 .9 K 1 w 9 9 54 54 re S", {}),
        (f"{TINT} {ALL}", {"intent": NEWSPRINT}),
        (f"{TINT} 9 9 54 54 re f", {"TrimBox": [9, 9, 63, 63]}),
    ],
    ids=lambda value: value if isinstance(value, str) else " ".join(value),
)
def test_the_cure_works_on_the_pdf_itself(content, keys):
    assert kinds(drawn(content, **keys), "coated")
    assert cured("theirs.pdf").objections == ()


@pytest.mark.parametrize(
    ("matrix", "most"), [("50 0 0 50 9 9", 240), ("0 40 -40 0 50 9", 240), ("40 9 -9 40 19 9", None)]
)
def test_an_image_at_the_limit_is_not_rounded_over_it(matrix, most):
    inks = np.random.default_rng(0).integers(130, 170, (40, 40, 4))
    inks[..., 3] = 612 - inks[..., :3].sum(-1)
    drawn(f"{matrix} cm BI /W 40 /H 40 /BPC 8 /CS /CMYK /F /AHx ID {inks.astype('u1').tobytes().hex()}> EI")
    result = check("theirs.pdf", "coated", ink_limit=240)
    assert result.is_ready
    assert kinds("theirs.pdf", "coated", ink_limit=235) == ["ink"]
    if most:
        assert result.most_ink_percent == most
        assert not (proof("theirs.pdf", "coated", ink_limit=240, ink_map=True).pixels == OVER_COLOUR).all(-1).any()
