import struct
import zlib

import numpy as np
import pytest
from picture_makers import chunk, noise, pillow_bytes, png_bytes, read, refusal
from PIL import Image

from gamut_plugin.colour import lcms
from gamut_plugin.colour.icc import Profile

EMBEDDED = b"name\0\0" + zlib.compress(b"the profile")
REC2020 = struct.pack(">8I", 31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600)
# L* of a half-way grey, from each curve's formula.
SRGB, LINEAR, GAMMA_18 = 53.39, 76.07, 60.53


def gamma(value):
    return round(value * 1e5).to_bytes(4)


def lightness(picture, colour):
    return lcms.to_lab(np.array([colour], float), Profile(picture.profile, "made"))[0, 0]


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize(("channels", "colours"), [(1, 1), (2, 1), (3, 3), (4, 3)])
def test_full_depth(tmp_path, dtype, channels, colours):
    samples = noise(channels, dtype)
    picture = read(tmp_path, png_bytes(samples))
    np.testing.assert_array_equal(picture.pixels, samples[..., :colours], strict=True)
    np.testing.assert_array_equal(picture.alpha, samples[..., -1] if channels > colours else None)
    assert (picture.profile, picture.notes) == (None, ())


def test_one_bit(tmp_path):
    assert read(tmp_path, pillow_bytes(np.array([[True, False]]), "PNG")).pixels.ravel().tolist() == [255, 0]


def test_colour_key(tmp_path):
    picture = read(tmp_path, png_bytes(np.uint16([[[1, 2, 3], [1, 2, 4]]]), tRNS=struct.pack(">3H", 1, 2, 3)))
    assert picture.alpha.tolist() == [[0, 65535]]


def test_palette_with_transparency(tmp_path):
    image = Image.frombytes("P", (2, 1), b"\0\1")
    image.putpalette([10, 20, 30, 40, 50, 60])
    picture = read(tmp_path, pillow_bytes(image, "PNG", transparency=b"\x80\xff"))
    assert picture.pixels.tolist() == [[[10, 20, 30], [40, 50, 60]]]
    assert picture.alpha.tolist() == [[128, 255]]


@pytest.mark.parametrize("channels", [1, 3])
@pytest.mark.parametrize(
    ("chunks", "expected"),
    [
        ({"gAMA": gamma(1)}, LINEAR),
        ({"gAMA": gamma(1 / 1.8)}, GAMMA_18),
        ({"gAMA": gamma(1 / 2.2)}, SRGB),
        ({"cHRM": REC2020}, SRGB),
        ({"sRGB": b"\0", "gAMA": gamma(1)}, SRGB),
        ({"cICP": bytes([9, 8, 0, 1]), "iCCP": EMBEDDED, "sRGB": b"\0"}, LINEAR),
    ],
)
def test_tone_curve_comes_from_the_highest_ranking_chunk(tmp_path, channels, chunks, expected):
    picture = read(tmp_path, png_bytes(noise(channels), **chunks))
    assert lightness(picture, [0.5] * channels) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("chunks", [{"cHRM": REC2020}, {"cICP": bytes([9, 13, 0, 1])}])
def test_primaries(tmp_path, chunks):
    # Rec. 2020's red has a luminance of 0.2790 under D50. sRGB's has 0.2225, which is L* 54.3.
    assert lightness(read(tmp_path, png_bytes(noise(), **chunks)), [1, 0, 0]) == pytest.approx(59.8, abs=0.1)


def test_a_profile_outranks_chromaticities(tmp_path):
    assert read(tmp_path, png_bytes(noise(), iCCP=EMBEDDED, cHRM=REC2020)).profile == b"the profile"


@pytest.mark.parametrize("chunks", [{"gAMA": gamma(0)}, {"cHRM": bytes(32)}, {"cICP": bytes([2, 2, 0, 1])}])
def test_senseless_colour_is_reported(tmp_path, chunks):
    picture = read(tmp_path, png_bytes(noise(), **chunks))
    assert picture.profile is None
    assert "--from" in picture.notes[0]


def test_video_range_is_stretched_but_not_alpha(tmp_path):
    picture = read(tmp_path, png_bytes(np.uint8([[[16, 16], [235, 235]]]), cICP=bytes([1, 1, 0, 0])))
    assert (picture.pixels.ravel().tolist(), picture.alpha.ravel().tolist()) == ([0, 255], [16, 235])


def test_texts_and_resolution(tmp_path):
    data = png_bytes(
        noise(),
        zTXt=b"Author\0\0" + zlib.compress("Zoë".encode("latin-1")),
        iTXt=b"Copyright\0\1\0en\0\0" + zlib.compress("© Łukasz".encode()),
        pHYs=struct.pack(">IIB", 11811, 5906, 1),
    )
    picture = read(tmp_path, data)
    assert (picture.author, picture.copyright, picture.dpi) == ("Zoë", "© Łukasz", (300, 150))


def test_an_aspect_ratio_is_no_resolution(tmp_path):
    assert read(tmp_path, png_bytes(noise(), pHYs=struct.pack(">IIB", 5000, 5000, 0))).dpi is None


def test_animation_gives_its_first_picture(tmp_path):
    picture = read(tmp_path, pillow_bytes(noise(), "PNG", save_all=True, append_images=[Image.fromarray(~noise())]))
    np.testing.assert_array_equal(picture.pixels, noise())
    assert "first" in picture.notes[0]


def test_size_limit(tmp_path):
    data = png_bytes(noise())
    header = chunk(b"IHDR", struct.pack(">II", 200_000, 200_000) + data[24:29])
    assert "500 megapixels" in refusal(tmp_path, data[:8] + header + data[33:])


def test_a_damaged_chunk_that_the_pixels_do_not_need_costs_a_note(tmp_path):
    data = bytearray(png_bytes(noise(), gAMA=gamma(1)))
    data[data.index(b"gAMA") + 7] ^= 1
    picture = read(tmp_path, data)
    assert picture.profile is None
    assert "gAMA chunk is damaged" in picture.notes[0]


def test_a_profile_with_a_wrong_checksum_is_used_with_a_note(tmp_path):
    data = bytearray(png_bytes(noise(), iCCP=b"a\0\0" + zlib.compress(b"the profile")))
    data[data.index(b"IDAT") - 5] ^= 1
    picture = read(tmp_path, data)
    assert picture.profile == b"the profile"
    assert "--from" in picture.notes[0]


def test_a_profile_that_cannot_be_unpacked_can_be_replaced(tmp_path, gamutmap):
    (path := tmp_path / "a.png").write_bytes(png_bytes(noise(), iCCP=b"a\0\0rubbish"))
    status, _, said = gamutmap(f"map {path} --to sRGB")
    assert (status, "--from" in said) == (1, True)
    assert gamutmap(f"map {path} --to sRGB --from sRGB")[0] == 0


@pytest.mark.parametrize("kind", [b"IHDR", b"IDAT"])
def test_a_changed_byte_is_noticed(tmp_path, kind):
    data = bytearray(png_bytes(noise(), gAMA=gamma(1)))
    data[data.index(kind) + 7] ^= 1
    assert "damaged" in refusal(tmp_path, data)
