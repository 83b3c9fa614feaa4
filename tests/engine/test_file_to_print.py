"""Faults that people report in other tools, from the file that they save to the file that they print.

The rest are tested beside what they concern. Flat reds, a dulled picture, purple blues, blocked shadows, matrix
targets, inked whites and too much ink are in test_auto_on_cards.py. False warnings, proofs that show no change and
black point compensation are in test_proof_and_check.py. Silent failures and flattened layers are in tests/gimp.
"""

import io
from pathlib import Path

import imagecodecs
import numpy as np
import pillow_heif
import pytest
import tifffile
from PIL import Image
from PIL.ExifTags import IFD, Base
from printing import SRGB, convert, de2000, flat, grain, lab_of, printed, profile_path, ramp

from gamut_plugin import check, map_image, proof
from gamut_plugin.colour.rgb_spaces import D65, SRGB_PRIMARIES, named_profile, rgb_profile
from gamutmap.scene import draw_scene

COATED = profile_path("coated").read_bytes()
LINEAR = rgb_profile("Linear", SRGB_PRIMARIES, D65, (1.0,))
SCENE = draw_scene(240, 160)
DEEP = SCENE * np.uint16(257)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def exif(tags):
    block = Image.Exif()
    block.update(tags)
    return block.tobytes()


def tiff(samples, photometric="rgb", **options):
    file = io.BytesIO()
    tifffile.imwrite(file, samples, photometric=photometric, **options)
    return file.getvalue()


def pillow(samples, format, mode=None, **options):
    file = io.BytesIO()
    Image.fromarray(samples).convert(mode).save(file, format, **options)
    return file.getvalue()


def heic(samples):
    file = io.BytesIO()
    pillow_heif.encode("RGB;16", samples.shape[1::-1], samples.tobytes(), file, quality=-1, chroma=444)
    return file.getvalue()


def in_space(name):
    profile = named_profile(name).data
    return tiff(np.rint(convert(SCENE, SRGB, profile) * 65535).astype("u2"), iccprofile=profile)


WAYS = {
    "big-endian, 16 bits": lambda: tiff(DEEP, byteorder=">"),
    "BigTIFF in tiles": lambda: tiff(SCENE, bigtiff=True, tile=(64, 64), compression="zlib"),
    "planar LZW": lambda: tiff(np.moveaxis(DEEP, -1, 0), planarconfig="separate", compression="lzw"),
    "linear floats": lambda: tiff(convert(SCENE, SRGB, LINEAR).astype("f4"), iccprofile=LINEAR),
    "linear half floats": lambda: tiff(convert(SCENE, SRGB, LINEAR).astype("f2"), iccprofile=LINEAR),
    "Lab": lambda: tiff(np.rint(lab_of(SCENE) * [655.35, 256, 256]).astype(int).astype("u2"), "cielab"),
    "YCbCr": lambda: pillow(SCENE, "TIFF", "YCbCr"),
    "ProPhoto": lambda: in_space("ProPhoto"),
    "turned by a tag": lambda: pillow(np.rot90(SCENE), "PNG", exif=exif({Base.Orientation: 6})),
    "16-bit PNG with alpha": lambda: imagecodecs.png_encode(np.dstack([DEEP, DEEP[..., 0] | 0xFFFF])),
    "JPEG": lambda: pillow(SCENE, "JPEG", quality=100, keep_rgb=True),
    "WebP": lambda: pillow(SCENE, "WEBP", lossless=True),
    "12-bit AVIF": lambda: imagecodecs.avif_encode(DEEP >> 4, 100, bitspersample=12, speed=10),
    "10-bit HEIC": lambda: heic(DEEP),
}


@pytest.mark.parametrize("way", WAYS)
def test_one_picture_prints_alike_however_it_was_saved_and_named(way):
    Path("picture.jpg").write_bytes(WAYS[way]())
    assert de2000(printed("picture.jpg", "coated", "hpminde"), printed(SCENE, "coated", "hpminde")).mean() < 0.4
    # The default's table has its nodes in the picture's own space, and they lie further apart in a wide one.
    most = 1.0 if way in ("Lab", "ProPhoto") else 0.4
    assert de2000(printed("picture.jpg", "coated"), printed(SCENE, "coated")).mean() < most


def test_dark_foliage_keeps_its_grain_and_a_dark_ramp_never_runs_backwards():
    foliage = flat((20, 35, 20)) + 0.015 * grain()
    assert printed(foliage, "newsprint")[..., 0].std() > 0.6 * lab_of(foliage)[..., 0].std()
    lightness = printed(ramp((0, 0, 0), (20, 35, 20)), "newsprint")[100, :, 0]
    assert (np.maximum.accumulate(lightness) - lightness).max() < 0.1
    assert lightness[-1] > lightness[0] + 1


def test_linear_light_gives_the_same_proof_and_warning():
    Path("linear.tif").write_bytes(WAYS["linear floats"]())

    def differences(warn):
        return de2000(*(lab_of(proof(each, "coated", warn=warn).pixels) for each in ("linear.tif", DEEP)))

    assert differences(warn=False).mean() < 0.1
    # The warning has a table for each source, so a colour on the line between two of its kinds may fall either way.
    assert (differences(warn=True) > 3).mean() < 0.01
    shares = [check(each, "coated").out_of_gamut_percent for each in ("linear.tif", SCENE)]
    assert shares[0] == pytest.approx(shares[1], abs=0.2)


def test_every_view_of_a_proof_shows_the_same_print():
    mapped = map_image(SCENE, "coated")
    for view in ({}, {"paper": True}, {"screen_black": True}):
        assert (proof(SCENE, "coated", **view).pixels == proof(mapped, "coated", **view).pixels).all()


def palette_png():
    file = io.BytesIO()
    image = Image.frombytes("P", (2, 1), b"\0\1")
    image.putpalette([200, 0, 0, 0, 0, 0])
    image.save(file, "PNG", transparency=1)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        imagecodecs.png_encode(np.uint16([[[9000, 0, 0, 65535], [0, 0, 0, 0]]]), out=1000),
        palette_png(),
        pillow(np.uint8([[[200, 0, 0], [1, 2, 3]]]), "PNG", transparency=(1, 2, 3)),
        tiff(np.uint8([[[90, 255], [0, 0]]]), "minisblack", extrasamples=["assocalpha"]),
    ],
    ids=["16 bits", "palette", "colour key", "premultiplied grey"],
)
def test_alpha_is_kept_or_goes_on_white_with_a_word(gamutmap, data):
    Path("cut-out").write_bytes(data)
    assert gamutmap("map cut-out --to coated --depth 8 --alpha scribus -o print.tif")[0] == 0
    assert tifffile.imread("print.tif")[0, :, 4].tolist() == [255, 0]
    assert "put on bare paper" in gamutmap("map cut-out --to coated -o flat.tif")[2]
    assert tifffile.imread("flat.tif")[0, 1].tolist() == [0, 0, 0, 0]
    assert "put on white" in gamutmap("map cut-out --to coated -o print.jpg")[2]
    assert np.asarray(Image.open("print.jpg"))[0, 1].max() <= 3


@pytest.mark.parametrize("output", ["print.tif", "print.jpg"])
@pytest.mark.parametrize(
    "stated",
    [{"dpi": (160, 160)}, {"exif": exif({Base.XResolution: 160, Base.YResolution: 160})}],
    ids=["JFIF", "EXIF"],
)
def test_dpi_reaches_a_cmyk_print(gamutmap, stated, output):
    Image.fromarray(SCENE).save("photo.jpg", **stated)
    gamutmap(f"map photo.jpg --to coated -o {output}")
    with Image.open(output) as image:
        assert (image.mode, image.info["dpi"]) == ("CMYK", (160, 160))


@pytest.mark.parametrize("save", [imagecodecs.png_encode, lambda grey: tiff(grey, "minisblack")], ids=["PNG", "TIFF"])
def test_a_16_bit_ramp_keeps_hundreds_of_levels(gamutmap, save):
    Path("ramp").write_bytes(save(np.tile(np.arange(30000, 31000, dtype="u2"), (4, 1))))
    gamutmap("map ramp --to coated -o print.tif")
    assert len(np.unique(tifffile.imread("print.tif")[..., 0])) > 300


def test_adobe_rgb_named_only_in_exif_counts_unless_there_is_a_profile():
    camera = exif({IFD.Exif: {Base.ColorSpace: 0xFFFF, IFD.Interop: {Base.InteropIndex: "R03"}}})

    def print_of(**options):
        Image.fromarray(SCENE).save("photo.jpg", **options)
        return printed("photo.jpg", "coated")

    adobe, plain = print_of(icc_profile=named_profile("AdobeRGB").data), print_of()
    assert de2000(adobe, plain).mean() > 1
    assert de2000(print_of(exif=camera), adobe).max() < 0.1
    assert de2000(print_of(exif=camera, icc_profile=SRGB), plain).mean() < 0.1


def test_a_cmyk_jpeg_is_no_negative_going_in_or_coming_out(gamutmap):
    logo = Image.new("CMYK", (32, 32))
    logo.paste((0, 200, 200, 0), (16, 0, 32, 32))
    logo.save("logo.jpg", icc_profile=COATED)
    status, _, said = gamutmap("map logo.jpg --to newsprint -o print.jpg")
    assert status == 0, said
    paper, red = np.asarray(Image.open("print.jpg"))[16, [2, 29]]
    assert not paper.any()
    assert red[0] < 60 < 150 < red[1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("mistagged.png --to coated", ["mistagged.png", "for CMYK colours", "picture is RGB", "--from"]),
        ("untagged.tif --to coated", ["untagged.tif", "CMYK with no profile", "--from"]),
        ("mistagged.png --to notes.txt", ["notes.txt", "not an ICC profile", ".icc"]),
    ],
)
def test_a_profile_error_names_the_file_the_cause_and_the_cure(gamutmap, line, words):
    Image.fromarray(SCENE).save("mistagged.png", icc_profile=COATED)
    Image.new("CMYK", (2, 2)).save("untagged.tif")
    Path("notes.txt").write_text("Ask about the paper.")
    status, _, message = gamutmap(f"map {line}")
    assert (status, message.count("\n")) == (1, 1)
    assert all(word in message for word in words)


def test_a_profile_that_lcms2_cannot_use_is_refused_with_the_file_and_the_cure(gamutmap):
    broken = named_profile("AdobeRGB").data.replace(b"XYZ \0\0\0\0", b"junk\0\0\0\0")
    Image.fromarray(SCENE).save("photo.jpg", icc_profile=broken)
    status, _, said = gamutmap("map photo.jpg --to coated")
    assert status == 1 and all(words in said for words in ("photo.jpg", "lcms2 cannot use", "--from"))
    assert gamutmap("map photo.jpg --to coated --from AdobeRGB")[0] == 0
