import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from printing import grain, lab_of, print_of, profile_path
from scipy import ndimage
from sheets import TINT, as_jpeg, contrasty, lettered, photograph, plates

from gamut_plugin import map_image
from gamut_plugin.colour.icc import Profile
from gamut_plugin.colour.rgb_spaces import D65, SRGB_PRIMARIES, rgb_profile
from gamut_plugin.files import Picture
from gamut_plugin.inks import tone_scale
from gamut_plugin.inks.black_text import FOUND
from gamut_plugin.inks.four_ink_text import four_ink_text, is_worth_a_complaint
from gamut_plugin.inks.text_search import search
from gamut_plugin.picture.windows import Computed, whole
from gamutmap.scene import draw_scene

SOLID = lettered().max(-1) == 0


def as_bytes(inks):
    return np.rint(inks * 2.55).astype("u1")


def has_four_ink_text(inks):
    return is_worth_a_complaint(whole(four_ink_text(as_bytes(inks), None)).sum(), None)


def is_rich(inks):
    return inks[..., :3].sum(-1) > 120


@pytest.mark.parametrize("method", ["auto", "hpminde"])
@pytest.mark.parametrize("size", [20, 37, 90])
def test_text_is_black_ink_alone_with_its_soft_edges_and_keeps_its_weight(method, size):
    page = lettered(size=size)
    inks, notes = plates(page, method=method)
    assert not inks[..., :3].any()
    assert inks[..., 3] == pytest.approx(100 - page[..., 0] / 2.55, abs=10)
    assert (inks[page[..., 0] == 0, 3] == 100).all()
    assert notes == (FOUND,)


def test_the_ground_runs_on_under_text_so_a_shifted_plate_leaves_no_gap():
    inks, _ = plates(lettered(TINT))
    assert np.abs(inks[..., :3] - inks[0, 0, :3]).max() < 0.5
    assert (inks[SOLID, 3] == 100).all()


@pytest.mark.parametrize("gap", [1, 2, 3])
def test_the_ground_runs_on_under_descenders_that_almost_reach_its_edge(gap):
    page = lettered((255, 233, 138), height=70)
    page[np.flatnonzero((page != page[0, 0]).any((1, 2)))[-1] + 1 + gap :] = 255
    inks, _ = plates(page)
    assert inks[page.max(-1) == 0, 0].max() <= inks[0, 0, 0]


def test_a_thin_line_between_two_colours_is_shared_by_them():
    page = np.full((60, 200, 3), TINT, "u1")
    page[30:], page[28:32] = (90, 170, 230), 0
    inks, _ = plates(page)
    assert (inks[:30, :, :3] == inks[0, 0, :3]).all()
    assert (inks[31:, :, :3] == inks[-1, 0, :3]).all()
    assert (inks[28:32, :, 3] == 100).all()


@pytest.mark.parametrize("dpi", [300, 600])
def test_a_wide_stroke_between_two_colours_traps_them_and_shows_no_ghost_of_either(dpi):
    page = np.full((90, 200, 3), 255, "u1")
    page[45:], page[32:58] = (255, 230, 0), 0
    scale = dpi // 300
    inks = plates(page.repeat(scale, 0).repeat(scale, 1), dpi=dpi)[0][::scale, ::scale]
    assert (inks[32:34] == [0, 0, 0, 100]).all()
    assert (inks[34:56] == plates(page, black_text="off")[0][45, 100]).all()
    assert (inks[56:58, :, :3] == inks[-1, 0, :3]).all()


@pytest.mark.parametrize(
    ("ground", "outline"),
    [((255, 240, 0), (220, 35, 30)), ((255, 240, 0), (0, 140, 60)), ((0, 220, 255), (0, 60, 200))],
)
def test_a_coloured_outline_beside_a_black_line_keeps_its_colour(ground, outline):
    page = np.full((60, 200, 3), ground, "u1")
    page[25:35], page[26:34] = outline, 0
    inks, notes = plates(page)
    assert notes == (FOUND,)
    assert (inks[25] == plates(page, black_text="off")[0][25]).all()


@pytest.mark.parametrize("other_black", [np.s_[:0], np.s_[70:72], np.s_[66:80]], ids=["alone", "hairline", "keyline"])
def test_a_headline_on_one_colour_has_it_all_the_way_under(other_black):
    page = np.full((90, 200, 3), 255, "u1")
    page[24:66], page[32:58, 20:180], page[other_black] = TINT, 0, 0
    inks, _ = plates(page)
    assert (inks[32:58, 20:180] == [*inks[26, 0, :3], 100]).all()


def blacks_of(inks, is_black):
    """The colours that print inside the strokes, beyond the trap."""
    return lab_of(inks / 100, profile_path("coated").read_bytes())[ndimage.binary_erosion(is_black, iterations=3)]


def headline(size, stroke, ground="white", fill="black", **more):
    sheet = Image.new("RGB", (5 * size, size * 3 // 2), ground)
    ImageDraw.Draw(sheet).text((30, 20), "WAKE it", fill, ImageFont.load_default(size), stroke_width=stroke, **more)
    return np.array(sheet)


def test_an_outline_between_red_and_purple_is_one_neutral_black():
    page = headline(240, 10, (90, 40, 150), (255, 16, 16), stroke_fill="black")
    inks, _ = plates(page)
    blacks = blacks_of(inks, page.max(-1) == 0)
    assert np.ptp(blacks, axis=0).max() < 1
    assert np.abs(blacks[:, 1:]).max() < 3
    assert not has_four_ink_text(inks)


@pytest.mark.parametrize("stroke", [6, 9, 10, 11, 12, 15])
def test_a_bold_headline_has_one_black_though_its_stems_are_near_the_width_of_a_broad_area(stroke):
    page = headline(200, stroke)
    inks, _ = plates(page)
    assert np.ptp(blacks_of(inks, page.max(-1) == 0), axis=0).max() < 1
    assert not has_four_ink_text(inks)


def test_a_headline_across_two_colours_has_one_black():
    white = headline(200, 2)
    ground = np.where(np.arange(1000)[:, None] < 330, (230, 30, 40), (250, 230, 0))
    inks, _ = plates((white / 255 * ground).round().astype("u1"))
    assert np.ptp(blacks_of(inks, white.max(-1) == 0), axis=0).max() < 1


@pytest.mark.parametrize("ground", ["white", TINT, (220, 30, 40)])
def test_text_is_found_through_a_jpegs_noise(ground):
    inks, _ = plates(as_jpeg(lettered(ground)))
    assert np.percentile(inks[SOLID, 0] - inks[0, 0, 0], 98) < (1 if ground == "white" else 15)
    assert np.percentile(inks[SOLID, 3], 5) > (95 if ground == "white" else 85)


def test_text_over_a_photograph_overprints_it():
    ground = photograph(150, 25, 8)
    inks, _ = plates(lettered(ground))
    assert (inks[SOLID, 3] == 100).all()
    assert np.abs(inks - plates(ground)[0])[SOLID, :3].mean() < 5


def test_text_beside_a_photographs_shadows_is_still_found():
    ground = photograph(130, 45, 6)
    inks, _ = plates(lettered(np.maximum(ground, 8)))
    assert (inks[SOLID, 3] == 100).mean() > 0.9


@pytest.mark.parametrize("dpi", [150, 600, 1200])
def test_text_is_found_at_any_resolution(dpi):
    assert not plates(lettered(size=dpi // 8, height=dpi // 4), dpi)[0][..., :3].any()


def test_black_ink_as_a_drawing_program_exports_it_is_solid_but_dark_colours_keep_their_inks():
    assert (plates(lettered(ink="#231F20"))[0][SOLID] == [0, 0, 0, 100]).all()
    for ink in ((0, 0, 51), (60, 30, 10), "#1F2937"):
        inks, _ = plates(lettered(ink=ink))
        assert (inks == plates(lettered(ink=ink), black_text="off")[0]).all()
        assert not has_four_ink_text(inks)


@pytest.mark.parametrize("level", [0x22, 0x33, 0x55, 0x80])
def test_grey_text_is_the_tint_of_black_ink_that_a_grey_picture_would_have(level):
    page = lettered(ink=(level,) * 3)
    inks, notes = plates(page)
    assert not inks[..., :3].any()
    # The darkest greys print solid, so that they are not screened.
    assert inks[SOLID, 3] == pytest.approx(100 if level < 36 else plates(page, grey="black")[0][SOLID, 3], abs=1)
    assert notes == (FOUND,)
    rich, _ = plates(page, black_text="off")
    assert has_four_ink_text(rich)
    assert not plates(as_bytes(rich), source="coated", black_text="on")[0][..., :3].any()


def test_light_grey_text_on_a_colour_is_grey_and_not_a_shade_of_its_ground():
    assert plates(lettered(TINT, "#777777"))[0][SOLID, :3].max() < 1


def test_the_soft_grainy_text_of_a_grey_scan_has_no_more_coloured_ink_than_its_paper():
    soft = ndimage.gaussian_filter(lettered("#EEEEEE", "#282828", 42)[..., :1].astype(float), (1, 1, 0))
    inks, _ = plates(as_jpeg((soft + 3 * grain(130, 420, 0.5)).astype("u1")[..., 0])[..., None])
    assert np.percentile(inks[soft[..., 0] < 120, :3], 99) < inks[:8, :, :3].max() + 5
    assert np.median(inks[soft[..., 0] < 70, 3]) > 80


@pytest.mark.parametrize("page", [{"dpi": 300}, {"size": "5x3in", "dpi": 250, "border": "4mm", "sharpen": "matte"}])
def test_text_is_found_before_it_is_resampled_and_lands_where_the_picture_does(page):
    screen = Picture(lettered(size=13, height=70)[:, :200], "rgb", dpi=(96, 96))
    inks, plain = (
        whole(print_of(screen, "coated", "relative", **page, **more).render().pixels)
        for more in ({}, {"grey": "black"})
    )
    assert inks[..., :3].max() <= 3
    assert np.corrcoef(inks[..., 3].ravel(), plain[..., 3].ravel())[0, 1] > 0.98


def test_text_that_runs_down_a_spine_is_found():
    inks, _ = plates(np.rot90(lettered(photograph(150, 40, 3))).copy())
    assert (inks[np.rot90(SOLID), 3] == 100).mean() > 0.95


def test_lettering_has_boxes_and_a_rule_has_none():
    page = lettered(height=200)
    page[60:], page[150:154, 10:400] = 255, 0
    is_boxed = np.zeros(page.shape[:2], bool)
    for box in search(page, None, None).lettering_boxes():
        is_boxed[box] = True
    assert is_boxed[:60][page[:60, :, 0] == 0].mean() > 0.99
    assert not is_boxed[60:].any()


def test_linear_light_gives_the_same_plates():
    levels = lettered(TINT) / 255
    linear = np.where(levels > 0.04045, ((levels + 0.055) / 1.055) ** 2.4, levels / 12.92).astype("f4")
    inks = map_image(linear, "coated", "relative", source=rgb_profile("Linear", SRGB_PRIMARIES, D65, (1.0,))).pixels
    assert inks / 655.35 == pytest.approx(plates(lettered(TINT))[0], abs=1)


@pytest.mark.parametrize(
    ("width", "dpi", "rich"), [(24, 300, False), (24, 100, True), (60, 300, True), (60, 900, False)]
)
def test_sizes_are_physical(width, dpi, rich):
    page = np.full((300, 400, 3), 255, "u1")
    page[101 : 101 + width, 20:380] = 0
    assert is_rich(plates(page, dpi)[0][101 + width // 2, 200]) == rich


def test_a_matrix_code_is_black_ink_alone():
    page = np.full((300, 300, 3), 255, "u1")
    page[30:262, 30:262][(np.random.default_rng(0).random((29, 29)) < 0.5).repeat(8, 0).repeat(8, 1)] = 0
    assert not plates(page)[0][..., :3].any()


def test_a_rule_that_leaves_a_panel_loses_its_richness_with_no_seam():
    page = np.full((160, 400, 3), 255, "u1")
    page[20:140, 20:140], page[74:86, 140:390] = 0, 0
    inks, _ = plates(page)
    assert is_rich(inks[23:137, 23:137]).all()
    assert not inks[:, 200:, :3].any()
    lightness = lab_of(inks[80, 25:385] / 100, profile_path("coated").read_bytes())[:, 0]
    assert np.abs(np.diff(lightness)).max() < 1


def test_a_ground_for_white_lettering_stays_rich_and_keeps_its_coloured_inks_back_from_it():
    page = lettered("black", "white", height=200)
    inks, notes = plates(page)
    distance = ndimage.distance_transform_edt(page[..., 0] < 255)
    assert is_rich(inks[distance > 5]).all()
    assert not inks[distance <= 2, :3].any()
    assert not notes


@pytest.mark.parametrize("size", [2, 5, 12])
def test_a_photographs_shadows_are_not_taken_for_text(size):
    night = photograph(35, 45, size, height=300)
    assert (night.max(-1) == 0).mean() > 0.1
    inks, notes = plates(night)
    assert (inks == plates(night, black_text="off")[0]).all()
    assert not notes


@pytest.mark.parametrize("is_grey", [False, True])
@pytest.mark.parametrize("kind", ["foliage", "trunks", "silhouette"])
def test_crisp_clipped_shadows_are_not_taken_for_text_by_the_map_or_by_the_check(kind, is_grey):
    edit = contrasty(kind, is_grey)
    assert (edit.max(-1) < 6).mean() > 0.05
    inks, notes = plates(edit)
    assert (inks == plates(edit, black_text="off")[0]).all()
    assert not notes
    assert not has_four_ink_text(inks)


def test_a_caption_on_a_contrasty_photograph_is_found_and_the_rest_is_untouched():
    edit = contrasty("foliage", False)
    edit[:130] = lettered(photograph(170, 20, 8))
    inks, _ = plates(edit)
    assert (inks[:130][SOLID, 3] == 100).all()
    assert (inks == plates(edit, black_text="off")[0])[135:].all()


def test_a_soft_photograph_is_read_only_once():
    pixels, asked = photograph(60, 45, 12, height=400), []
    counted = Computed(pixels.shape, pixels.dtype, lambda window: asked.append(window[0]) or pixels[window])
    assert not len(search(counted, None, None).lines)
    assert sum(rows.stop - rows.start for rows in asked) == 400


def test_the_shadows_of_deep_colours_are_not_black():
    scene = draw_scene(420, 280)
    assert (plates(scene)[0] == plates(scene, black_text="off")[0]).all()


def test_on_takes_all_pure_black_and_off_none():
    page = lettered(TINT, height=260)
    page[140:, 100:] = 0
    inks, _ = plates(page, black_text="on")
    assert (inks[185:, 145:] == [0, 0, 0, 100]).all()
    assert (inks[200, 101] == [*inks[0, 0, :3], 100]).all()
    inks, notes = plates(page, black_text="off")
    assert is_rich(inks[page.max(-1) == 0]).all()
    assert not notes


def test_overprinting_keeps_to_the_ink_limit():
    inks, _ = plates(lettered((220, 30, 40)), target="newsprint", ink_limit=200)
    assert inks.sum(-1).max() <= 200 + 1e-9
    assert (inks[SOLID, 3] == 100).all()


def test_any_window_on_any_number_of_threads_has_the_same_plates(monkeypatch):
    page = as_jpeg(lettered(TINT, height=1400))
    page[230:330, 100:200] = 0
    print_ = print_of(page, "coated", "relative", pin={"#FFD28C": [0, 20, 50, 0]})
    monkeypatch.setenv("GAMUTMAP_THREADS", "4")
    inks, again = whole(print_.render().pixels), print_.render().pixels
    for window in (np.s_[1300:1400, 0:420], np.s_[250:263, 90:130], np.s_[0:1, 0:1], np.s_[255:1030, 30:31]):
        np.testing.assert_array_equal(again[window], inks[window])


def test_text_in_four_inks_is_found_in_a_cmyk_file_and_mended_only_on_request():
    def separated(pixels, **options):
        return plates(pixels, **options)[0]

    for ground in ("white", TINT, photograph(210, 12, 8)):
        rich = separated(lettered(ground), black_text="off")
        assert has_four_ink_text(rich)
        assert not has_four_ink_text(separated(lettered(ground)))
        assert (separated(as_bytes(rich), source="coated") == rich).all()
        assert not has_four_ink_text(separated(as_bytes(rich), source="coated", black_text="on"))
    assert not has_four_ink_text(separated(photograph(35, 45, 5)))


def test_mending_a_cmyk_files_text_keeps_to_the_profiles_limit():
    given = np.where(SOLID[..., None], [150, 150, 50, 255], [40, 255, 255, 0]).astype("u1")
    inks, _ = plates(given, target="newsprint", source="newsprint", black_text="on")
    assert inks[SOLID, 0].max() < 16
    assert inks.sum(-1).max() <= 240 + 1e-9


def test_a_painted_brown_line_beside_lettering_keeps_its_colour():
    page = lettered((200, 130, 100), height=200)
    page[59:] = 200, 130, 100
    for left in range(20, 400, 14):  # Hatching, which is as regular as letters are.
        page[72:97, left : left + 3] = 62, 30, 22
    inks, notes = plates(page)
    assert notes == (FOUND,)
    assert (inks == plates(page, black_text="off")[0])[70:].all()


def test_a_panel_of_exported_black_ink_with_a_pure_black_outline_is_rich_right_up_to_its_trap():
    page = np.full((200, 300, 3), (220, 35, 30), "u1")
    page[20:180, 20:280] = 0
    page[23:177, 23:277] = 0x1F, 0x1A, 0x17
    page[60:140, 60:240:20] = page[60:140, 61:240:20] = 220, 35, 30
    inks, _ = plates(page)
    is_inside = ndimage.binary_erosion(page[..., 0] < 40, iterations=4)
    assert (inks == plates(page, black_text="off")[0])[is_inside].all()


def test_a_lone_page_number_is_found_and_so_is_one_beside_text_and_a_photograph():
    sheet = Image.new("RGB", (420, 900), "white")
    ImageDraw.Draw(sheet).text((200, 820), "7", "black", ImageFont.load_default(37))
    page = np.array(sheet)
    assert not plates(page)[0][..., :3].any()
    page[:130], page[140:440] = lettered(), contrasty("foliage", False)
    assert not plates(page)[0][500:, :, :3].any()


def test_a_row_of_inked_panels_is_line_art_and_its_spot_blacks_stay_rich():
    page = np.full((340, 1300, 3), 255, "u1")
    for left in range(20, 1250, 180):
        page[20:320, left : left + 160], page[24:316, left + 4 : left + 156] = 0, TINT
        page[270:320, left : left + 50] = 0
    inks, _ = plates(page)
    assert is_rich(inks[295, 45])
    assert (inks[21, 100] == [0, 0, 0, 100]).all()
    assert not search(page, None, None).lettering_boxes()


@pytest.mark.parametrize("shape", [(1, 1), (1, 300), (300, 1), (7, 7), (129, 65)])
def test_a_picture_of_any_shape_can_be_searched(shape):
    dots = np.random.default_rng(0).integers(0, 2, (*shape, 1), "u1").repeat(3, 2) * 255
    for page in (dots, dots * 0):
        assert (plates(page)[0][page[..., 0] == 0, 3] > 50).all()


def test_on_leaves_no_blotches_in_a_black_ground_round_dark_grey_lettering():
    page = lettered("black", "#333333")
    inks, _ = plates(page, dpi=80, black_text="on")
    assert not inks[page.max(-1) == 0, :3].any()


def test_grey_text_in_four_inks_is_found_on_a_press_whose_black_has_no_yellow(monkeypatch):
    def separation(rgb, *profiles, **intent):
        return (1 - rgb[..., :1]) * [1, 0.6, 0.2, 0.8]

    monkeypatch.setattr(tone_scale.lcms, "convert", separation)
    inks = as_bytes(100 * separation(lettered(ink="#444444") / 255))
    assert not len(search(inks, None, None).lines)
    assert (
        whole(four_ink_text(inks, None, search(inks, Profile(profile_path("coated").read_bytes(), ""), None))).sum()
        > 1000
    )
