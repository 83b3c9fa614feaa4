import numpy as np
import pytest
from drawn_pdfs import draw_pdf
from printing import profile_path

from gamut_plugin import check, map_files, proof
from gamut_plugin.proofs.plates import OVER_COLOUR

COATED = profile_path("coated").read_bytes()
ALL = "0 0 72 72 re f"
VIVID = f"0 .3 1 rg {ALL} 0 0 0 rg BT /Helvetica 9 Tf 9 50 Td (Pack my box) Tj ET"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def has(shown, colour):
    return (shown.pixels == colour).all(-1).mean()


@pytest.mark.parametrize("intent", [COATED, None], ids=["with an intent", "with none"])
def test_anyones_cmyk_pdf_is_shown_from_its_own_plates(intent):
    draw_pdf("theirs.pdf", f".2 .4 .6 0 k {ALL} /Over gs 0 0 0 .8 k {ALL}", intent=intent)
    inks = np.full((300, 300, 4), (51, 102, 153, 204), "u1")
    for view in ({}, {"plates": True}):
        expected = proof(inks, "coated", source="coated", **view).pixels
        assert (proof("theirs.pdf", "coated", **view).pixels == expected).all()


def test_the_ink_map_shows_where_overprint_passes_the_limit():
    draw_pdf("theirs.pdf", f".8 .8 .8 0 k {ALL} /Over gs 0 0 0 1 k 0 0 36 36 re f", intent=COATED)
    assert has(proof("theirs.pdf", "coated", ink_map=True), OVER_COLOUR) == pytest.approx(0.25, abs=0.01)


def test_a_spot_ink_has_its_colour_and_its_plate():
    draw_pdf("theirs.pdf", f"/Gold cs 1 scn {ALL}", intent=COATED)
    red, green, blue = proof("theirs.pdf", "coated").pixels[150, 150]
    assert red > green > 2 * int(blue)
    assert has(proof("theirs.pdf", "coated", plates=True), (0, 0, 0)) > 0.1


@pytest.mark.parametrize("options", [{}, {"size": "2x1in", "ink_limit": 200}, {"sheet": "A7", "pages": "2"}])
def test_an_rgb_pdf_is_shown_as_the_file_that_map_writes(options):
    draw_pdf("theirs.pdf", VIVID, f"1 0 0 rg {ALL}")
    map_files("theirs.pdf", "coated", "relative", output="ours.pdf", **options)
    before, after = (
        proof("theirs.pdf", "coated", "relative", plates=True, **options),
        proof("ours.pdf", "coated", plates=True),
    )
    assert (before.pixels == after.pixels).all()
    assert not any("finished" in note for note in before.notes)


def test_the_warning_is_of_the_pdfs_own_colours():
    draw_pdf("theirs.pdf", f"0 1 0 rg {ALL}")
    assert np.ptp(proof("theirs.pdf", "coated", "relative", warn=True).pixels[150, 150]) > 100


@pytest.mark.parametrize("space", ["sRGB", "AdobeRGB"])
def test_a_pdf_that_was_converted_for_an_rgb_space_can_be_proofed_and_checked(space):
    draw_pdf("theirs.pdf", f".8 .4 .2 rg {ALL}", "")
    map_files("theirs.pdf", space, output="ours.pdf")
    assert check("ours.pdf", space).is_ready
    assert proof("ours.pdf", space, pages="1").pixels[150, 150] == pytest.approx([204, 102, 51], abs=3)


def test_the_proof_of_a_pdf_on_a_sheet_does_not_call_its_options_idle():
    draw_pdf("theirs.pdf", VIVID)
    assert "no effect" not in " ".join(proof("theirs.pdf", "coated", sheet="3x2in", copies=2, captions=True).notes)
