import json
import re
from pathlib import Path

import numpy as np
import pikepdf
import pytest
import tifffile
from PIL import Image, ImageDraw, ImageFont
from printing import SRGB, profile_path

from gamut_plugin import PictureError, check, map_files, map_image, proof
from gamutmap.scene import draw_scene

COATED, NEWSPRINT = (profile_path(name).read_bytes() for name in ("coated", "newsprint"))
SCENE = draw_scene(240, 160)
PAGE = {"size": "1.2x0.8in", "bleed": "0.1in", "method": "relative"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(SCENE).save("scene.png", icc_profile=SRGB, dpi=(300, 300))


def save_inks(recipe, profile=COATED, alpha=None, name="theirs.tif"):
    inks = np.broadcast_to(np.rint(np.multiply(recipe, 2.55)), (120, 160, 4) if np.ndim(recipe) == 1 else recipe.shape)
    extra = {} if alpha is None else {"extrasamples": [2]}
    inks = inks if alpha is None else np.dstack([inks, np.full(inks.shape[:2], alpha)])
    tifffile.imwrite(
        name, inks.astype("u1"), photometric="separated", iccprofile=profile, resolution=(300, 300), **extra
    )
    return name


def lettering(recipe, ground=(0, 0, 0, 0)):
    """Two lines of 9-point text at 300 dpi."""
    page = Image.new("L", (700, 150))
    ImageDraw.Draw(page).text((30, 30), "Sphinx of black quartz,\njudge my vow", 255, ImageFont.load_default(37))
    return ground + np.asarray(page)[..., None] / 255 * np.subtract(recipe, ground)


def kinds(*arguments, **options):
    return [each.kind for each in check(*arguments, **options).objections]


@pytest.mark.parametrize(
    ("kind", "file"),
    [
        ("ink", {"recipe": (90, 80, 80, 100)}),
        ("profile", {"recipe": (20, 40, 0, 0), "profile": NEWSPRINT}),
        ("profile", {"recipe": (20, 40, 0, 0), "profile": None}),
        ("profile", {"recipe": (20, 40, 0, 0), "profile": SRGB}),
        ("text", {"recipe": lettering((70, 60, 60, 90))}),
        ("transparency", {"recipe": (20, 40, 0, 0), "alpha": 128}),
    ],
)
def test_each_fault_is_named_and_the_flags_that_are_given_mend_it(gamutmap, kind, file):
    save_inks(**file)
    status, out, _ = gamutmap("check theirs.tif --to coated --json")
    (objection,) = json.loads(out)["objections"]
    assert (status, objection["kind"]) == (0, kind)
    status, out, _ = gamutmap("check theirs.tif --to coated --strict")
    assert (status, objection["problem"] in out, objection["cure"] in out) == (1, True, True)
    flags = re.findall(r"--(?:ink-limit \d+|format \w+|black-text \w+)", objection["cure"])
    flags += ["--from coated"] * ("--from" in objection["cure"])
    mended = gamutmap(f"map theirs.tif --to coated {' '.join(flags)}")[1].strip()
    status, out, _ = gamutmap(f"check {mended} --to coated --strict")
    assert (status, out.splitlines()[-1]) == (0, "  The file is ready to send.")


def test_a_file_for_another_press_is_judged_by_its_own_inks():
    profile, ink = check(save_inks((60, 60, 60, 100)), "newsprint", "relative").objections
    assert (profile.kind, "up to 280%" in ink.problem) == ("profile", True)


def test_text_in_black_ink_alone_or_overprinted_is_no_fault():
    assert kinds(save_inks(lettering((0, 0, 0, 100))), "coated") == []
    assert kinds(save_inks(lettering((40, 50, 60, 100), (40, 50, 60, 0))), "coated") == []


def test_a_limit_that_was_given_is_exact():
    assert kinds(save_inks((60, 40, 40, 100)), "coated", ink_limit=240) == []
    assert kinds(save_inks((60.4, 40, 40, 100)), "coated", ink_limit=240) == ["ink"]
    assert kinds(save_inks((70.4, 65, 65, 100)), "coated") == []  # A profile's own tables overshoot as much.


def test_an_original_is_not_a_print_file_unless_a_lab_takes_it():
    assert kinds("scene.png", "coated", "relative") == kinds("scene.png", "inkjet") == ["profile"]
    assert kinds("scene.png", "inkjet", result="rgb") == []
    assert kinds(SCENE, "inkjet", result="rgb") == ["profile"]
    assert kinds(SCENE[..., 0], "coated", "relative") == []


@pytest.mark.parametrize("result", ["device", "rgb"])
@pytest.mark.parametrize("printer", ["coated", "newsprint", "inkjet"])
def test_our_own_results_pass(printer, result):
    assert kinds(map_image(SCENE, printer, result=result), printer) == []


def test_an_opaque_alpha_channel_is_no_transparency():
    assert kinds(save_inks((20, 40, 0, 0), alpha=255), "coated") == []


def test_a_strict_check_of_a_folder_takes_in_our_results(gamutmap):
    gamutmap("map scene.png --to coated -o out")
    gamutmap("proof scene.png --to coated -o out")
    assert gamutmap("check out --to coated --strict")[0] == 0
    assert gamutmap("check out --to coated --strict --ink-limit 150")[0] == 1


def test_too_few_pixels_bring_a_warning_and_no_refusal(gamutmap):
    gamutmap("map scene.png --to coated -o print.tif")
    assert "too few" not in gamutmap("check print.tif --to coated")[1]
    status, out, _ = gamutmap("check print.tif --to coated --size A4 --strict")
    assert status == 0
    assert "too few pixels for 297 x 210 mm" in out
    assert out.endswith("will look soft.\n")


def test_a_border_does_not_thin_the_shares():
    plain, bordered = (check("scene.png", "inkjet", border=border) for border in (None, "10mm"))
    assert bordered.percent_by_cause == plain.percent_by_cause
    assert bordered.printed_size != plain.printed_size


def test_a_proof_shows_the_page_with_its_trim_line_in_the_bleed():
    mapped, shown = map_image("scene.png", "coated", **PAGE), proof("scene.png", "coated", **PAGE)
    assert shown.printed_size == mapped.printed_size
    unmarked = proof(mapped.pixels, "coated", source="coated").pixels
    ring = np.zeros((200, 280), bool)
    ring[19:181, 19:261], ring[20:180, 20:260] = True, False
    safe = np.zeros((200, 280), bool)
    safe[44:156, 44:236], safe[45:155, 45:235] = True, False
    assert (shown.pixels == unmarked)[~ring & ~safe].all()
    assert set(np.unique(shown.pixels[safe])) == {0, 140, 255}
    assert set(np.unique(shown.pixels[ring])) == {0, 255}


@pytest.mark.parametrize("name", ["page.tif", "page.pdf"])
def test_a_finished_page_is_shown_as_it_is_and_not_laid_out_again(name):
    options = PAGE | {"border": "0.1in", "dpi": 200}
    map_files("scene.png", "coated", output=name, **options)
    expected = proof("scene.png", "coated", **options)
    for again in (proof(name, "coated"), proof(name, "coated", **options)):
        assert (again.pixels == expected.pixels).all()
        assert again.printed_size == expected.printed_size


def test_every_page_of_our_pdf_is_checked(gamutmap):
    map_files([save_inks((20, 40, 0, 0)), save_inks((60, 60, 60, 100), name="dark.tif")], "coated", output="book.pdf")
    assert gamutmap("check book.pdf --to coated --strict")[0] == 0
    status, out, _ = gamutmap("check book.pdf --to coated --ink-limit 240 --strict --json")
    pages = [json.loads(line) for line in out.splitlines()]
    assert [(page["page"], page["most_ink_percent"], len(page["objections"])) for page in pages] == [
        (1, 60, 0),
        (2, 280, 1),
    ]
    assert status == 1
    assert "It has 2 pages, and this is the first." in check("book.pdf", "coated").notes


def test_a_pdf_that_was_changed_or_cut_off_is_refused():
    map_files(save_inks((20, 40, 0, 0)), "coated", output="ours.pdf")
    Path("cut.pdf").write_bytes(Path("ours.pdf").read_bytes()[:5000])
    with pikepdf.open("ours.pdf") as pdf:
        pdf.pages[0].contents_add(b"1 1 1 1 k 0 0 9 9 re f")
        pdf.save("stamped.pdf")
    for name in ("cut.pdf", "stamped.pdf"):
        with pytest.raises(PictureError, match=f"{name} is not a whole PDF as gamutmap wrote it"):
            check(name, "coated")
