"""The expected inks are worked out by hand from ISO 32000-1, clauses 8.6.7 and 11.3."""

import os
import shutil
import subprocess

import numpy as np
import pytest
import tifffile
from drawn_pdfs import draw_pdf
from printing import profile_path

from gamut_plugin.pdf import plates
from gamut_plugin.pdf.opening import opened
from gamut_plugin.pdf.plates import PageView, plates_of, rgb_objects, share_of_rgb
from gamut_plugin.pdf.walker import marks_of
from gamut_plugin.picture.windows import whole

VIEW = PageView((0, 0, 72, 72), (72, 72))
ALL, PICTURE = "0 0 72 72 re f", "72 0 0 72 0 0 cm"
GROUND = f"q .5 .5 .5 .5 k {ALL} /Over gs /Gold cs .5 scn {ALL} Q"
CASES = {
    f".2 .4 .6 .8 k {ALL}": (20, 40, 60, 80, 0),
    f".2 g {ALL}": (0, 0, 0, 80, 0),
    f"/Gold cs .8 scn {ALL}": (0, 0, 0, 0, 80),
    f"/All cs .8 scn {ALL}": (80, 80, 80, 80, 80),
    f"/Nothing cs 1 scn {ALL}": (50, 50, 50, 50, 50),
    f"/Duo cs .2 .8 scn {ALL}": (20, 0, 0, 0, 80),
    f"/Over gs 0 0 0 1 k {ALL}": (50, 50, 50, 100, 50),
    f"/Over gs .2 0 0 0 k {ALL}": (20, 50, 50, 50, 50),
    f"/Over gs 0 0 0 0 k {ALL}": (50, 50, 50, 50, 50),
    f"/OverAll gs .2 0 0 0 k {ALL}": (20, 0, 0, 0, 50),
    f"/Over gs /Magenta cs .2 scn {ALL}": (50, 20, 50, 50, 50),
    f"/Half gs 1 0 0 0 k {ALL}": (75, 25, 25, 25, 25),
    f"/Multiply gs .5 0 0 1 k {ALL}": (75, 50, 50, 100, 50),
    f"/Masked gs 1 0 0 0 k {ALL}": (75, 25, 25, 25, 25),
    **{f"{PICTURE} /{name} Do": (20, 40, 60, 80, 0) for name in ("Inks", "Deep", "Jpeg", "Indexed")},
    f"{PICTURE} /Faint Do": (35, 45, 55, 65, 25),
    f"{PICTURE} /Grey Do": (0, 0, 0, 80, 0),
    f"{PICTURE} BI /W 1 /H 1 /BPC 8 /CS /CMYK /F /AHx ID 336699CC> EI": (20, 40, 60, 80, 0),
    "/Even sh": (20, 40, 60, 80, 0),
    f"/Pattern cs /Shaded scn {ALL}": (20, 40, 60, 80, 0),
    f"/Pattern cs /Tiled scn {ALL}": (20, 40, 60, 80, 0),
    f"/Tiles cs .2 .4 .6 .8 /Stencil scn {ALL}": (20, 40, 60, 80, 0),
    "1 0 0 0 k BT /Squares 72 Tf (a) Tj ET": (100, 0, 0, 0, 0),
    "1 0 0 0 k BT /Squares 72 Tf (b) Tj ET": (20, 40, 60, 80, 0),
    ".2 .4 .6 .8 K 72 w 0 36 m 72 36 l S": (20, 40, 60, 80, 0),
}


def all_plates(path, index=0):
    with opened(path) as file, plates_of(file, marks_of(file, index), VIEW) as found:
        assert found.spot_names == ("Gold",)
        return np.dstack([whole(found.process), whole(found.spots)]) / 2.55


@pytest.mark.parametrize("drawing", CASES)
def test_each_kind_of_mark_gives_its_inks(tmp_path, drawing):
    inks = all_plates(draw_pdf(tmp_path / "a.pdf", f"{GROUND} {drawing}"))
    assert inks[34, 34] == pytest.approx(CASES[drawing], abs=0.7)  # Each blending rounds to 8 bits.


@pytest.mark.skipif(not shutil.which("gs") and not os.environ.get("CI"), reason="no gs")
def test_the_plates_agree_with_ghostscript(tmp_path):
    path, press = draw_pdf(tmp_path / "a.pdf", *(f"{GROUND} {each}" for each in CASES)), profile_path("coated")
    same = [f"--permit-file-read={press}", f"-sDefaultCMYKProfile={press}", f"-sOutputICCProfile={press}"]
    subprocess.run(["gs", "-q", *same, "-sDEVICE=tiffsep", "-r72", "-o", tmp_path / "%d.tif", path], check=True)
    for index, drawing in enumerate(CASES):
        if "/Masked" in drawing:
            continue  # Ghostscript takes a grey mask's luminosity through a tone curve, which clause 11.5.3 does not.
        names = [tmp_path / f"{index + 1}({ink}).tif" for ink in ("Cyan", "Magenta", "Yellow", "Black", "Gold")]
        theirs = [100 - tifffile.imread(name)[34, 34] / 2.55 for name in names]
        assert all_plates(path, index)[34, 34] == pytest.approx(theirs, abs=1), drawing


@pytest.mark.parametrize(
    ("drawing", "share"),
    [
        (f"1 0 0 rg {ALL}", 100),
        (f"{PICTURE} /Rgb Do", 100),
        (f"/Pattern cs /RgbTiles scn {ALL}", 100),
        (f"/Half gs 1 0 0 rg {ALL}", 50),
        (f"1 0 0 rg {ALL} 1 0 0 0 k {ALL}", 0),
        (f"1 0 0 rg {ALL} {PICTURE} /Inks Do", 0),
        (f"1 0 0 rg {ALL} /Over gs 0 0 0 1 k {ALL}", 100),
        (f"1 0 0 rg {ALL} /Screen gs 1 0 0 0 k {ALL}", 100),
    ],
)
def test_the_share_of_rgb_is_zero_only_where_inks_alone_show(tmp_path, drawing, share):
    with opened(draw_pdf(tmp_path / "a.pdf", drawing)) as file, share_of_rgb(file, marks_of(file, 0), VIEW) as found:
        assert whole(found)[34, 34, 0] / 2.55 == pytest.approx(share, abs=0.5)


@pytest.mark.parametrize(
    ("drawing", "colour"),
    [
        (f"{GROUND} /Half gs 1 0 0 rg {ALL}", (255, 128, 128)),
        (f"{GROUND} {PICTURE} /Rgb Do", (255, 0, 0)),
        (f"/Pattern cs /RgbTiles scn {ALL} /Over gs 0 0 0 1 k {ALL}", (255, 0, 0)),
        (f"1 0 0 rg {ALL} {PICTURE} /Faint Do", (255, 128, 128)),
        (f"1 0 0 rg {ALL} /Pattern cs /Shaded scn {ALL}", (255, 255, 255)),
    ],
)
def test_the_rgb_objects_are_what_the_plates_leave_out(tmp_path, drawing, colour):
    with opened(draw_pdf(tmp_path / "a.pdf", drawing)) as file, rgb_objects(file, marks_of(file, 0), VIEW) as found:
        assert whole(found)[34, 34] == pytest.approx(colour, abs=1)


def test_a_window_is_the_same_whichever_bands_it_crosses(tmp_path, monkeypatch):
    path = draw_pdf(tmp_path / "a.pdf", f"{GROUND} 1 0 .5 0 k 3 3 m 70 20 l 30 69 l f")
    expected = all_plates(path)
    monkeypatch.setattr(plates, "_BAND_PIXELS", 72 * 7)
    with opened(path) as file, plates_of(file, marks_of(file, 0), VIEW) as found:
        assert found.process[5:40, 9:50] / 2.55 == pytest.approx(expected[5:40, 9:50, :4], abs=1)
