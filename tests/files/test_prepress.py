"""Paths, spot channels and the ink limit, in the files that print shops exchange."""

import struct

import numpy as np
import pytest
import tifffile
from converted_pdfs import inks_of
from picture_makers import jpeg_with_resources, noise, read, resource, tiff_bytes, written
from PIL import Image

from gamut_plugin import check, map_files, map_image
from gamut_plugin.files import Picture, read_picture
from gamut_plugin.files.formats.jpeg_writing import _most_ink_by_block


def path_through(x, y):
    knot = [round(y * 2**24), round(x * 2**24)] * 3
    outline = struct.pack(">H24x", 6) + struct.pack(">HH22x", 0, 1) + struct.pack(">H6i", 2, *knot)
    return resource(2000, outline, b"Outline") + resource(2999, b"\7Outline" + bytes(6))


def photoshops(block):
    return 34377, "B", len(block), block


@pytest.mark.parametrize("format", ["tiff", "jpeg"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_clipping_path_is_kept_and_turns_with_the_picture(tmp_path, format, orientation):
    samples = np.zeros((16, 32, 3), np.uint8)
    samples[2, 9] = 255
    tags = [photoshops(path_through(9.5 / 32, 2.5 / 16)), (274, "H", 1, orientation)]
    picture = read(tmp_path, tiff_bytes(samples, extratags=tags))
    y, x = (np.argwhere(picture.pixels[..., 0])[0] + 0.5) / picture.pixels.shape[:2]
    path, notes = written(tmp_path, picture, format)
    assert path_through(x, y) in path.read_bytes()
    assert notes == ()


def test_a_path_follows_the_picture_onto_a_page(tmp_path):
    picture = read(tmp_path, jpeg_with_resources(path_through(0.5, 0.25)))
    expected = read(tmp_path, jpeg_with_resources(path_through(0.375, 0.25)))
    assert picture.paths_moved(scale=(0.5, 2), offset=(0.125, -0.25)) == expected.paths


def with_channels(samples, names, kinds=None, **options):
    block = resource(1006, b"".join(bytes([len(name)]) + name for name in names))
    if kinds:
        block += resource(1077, b"\0\0\0\1" + b"".join(bytes(range(12)) + bytes([kind]) for kind in kinds))
    return tiff_bytes(samples, extratags=[photoshops(block + path_through(0, 0))], planarconfig="contig", **options)


@pytest.mark.parametrize("compression", [None, "lzw"])
def test_spot_channels_pass_through_and_selections_do_not(tmp_path, compression):
    samples, names = noise(7), [b"Transparency", b"Varnish", b"Sky", b"Wei\xdf"]
    data = with_channels(samples, names, [1, 2, 0, 2], extrasamples=[2, 0, 0, 0], compression=compression)
    picture = read(tmp_path, data)
    assert "extra channels (1)" in picture.notes[0]
    path, notes = written(tmp_path, picture, "tiff")
    np.testing.assert_array_equal(tifffile.imread(path), samples[..., [0, 1, 2, 3, 4, 6]])
    inks = [(ink.name, ink.display) for ink in read_picture(path).spot_inks]
    assert inks == [("Varnish", bytes([*range(12), 2])), ("Weiß", bytes([*range(12), 2]))]
    assert notes == ()


def test_an_ink_from_a_book_of_swatches_has_the_colour_that_the_file_gives_in_lab(tmp_path):
    block = resource(1006, b"\4Teal") + resource(1077, b"\0\0\0\1" + struct.pack(">H8sHB", 3000, b"321 C", 0, 2))
    block += resource(1067, struct.pack(">2HI2H3h", 1, 1, 3, 7, 4773, -3041, -899, 0))  # CSS's teal, under D50.
    data = tiff_bytes(noise(4), extratags=[photoshops(block)], planarconfig="contig", extrasamples=[0])
    assert read(tmp_path, data).spot_inks[0].colour == pytest.approx((0, 128, 128), abs=6)


def test_where_only_names_are_given_they_tell_spots_from_selections(tmp_path):
    picture = read(tmp_path, with_channels(noise(5), [b"Alpha 1", b"Varnish"], extrasamples=[0, 0]))
    assert ([ink.name for ink in picture.spot_inks], picture.alpha) == (["Varnish"], None)
    np.testing.assert_array_equal(picture.spots, ~noise(5)[..., 4:])


@pytest.mark.parametrize(("format", "lost"), [("png", ["Varnish", "path"]), ("jpeg", ["Varnish"])])
def test_what_a_format_cannot_take_is_named(tmp_path, format, lost):
    _, notes = written(tmp_path, read(tmp_path, with_channels(noise(4), [b"Varnish"], extrasamples=[0])), format)
    assert all(word in note for word, note in zip(lost, notes, strict=True))


def test_a_spot_channel_goes_through_the_mapping_at_the_results_depth(tmp_path, gamutmap):
    (tmp_path / "a.tif").write_bytes(with_channels(noise(4), [b"Varnish"], extrasamples=[0]))
    assert gamutmap(f"map {tmp_path}/a.tif --to coated --depth 16 -o {tmp_path}/b.tif")[0] == 0
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "b.tif")[..., 4], noise(4)[..., 3] * np.uint16(257))


@pytest.mark.parametrize("sheet", [None, "2x2in"])
def test_spot_channels_keep_their_plates_in_a_pdf(tmp_path, sheet):
    samples = np.full((300, 300, 6), 255, "u1")
    samples[..., :3], samples[:150, :, 3], samples[:, :150, 4], samples[150:, 150:, 5] = (200, 80, 40), 0, 102, 0
    path, pdf = tmp_path / "a.tif", tmp_path / "a.pdf"
    path.write_bytes(with_channels(samples, [b"Wei\xdf (1)", b"Black", b"Black"], extrasamples=[0] * 3))
    (result,) = map_files(path, "coated", output=pdf, size="1x1in", sheet=sheet)
    assert "spot" not in " ".join(result.notes)
    inks = inks_of(pdf)[36:108, 36:108] if sheet else inks_of(pdf)
    tints = [inks[y, x, 4:] for y, x in [(54, 18), (54, 54), (18, 18), (18, 54)]]
    np.testing.assert_allclose(tints, [[100, 60, 0], [100, 0, 0], [0, 60, 0], [0, 0, 100]], atol=0.5)
    np.testing.assert_allclose(inks[18, 18, :4], map_image(path, "coated").pixels[9, 9] / 2.55, atol=1.5)
    report = check(pdf, "coated")
    assert report.is_ready
    assert all(name in report.warnings[0].problem for name in ("Weiß (1)", "Black 2", "Black 3"))


def test_a_scanners_undeclared_channel_is_not_alpha(tmp_path):
    declared = tiff_bytes(noise(4, np.uint16), extrasamples=[2])
    picture = read(tmp_path, declared.replace(struct.pack("<HHI", 338, 3, 1), struct.pack("<HHI", 65000, 3, 1)))
    assert picture.alpha is None
    assert "does not declare" in picture.notes[0]


@pytest.mark.parametrize("limit", [100, 180, 240])
def test_a_jpeg_decodes_to_no_more_than_the_ink_limit(tmp_path, limit):
    shares = np.random.default_rng(0).dirichlet([30] * 4, (200, 203))
    inks = (shares * limit * 2.55).clip(0, 255).astype(np.uint8)
    path, notes = written(tmp_path, Picture(inks, "cmyk", ink_limit=limit), "jpeg")
    totals = np.asarray(Image.open(path)).sum(-1) * 100 / 255
    assert (totals.max() <= limit, notes) == (True, ())
    assert totals.mean() > limit - 6


def test_the_blocks_most_ink_is_that_of_plain_numpy():
    inks = np.random.default_rng(0).integers(0, 256, (21, 43, 4), np.uint8)
    totals = np.pad(inks.sum(-1), ((0, 3), (0, 5)))
    assert np.array_equal(_most_ink_by_block(inks), totals.reshape(3, 8, 6, 8).max((1, 3)))
