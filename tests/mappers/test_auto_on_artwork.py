"""Gradients, flat colours and deep shadows, where an ordinary conversion is hard to beat. The peer is lcms2's."""

import io
import itertools

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from printing import PRINTERS, chroma, de2000, flat, grain, lab_of, ordinary, printed, ramp
from scipy import ndimage
from scipy.signal import savgol_filter

from gamut_plugin import map_image

each_printer = pytest.mark.parametrize("printer", PRINTERS)
CORNERS = list(itertools.product((0, 255), repeat=3))
DARKS = [(0, 0, 0), (32, 32, 32), (12, 22, 70), (75, 8, 20), (255, 255, 255)]


def wobble(lab):
    """What is left of each line when a parabola through its neighbours is taken away."""
    return np.linalg.norm((lab - savgol_filter(lab, 61, 2, axis=1)) * (1, 0.5, 0.5), axis=-1)


@each_printer
def test_gradients_are_as_smooth_as_orderly_and_as_vivid_as_lcms2s(printer):
    lines = np.array([ramp(*ends, 1, 512)[0] for ends in itertools.combinations(CORNERS, 2)])
    ours = np.array([printed(np.tile(line, (24, 1, 1)), printer)[12] for line in lines])
    peer, direction = ordinary(lines, printer), np.sign(np.diff(lab_of(lines)[:, ::4, 0]))
    backwards = [np.maximum(-direction * np.diff(lab[:, ::4, 0]), 0).sum(1).mean() for lab in (ours, peer)]
    assert backwards[0] < backwards[1] + 0.1
    assert wobble(ours).mean() < 1.15 * wobble(peer).mean()
    assert wobble(ours).max() < 1.25 * wobble(peer).max()
    assert chroma(ours).mean() > 0.97 * chroma(peer).mean()


def poster(palette):
    """Lettering, a rule and a disc on each colour, in the others, with soft edges."""
    sheet = Image.new("RGB", (400 * len(palette), 600))
    pen = ImageDraw.Draw(sheet)
    for n in range(len(palette)):
        ground, letters, disc, rule = (palette[(n + step) % len(palette)] for step in range(4))
        pen.rectangle((400 * n, 0, 400 * n + 400, 600), ground)
        pen.text((400 * n + 20, 20), "Fair 38", letters, ImageFont.load_default(100))
        pen.ellipse((400 * n + 60, 220, 400 * n + 320, 480), disc)
        pen.rectangle((400 * n + 30, 540, 400 * n + 370, 545), rule)
    return np.asarray(sheet.reduce(2))


@each_printer
@pytest.mark.parametrize("palette", [DARKS, CORNERS[1:]], ids=["dark", "vivid"])
def test_a_flat_colour_has_one_recipe_in_areas_and_strokes_and_nearly_so_in_a_jpeg(printer, palette):
    picture, file = poster(palette), io.BytesIO()
    Image.fromarray(picture).save(file, "JPEG", quality=92, subsampling=0)
    clean, saved = (printed(each, printer, black_text="off") for each in (picture, np.asarray(Image.open(file))))
    saved = ndimage.gaussian_filter(saved, (1.5, 1.5, 0))
    for colour in palette:
        area = (picture == colour).all(-1)
        usual = np.median(clean[area], 0)
        assert np.percentile(de2000(clean[area], usual), 99) < 0.5
        assert np.percentile(de2000(saved[ndimage.binary_erosion(area, np.ones((17, 17)))], usual), 99) < 1


@each_printer
def test_black_and_charcoal_stay_apart(printer):
    picture = np.array(DARKS, "u1")[None].repeat(40, 0).repeat(40, 1)
    ours, peer = (lab[20, 60, 0] - lab[20, 20, 0] for lab in (printed(picture, printer), ordinary(picture, printer)))
    assert ours > 0.7 * peer


@each_printer
@pytest.mark.parametrize("noise", [1.5, 3, 5])
def test_a_silhouette_in_a_grainy_night_does_not_glow(printer, noise):
    radius = np.hypot(*np.ogrid[-200:200, -200:200])
    night = np.where(radius[..., None] < 80, 3, (22, 26, 42)) + np.random.default_rng(0).normal(0, noise, (400, 400, 3))
    lab = printed(night.clip(0, 255) / 255, printer)
    assert de2000(lab[(radius > 82) & (radius < 88)].mean(0), lab[radius > 160].mean(0)) < 0.7


@each_printer
def test_the_steps_of_a_grey_wedge_are_flat(printer):
    wedge = np.linspace(0, 1, 21).repeat(20)[None, :, None] * np.ones((100, 1, 3))
    assert np.ptp(printed(wedge, printer)[50, :, 0].reshape(21, 20), axis=1).max() < 0.3


@pytest.mark.parametrize("strength", [0, 30, 100, 200])
def test_no_strength_adds_grain_to_a_dark_glow(strength):
    glow = (ramp((0, 2, 6), (0, 40, 150)) + np.random.default_rng(0).normal(0, 0.006, (256, 384, 3))).clip(0, 1)

    def roughness(lab):
        fine = lab - ndimage.gaussian_filter(lab, (3, 3, 0))
        return np.linalg.norm(fine, axis=-1).reshape(256, -1, 8).mean((0, 2))

    assert (roughness(printed(glow, "inkjet", strength=strength)) / roughness(lab_of(glow))).max() < 1.5


@pytest.mark.parametrize("printer", PRINTERS[:3])
def test_screen_yellow_is_yellow_ink_alone(printer):
    cyan, _, yellow, black = map_image(flat((255, 255, 0), 8, 8), printer, depth=8).pixels[4, 4]
    assert cyan == black == 0
    assert yellow > 230


def test_texture_scatters_no_more_stray_dots_than_lcms2_does():
    leaves = (flat((40, 150, 10)) * (1 + 0.25 * grain(size=3)) + 0.02 * grain(seed=1) * [1, 0, 0]).clip(0, 1)
    inks = [map_image(leaves, "coated", method, depth=16).pixels / 655.35 for method in ("auto", "relative")]
    ours, peer = (((each > 0.5) & (each < 3)).any(-1).mean() for each in inks)
    assert ours < peer + 0.05


@pytest.mark.parametrize("printer", ["coated", "newsprint"])
def test_a_smooth_ground_does_not_glow_beside_a_dark_and_busy_subject(printer):
    picture = flat((200, 60, 10)) + 0.002 * grain(seed=1)
    picture[:, :192] = (0.15 + 0.15 * grain(size=2)[:, :192]).clip(0, 1)
    across = printed(picture, printer).mean(0)
    assert de2000(across[196:230], across[330]).max() < 0.7


def lettered(ground, size):
    page = Image.new("RGB", (512, 512), ground)
    pen, font = ImageDraw.Draw(page), ImageFont.load_default(size)
    pen.rectangle((100, 100, 400, 196), "black")
    for top in range(104, 400, round(1.25 * size)):
        pen.text((104, top), "changeable, impulsive and melancholic", "white", font, stroke_width=0.3)
    return page, ndimage.binary_erosion((np.asarray(page) == ground).all(-1), np.ones((3, 3)))


each_ground = pytest.mark.parametrize("ground", [(215, 170, 215), (185, 40, 25)])


@each_ground
@pytest.mark.parametrize("size", [11, 15])
def test_small_dense_lettering_leaves_no_blotch_on_its_ground(ground, size):
    page, is_ground = lettered(ground, size)
    lab = printed(np.asarray(page), "newsprint")[is_ground]
    assert np.percentile(de2000(lab, np.median(lab, 0)), 99.9) < 1


@each_ground
@pytest.mark.parametrize("size", [15, 24])
def test_lettering_in_a_jpeg_brings_no_glow_to_a_panel(ground, size):
    (page, is_ground), file = lettered(ground, size), io.BytesIO()
    page.save(file, "JPEG", quality=92, subsampling=0)
    ours, pointwise = (printed(np.asarray(Image.open(file)), "newsprint", strength=each) for each in (100, 0))
    glow = ndimage.uniform_filter((ours - pointwise)[..., 0] * is_ground, 5)
    assert abs(glow).max() < 2
