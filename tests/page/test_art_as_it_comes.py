"""Pictures as people export them: with a bleed and no resolution, with round corners, or with a placeholder's dpi."""

import numpy as np
import pytest
from PIL import Image, ImageDraw

from gamut_plugin import files, page
from gamut_plugin.files import Picture
from gamut_plugin.options import Options
from gamut_plugin.picture.windows import Computed, whole

CARD = {"size": "2.5x3.5in", "bleed": "0.125in"}
GREEN = 20, 60, 30


def unread(width, height, dpi=None):
    return Picture(Computed((height, width, 3), np.dtype("u1"), pytest.fail), "rgb", dpi=dpi and (dpi, dpi))


def laid(picture, **options):
    return page.lay_out(picture, Options().changed(**options))


@pytest.mark.parametrize("dpi", [None, 72, 96, 300, 350])
@pytest.mark.parametrize(
    ("shape", "options"),
    [
        ((825, 1125), CARD),
        ((1125, 825), CARD),
        ((1049, 1430), CARD),
        ((2551, 3579), {"size": "A4", "bleed": "3mm"}),
        ((1275, 1275), {"size": "4x4in", "bleed": "0.125in"}),
        ((1838, 2775), {"size": "6x9in", "bleed": "0.125in", "binding": "left"}),
        ((3756, 2775), {"size": "6x9in", "bleed": "0.125in", "spine": "0.27in"}),
    ],
)
def test_art_with_the_shape_of_trim_and_bleed_is_placed_as_it_is(shape, options, dpi):
    pixels = np.broadcast_to(np.array(GREEN, "u1"), (*shape[::-1], 3))
    result = laid(Picture(pixels, "rgb", dpi=dpi and (dpi, dpi)), **options)
    assert result.pixels is pixels
    assert result.notes == ()


@pytest.mark.parametrize(
    ("shape", "size", "expected"), [((750, 1050), "2.5x3.5in", (1125, 825)), ((1200, 1200), "4x4in", (1275, 1275))]
)
def test_art_with_the_shape_of_the_trim_gets_a_bleed(shape, size, expected):
    assert laid(unread(*shape), size=size, bleed="0.125in").pixels.shape[:2] == expected


def test_a_wider_bleed_than_the_one_asked_for_is_cut_down():
    pixels = np.random.default_rng(0).integers(0, 255, (400, 300, 3), "u1")
    result = laid(Picture(pixels, "rgb", dpi=(100, 100)), size="2.5x3.5in", bleed="0.1in")
    np.testing.assert_array_equal(whole(result.pixels), pixels[15:-15, 15:-15])


def test_a_picture_of_nearly_the_pages_shape_leaves_no_sliver_of_paper():
    result = laid(unread(1800, 2680), size="6x9in", bleed="0.125in")
    assert result.geometry.covered == np.s_[0 : result.pixels.shape[0], 0 : result.pixels.shape[1]]


@pytest.mark.parametrize(
    ("shape", "note"), [((3825, 2775), "spine of 12.7 mm, and --spine is 6.9 mm"), ((1800, 2700), "a whole cover")]
)
def test_a_cover_of_the_wrong_shape_gets_a_note_with_the_cause(shape, note):
    assert note in laid(unread(*shape), size="6x9in", bleed="0.125in", spine="0.27in").notes[-1]


def drawn(draw, scale=1):
    image = Image.new("RGBA", (250 * scale, 350 * scale))
    draw(ImageDraw.Draw(image), (0, 0, 250 * scale - 1, 350 * scale - 1))
    return files.from_pillow(image.resize((250, 350), Image.Resampling.BOX))


@pytest.mark.parametrize(("radius", "scale"), [(6, 1), (13, 1), (13, 4), (45, 4)])
@pytest.mark.parametrize("format_", ["tiff", "pdf"])
def test_round_corners_are_filled_out_into_the_bleed(radius, scale, format_):
    card = drawn(lambda pen, box: pen.rounded_rectangle(box, radius * scale, GREEN), scale)
    result = laid(card, format=format_, **CARD)
    assert result.alpha is None
    assert (whole(result.pixels) == GREEN).all()
    assert "round corners were filled" in result.notes[0]


@pytest.mark.parametrize(
    ("draw", "options"),
    [
        (lambda pen, box: pen.ellipse(box, GREEN), CARD),
        (lambda pen, box: [pen.rectangle(arm, GREEN) for arm in ((30, 0, 219, 349), (0, 30, 249, 319))], CARD),
        (lambda pen, box: pen.rounded_rectangle(box, 13, GREEN), CARD | {"size": "3x3.5in"}),
        (lambda pen, box: pen.rounded_rectangle(box, 13, GREEN), CARD | {"bleed": None}),
    ],
)
def test_clear_corners_that_are_part_of_the_design_stay(draw, options):
    result = laid(drawn(draw), **options)
    assert whole(result.alpha)[result.content][0, 0] == 0


@pytest.mark.parametrize(
    ("shape", "dpi", "is_cameras", "inches"),
    [
        ((600, 400), 72, True, (2, 4 / 3)),
        ((432, 288), 72, True, (1.44, 0.96)),
        ((450, 390), 96, False, (1.5, 1.3)),
        ((432, 288), 72, False, (6, 4)),
        ((600, 400), 100, True, (6, 4)),
    ],
)
def test_72_or_96_dpi_states_no_size_unless_it_was_meant(shape, dpi, is_cameras, inches, tmp_path):
    exif = Image.Exif()
    exif.update({271: "Maker", 272: "Camera"} if is_cameras else {})
    Image.new("RGB", shape).save(tmp_path / "a.jpg", dpi=(dpi, dpi), exif=exif)
    picture = files.read_picture(tmp_path / "a.jpg")
    assert laid(picture, format="pdf", metadata="none").geometry.size == pytest.approx(inches)
    assert any("too few pixels" in note for note in laid(picture).notes) == (inches == (6, 4))
