import json
import re

import numpy as np
import pytest
from checked_files import NEWSPRINT, cured, kinds, lettering, save_inks
from PIL import Image
from printing import SRGB

from gamut_plugin import check, map_files, map_image, proof
from gamutmap.scene import draw_scene

SCENE = draw_scene(240, 160)
PAGE = {"size": "1.2x0.8in", "bleed": "0.1in", "method": "relative"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(SCENE).save("scene.png", icc_profile=SRGB, dpi=(300, 300))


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
    assert (status, out.splitlines()[-1]) == (0, "  The file is ready to send, as far as it was checked.")
    assert cured("theirs.tif").is_ready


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
        assert expected.printed_size.startswith(again.printed_size)


@pytest.mark.parametrize("name", ["page.tif", "page.pdf"])
def test_a_finished_page_is_proofed_at_another_size_as_it_would_be_mapped(name):
    map_files("scene.png", "coated", output=name, **PAGE)
    shown = proof(name, "coated", size="2x2in")
    assert "2 x 2 in" in shown.printed_size
    assert shown.pixels.shape[0] == shown.pixels.shape[1]


def book(*totals):
    pages = [save_inks((total / 4,) * 4, name=f"{number:02}.tif") for number, total in enumerate(totals)]
    map_files(pages, "coated", output="book.pdf")
    return "book.pdf"


def test_every_page_is_checked_and_a_fault_is_told_once(gamutmap):
    result = check(book(80, 260, 280, 260, 80, 260), "coated", ink_limit=240)
    (fault,) = result.objections
    assert (fault.kind, fault.pages, fault.options) == ("ink", (2, 3, 4, 6), {"ink_limit": 240})
    assert fault.problem.startswith("Pages 2-4, 6, such as page 3: Too much ink: up to 279.2%")
    assert (result.most_ink_percent, result.is_ready) == (279.2, False)
    assert [page.is_ready for page in result.pages] == [True, False, False, False, True, False]
    status, out, _ = gamutmap("check book.pdf --to coated --ink-limit 240 --strict")
    assert (status, out.count("Too much ink"), len(out.splitlines()) < 12) == (1, 1, True)
    assert cured("book.pdf", ink_limit=240).is_ready


def test_json_has_a_line_for_each_page(gamutmap):
    out = gamutmap(f"check {book(80, 260)} --to coated --ink-limit 240 --json")[1]
    pages = [json.loads(line) for line in out.splitlines()]
    assert [(page["page"], len(page["objections"]), page["is_ready"]) for page in pages] == [
        (1, 0, True),
        (2, 1, False),
    ]


def test_the_verdict_covers_only_what_was_checked():
    result = check(book(80, 260, 260), "coated", ink_limit=240, pages="1")
    assert result.verdict == "The file is ready to send, as far as it was checked."
    assert {"the size (give --size)", "the bleed (give --bleed)", "pages 2-3"} <= set(result.unchecked)
    assert "the size" not in result.checked
    map_files("scene.png", "coated", output="page.tif", **PAGE)
    assert check("page.tif", "coated", **PAGE).verdict == "The file is ready to send."


def test_the_cure_for_a_tiff_of_several_pages_keeps_them_all():
    for recipe in ((20, 40, 0, 0), (90, 80, 80, 100)):
        save_inks(recipe, append=True)
    assert [each.pages for each in check("theirs.tif", "coated").objections] == [(2,)]
    mended = cured("theirs.tif")
    assert (mended.is_ready, len(mended.pages)) == (True, 2)
