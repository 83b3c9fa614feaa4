import struct

import numpy as np
import pytest
from picture_makers import noise, pillow_bytes, read, refusal
from PIL import Image

from gamut_plugin.colour.rgb_spaces import named_profile


@pytest.mark.parametrize(("format", "mode"), [("GIF", "P"), *(("BMP", mode) for mode in ("1", "L", "P", "RGB"))])
def test_every_pixel_is_read_and_a_cut_off_file_is_refused(tmp_path, format, mode):
    image = Image.fromarray(noise()).convert(mode)
    data = pillow_bytes(image, format, dpi=(300, 300))
    picture = read(tmp_path, data)
    np.testing.assert_array_equal(np.broadcast_to(picture.pixels, noise().shape), image.convert("RGB"))
    assert (picture.dpi, picture.alpha) == ((300, 300) if format == "BMP" else None, None)
    for length in (12, 30, len(data) // 2, len(data) - 40):
        assert "cut off" in refusal(tmp_path, data[:length])


def test_the_screens_resolution_in_a_bmp_is_no_size(tmp_path):
    assert [read(tmp_path, pillow_bytes(noise(), "BMP", dpi=(dpi, dpi))).dpi for dpi in (72, 96)] == [None, None]


def test_a_gifs_clear_colour_is_alpha_and_an_animation_is_pointed_out(tmp_path):
    first, second = (Image.fromarray(each).quantize(8) for each in (noise(), ~noise()))
    picture = read(tmp_path, pillow_bytes(first, "GIF", transparency=3, save_all=True, append_images=[second]))
    np.testing.assert_array_equal(picture.alpha == 0, np.asarray(first) == 3)
    assert "animation" in picture.notes[0]


@pytest.mark.parametrize("alpha", [0, 90])
def test_a_version_5_bmp_gives_its_profile_and_any_alpha_that_it_uses(tmp_path, alpha):
    profile, pixel, masks = (
        named_profile("AdobeRGB").data,
        bytes([3, 2, 1, alpha]),
        (255 << 16, 255 << 8, 255, 255 << 24),
    )
    header = struct.pack("<3I2H6I4I4s52x3I", 124, 1, 1, 1, 32, 3, 4, 0, 0, 0, 0, *masks, b"DEBM", 128, len(profile), 0)
    picture = read(tmp_path, struct.pack("<2sI4xI", b"BM", 142 + len(profile), 138) + header + pixel + profile)
    assert (picture.pixels.tolist(), picture.profile) == ([[[1, 2, 3]]], profile)
    assert picture.alpha.tolist() == [[alpha]] if alpha else picture.alpha is None


def test_the_size_is_refused_before_anything_is_unpacked(tmp_path):
    gif, bmp = pillow_bytes(noise(), "GIF"), pillow_bytes(noise(), "BMP")
    for data in (
        gif[:6] + 2 * struct.pack("<H", 60_000) + gif[10:],
        bmp[:18] + 2 * struct.pack("<I", 60_000) + bmp[26:],
    ):
        assert "60000 x 60000 pixels" in refusal(tmp_path, data)
