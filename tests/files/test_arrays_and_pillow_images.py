import io

import numpy as np
import pytest
from picture_makers import exif_block, noise, pillow_bytes, png_bytes, ramps, read, worst
from PIL import Image
from PIL.ExifTags import IFD, Base

from gamut_plugin.errors import PictureError
from gamut_plugin.files import from_array, from_pillow, to_pillow
from gamut_plugin.picture.picture import Picture


@pytest.mark.parametrize(
    ("channels", "given", "model", "colours"),
    [
        (1, None, "grey", 1),
        (2, None, "grey", 1),
        (3, None, "rgb", 3),
        (4, None, "rgb", 3),
        (4, "cmyk", "cmyk", 4),
        (5, "cmyk", "cmyk", 4),
    ],
)
def test_array_channels_in_any_byte_order_and_strides(channels, given, model, colours):
    samples = noise(channels, np.uint16)
    picture = from_array(np.asfortranarray(samples.astype(">u2"))[::-1], model=given)
    np.testing.assert_array_equal(picture.pixels, samples[::-1, :, :colours], strict=True)
    np.testing.assert_array_equal(picture.alpha, samples[::-1, :, -1] if channels > colours else None)
    assert picture.model == model
    assert picture.pixels.flags.c_contiguous


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_floats_are_mended_in_a_copy(dtype):
    array = np.array([[0.5, 1.25, np.nan]], dtype)
    picture = from_array(array)
    np.testing.assert_array_equal(picture.pixels, np.float32([[[0.5], [1], [0]]]), strict=True)
    np.testing.assert_array_equal(array, [[0.5, 1.25, np.nan]])
    assert len(picture.notes) == 2


@pytest.mark.parametrize(
    ("array", "model", "words"),
    [
        (noise().astype(np.int64), None, "int64"),
        (noise() > 0, None, "bool"),
        (noise().astype(float), None, "up to 255"),
        (np.pad(noise(1)[..., 0], 200).astype(float), None, "up to 255"),
        (noise(5), None, "shape"),
        (noise(3), "cmyk", "4 for CMYK"),
        (noise()[0, 0], None, "shape"),
        (noise()[None], None, "shape"),
        (noise()[:0], None, "no pixels"),
        (np.broadcast_to(np.uint8(0), (30_000, 30_000)), None, "megapixels"),
        ([[0.0], [0.0, 1.0]], None, "different lengths"),
    ],
)
def test_bad_arrays(array, model, words):
    with pytest.raises(PictureError, match=words):
        from_array(array, model=model)


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "PA", "RGB", "RGBA", "RGBX", "CMYK", "YCbCr", "HSV"])
def test_pillow_modes(mode):
    image = Image.fromarray(ramps()).convert(mode)
    back = to_pillow(from_pillow(image))
    assert back.mode == {"1": "L", "L": "L", "LA": "LA", "PA": "RGBA", "RGBA": "RGBA", "CMYK": "CMYK"}.get(mode, "RGB")
    assert back.tobytes() == image.convert(back.mode).tobytes()


@pytest.mark.parametrize(("mode", "expected"), [("La", [100]), ("RGBa", [100] * 3)])
def test_premultiplied_modes(mode, expected):
    picture = from_pillow(Image.new(mode, (1, 1), (*[20] * len(expected), 51)))
    assert (picture.pixels.ravel().tolist(), picture.alpha.item()) == (expected, 51)


@pytest.mark.parametrize("dtype", ["<u2", ">u2", "i4"])
def test_deep_grey(dtype):
    grey = noise(1, np.uint16)
    np.testing.assert_array_equal(from_pillow(Image.fromarray(grey[..., 0].astype(dtype))).pixels, grey, strict=True)


@pytest.mark.parametrize(("mode", "key"), [("L", 0), ("P", 0), ("I;16", 0), ("RGB", (0, 0, 0))])
def test_colour_key(mode, key):
    image = Image.fromarray(np.uint8([[0, 9]])).convert(mode)
    image.info["transparency"] = key
    assert from_pillow(image).alpha.tolist() == [[0, 65535 if mode == "I;16" else 255]]


@pytest.mark.parametrize("format", ["JPEG", "PNG", "TIFF"])
@pytest.mark.parametrize("profile", [None, b"own"])
def test_an_opened_image_is_as_its_file(tmp_path, format, profile):
    author = "Zoe" if format == "TIFF" else "Zoë"  # Pillow writes only ASCII to a TIFF.
    tags = {Base.Orientation: 6, Base.Artist: author.encode()}
    if format != "TIFF":
        tags[IFD.Exif] = {Base.ColorSpace: 0xFFFF, IFD.Interop: {Base.InteropIndex: "R03"}}
    data = pillow_bytes(ramps(), format, exif=exif_block(tags), dpi=(300, 300), icc_profile=profile)
    image, expected = Image.open(io.BytesIO(data)), read(tmp_path, data)
    for picture in (from_pillow(image), from_pillow(image)):
        np.testing.assert_array_equal(picture.pixels, expected.pixels)
        assert (picture.profile, picture.author, picture.dpi) == (expected.profile, author, (300, 300))


def test_pillows_own_guess_at_dpi_is_not_passed_on():
    data = pillow_bytes(ramps(), "JPEG", exif=exif_block({Base.Artist: "Someone"}))
    assert from_pillow(Image.open(io.BytesIO(data))).dpi is None


def test_bits_that_pillow_drops_are_reported():
    assert "8 of its 16 bits" in from_pillow(Image.open(io.BytesIO(png_bytes(noise(3, np.uint16))))).notes[0]


def test_colour_codes_that_pillow_drops_are_reported():
    assert "colour codes" in from_pillow(Image.open(io.BytesIO(pillow_bytes(noise(), "AVIF")))).notes[0]


def test_bad_images():
    cut_off = Image.open(io.BytesIO(png_bytes(noise())[:500]))
    cases = {"cut off": cut_off, "no pixels": Image.new("RGB", (0, 3))}
    for words, image in cases.items():
        with pytest.raises(PictureError, match=words):
            from_pillow(image)


def test_to_pillow_rounds_and_keeps_profile_and_dpi():
    pixels = noise(4, np.uint16)
    image = to_pillow(Picture(pixels, "cmyk", profile=b"own", dpi=(300, 300)))
    assert (image.mode, image.info) == ("CMYK", {"icc_profile": b"own", "dpi": (300, 300)})
    assert worst(np.asarray(image), pixels / 257) <= 0.5
