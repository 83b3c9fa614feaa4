import re
import struct

import imagecodecs
import numpy as np
import pytest
from picture_makers import exif_block, noise, pillow_bytes, ramps, read, refusal, worst
from PIL import Image
from PIL.ExifTags import IFD, Base

from gamut_plugin.colour.rgb_spaces import named_profile


@pytest.mark.parametrize("options", [{}, {"progressive": True}, {"keep_rgb": True}, {"restart_marker_rows": 1}])
def test_codings(tmp_path, options):
    picture = read(tmp_path, pillow_bytes(ramps(), "JPEG", quality=98, subsampling=0, **options) + b"a trailer")
    assert worst(picture.pixels, ramps()) <= 4
    assert (picture.model, picture.profile, picture.dpi, picture.notes) == ("rgb", None, None, ())


def test_12_bits(tmp_path):
    picture = read(tmp_path, imagecodecs.jpeg8_encode(np.full((8, 8), 4095, np.uint16), 100, bitspersample=12))
    assert (picture.model, picture.pixels.min()) == ("grey", 65535)


@pytest.mark.parametrize("coding", ["cmyk", "ycck"])
def test_adobe_cmyk_is_not_a_negative(tmp_path, coding):
    data = imagecodecs.jpeg8_encode(~ramps(4), 98, colorspace="cmyk", outcolorspace=coding, subsampling="444")
    picture = read(tmp_path, data)
    assert picture.model == "cmyk"
    assert worst(picture.pixels, ramps(4)) <= 6


def test_profile_in_several_segments_in_any_order(tmp_path):
    profile = np.random.default_rng(0).bytes(150_000)
    data = pillow_bytes(ramps(), "JPEG", icc_profile=profile)
    first, size = data.index(b"ICC_PROFILE") - 4, 65537
    second, third = first + size, first + 2 * size
    swapped = data[:first] + data[second:third] + data[first:second] + data[third:]
    assert read(tmp_path, data).profile == read(tmp_path, swapped).profile == profile


@pytest.mark.parametrize(
    ("space", "index", "embedded", "expected"),
    [(0xFFFF, "R03", None, named_profile("AdobeRGB").data), (0xFFFF, "R03", b"own", b"own"), (1, "R98", None, None)],
    ids=["adobe", "profile wins", "srgb"],
)
def test_colour_space_in_exif(tmp_path, space, index, embedded, expected):
    exif = exif_block({IFD.Exif: {Base.ColorSpace: space, IFD.Interop: {Base.InteropIndex: index}}})
    assert read(tmp_path, pillow_bytes(ramps(), "JPEG", exif=exif, icc_profile=embedded)).profile == expected


def test_dpi_from_jfif_or_else_exif(tmp_path):
    exif = exif_block({Base.XResolution: 160.0, Base.YResolution: 160.0, Base.ResolutionUnit: 2})
    assert read(tmp_path, pillow_bytes(ramps(), "JPEG", exif=exif)).dpi == (160, 160)
    assert read(tmp_path, pillow_bytes(ramps(), "JPEG", exif=exif, dpi=(300, 200))).dpi == (300, 200)


def test_broken_exif_costs_only_a_note(tmp_path):
    picture = read(tmp_path, pillow_bytes(ramps(), "JPEG", exif=b"Exif\0\0nonsense"))
    assert "EXIF" in picture.notes[0]


def test_a_second_picture_gets_a_note_only_if_it_is_another_view(tmp_path):
    data = bytearray(pillow_bytes(ramps(), "MPO", save_all=True, append_images=[Image.fromarray(noise())]))
    assert read(tmp_path, data).notes == ()
    struct.pack_into("<I", data, data.index(struct.pack("<I", 0x030000), data.index(b"MPF\0") + 50) + 16, 0x020002)
    picture = read(tmp_path, data)
    assert picture.pixels.shape == ramps().shape
    assert "first" in picture.notes[0]


def test_missing_data_before_the_end_marker_is_noticed(tmp_path):
    data = pillow_bytes(noise(size=(64, 64)), "JPEG")
    assert "damaged" in refusal(tmp_path, data[: len(data) // 2] + b"\xff\xd9")


@pytest.mark.parametrize("options", [{}, {"progressive": True}, {"restart_marker_blocks": 1}])
def test_real_mid_grey_is_not_taken_for_missing_data(tmp_path, options):
    grey = np.full((40, 40, 3), 128, np.uint8)
    np.testing.assert_array_equal(read(tmp_path, pillow_bytes(grey, "JPEG", **options)).pixels, grey)


CODINGS = [{}, {"progressive": True}, {"restart_marker_rows": 1}, {"restart_marker_blocks": 1}]


@pytest.mark.parametrize("options", CODINGS)
def test_a_picture_that_lacks_only_its_end_marker_is_read(tmp_path, options):
    data = pillow_bytes(noise(size=(40, 50)), "JPEG", **options)
    expected = read(tmp_path, data).pixels
    for unended in (data[:-2], data[:-1], data[:-2] + bytes(100)):
        np.testing.assert_array_equal(read(tmp_path, unended).pixels, expected)


@pytest.mark.parametrize("options", CODINGS)
def test_a_cut_at_any_marker_or_in_the_last_rows_is_refused(tmp_path, options):
    data = pillow_bytes(noise(size=(24, 24)), "JPEG", subsampling=0, **options)
    markers = [found.start() for found in re.finditer(rb"\xff[\xc4\xd0-\xd7\xda]", data)]
    for length in [*markers, *range(len(data) - 40, len(data) - 3)]:
        assert "cut off" in refusal(tmp_path, data[:length])


@pytest.mark.parametrize("options", CODINGS[2:])
def test_missing_restart_intervals_are_noticed_before_an_end_marker(tmp_path, options):
    data = pillow_bytes(noise(size=(24, 24)), "JPEG", subsampling=0, **options)
    for found in re.finditer(rb"\xff[\xd0-\xd7]", data):
        assert "cut off" in refusal(tmp_path, data[: found.start()] + b"\xff\xd9")


@pytest.mark.parametrize("options", CODINGS)
@pytest.mark.parametrize("filler", [b"\0", b"\xff", b"\xff\x33", b"\xff\xe1\0\2\xff\xd9"], ids=bytes.hex)
def test_a_file_that_goes_on_in_padding_or_other_data_is_refused(tmp_path, options, filler):
    data = pillow_bytes(noise(size=(64, 64)), "JPEG", **options)
    assert "cut off" in refusal(tmp_path, data[: len(data) * 9 // 10] + filler * len(data))


def test_stray_bytes_that_libjpeg_warns_of_do_no_harm(tmp_path):
    data = pillow_bytes(noise(size=(64, 64)), "JPEG", restart_marker_rows=1)
    littered = data.replace(b"\xff\xd1", bytes(30) + b"\xff\xd1").replace(b"\xff\xc0", b"junk\xff\xc0")
    np.testing.assert_array_equal(read(tmp_path, littered).pixels, read(tmp_path, data).pixels)


@pytest.mark.parametrize("stated", [0, 0xFFFF])
def test_a_sheet_feeders_height_comes_after_the_scan(tmp_path, stated):
    data = pillow_bytes(ramps(), "JPEG")
    fed = bytearray(data[:-2] + b"\xff\xdc\0\4\0\x30\xff\xd9")
    struct.pack_into(">H", fed, data.index(b"\xff\xc0") + 5, stated)
    np.testing.assert_array_equal(read(tmp_path, fed).pixels, read(tmp_path, data).pixels)


def test_cmyk_with_no_adobe_segment_is_taken_as_it_is_stored(tmp_path):
    data = imagecodecs.jpeg8_encode(ramps(4), 98, colorspace="cmyk", outcolorspace="cmyk", subsampling="444")
    picture = read(tmp_path, data.replace(b"Adobe", b"Other"))
    assert worst(picture.pixels, ramps(4)) <= 6
    assert "negative" in picture.notes[0]


def test_size_limit(tmp_path):
    data = bytearray(pillow_bytes(ramps(), "JPEG"))
    struct.pack_into(">HH", data, data.index(b"\xff\xc0") + 5, 60_000, 60_000)
    assert "500 megapixels" in refusal(tmp_path, data)
