"""The worst picture and not the mean, beside lcms2; and how steady the print is."""

from itertools import pairwise

import numpy as np
import pytest
from printing import (
    PRINTERS,
    chroma,
    convert,
    de2000,
    flat,
    grain,
    ipt_hue,
    lab_of,
    ordinary,
    print_of,
    printed,
    profile_path,
)
from scipy.ndimage import gaussian_filter

from gamut_plugin import map_image, metrics
from gamut_plugin.engine.pipeline import Print
from gamut_plugin.engine.plan import Plan
from gamut_plugin.files import from_array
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


@pytest.mark.parametrize("printer", PRINTERS)
@pytest.mark.parametrize("colour", [(20, 60, 5), (10, 10, 110), (110, 5, 15), (120, 10, 130)])
def test_a_deep_textured_colour_is_no_duller_and_no_more_turned_than_in_an_ordinary_conversion(printer, colour):
    light = np.exp(0.4 * grain(96, 128, size=1) + 0.3 * grain(96, 128, size=4, seed=1))
    picture = (flat(colour, 96, 128) * light).clip(0, 1)
    original, ours, peer = lab_of(picture), printed(picture, printer), ordinary(picture, printer)
    assert chroma(ours).mean() > 0.93 * chroma(peer).mean()
    turns = [
        abs((ipt_hue(lab.mean((0, 1))) - ipt_hue(original.mean((0, 1))) + 180) % 360 - 180) for lab in (ours, peer)
    ]
    assert turns[0] < turns[1] + 4


@pytest.mark.parametrize("printer", ["coated", "uncoated", "newsprint"])
@pytest.mark.parametrize(("ground", "colour"), [((230, 0, 20), (170, 80, 140)), ((70, 0, 200), (190, 70, 140))])
def test_texture_hardly_turns_a_colour_that_lies_among_unprintable_ones(printer, ground, colour):
    spots, light = grain(192, 256, size=1.5) > 1, 1 + 0.1 * grain(192, 256, size=1, seed=1)
    picture = (np.where(spots, flat(colour, 192, 256), flat(ground, 192, 256)) * light).clip(0, 1)
    labs = lab_of(picture), printed(picture, printer, strength=0), printed(picture, printer)
    original, plain, textured = (ipt_hue(lab[spots[..., 0]].mean(0)) for lab in labs)
    assert min(original, plain) - 1.5 < textured < max(original, plain) + 1.5


@pytest.mark.parametrize("printer", ["coated", "newsprint"])
def test_a_faint_weave_survives_in_a_large_picture_of_vivid_cloth(printer):
    light, errors = np.tile(0.88 * (1 + 0.02 * grain(150, 200, size=1)), (10, 10, 1)), []
    for colour in ((245, 15, 15), (25, 25, 235), (15, 225, 35)):
        cloth, part = np.rint(light * colour).astype("u1"), np.s_[700:800, 900:1000]
        ours = lab_of(print_of(cloth, printer, depth=16).render().pixels[part], profile_path(printer).read_bytes())
        errors.append([(lab - lab_of(cloth[part]))[..., 0].std() for lab in (ours, ordinary(cloth[part], printer))])
    assert np.divide(*np.sum(errors, 0)) < 0.4


def test_a_faint_weave_survives_under_uneven_light():
    light = np.tile(1 + 0.02 * grain(150, 200, size=1), (8, 8, 1))
    light *= (0.9 + 0.06 * np.sin(np.arange(1600) / 200))[:, None]
    cloth, part = np.rint(light * (15, 225, 35)).astype("u1"), np.s_[500:600, 600:700]
    ours = lab_of(print_of(cloth, "coated", depth=16).render().pixels[part], profile_path("coated").read_bytes())
    weaves = [np.diff(lab[..., 0], axis=0) for lab in (ours, lab_of(cloth[part]))]
    assert np.subtract(*weaves).std() < 0.25 * weaves[1].std()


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


@pytest.mark.parametrize("printer", ["coated", "inkjet"])
def test_vividness_trades_lightness_for_chroma_only_in_colours_that_do_not_fit(printer):
    colours = np.array([[(140, 160, 255), (255, 120, 255), (120, 255, 120), (0, 0, 120), (165, 150, 135)]], "u1")
    card = colours.repeat(32, 0).repeat(32, 1)
    prints = np.array([printed(card, printer, vividness=n)[16, 16::32] for n in (0, 100, 150, 200)])
    chromas, lightness_errors = chroma(prints[:, :-1]).sum(1), abs(prints - lab_of(colours))[:, :-1, 0].sum(1)
    assert (np.diff(chromas) > 0).all()
    assert (np.diff(lightness_errors) > 0).all()
    assert chromas[-1] > 1.08 * chromas[1]
    assert de2000(prints[:, -1], prints[1, -1]).max() < 0.5
