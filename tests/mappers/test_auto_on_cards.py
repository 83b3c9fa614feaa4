"""The faults that people meet in other tools, and those that a spatial method can add, judged on the print."""

import numpy as np
import pytest
from printing import PRINTERS, SRGB, chroma, convert, de2000, flat, grain, ipt_hue, lab_of, printed, profile_path, ramp
from scipy.ndimage import gaussian_filter1d

from gamut_plugin import map_image
from gamut_plugin.colour.rgb_spaces import grey_profile
from gamutmap.scene import draw_scene

each_printer = pytest.mark.parametrize("printer", PRINTERS)


def three_bands(colours, scale):
    """An 8-bit row, and where its two edges are. They fall within cells, and not between them."""
    edges = np.array([0, 127, 257, 384]) * scale + [0, scale // 2, scale // 3, 0]
    return np.repeat(np.array(colours, "u1"), np.diff(edges), 0), edges[1:-1]


def muted():
    return ramp((175, 160, 145), (150, 165, 180)) + 0.015 * grain()


@each_printer
@pytest.mark.parametrize("scale", [1, 5])
def test_white_has_no_ink_right_up_to_a_vivid_edge(printer, scale):
    picture = flat((255, 255, 255), 200 * scale, 300 * scale)
    picture[:, :151] = (flat((30, 10, 220), 200 * scale, 151) + 0.08 * grain(200 * scale, 151)).clip(0, 1)
    picture[77] = 1
    values = map_image(picture, printer, depth=16).pixels
    assert (values[(picture == 1).all(-1)] == (65535 if printer == "inkjet" else 0)).all()


@each_printer
@pytest.mark.parametrize("scale", [1, 5])
def test_black_lines_on_a_textured_ground_print_as_dark_as_flat_black(printer, scale):
    shape = 200 * scale, 300 * scale
    picture = (flat((40, 25, 70), *shape) + 0.08 * grain(*shape)).clip(0, 1)
    picture[:40], picture[77], picture[:, 101:104] = 0, 0, 0
    lightness = printed(picture, printer)[..., 0]
    assert lightness[(picture == 0).all(-1)].max() < lightness[0, 0] + 0.2


@each_printer
def test_a_picture_that_fits_is_left_alone(printer):
    assert de2000(printed(muted(), printer), lab_of(muted())).mean() < 0.3


@pytest.mark.parametrize(
    ("printer", "loud"), [*((name, (255, 0, 220)) for name in PRINTERS), ("coated", (0, 0, 0)), ("inkjet", (0, 0, 0))]
)
def test_one_loud_patch_changes_nothing_far_away(printer, loud):
    """Black brings a tone curve, which on the weaker papers does reach the middle tones."""
    picture = muted() - 0.1
    patched = picture.copy()
    patched[10:50, 10:50] = np.divide(loud, 255)
    assert de2000(printed(patched, printer), printed(picture, printer))[130:, 130:].max() < 0.2


@each_printer
@pytest.mark.parametrize("scale", [1, 4])
@pytest.mark.parametrize(
    "colours", [((0, 25, 255), (160, 155, 165), (0, 0, 0)), ((0, 255, 0), (120, 170, 220), (255, 0, 200))]
)
def test_hard_edges_have_no_halo(printer, scale, colours):
    row, edges = three_bands(colours, scale)
    mapped = map_image(np.tile(row, (256 * scale, 1, 1)), printer, depth=16)
    for band in np.split(lab_of(mapped.pixels[100], mapped.profile), edges):
        assert de2000(band[2:-2], np.median(band, 0)).max() < 1


@each_printer
@pytest.mark.parametrize("scale", [1, 5])
@pytest.mark.parametrize(
    "colours", [((10, 30, 240), (160, 155, 170), (8, 8, 8)), ((230, 20, 20), (120, 170, 220), (15, 25, 12))]
)
def test_a_cameras_noise_and_blur_bring_no_halo_to_an_edge(printer, scale, colours):
    row, edges = three_bands(colours, scale)
    row = gaussian_filter1d(row / 255, 0.7, 0)
    noise = np.random.default_rng(0).normal(0, 1.5 * scale**0.5 / 255, (256 * scale, len(row), 1))
    mapped = map_image((row + noise).clip(0, 1), printer, depth=16)
    for band in np.split(lab_of(mapped.pixels[100:200], mapped.profile).mean(0), edges):
        assert de2000(band[4:-4], np.median(band, 0)).max() < 1.3


@pytest.mark.parametrize("softness", [1, 5])
def test_the_soft_edge_of_a_deep_shadow_has_no_outline_and_no_glow(softness):
    light = (1 - np.tanh((np.arange(1800)[:, None] - 903) / (2 * softness))) / 2
    picture = np.tile((np.array([5, 10, 70]) + light * [235, 200, 70]) / 255, (1200, 1, 1))
    mapped = map_image(picture, "newsprint")
    lightness = lab_of(mapped.pixels[600, 800:1000], mapped.profile)[:, 0]
    assert (lightness - np.minimum.accumulate(lightness)).max() < 3


TEXTURES = {
    "shadow": ((5, 5, 5), (22, 22, 22)),
    "foliage": ((14, 26, 12), (24, 42, 22)),
    "red": ((232, 0, 0), (255, 0, 0)),
    "green": ((0, 232, 0), (0, 255, 0)),
    "blue": ((0, 0, 215), (0, 0, 255)),
}


@pytest.mark.parametrize("printer", ["coated", "newsprint", "inkjet"])
@pytest.mark.parametrize("texture", TEXTURES)
@pytest.mark.parametrize("scale", [1, 6], ids=["coarse", "finer-than-a-cell"])
def test_unprintable_texture_keeps_its_contrast(printer, texture, scale):
    colours = np.array(TEXTURES[texture], "u1")
    stripe = np.arange(256 * scale) // (4 if scale == 1 else 1) % 2
    mapped = map_image(np.tile(colours[stripe], (128 * scale, 1, 1)), printer, depth=16)
    lightness = lab_of(mapped.pixels[100], mapped.profile)[:, 0]
    kept = (lightness[stripe == 1].mean() - lightness[stripe == 0].mean()) / np.diff(lab_of(colours)[:, 0])
    assert 0.5 < kept < 1.15


def test_fine_texture_in_chroma_comes_back_in_a_colour_that_is_just_outside_the_gamut():
    colours = np.array([(190, 75, 60), (215, 40, 30)], "u1")
    mapped = map_image(np.tile(colours, (1024, 768, 1)), "uncoated", depth=16)
    chromas = chroma(lab_of(mapped.pixels[500, 600:700], mapped.profile)).reshape(-1, 2).mean(0)
    assert 0.68 < np.diff(chromas) / np.diff(chroma(lab_of(colours))) < 1.15


def test_a_large_picture_keeps_grain_that_is_finer_than_its_cells_on_a_smooth_slope():
    fine = np.indices((1200, 1800)).sum(0) % 2 * 2 - 1
    picture = (np.linspace(8, 30, 1800) + 5 * fine)[..., None].repeat(3, -1) / 255
    mapped = map_image(picture, "newsprint", depth=16)
    ours, original = lab_of(mapped.pixels[600], mapped.profile), lab_of(picture[600])
    assert (ours[:, 0] * fine[600]).mean() > 0.5 * (original[:, 0] * fine[600]).mean()


@pytest.mark.parametrize("colour", [(0, 215, 0), (0, 0, 220)])
def test_a_soft_texture_in_one_channel_comes_back_evenly_and_not_in_patches(colour):
    picture = (flat(colour) + 0.06 * grain(size=3) * np.sign(colour)).clip(0, 1)
    original, ours = (lab[..., 0] for lab in (lab_of(picture), printed(picture, "newsprint")))
    tiles = [each.reshape(8, 32, 12, 32).std((1, 3)) for each in (ours, original)]
    kept = tiles[0] / tiles[1]
    assert kept.min() > 0.7 * kept.mean()


def test_highlights_among_deep_shadows_do_not_bleach():
    picture = (0.1 + 0.22 * grain(size=2)).clip(0, 0.8) * np.ones(3)
    lightness = printed(picture, "newsprint")[..., 0]
    assert lightness.max() < 96


@each_printer
def test_a_grey_ramp_is_neutral_and_rises_all_the_way(printer):
    picture = ramp((0, 0, 0), (255, 255, 255))
    lab = printed(picture, printer)[100]
    assert (np.maximum.accumulate(lab[:, 0]) - lab[:, 0]).max() < 0.2
    assert lab[96, 0] - lab[0, 0] > 0.15 * lab_of(picture)[0, 96, 0]
    assert chroma(lab[192:]).max() < 0.5


@each_printer
def test_black_is_neutral_and_deeper_than_the_profiles_black_point(printer):
    black, profile = printed(ramp((0, 0, 0), (255, 255, 255)), printer)[100, 0], profile_path(printer).read_bytes()
    assert black[0] < lab_of(convert(np.zeros((1, 3)), SRGB, profile, bpc=True), profile)[0, 0] - 0.1
    assert chroma(black) < 1.5


def test_an_rgb_printers_black_is_its_darkest():
    assert map_image(ramp((0, 0, 0), (255, 255, 255)), "inkjet", depth=8).pixels[100, 0].max() == 0


@each_printer
def test_blue_stays_blue_and_smooth(printer):
    picture = ramp((0, 0, 255), (255, 255, 255))
    lab = printed(picture, printer)[100]
    assert abs(ipt_hue(lab) - ipt_hue(lab_of(picture[100])))[:290].max() < 5
    assert de2000(lab[1:], lab[:-1]).max() < 1


@each_printer
@pytest.mark.parametrize("scale", [1, 4])
def test_thin_navy_shadows_in_sunlit_wood_do_not_turn_purple(printer, scale):
    picture = flat((235, 200, 130), 256 * scale, 384 * scale) + 0.1 * grain(256 * scale, 384 * scale)
    shadow = np.arange(384 * scale) // scale % 24 < 5
    picture[:, shadow] = np.divide((0, 5, 95), 255)
    lab = printed(picture.clip(0, 1), printer)[100, shadow]
    assert abs(ipt_hue(lab) - ipt_hue(lab_of(picture[100, shadow]))).max() < 10


@each_printer
@pytest.mark.parametrize("colour", [(0, 255, 120), (60, 255, 200), (255, 0, 255)])
def test_a_colour_from_very_far_outside_does_not_go_on_to_grey(printer, colour):
    clipped, mapped = (printed(flat(colour, 40, 40), printer, source="ProPhoto", strength=n) for n in (0, 100))
    assert chroma(mapped).min() > 0.85 * chroma(clipped).max()


def test_a_beige_wire_against_a_blue_sky_gains_no_colour():
    picture = flat((30, 90, 220), 800, 1200)
    picture[400] = np.divide((150, 140, 125), 255)
    assert chroma(printed(picture, "coated")[400]).max() < 1.2 * chroma(lab_of(picture[400])).max()


def test_a_brilliant_green_stays_vivid_and_lighter_than_a_dimmer_one():
    greens = np.array([printed(flat((0, level, 0), 40, 40), "coated")[0, 0] for level in (180, 205, 230, 255)])
    assert chroma(greens).min() > 45
    assert np.diff(greens[:, 0]).min() > 0.3


def test_the_size_of_a_picture_does_not_change_its_print():
    small = draw_scene(360, 240)
    large = printed(small.repeat(3, 0).repeat(3, 1), "newsprint").reshape(240, 3, 360, 3, 3).mean((1, 3))
    assert de2000(printed(small, "newsprint"), large).mean() < 0.5


@pytest.mark.parametrize(("limit", "expected"), [(None, 240), (180, 180)])
def test_ink_stays_within_the_limit(limit, expected):
    darks = (np.random.default_rng(0).random((32, 48, 3)) ** 3).repeat(8, 0).repeat(8, 1)
    most = map_image(darks, "newsprint", ink_limit=limit).pixels.sum(-1, int).max() / 655.35
    assert expected - 25 < most < expected + (0.01 if limit else 3)


def texture_error(lab, wanted):
    return np.abs(np.diff((lab - wanted)[..., 0], axis=1)).mean() / np.abs(np.diff(wanted[..., 0], axis=1)).mean()


def test_strength_runs_from_the_table_alone_to_the_most_texture():
    picture = (flat((12, 16, 22)) + 0.03 * grain()).clip(0, 1)
    errors = [texture_error(printed(picture, "newsprint", strength=n), lab_of(picture)) for n in (0, 50, 100, 200)]
    assert errors[0] > 0.8
    assert errors[1] == pytest.approx((errors[0] + errors[2]) / 2, abs=0.1)
    assert errors[3] < errors[2] < 0.5 * errors[0]


def test_a_matrix_target_keeps_texture_too():
    picture = ramp((220, 0, 0), (245, 0, 0)) + 0.012 * grain() * [1, 0, 0]
    wanted = lab_of(picture.clip(0, 1), map_image(picture[:1, :1], "AdobeRGB").profile)
    clipped, mapped = (printed(picture, "sRGB", source="AdobeRGB", strength=n) for n in (0, 100))
    assert texture_error(mapped, wanted) < 0.9 * texture_error(clipped, wanted)


def test_a_picture_that_fits_a_wider_space_keeps_its_colours():
    scene = draw_scene(300, 200)
    assert de2000(printed(scene, "ProPhoto"), lab_of(scene)).mean() < 0.4


def test_a_grey_target_prints_each_colours_lightness(tmp_path):
    (target := tmp_path / "grey.icc").write_bytes(grey_profile("grey", (1.8,)))
    scene = draw_scene(150, 100)
    assert printed(scene, target)[..., 0] == pytest.approx(lab_of(scene)[..., 0], abs=0.3)
