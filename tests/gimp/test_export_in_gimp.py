"""What a print shop needs of Export for Print, from a script in real GIMP."""

from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from PIL.TiffImagePlugin import IFDRational

from gamut_plugin import map_image
from gamut_plugin.files import read_picture

BRAND = np.s_[20:60, 20:60]
XMP = """<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:description><rdf:Alt><rdf:li xml:lang="x-default">Sea, sun &amp; sand</rdf:li></rdf:Alt></dc:description>
<dc:creator><rdf:Seq><rdf:li>Zoë</rdf:li></rdf:Seq></dc:creator>
</rdf:Description></rdf:RDF></x:xmpmeta>"""


def photograph():
    """A pale evening sky with grain, a dark corner, and a patch of a brand's blue."""
    y, x = np.mgrid[0:1:300j, 0:1:600j][..., None]
    sky = (
        (250, 205, 150) + x * (-90, -10, 85) + y * (0, -20, -10) + np.random.default_rng(3).normal(0, 2, (300, 600, 3))
    )
    sky[230:, 450:] *= 0.1
    sky[BRAND] = 0, 0x47, 0xFF
    return sky.clip(0, 255).astype(np.uint8)


@pytest.fixture(scope="module")
def report(machine):
    tifffile.imwrite(machine.folder / "photo.tif", photograph(), resolution=(300, 300), resolutionunit="inch")
    exif = Image.Exif()
    exif[270], exif[272] = "Sea, sun & sand", "D3"
    exif.get_ifd(34665)[33437] = IFDRational(28, 10)
    exif.get_ifd(34853)[1] = "N"
    Image.fromarray(photograph()[:40, :40]).save(machine.folder / "camera.jpg", exif=exif, xmp=XMP.encode())
    return machine.run_job("for_a_shop", machine.new_settings("shop settings"))


@pytest.fixture
def inks(machine, report):
    return lambda name: tifffile.imread(machine.folder / f"{name}.tif") / 2.55


@pytest.fixture
def letters(machine, report):
    solid = np.fromfile(machine.folder / "lettered.values", np.uint8).reshape(300, 600, 4)[..., :3].max(-1) == 0
    assert solid.sum() > 1000
    return np.nonzero(solid)


@pytest.mark.parametrize("name", ["text", "text then mapped", "mapped then text", "text then mapped and cropped"])
def test_a_text_layer_adds_black_ink_alone_to_the_photograph(report, inks, letters, name):
    assert report[name]["status"] == "success", report[name]["error"]
    text, behind = inks(name)[letters], inks("plain")[letters]
    assert text[:, 3].min() == 100
    # The sky runs on under the letters, but for its grain and a faint halo. Rich black has 70 % of each ink.
    assert abs(text - behind)[:, :3].mean() < 4
    assert "text" in report[name]["notes"]


@pytest.fixture(scope="module")
def from_the_command_line(machine, report):
    """A folder of XCFs, with a GIMP that lacks our plug-in and counts its starts. Gives the messages."""
    documents, settings, programs = (machine.folder / name for name in ("documents", "bare settings", "bin"))
    (documents / "cut.xcf").write_bytes((documents / "plain.xcf").read_bytes()[:-40])
    for folder in (settings, programs):
        folder.mkdir()
    (settings / "pluginrc").write_bytes((machine.folder / "shop settings/pluginrc").read_bytes())  # To start sooner.
    (programs / "gimp-3.99").write_text('#!/bin/sh\necho >> "$HOME/starts"\nexec gimp-console "$@"\n')
    (programs / "gimp-3.99").chmod(0o755)
    path = ":".join([machine.inside(machine.python.parent), machine.inside(programs), "/usr/local/bin:/usr/bin:/bin"])
    command = machine.python, "-I", "-m", "gamutmap", "map", documents, "--to", "coated"
    with machine.start(*command, PATH=path, GIMP3_DIRECTORY=machine.inside(settings)) as process:
        return process.communicate(timeout=600)[0]


@pytest.mark.parametrize("name", ["plain", "deep", "mapped", "painted"])
def test_the_command_line_makes_of_an_xcf_what_the_export_does(machine, from_the_command_line, name):
    ours, exported = (read_picture(machine.folder / each / f"{name}-coated.tif") for each in ("documents", "exported"))
    assert (ours.pixels.shape, ours.pixels.dtype) == (exported.pixels.shape, exported.pixels.dtype)
    # Rounding can differ in the last of 16 bits.
    assert abs(ours.pixels.astype(int) - exported.pixels).max() <= (2 if name == "deep" else 0)
    assert (ours.dpi, ours.record.options) == (exported.dpi, exported.record.options)
    assert (ours.description.caption, ours.author) == ("Sea, sun & sand", "Zoë")
    assert ours.record.options.strength == {"mapped": 40, "painted": 0}.get(name, 100)


def test_one_gimp_reads_a_batch_and_a_damaged_xcf_is_refused(machine, from_the_command_line, letters):
    assert "cut.xcf is cut off or damaged" in from_the_command_line
    assert "5 mapped, 1 failed" in from_the_command_line
    assert tifffile.imread(machine.folder / "documents/indexed-coated.tif")[letters][:, 3].min() > 200
    assert (machine.folder / "starts").read_text() == "\n"


def test_black_text_can_be_left_rich(inks, letters):
    assert inks("rich")[letters][:, :3].min() > 40


def test_a_pinned_colour_gets_its_recipe(inks):
    assert abs(inks("pinned")[BRAND] - (100, 65, 0, 0)).max() < 0.2


def test_a_grey_image_can_print_in_black_ink_alone(inks):
    assert not inks("grey-in-black")[..., :3].any()
    assert inks("grey-in-black")[..., 3].max() > 80


def test_a_scaled_image_keeps_to_the_ink_limit_and_is_told_how_to_map_again(report, inks):
    assert 170 < inks("scaled").sum(-1).max() <= 180 + 1e-9
    assert "To map it afresh" in report["scaled"]["notes"]


def test_a_print_file_that_is_opened_gets_no_second_border(inks):
    assert np.array_equal(inks("bordered-again").any(-1), (inks("bordered") < 100).any(-1))


def test_the_caption_and_the_camera_are_kept_and_the_place_only_if_asked(machine, report):
    usual, placed, bare = (read_picture(machine.folder / f"{name}.tif") for name in ("captioned", "placed", "bare"))
    assert (usual.description.caption, usual.author) == ("Sea, sun & sand", "Zoë")
    assert set(usual.description.tags) == {"Model", "FNumber"}
    assert "GPSLatitudeRef" in placed.description.tags
    assert (bare.description.caption, bare.author, bare.description.tags) == (None, None, {})
    assert "already mapped" in report["captioned again"]["error"]


@pytest.mark.parametrize("name", ["over the XCF", "over a link"])
def test_not_even_force_replaces_an_original(machine, report, name):
    if name not in report:
        pytest.skip("Link layers are new in GIMP 3.2.")
    assert "never replaced" in report[name]["error"]
    assert np.array_equal(tifffile.imread(machine.folder / "photo.tif"), photograph())
    assert (machine.folder / "saved.xcf").read_bytes().startswith(b"gimp xcf")


def test_a_script_prepares_files_each_with_its_own_crop(machine, report):
    seen = report["prepared"]
    assert [Path(path).name for path in seen["outputs"]] == ["photo-coated.tif", "camera-coated.tif"]
    assert seen["ready"]
    assert seen["verdict"].startswith("Both files")
    for name, anchor in (("photo.tif", "left"), ("camera.jpg", None)):
        wanted = map_image(machine.folder / name, "coated", size="1x1in", fit="fill", anchor=anchor).pixels
        assert np.array_equal(tifffile.imread(machine.folder / f"prepared/{name.partition('.')[0]}-coated.tif"), wanted)


def test_a_script_is_told_why_files_were_not_prepared(report):
    assert (
        "photo-coated.tif was made from another picture, with other settings" in report["prepared otherwise"]["error"]
    )
    assert "camera" not in report["prepared otherwise"]["error"]
    assert report["prepared with no printer"]["status"] == "calling-error"
