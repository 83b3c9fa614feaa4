"""Transparency: the page looks as it did, and as much as can be stays vector."""

import numpy as np
import pikepdf
import pytest
from converted_pdfs import convert, edited, ghostscript, needs_judges
from drawn_pdfs import draw_pdf
from pikepdf import Dictionary, Name
from random_pages import random_page
from scipy import ndimage
from test_pdf_colours import ALL, LETTER, ORANGE, PICTURE, flat_inks, tagged, with_image

from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.engine.flat_colours import convert_colours
from gamut_plugin.engine.plan import Plan, asked_options
from gamut_plugin.pdf.opening import opened
from gamut_plugin.pdf.walker import marks_of

FADE = np.tile(np.linspace(0, 255, 8).astype(np.uint8), 8).tobytes()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "given.pdf"


def soft_mask(pdf, data=FADE, **more):
    return pdf.make_stream(
        data, Subtype=Name.Image, Width=8, Height=8, BitsPerComponent=8, ColorSpace=Name.DeviceGray, **more
    )


def wrong_areas(found, expected, slack):
    """Without edges, which two renderings may put a pixel apart."""
    return ndimage.binary_erosion(np.abs(found - expected).max(2) > slack, np.ones((4, 4)))


def judged_pages(count, *, inks):
    """Ghostscript takes a grey mask's luminosity through a tone curve, and blends spots in CMYK for these devices."""
    pages = (random_page(seed, inks=inks).replace("/Masked", "/Half") for seed in range(count))
    return [page.replace("/Gold cs", "/Magenta cs") for page in pages]


@needs_judges
def test_any_page_of_inks_keeps_its_plates(path):
    result = convert(draw_pdf(path, *judged_pages(10, inks=True)))
    for index, (given, made) in enumerate(zip(ghostscript(path, 216), ghostscript(result.path, 216), strict=True)):
        is_within = given.sum(2, keepdims=True) < 2.55 * 295
        assert not wrong_areas(made / 2.55 * is_within, given / 2.55 * is_within, 2).any(), index


@needs_judges
def test_any_page_of_rgb_prints_as_ghostscript_shows_it(path):
    pages = judged_pages(8, inks=False)
    result, plan = convert(draw_pdf(path, *pages), strength=0), Plan.of(asked_options(None, {"target": "coated"}))
    for index, (rgb, inks) in enumerate(
        zip(ghostscript(path, 216, "tiff24nc"), ghostscript(result.path, 216), strict=True)
    ):
        expected = 100 * convert_colours(plan.changed(strength=0), rgb / 255).reshape(inks.shape)
        is_coloured = np.ptp(rgb, axis=2, keepdims=True) > 12  # Grey text is black ink alone.
        assert not wrong_areas(inks / 2.55 * is_coloured, expected * is_coloured, 4).any(), index


def test_stacked_coarse_pictures_keep_sharp_edges(path):
    inks = convert(draw_pdf(path, "q 30 0 0 30 3 3 cm /Faint Do Q 64 0 0 64 5 5 cm /Faint Do")).inks(scale=4)
    assert inks[80, [8, 16, 24, 128, 136], 3] == pytest.approx([0, 40, 60, 60, 40], abs=1)


def test_translucent_text_on_an_even_ground_stays_text_in_black_ink(path):
    result = convert(draw_pdf(path, f"/Half gs 0 g {LETTER}"))
    assert result.kinds() == ["text"] and "pixels" not in result.notes
    assert result.inks()[35, 35, :3].max() == 0 and 45 < result.inks()[35, 35, 3] < 75


def test_a_highlight_over_text_needs_no_pixels(path):
    result = convert(draw_pdf(path, f"0 g {LETTER} /Multiply gs .8 .4 .2 rg 20 20 15 30 re f"))
    inks = result.inks()
    assert "image" not in result.kinds() and "pixels" not in result.notes
    assert inks[25, 25] == flat_inks(ORANGE) and inks[35, 38].tolist() == [0, 0, 0, 100] and inks[35, 32, 3] == 100


def test_translucent_text_on_a_picture_keeps_its_outline(path):
    content = f"q {PICTURE} /Own Do Q /Half gs 1 g BT /Helvetica 30 Tf 5 20 Td (H) Tj (M) Tj ET"
    result = convert(with_image(path, lambda pdf: (FADE, {"ColorSpace": Name.DeviceGray}), content))
    picture, *clips, patch = result.marks()
    assert [mark.run.text for mark in clips] == [b"H", b"M"] and patch.state.clip.runs == tuple(clips)
    assert picture.kind == patch.kind == "image" and "pixels" not in result.notes


def test_only_the_text_under_a_soft_picture_becomes_pixels_and_the_note_names_its_page(path):
    under, over = f"0 g {LETTER} q {PICTURE} /Faint Do Q", f"q {PICTURE} /Faint Do Q 0 g {LETTER}"
    result = convert(draw_pdf(path, over, under, under))
    assert "on pages 2-3 into pixels, at 600 dpi" in result.notes
    with opened(result.path) as file:
        assert marks_of(file, 0)[-1].kind == "text"
        assert marks_of(file, 0)[0].pixel_size == (8, 8)
        assert min(marks_of(file, 1)[-1].dpi) >= 600


def test_a_large_patch_is_fine_only_where_it_has_line_art(path):
    result = convert(draw_pdf(path, f"0 g {LETTER} 2000 0 0 2000 0 0 cm /Faint Do", size=(2000, 2000)))
    with opened(result.path) as file:
        _, coarse, fine = marks_of(file, 0)
        assert max(coarse.dpi) < 150 and min(fine.dpi) >= 600 and max(fine.pixel_size) < 500


def test_a_cut_out_picture_gets_a_stencil_and_leaves_text_alone(path):
    half = bytes([0] * 4 + [255] * 4) * 8
    content = f"0 g BT /Squares 10 Tf 9 9 Td (a) Tj ET {PICTURE} /Own Do"
    result = convert(with_image(path, lambda pdf: (bytes(ORANGE) * 64, {"SMask": soft_mask(pdf, half)}), content))
    inks = result.inks()
    assert (
        inks[14, 14].tolist() == [0, 0, 0, 100] and inks[30, 60] == flat_inks(ORANGE) and "pixels" not in result.notes
    )


@pytest.mark.parametrize(
    ("ground", "expected"), [(".6 0 .2 0 k", [60, 0, 20, 0]), ("/Gold cs .8 scn", [0, 0, 0, 0, 80])]
)
def test_inks_run_on_exactly_under_an_rgb_shadow(path, ground, expected):
    shadow = with_image(path, lambda pdf: (bytes(192), {"SMask": soft_mask(pdf)}), f"{ground} {ALL} {PICTURE} /Own Do")
    inks = convert(shadow).inks()
    assert inks[30, 4] == pytest.approx(expected, abs=0.5)
    assert inks[30, 68, :4] == flat_inks((0, 0, 0))
    assert np.all(np.diff(inks[30, 4::9, :4].sum(1)) > 0)


def test_a_fill_meets_a_patch_over_it_with_no_seam(path):
    content = f".8 .4 .2 rg {ALL} 40 0 0 40 16 16 cm /Own Do"
    dot = np.zeros((8, 8), np.uint8)
    dot[4, 4] = 128
    inks = convert(with_image(path, lambda pdf: (bytes(192), {"SMask": soft_mask(pdf, dot.tobytes())}), content)).inks()
    inks[30:37, 35:42] = inks[0, 0]
    assert np.ptp(inks.reshape(-1, 4), axis=0).max() < 0.5


def test_a_wide_gamut_picture_is_not_clipped_to_srgb_under_transparency(path):
    def green(pdf):
        return bytes([0, 160, 90]) * 64, {"ColorSpace": tagged(pdf, "ProPhoto"), "SMask": soft_mask(pdf)}

    assert convert(with_image(path, green)).inks()[30, 68] == flat_inks((0, 160, 90), named_profile("ProPhoto"))


def test_a_matte_is_taken_out(path):
    def matted(pdf):
        return bytes([204, 0, 0]) * 64, {"SMask": soft_mask(pdf, b"\xcc" * 64, Matte=[0, 0, 0])}

    assert convert(with_image(path, matted)).inks()[30, 30] == flat_inks((255, 51, 51))


def test_a_translucent_stroke_is_not_blended_with_its_own_fill(path):
    def add(pdf, page):
        page.Resources.ExtGState.Half.CA = 0.5

    inks = convert(edited(draw_pdf(path, "/Half gs 1 0 0 0 k 1 0 0 0 K 20 w 20 20 32 32 re B"), add)).inks()
    assert inks[36, 12:60, 0] == pytest.approx(50, abs=0.5)


def test_text_that_clips_a_picture_stays_text(path):
    result = convert(draw_pdf(path, f"BT /Helvetica 90 Tf 7 Tr 5 5 Td (H) Tj ET {PICTURE} /Inks Do"))
    inks = result.inks()
    assert result.kinds() == ["text", "image"]
    assert inks[20, 16] == pytest.approx([20, 40, 60, 80], abs=0.5) and inks[20, 38].max() == 0


def test_glyphs_with_their_own_colours_stay_vectors(path):
    result = convert(draw_pdf(path, "1 0 0 0 k BT /Squares 30 Tf 5 5 Td (ab) Tj ET"))
    inks = result.inks()
    assert "image" not in result.kinds()
    assert [inks[20, 20], inks[20, 50]] == [pytest.approx(each, abs=0.5) for each in ([100, 0, 0, 0], [20, 40, 60, 80])]


def test_a_group_is_composited_before_its_opacity_applies(path):
    def add(pdf, page):
        form = pdf.make_stream(b"1 0 0 0 k 0 0 50 72 re f 0 1 0 0 k 20 0 52 72 re f", Subtype=Name.Form)
        form.BBox, form.Group = pikepdf.Array([0, 0, 72, 72]), Dictionary(S=Name.Transparency)
        page.Resources.XObject.Both = form

    result = convert(edited(draw_pdf(path, "/Half gs /Both Do"), add))
    assert result.inks()[30, [9, 35, 60], :2] == pytest.approx(np.array([[50, 0], [0, 50], [0, 50]]), abs=0.5)
    assert result.kinds() == ["path", "path"]
