"""The page's geometry."""

import struct

import numpy as np
import pytest
from printing import print_of

from gamut_plugin import SettingError, map_image, page
from gamut_plugin.files import Picture
from gamut_plugin.options import Options
from gamut_plugin.picture.paths_and_spots import Resource
from gamut_plugin.picture.windows import Computed, whole


def noise(height, width, channels=3):
    return np.random.default_rng(0).integers(0, 250, (height, width, channels), "u1")


def laid(pixels, own_dpi=None, **options):
    dpi = (own_dpi, own_dpi) if np.isscalar(own_dpi) else own_dpi
    return page.lay_out(Picture(pixels, "rgb", dpi=dpi), Options().changed(**options))


def unread(height, width):
    return Computed((height, width, 3), np.dtype("u1"), pytest.fail)


def test_without_a_page_option_nothing_changes():
    pixels = noise(20, 30)
    assert laid(pixels, 300).pixels is pixels


def test_a_size_alone_keeps_the_pixels_and_centres_them_on_paper():
    pixels = noise(200, 400)
    result = laid(pixels, 72, size="4x4in")
    assert result.dpi == (100, 100)
    np.testing.assert_array_equal(
        whole(result.pixels), np.pad(pixels, ((100, 100), (0, 0), (0, 0)), constant_values=255)
    )
    assert result.content == np.s_[100:300, 0:400]


@pytest.mark.parametrize(
    ("shape", "size", "expected"),
    [
        ((30, 20), "A4", (3508, 2480)),
        ((20, 30), "A4", (2480, 3508)),
        ((20, 30), "210x297mm", (2480, 3508)),
        ((20, 30), "A4 portrait", (3508, 2480)),
    ],
)
def test_a_size_turns_to_suit_the_picture(shape, size, expected):
    assert laid(unread(*shape), size=size, dpi=300).pixels.shape[:2] == expected


def test_fill_crops_the_middle_within_the_border_and_says_so():
    pixels = noise(200, 400)
    result = laid(pixels, size="3x3in", border="0.5in", fit="fill")
    expected = np.pad(pixels[:, 100:300], ((50, 50), (50, 50), (0, 0)), constant_values=255)
    np.testing.assert_array_equal(whole(result.pixels), expected)
    assert "50% of the picture's width was cropped" in result.notes[0]


def test_the_bleed_is_the_pictures_own_where_it_has_more_and_a_mirror_where_not():
    pixels = noise(200, 400)
    result = laid(pixels, size="2x2in", bleed="0.1in", fit="fill")
    expected = np.pad(pixels[:, 90:310], ((10, 10), (0, 0), (0, 0)), "symmetric")
    np.testing.assert_array_equal(whole(result.pixels), expected)
    assert result.geometry.trim == result.content == np.s_[10:210, 10:210]


def test_only_the_edges_that_the_picture_touches_bleed():
    pixels = noise(100, 200)
    result = laid(pixels, size="2x2in", bleed="0.1in")
    mirrored = np.pad(pixels, ((0, 0), (10, 10), (0, 0)), "symmetric")
    np.testing.assert_array_equal(
        whole(result.pixels), np.pad(mirrored, ((60, 60), (0, 0), (0, 0)), constant_values=255)
    )
    assert "Paper shows at the top and bottom" in result.notes[0]


@pytest.mark.parametrize("shape", [(3579, 2551), (3578, 2552), (2551, 3579)])
@pytest.mark.parametrize("dpi", [None, 300])
def test_a_picture_with_its_bleed_is_placed_as_it_is(shape, dpi):
    pixels = np.broadcast_to(np.uint8(90), (*shape, 3))
    result = laid(pixels, 300, size="A4", bleed="3mm", dpi=dpi)
    assert result.pixels is pixels
    assert (result.dpi, result.notes) == ((300, 300), ())


@pytest.mark.parametrize("shape", [(3508, 2480), (3507, 2480), (3508, 2481), (1754, 1240), (7016, 4961)])
def test_a_picture_drawn_for_the_page_covers_it_all(shape):
    result = laid(unread(*shape), size="A4", bleed="3mm")
    assert result.geometry.covered == np.s_[0 : result.pixels.shape[0], 0 : result.pixels.shape[1]]


def test_an_eighth_of_an_inch_gives_the_pixels_that_shops_ask_for():
    assert laid(unread(900, 600), size="6x9in", bleed="0.125in", dpi=300).pixels.shape[:2] == (2775, 1875)


def test_oblong_pixels_are_not_distorted():
    result = laid(unread(100, 200), (200, 100), size="2x2in", dpi=300)
    assert result.geometry.covered == np.s_[0:600, 0:600]


def test_without_a_size_the_picture_keeps_its_own_and_the_border_is_added():
    assert laid(unread(300, 600), 300, border="0.5in").geometry.size == (3, 2)
    assert laid(unread(300, 600), 300, dpi=150).pixels.shape[:2] == (150, 300)
    assert laid(unread(300, 600), dpi=150).geometry.size == (4, 2)
    assert "300 dpi was assumed" in laid(unread(300, 600), bleed="3mm").notes[0]


def test_any_page_has_its_size_and_gives_any_window():
    rng = np.random.default_rng(1)
    for _ in range(60):
        (width, height), dpi = rng.uniform(8, 40, 2).round(1), rng.choice([None, 50, 133])
        lengths = {name: f"{rng.choice([0, rng.uniform(0, 3.9)]):.2f}mm" for name in ("border", "bleed")}
        options = {"size": f"{width}x{height}mm", "fit": rng.choice(["whole", "fill"]), "dpi": dpi, **lengths}
        options["sharpen"] = rng.choice(["none", "matte"])
        picture = noise(*rng.integers(1, 50, 2))
        result = laid(picture, **options)
        pixels, bleed = whole(result.pixels), float(lengths["bleed"][:-2])
        exact = (np.array([height, width]) + 2 * bleed) / 25.4 * result.dpi[0]
        assert np.abs(np.sort(pixels.shape[:2]) - np.sort(exact)).max() <= 1
        window = tuple(slice(start := int(rng.integers(n)), int(rng.integers(start, n)) + 1) for n in pixels.shape[:2])
        np.testing.assert_array_equal(laid(picture, **options).pixels[window], pixels[window])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"size": "A6", "border": "6cm"}, "border of 6cm on each side leaves no room on a page of A6"),
        ({"size": "A0", "dpi": 1200}, "39732 x 56173 pixels, and the limit is 500 megapixels"),
    ],
)
def test_an_impossible_page_is_refused_before_any_picture_is_read(options, cause):
    with pytest.raises(SettingError, match=cause):
        map_image("no such picture.png", "coated", **options)


def test_a_page_that_the_pictures_own_pixels_make_too_large_is_refused():
    with pytest.raises(SettingError, match="limit is 500 megapixels"):
        laid(unread(10, 30000), size="1x1m")


def test_too_few_pixels_are_counted_before_resampling_and_the_size_on_offer_is_enough():
    (warning,) = laid(unread(800, 1200), size="12x8in", dpi=360).notes
    assert "305 x 203 mm (12 x 8 in): 100 dpi, where 175" in warning
    assert laid(unread(800, 1200), size=warning.split()[-1].rstrip(".")).notes == ()
    assert laid(unread(4000, 6000), size="A0").notes == ()


def test_the_advice_is_in_proportion_to_the_shortfall():
    (warning,) = laid(unread(2365, 1672), size="A3").notes
    assert "143 dpi, where 147" in warning
    assert warning.endswith("up to 279x395mm.")
    for height in range(300, 4600, 170):
        for warning in laid(unread(height, round(height / 2**0.5)), size="A0").notes:
            assert laid(unread(height, round(height / 2**0.5)), size=warning.split()[-1].rstrip(".")).notes == ()


def test_the_size_is_said():
    bordered = laid(unread(400, 600), size="8x10in", border="0.5in", dpi=300)
    assert page.printed_size(bordered).endswith("The picture itself is 229 x 152 mm (9 x 6 in).")
    assert page.printed_size(laid(unread(30, 20), size="6x9in", bleed="3mm", dpi=300)) == (
        "It prints at 152 x 229 mm (6 x 9 in), at 300 dpi, with 3 mm of bleed."
    )
    assert "At 300 dpi it would print at 51 x 25 mm" in page.printed_size(laid(unread(300, 600)))


@pytest.mark.parametrize(("target", "paper", "pin"), [("coated", 0, "0,0,9,0"), ("inkjet", 255, "90,90,80")])
def test_a_border_is_bare_paper_even_if_white_is_pinned(target, paper, pin):
    print_ = print_of(noise(40, 60), target, "relative", pin={"#FFFFFF": pin}, size="3x2.5in", border="0.25in")
    pixels = whole(print_.render().pixels).copy()
    assert print_.job.content == print_.page.geometry.covered == np.s_[10:50, 6:66]
    pixels[print_.job.content] = paper
    assert (pixels == paper).all()


def test_spot_channels_and_paths_follow_the_picture():
    def path_through(x, y):
        return Resource(2000, struct.pack(">H6i", 2, *[round(y * 2**24), round(x * 2**24)] * 3))

    picture = Picture(noise(50, 100), "rgb", spots=np.full((50, 100, 2), (255, 9), "u1"), paths=(path_through(0, 1),))
    result = page.lay_out(picture, Options().changed(size="2x2in", dpi=100))
    expected = np.pad(np.full((100, 200, 2), (255, 9)), ((50, 50), (0, 0), (0, 0)))
    np.testing.assert_array_equal(whole(result.spots), expected)
    assert result.paths == (path_through(0, 0.75),)
