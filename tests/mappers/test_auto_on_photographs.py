"""The worst picture and not the mean, beside lcms2; and how steady the print is."""

from itertools import pairwise

import numpy as np
import pytest
from printing import PRINTERS, chroma, convert, de2000, flat, grain, lab_of, ordinary, printed, profile_path
from scipy.ndimage import gaussian_filter

from gamut_plugin import map_image, metrics
from gamut_plugin.engine.pipeline import Print
from gamut_plugin.engine.plan import Plan
from gamut_plugin.files import from_array
from gamut_plugin.mappers.auto import floors
from gamut_plugin.options import Options
from gamutmap.scene import draw_scene

SCENE = draw_scene(420, 280) / 255


def lit(colour, seed):
    """One colour, under a light that runs from none to full, with texture of every size."""
    light = sum(weight * grain(size=size, seed=seed + size) for size, weight in ((1, 0.04), (4, 0.08), (30, 0.3)))
    return flat(colour) * (0.4 + light).clip(0, 1)


PICTURES = {
    "scene": SCENE,
    "low key": SCENE**2.5 * 0.5,
    "orange on black": lit((255, 110, 0), 0),
    "blue light": lit((40, 10, 255), 100),
    "turquoise wall": lit((0, 200, 190), 200),
}


@pytest.mark.parametrize("printer", PRINTERS)
@pytest.mark.parametrize("name", PICTURES)
def test_no_picture_loses_depth_or_colour_to_an_ordinary_conversion(printer, name):
    picture = PICTURES[name]
    original, ours, peer = lab_of(picture), printed(picture, printer), ordinary(picture, printer)
    assert gaussian_filter(ours[..., 0], 4).std() > 0.95 * gaussian_filter(peer[..., 0], 4).std()
    if (vivid := chroma(original) > 45).mean() > 0.02:
        assert chroma(ours)[vivid].sum() > 0.95 * chroma(peer)[vivid].sum()
    if (dark := original[..., 0] < 8).any():
        assert (ours - peer)[dark, 0].mean() < 2
    assert metrics.icid_style(original, ours) < 1.03 * metrics.icid_style(original, peer)
    assert metrics.texture_error(original, ours) < metrics.texture_error(original, peer)


def test_texture_does_not_grey_dark_foliage():
    moss = (flat((20, 60, 5)) * np.exp(0.5 * grain(size=1) + 0.3 * grain(size=4, seed=1))).clip(0, 1)
    assert chroma(printed(moss, "coated")).mean() > 0.945 * chroma(ordinary(moss, "coated")).mean()


def test_the_room_for_texture_gives_way_to_contrast_before_the_texture_does():
    true = np.zeros((40, 40, 4, 4), "f4")
    true[..., 0] = np.linspace(20, 80, 40)[:, None]

    def prints(slope, all_gains):
        return np.array([true[..., 0, :3] * (1 - 0.1 * gains.lift) for gains in all_gains])

    _, gains = floors.choose(true, prints, (0.7, 1))
    assert gains.lift < 0.35
    assert min(gains.lightness, gains.colour) > 0.95


@pytest.mark.parametrize("printer", ["coated", "newsprint"])
def test_overlapping_crops_print_their_shared_part_alike(printer):
    left, right = printed(SCENE[:, :300], printer), printed(SCENE[:, 120:], printer)
    assert de2000(left[:, 120:], right[:, :180]).mean() < 1


def test_a_small_change_of_the_picture_makes_a_small_change_in_the_print():
    prints = [printed(SCENE[::2, ::2] * exposure, "newsprint") for exposure in np.linspace(0.5, 0.6, 11)]
    assert max(de2000(*pair).mean() for pair in pairwise(prints)) < 0.5


def test_a_colour_prints_alike_throughout_a_series():
    def patch_among(colour, is_series):
        picture = flat(colour, 60, 60)
        picture[:20] = 0.4
        plan = Plan.of(Options().changed(target="newsprint"))
        return Print(Plan(**vars(plan) | {"is_series": is_series}), from_array(picture)).render().pixels[5:6, 5:6]

    assert (patch_among((0, 0, 0), True) == patch_among((200, 200, 200), True)).all()
    assert (patch_among((0, 0, 0), False) != patch_among((200, 200, 200), False)).any()


@pytest.mark.parametrize("picture", ["scene", "blue light"])
def test_an_rgb_result_prints_as_the_printers_own_values_do(picture):
    profile, mapped = profile_path("coated").read_bytes(), map_image(PICTURES[picture], "coated", result="rgb")
    at_the_lab = lab_of(convert(mapped.pixels, mapped.profile, profile, bpc=True), profile)
    assert de2000(at_the_lab, printed(PICTURES[picture], "coated")).mean() < 1.5


def test_a_grey_picture_prints_as_its_rgb_twin():
    grey = SCENE[..., 1]
    assert de2000(printed(grey, "coated"), printed(grey[..., None].repeat(3, -1), "coated")).mean() < 0.3
