import numpy as np
import pytest
from PIL import Image, ImageDraw
from printing import SRGB, convert, de2000, lab_of, profile_path
from sheets import as_jpeg, lettered, plates

from gamut_plugin import SettingError, map_image
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.inks import pin_areas
from gamut_plugin.inks.pinned import PinTable, lean, match

BLUE, RECIPE = (0, 71, 255), [100, 65, 0, 0]
PIN = {"pin": "#0047FF=100,65,0,0"}


def disc(ground, colour=BLUE):
    sheet = Image.new("RGB", (400, 400), ground)
    ImageDraw.Draw(sheet).ellipse((60, 60, 340, 340), colour)
    return np.array(sheet.reduce(4))


@pytest.mark.parametrize("method", ["auto", "hpminde"])
def test_the_recipe_is_exact_and_a_soft_edge_is_a_tint_of_it(method):
    page = disc("white")
    inks, notes = plates(page, method=method, depth=16, **PIN)
    assert inks == pytest.approx((1 - page[..., :1] / 255) * RECIPE, abs=0.6)
    assert inks[50, 50] == pytest.approx(RECIPE, abs=0.001)
    assert not notes


def test_an_edge_between_two_pins_has_only_their_inks():
    page = disc((255, 200, 0))
    inks, _ = plates(page, pin=[PIN["pin"], "#FFC800=0,20,100,0"])
    share = page[..., :1] / 255
    assert inks == pytest.approx((1 - share) * RECIPE + share * [0, 20, 100, 0], abs=1)


@pytest.mark.parametrize("step", [(0, 70, 0), (110, 80, 50), (-100, 0, 100)])
def test_a_gradient_through_a_pin_has_no_ring(step):
    colour = np.array([120, 130, 150])
    ramp = ((colour + np.linspace(-1, 1, 401)[:, None] * step) / 255).astype("f4")[None].repeat(8, 0)
    inks, _ = plates(ramp, pin="#788296=45,30,10,25")
    assert inks[4, 200] == pytest.approx([45, 30, 10, 25], abs=0.01)
    lab = lab_of(inks[4] / 100, profile_path("coated").read_bytes())
    assert de2000(lab[1:], lab[:-1]).max() < 0.6
    assert np.abs(np.diff(inks[4], axis=0)).max() < 1


def test_other_colours_and_bare_paper_do_not_change():
    page = np.array([[(255, 255, 255), (200, 30, 30), (90, 160, 230), (0, 0, 0)]], "u1")
    inks, notes = plates(page, pin=[PIN["pin"], "#FFF8E7=0,5,15,0"])
    assert (inks == plates(page)[0]).all()
    assert notes == tuple(
        f"The picture has no flat area of the pinned colour {name}." for name in ("#0047FF", "#FFF8E7")
    )


def test_a_photograph_near_the_colour_is_untouched_even_beside_a_logo_in_it():
    rng = np.random.default_rng(0)
    swell = 12 * np.sin(np.arange(120) / 9)[:, None, None]
    photograph = np.clip(np.rint(np.array([30, 80, 220]) + swell + rng.normal(0, 3, (120, 160, 3))), 0, 255).astype(
        "u1"
    )
    pin = {"pin": "#1E50DC=100,65,0,0", "method": "relative"}
    inks, notes = plates(photograph, **pin)
    assert (inks == plates(photograph, method="relative")[0]).all()
    assert "no flat area" in notes[0]

    photograph[:, :60], photograph[20:100, 10:40], photograph[110, 5:45] = 255, (30, 80, 220), (30, 80, 220)
    inks, notes = plates(photograph, **pin)
    assert (inks[:, 60:] == plates(photograph, method="relative")[0][:, 60:]).all()
    assert np.abs(np.vstack([*inks[20:100, 10:40], inks[110, 5:45]]) - RECIPE).max() < 0.2
    assert not notes


def test_the_kernels_that_survey_cells_and_share_pixels_out():
    rng, tones, colours = np.random.default_rng(0), np.arange(65536) / 257, np.array([[100.0, 120, 140]])
    pixels = (257 * (colours + rng.normal(0, 1, (16, 24, 3)) * rng.uniform(0, 14, (16, 24, 1)))).astype("u2")
    means, roughness, counts = np.zeros((2, 3, 3), "f4"), np.zeros((2, 3), "f4"), np.zeros((2, 3, 1, 2), "u1")
    pin_areas.survey(pixels, tones, colours, means, roughness, counts)
    cells = (pixels / 257).reshape(2, 8, 3, 8, 3).swapaxes(1, 2)
    assert means == pytest.approx(cells.mean((2, 3)), abs=1e-3)
    assert roughness == pytest.approx(np.maximum(*(abs(np.diff(cells, 2, axis)).max((2, 3, 4)) for axis in (2, 3))))
    distances = np.linalg.norm(cells - colours, axis=-1)[..., None]
    assert (counts[:, :, 0] == (distances <= [1.8, 12]).sum((2, 3))).all()

    shares = np.empty((16, 8), "f4")
    pin_areas.belong(pixels[:, :8].copy(), tones, means, 0, 0, shares)
    nearest = np.linalg.norm(pixels[:, :8, None] / 257 - means[:, :2].reshape(4, 3), axis=-1).min(-1)
    assert shares == pytest.approx(np.clip(2 - nearest / 12, 0, 1), abs=1e-4)


def test_it_is_found_in_a_jpeg_and_in_another_rgb_space_whether_converted_or_typed():
    assert plates(as_jpeg(disc("white")), **PIN)[0][50, 50] == pytest.approx(RECIPE, abs=0.2)
    converted = np.rint(255 * convert(disc("white"), SRGB, named_profile("AdobeRGB").data)).astype("u1")
    for page in (converted, disc("white")):
        assert plates(page, source="AdobeRGB", **PIN)[0][50, 50] == pytest.approx(RECIPE, abs=0.2)


def test_black_text_overprints_the_recipe():
    inks, _ = plates(lettered(BLUE), **PIN)
    assert np.abs(inks[..., :3] - RECIPE[:3]).max() < 1


def test_the_kernels_of_matching_and_leaning():
    rng = np.random.default_rng(0)
    pins = PinTable(np.array([[100.0, 120, 140]]), np.array([40.0]), rng.random((1, 4)), rng.normal(0, 0.01, (1, 3, 4)))
    pixels = (257 * (pins.colours + rng.normal(0, 1, (30, 30, 3)) * rng.uniform(0, 30, (30, 30, 1)))).astype("u2")
    tones, which, values = np.arange(65536) / 257, np.zeros((30, 30), "i4"), rng.integers(0, 256, (30, 30, 4), "u2")
    offsets = pixels / 257 - pins.colours
    distances = np.linalg.norm(offsets, axis=-1, keepdims=True)
    beyond = np.maximum(distances - 1.8, 0)
    near = 255 * np.clip(pins.recipes + offsets @ pins.slopes[0] * beyond / distances, 0, 1)
    part = np.minimum(beyond / (40 - 1.8), 1)
    shares = rng.random((30, 30), "f4")
    expected = values + shares[..., None] * (1 - part**2 * (3 - 2 * part)) * (near - values)
    match(pixels, tones, pins, which)
    lean(pixels, tones, pins, shares, 255, values)
    assert (which == (distances[..., 0] <= 1.8)).all()
    assert values == pytest.approx(expected, abs=0.501)


def test_an_rgb_printer_takes_three_values():
    assert map_image(disc("white"), "inkjet", "relative", pin="#0047FF=10,80,240").pixels[50, 50].tolist() == [
        10,
        80,
        240,
    ]
    with pytest.raises(SettingError, match="inkjet takes three values"):
        map_image(disc("white"), "inkjet", **PIN)
    with pytest.raises(SettingError, match="coated takes four inks"):
        map_image(disc("white"), "coated", pin="#0047FF=10,80,240")


def test_a_recipe_over_the_limit_is_refused_and_one_at_the_limit_is_held_to_it():
    with pytest.raises(SettingError, match=r"250% ink.* limit of 240%"):
        map_image(disc("white"), "newsprint", pin="#0047FF=100,100,0,50")
    with pytest.raises(SettingError, match="limit of 160%"):
        map_image(disc("white"), "coated", ink_limit=160, **PIN)
    assert plates(disc("white"), target="newsprint", pin="#0047FF=90,50,50,50")[0][50, 50].sum() == pytest.approx(240)
