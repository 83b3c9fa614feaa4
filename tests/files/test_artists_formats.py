"""Photoshop, Krita, OpenRaster, JPEG XL and OpenEXR."""

import ctypes
import io
import struct
import sys
import tracemalloc
import zipfile
import zlib

import imagecodecs
import numpy as np
import OpenEXR
import pytest
from picture_makers import exif_block, noise, png_bytes, ramps, read, refusal, resource, worst
from PIL import Image
from PIL.ExifTags import Base
from psd_tools import PSDImage
from psd_tools.compression import compress
from psd_tools.constants import Compression

from gamut_plugin.colour import lcms
from gamut_plugin.colour.icc import Profile
from gamut_plugin.colour.rgb_spaces import named_profile

PROPHOTO = named_profile("ProPhoto").data
GREY, INDEXED, RGB, CMYK, LAB = 1, 2, 3, 4, 9


def colours_of(picture):
    return lcms.to_lab(picture.pixels / np.iinfo(picture.pixels.dtype).max, Profile(picture.profile, ""))


def psd_bytes(samples, mode=RGB, *, version=1, kind=1, block=b"", layers=0, palette=b"", depth=None):
    (height, width, channels), depth = samples.shape, depth or 8 * samples.itemsize
    planes = np.moveaxis(samples, -1, 0).astype(samples.dtype.newbyteorder(">"))
    data = (np.packbits(planes, -1) if depth == 1 else planes).tobytes()
    info = (2).to_bytes(4 * version) + layers.to_bytes(2, signed=True) if layers else b""
    return b"".join(
        [
            struct.pack(">4sH6xHIIHH", b"8BPS", version, channels, height, width, depth, mode),
            *(len(palette).to_bytes(4), palette, len(block).to_bytes(4), block, len(info).to_bytes(4 * version), info),
            kind.to_bytes(2) + compress(data, Compression(kind), width, height * channels, depth, version),
        ]
    )


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def kra_bytes(merged, space="RGBA"):
    image = f'<DOC xmlns="urn:k"><IMAGE colorspacename="{space}" x-res="300,5" y-res="300.5"/></DOC>'
    about = '<a xmlns="urn:a"><about><title>Page 1</title></about><author><full-name>Ann</full-name></author></a>'
    members = {"maindoc.xml": image, "documentinfo.xml": about, "A/annotations/icc": PROPHOTO}
    return zipped(mimetype="application/x-krita", **members, **({"mergedimage.png": merged} if merged else {}))


def ora_bytes(merged):
    return zipped(
        mimetype="image/openraster", **{"stack.xml": '<image xres="600" yres="600"/>', "mergedimage.png": merged}
    )


def exr_bytes(light, names="RGB", **header):
    channels = {name: light[..., index].copy() for index, name in enumerate(names)}
    OpenEXR.File({"type": OpenEXR.scanlineimage, **header}, channels).write(file := io.BytesIO())
    return file.getvalue()


def exr_of_parts(**parts):
    OpenEXR.File([OpenEXR.Part({}, channels, name) for name, channels in parts.items()]).write(file := io.BytesIO())
    return file.getvalue()


LIGHT = (noise(4) / 255).astype(np.float32)
SOUND = {
    "PSD": psd_bytes(noise()),
    "PSB": psd_bytes(noise(3, np.uint16), version=2, kind=0),
    "zipped PSD": psd_bytes(noise(), kind=3),
    "KRA": kra_bytes(png_bytes(noise())),
    "ORA": ora_bytes(png_bytes(noise())),
    "JPEG XL": imagecodecs.jpegxl_encode(noise(), lossless=True, effort=1),
    "lossy JPEG XL": imagecodecs.jpegxl_encode(noise(), distance=1, effort=1, usecontainer=True),
    "OpenEXR": exr_bytes(LIGHT),
    "tiled OpenEXR": exr_bytes(LIGHT, type=OpenEXR.tiledimage, tiles=OpenEXR.TileDescription()),
    "OpenEXR in parts": exr_of_parts(depth={"Z": LIGHT[..., 3].copy()}, picture={"RGB": LIGHT[..., :3].copy()}),
}


@pytest.mark.parametrize("name", SOUND)
def test_cut_off_anywhere_is_refused_in_silence(tmp_path, capfd, name):
    data = SOUND[name]
    assert read(tmp_path, data).pixels.shape == noise().shape
    for length in [*range(16, len(data) - 5, 97), len(data) - 6]:
        assert "cut off" in refusal(tmp_path, data[:length])
    assert capfd.readouterr() == ("", "")


def test_the_size_is_refused_before_anything_is_unpacked(tmp_path):
    side = (60_000).to_bytes(4)
    huge_png = png_bytes(noise())[:16] + 2 * side
    window = struct.pack("<4i", 0, 0, 33, 20)
    # A signature, and then the height in 30 bits and the ratio 1:1, with all else at its default.
    huge_jxl = b"\xff\x0a" + (0b110 | 59_999 << 3 | 1 << 33 | 0b11 << 36).to_bytes(5, "little") + bytes(99)
    for data in (
        SOUND["PSD"][:14] + 2 * side + SOUND["PSD"][22:],
        kra_bytes(huge_png),
        ora_bytes(huge_png),
        SOUND["OpenEXR"].replace(window, struct.pack("<4i", 0, 0, 59_999, 59_999)) + bytes(40_000),
        huge_jxl,
    ):
        assert "60000 x 60000 pixels" in refusal(tmp_path, data)


@pytest.mark.parametrize("version", [1, 2], ids=["PSD", "PSB"])
@pytest.mark.parametrize("kind", range(4))
@pytest.mark.parametrize(("mode", "channels", "dtype"), [(GREY, 1, "u1"), (RGB, 3, "u2"), (CMYK, 4, "u1")])
def test_photoshops_merged_picture_at_its_depth(tmp_path, version, kind, mode, channels, dtype):
    samples = noise(channels, np.dtype(dtype))
    block = resource(1005, struct.pack(">IHH", 72 << 16, 1, 1) * 2) + resource(1039, PROPHOTO)
    picture = read(tmp_path, psd_bytes(samples, mode, version=version, kind=kind, block=block, layers=2))
    np.testing.assert_array_equal(picture.pixels, ~samples if mode == CMYK else samples, strict=True)
    assert (picture.profile, picture.dpi, picture.alpha, picture.notes) == (PROPHOTO, (72, 72), None, ())


def test_a_document_that_psd_tools_made(tmp_path):
    PSDImage.frompil(Image.fromarray(noise())).save(file := io.BytesIO())
    np.testing.assert_array_equal(read(tmp_path, file.getvalue()).pixels, noise())


def test_photoshops_transparency_is_taken_off_its_white(tmp_path):
    colours, alpha, varnish = noise(3, np.uint16), noise(1, np.uint16) | 0x4000, noise(2, np.uint16)
    merged = np.rint(65535 + (colours - 65535.0) * (alpha / 65535)).astype(np.uint16)
    block = resource(1006, b"\x0cTransparency\7Alpha 1\7Varnish")
    picture = read(tmp_path, psd_bytes(np.dstack([merged, alpha, varnish]), block=block, layers=-1))
    assert worst(picture.pixels, colours) <= 2
    np.testing.assert_array_equal(np.dstack([picture.alpha, ~picture.spots]), np.dstack([alpha, varnish[..., 1]]))
    assert (picture.spot_inks[0].name, len(picture.notes)) == ("Varnish", 1)


def test_photoshops_other_modes(tmp_path):
    bits, palette = noise(1) & 1, noise(3, size=(1, 256))[0]
    np.testing.assert_array_equal(read(tmp_path, psd_bytes(bits, 0, depth=1)).pixels, 255 * (1 - bits))
    indexed = read(tmp_path, psd_bytes(noise(1), INDEXED, palette=palette.T.tobytes()))
    np.testing.assert_array_equal(indexed.pixels, palette[noise(1)[..., 0]])
    lab = read(tmp_path, psd_bytes(np.uint8([[[153, 148, 98]]]), LAB))
    np.testing.assert_allclose(colours_of(lab), [[[60, 20, -30]]], atol=0.1)
    floats = read(tmp_path, psd_bytes(np.full((2, 2, 3), 0.1842, np.float32)))
    np.testing.assert_allclose(lcms.to_lab(floats.pixels, Profile(floats.profile, ""))[0, 0], [50, 0, 0], atol=0.1)


def test_a_document_with_no_merged_picture_is_never_printed_blank(tmp_path):
    blank = np.full((9, 9, 3), 255, np.uint8)
    for data in (
        psd_bytes(noise(), block=resource(1057, b"\0\0\0\1\0"), layers=1),
        psd_bytes(blank, layers=1),
        kra_bytes(None),
        exr_bytes(LIGHT, ["normal.X", "depth.Z"]),
    ):
        assert "no merged picture" in refusal(tmp_path, data)
    assert read(tmp_path, psd_bytes(blank, block=resource(1057, b"\0\0\0\1\1"), layers=1)).pixels.min() == 255
    assert "ZIP archive" in refusal(tmp_path, zipped(letter="Dear printer"))


def test_krita_and_openraster(tmp_path):
    samples = noise(4, np.uint16)
    krita, raster = (
        read(tmp_path, kra_bytes(png_bytes(samples), "RGBA16")),
        read(tmp_path, ora_bytes(png_bytes(samples))),
    )
    for picture in (krita, raster):
        np.testing.assert_array_equal(np.dstack([picture.pixels, picture.alpha]), samples, strict=True)
    assert (krita.profile, krita.dpi, krita.author, krita.description.title) == (
        PROPHOTO,
        (300.5,) * 2,
        "Ann",
        "Page 1",
    )
    assert (raster.profile, raster.dpi, raster.notes, krita.notes) == (None, (600, 600), (), ())


def test_a_merged_picture_that_krita_converted_is_not_in_the_documents_profile(tmp_path):
    picture = read(tmp_path, kra_bytes(png_bytes(noise()), "CMYKA"))
    assert picture.profile is None
    assert "Export a TIFF" in picture.notes[0]


@pytest.mark.parametrize(("channels", "dtype"), [(1, "u1"), (2, "u2"), (3, "u2"), (4, "u1")])
def test_jpeg_xl_at_its_depth(tmp_path, channels, dtype):
    samples = noise(channels, np.dtype(dtype))
    picture = read(tmp_path, imagecodecs.jpegxl_encode(samples.squeeze(), lossless=True, effort=1))
    found = picture.pixels if picture.alpha is None else np.dstack([picture.pixels, picture.alpha])
    np.testing.assert_array_equal(found, samples, strict=True)


def test_jpeg_xl_keeps_a_jpegs_profile_turn_and_tags(tmp_path):
    tags = exif_block({Base.Orientation: 6, Base.Artist: "Ann", Base.XResolution: 300, Base.YResolution: 150})
    Image.fromarray(ramps()).save(file := io.BytesIO(), "JPEG", icc_profile=PROPHOTO, exif=tags, subsampling=0)
    twin, picture = read(tmp_path, file.getvalue()), read(tmp_path, imagecodecs.jpegxl_encode_jpeg(file.getvalue()))
    assert (picture.profile, picture.author, picture.dpi) == (PROPHOTO, "Ann", (150, 300))
    assert np.abs(picture.pixels - twin.pixels.astype(int)).mean() < 2  # The two decoders round in different ways.


def lossy_jxl(samples, profile):
    """imagecodecs cannot embed a profile, so this calls the encoder that it holds."""
    jxl = ctypes.CDLL(imagecodecs._jpegxl.__file__)
    jxl.JxlEncoderCreate.restype = jxl.JxlEncoderFrameSettingsCreate.restype = ctypes.c_void_p
    encoder, info, size = ctypes.c_void_p(jxl.JxlEncoderCreate(None)), ctypes.create_string_buffer(512), ctypes.c_size_t
    jxl.JxlEncoderInitBasicInfo(info)
    struct.pack_into("2I", info, 4, samples.shape[1], samples.shape[0])
    jxl.JxlEncoderSetBasicInfo(encoder, info)
    jxl.JxlEncoderSetICCProfile(encoder, profile, size(len(profile)))
    settings = ctypes.c_void_p(jxl.JxlEncoderFrameSettingsCreate(encoder, None))
    jxl.JxlEncoderAddImageFrame(settings, struct.pack("3IN", 3, 2, 0, 0), samples.tobytes(), size(samples.size))
    jxl.JxlEncoderCloseInput(encoder)
    coded, room = ctypes.create_string_buffer(2**16), size(2**16)
    assert not jxl.JxlEncoderProcessOutput(encoder, ctypes.byref(ctypes.pointer(coded)), ctypes.byref(room))
    jxl.JxlEncoderDestroy(encoder)
    return coded[: -room.value]


@pytest.mark.skipif(sys.platform == "win32", reason="imagecodecs exports no names there")
def test_a_lossy_jpeg_xl_with_a_profile_keeps_colours_beyond_srgb(tmp_path):
    adobe, green = named_profile("AdobeRGB"), np.full((16, 16, 3), [20, 200, 40], np.uint8)
    picture = read(tmp_path, lossy_jxl(green, adobe.data))
    np.testing.assert_allclose(colours_of(picture), lcms.to_lab(green / 255, adobe), atol=1.5)


def test_openexr_is_linear_light_in_its_own_primaries(tmp_path):
    prophoto = (0.7347, 0.2653, 0.1596, 0.8404, 0.0366, 0.0001, 0.3457, 0.3585)
    picture = read(tmp_path, exr_bytes(LIGHT, chromaticities=prophoto, xDensity=300.0, owner="Ann"))
    expected = lcms.to_lab(LIGHT[..., :3].astype(float) ** (1 / 1.8), named_profile("ProPhoto"))
    np.testing.assert_allclose(colours_of(picture), expected, atol=0.1)
    assert worst(picture.pixels, LIGHT[..., :3] * 65535) < 1  # Still linear, as --from ACEScg would take it.
    assert (picture.dpi, picture.copyright, picture.notes) == ((300, 300), "Ann", ())


def test_openexrs_highlights_are_fitted_and_its_alpha_is_divided_out(tmp_path):
    light = np.float16([[[0.09, 0.5], [2, 1], [4, 1], [np.nan, 0]]])
    picture = read(tmp_path, exr_bytes(light, "YA"))
    grey, bright, brightest, _ = colours_of(picture)[0, :, 0]
    assert grey == pytest.approx(49.5, abs=0.1)
    assert 90 < bright < brightest - 2
    assert (picture.alpha.tolist(), "HDR" in picture.notes[0]) == ([[32768, 65535, 65535, 0]], True)


def test_openexrs_final_layer_is_found_and_placed_in_its_window(tmp_path):
    names = [f"ViewLayer.Combined.{letter}" for letter in "RGB"] + ["ViewLayer.Depth.Z"]
    windows = {
        "dataWindow": (np.int32([2, -1]), np.int32([35, 19])),
        "displayWindow": (np.int32([0, 0]), np.int32([39, 9])),
    }
    placed, plain = read(tmp_path, exr_bytes(LIGHT, names, **windows)), read(tmp_path, SOUND["OpenEXR"])
    np.testing.assert_array_equal(placed.pixels, np.pad(plain.pixels[1:11], [(0, 0), (2, 4), (0, 0)]))


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_kritas_psd_has_no_white_to_take_off(tmp_path, dtype):
    samples = noise(4, dtype)
    np.testing.assert_array_equal(read(tmp_path, psd_bytes(samples, layers=-1)).pixels, samples[..., :3])


@pytest.mark.parametrize("kind", [2, 3])
def test_only_the_needed_channels_of_a_zipped_psd_are_held(tmp_path, kind):
    data = psd_bytes(np.zeros((1, 1, 56), np.uint8), kind=kind, layers=1)
    start = data.rindex(kind.to_bytes(2) + b"x") + 2
    data = data[:14] + 2 * (1000).to_bytes(4) + data[22:start] + zlib.compress(b"\1" + bytes(56 * 1000**2 - 1), 1)
    tracemalloc.start()
    try:
        assert read(tmp_path, data).pixels.shape == (1000, 1000, 3)
        assert tracemalloc.get_traced_memory()[1] < 25 * 1000**2
    finally:
        tracemalloc.stop()


def test_an_exr_may_name_its_space_by_its_id_alone(tmp_path):
    ap1 = 0.713, 0.293, 0.165, 0.830, 0.128, 0.044, 0.32168, 0.33767  # Academy S-2014-004
    named, stated = (
        colours_of(read(tmp_path, exr_bytes(LIGHT, **header)))
        for header in ({"colorInteropID": "lin_ap1_scene"}, {"chromaticities": ap1})
    )
    assert worst(named, stated) < 0.1
    assert "does not know" in read(tmp_path, exr_bytes(LIGHT, colorInteropID="acescct_ap1_scene")).notes[0]


def test_a_deep_painting_says_that_its_merged_picture_was_clipped(tmp_path):
    flat, deep = png_bytes(noise()), png_bytes(noise(3, np.uint16))
    members = {"stack.xml": "<image/>", "mergedimage.png": flat}
    for data in (kra_bytes(flat, "RGBA16"), zipped(**members, **{"data/1.png": deep})):
        assert "beyond sRGB were clipped" in read(tmp_path, data).notes[0]
    assert read(tmp_path, zipped(**members, **{"data/1.png": flat})).notes == ()
