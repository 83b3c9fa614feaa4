"""The anchor of a crop, four borders, and what fills a missing bleed."""

from dataclasses import replace

import numpy as np
import pytest
from skimage import data

from gamut_plugin import page
from gamut_plugin.engine.arrangement import arranged
from gamut_plugin.engine.document import Document
from gamut_plugin.files import Picture
from gamut_plugin.options import Options
from gamut_plugin.options.record import Record
from gamut_plugin.page.placement import is_bound
from gamut_plugin.picture.geometry import PagePosition
from gamut_plugin.picture.windows import whole

NOISE = np.random.default_rng(0).integers(0, 250, (100, 400, 3), "u1")


def laid(pixels, **options):
    return page.lay_out(Picture(pixels, "rgb", dpi=(100, 100)), Options().changed(**options))


@pytest.mark.parametrize(
    ("anchor", "left"), [(None, 150), ("left", 0), ("right", 300), ("top", 150), ("30,90", 70), ("95,0", 300)]
)
def test_the_anchor_becomes_the_middle_of_the_crop_as_nearly_as_it_can(anchor, left):
    result = laid(NOISE, size="1x1in", fit="fill", anchor=anchor)
    np.testing.assert_array_equal(whole(result.pixels), NOISE[:, left : left + 100])


def test_a_pages_own_anchor_takes_the_place_of_the_jobs():
    options = Options().changed(size="1x1in", fit="fill", anchor="left")
    (first,) = Document.of_picture(Picture(NOISE, "rgb")).pages
    document = arranged(Document((first, replace(first, position=PagePosition(anchor="right")))), options)
    for each, left in zip(document.pages, (0, 300), strict=True):
        with each.opened() as picture:
            np.testing.assert_array_equal(whole(page.lay_out(picture, options).pixels), NOISE[:, left : left + 100])


@pytest.mark.parametrize("left", [10, 330])
def test_auto_keeps_the_one_thing_in_the_picture(left):
    pixels = np.full((100, 400, 3), 128, "u1")
    pixels[35:65, left : left + 30] = 220, 40, 30
    assert (whole(laid(pixels, size="1x1in", fit="fill", anchor="auto").pixels)[..., 0] == 220).sum() == 900


def test_auto_keeps_a_face_rather_than_bright_colours():
    pixels = np.vstack([data.astronaut()[:240:2, 100:340:2], np.full((200, 120, 3), 128, "u1")])
    pixels[240:300:4, 30:90] = 255, 80, 0
    kept = whole(laid(pixels, size="1x1in", fit="fill", anchor="auto").pixels)
    assert any((kept == pixels[top : top + 120]).all() for top in range(12))


def test_four_borders_and_a_bleed_on_the_sides_that_have_none():
    result = laid(NOISE, border="0,0.3in,0.9in,0", bleed="0.1in")
    mirrored = np.pad(NOISE, ((10, 0), (10, 0), (0, 0)), "symmetric")
    expected = np.pad(mirrored, ((0, 100), (0, 40), (0, 0)), constant_values=255)
    np.testing.assert_array_equal(whole(result.pixels), expected)


def test_a_stretched_edge_repeats_the_outermost_pixels():
    result = laid(NOISE, bleed="0.2in", edge="stretch")
    np.testing.assert_array_equal(whole(result.pixels), np.pad(NOISE, ((20, 20), (20, 20), (0, 0)), "edge"))


def test_a_blurred_edge_leaves_the_picture_alone_and_gives_any_window():
    result = laid(NOISE, bleed="0.5in", edge="blur").pixels
    pixels = whole(result)
    np.testing.assert_array_equal(pixels[50:-50, 50:-50], NOISE)
    for side in (pixels[:35], pixels[-35:], pixels[:, :35], pixels[:, -35:]):
        assert side.std() < 5
        assert side.mean() == pytest.approx(NOISE.mean(), abs=3)
    np.testing.assert_array_equal(result[31:77, 5:123], pixels[31:77, 5:123])


def test_any_page_of_any_book_has_its_boxes_and_is_read_back_from_its_record():
    rng = np.random.default_rng(2)

    def some(*choices):
        return choices[rng.integers(len(choices))]

    def length(most):
        return f"{rng.uniform(0, most):.2f}mm"

    for _ in range(150):
        asked = {"size": some(None, "A8", "30x20mm", "25x25mm"), "fit": some("whole", "fill")}
        asked |= {"bleed": some(None, length(5)), "border": some(None, ",".join(length(4) for _ in range(4)))}
        asked |= {"edge": some("mirror", "stretch", "blur"), "anchor": some(None, "top", "80,10")}
        asked |= {"binding": some("none", "left", "right"), "inner_bleed": some(None, length(3))}
        asked |= {"spine": asked["size"] and some(None, None, length(9)), "format": "pdf"}
        options = Options().changed(**asked)
        half = some(None, "left", "right") if is_bound(options) else None
        picture = Picture(NOISE[: rng.integers(1, 100), : rng.integers(1, 150)], "rgb", dpi=(100, 100))
        result = page.lay_out(replace(picture, position=PagePosition(some(1, 2), half)), options)
        sheet, pixels = result.geometry, whole(result.pixels)
        assert np.abs(np.multiply(sheet.bleed.around(sheet.size), result.dpi) - pixels.shape[1::-1]).max() <= 1
        assert abs(sheet.trim[1].start - sheet.bleed.left * result.dpi[0]) <= 1.5
        assert page.printed_size(result).startswith("It prints at")
        record = Record.of(options, "press", "", page=page.for_the_record(sheet))
        read = page.geometry_of(Picture(pixels, "rgb", dpi=result.dpi, record=Record.parse(record.text)))
        assert (*read.size, *read.bleed, *read.folds) == pytest.approx(
            (*sheet.size, *sheet.bleed, *sheet.folds), abs=1e-5
        )
