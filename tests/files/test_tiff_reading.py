import io
import tracemalloc

import numpy as np
import pytest
import tifffile
from picture_makers import noise, pillow_bytes, ramps, read, refusal, tiff_bytes, with_tags, worst
from PIL import Image

from gamut_plugin.engine.document import Document
from gamut_plugin.files import read_picture

LAYOUTS = [
    {},
    {"byteorder": ">"},
    {"bigtiff": True},
    {"rowsperstrip": 4},
    {"tile": (16, 16)},
    {"compression": "lzw", "predictor": True, "byteorder": ">"},
    {"compression": "zlib", "tile": (16, 32)},
    {"compression": "packbits"},
    {"compression": "zstd"},
]


@pytest.mark.parametrize("layout", LAYOUTS, ids=str)
@pytest.mark.parametrize("planar", [False, True])
def test_every_layout_gives_all_16_bits(tmp_path, layout, planar):
    pixels = noise(3, np.uint16)
    stored = np.moveaxis(pixels, -1, 0) if planar else pixels
    picture = read(tmp_path, tiff_bytes(stored, planarconfig="separate" if planar else "contig", **layout))
    np.testing.assert_array_equal(picture.pixels, pixels, strict=True)
    assert picture.pixels.flags.c_contiguous
    assert (picture.model, picture.profile, picture.alpha, picture.dpi, picture.notes) == ("rgb", None, None, None, ())


@pytest.mark.parametrize("bits", [2, 4, 10, 12, 14])
def test_odd_depths_fill_the_range(tmp_path, bits):
    top, dtype = 2**bits - 1, np.uint8 if bits < 8 else np.uint16
    picture = read(tmp_path, tiff_bytes(np.array([[0, top // 3, top]], dtype), "minisblack", bitspersample=bits))
    white = np.iinfo(dtype).max
    assert picture.pixels.ravel().tolist() == [0, white // 3, white]


def test_32_bit_integers_become_16(tmp_path):
    picture = read(tmp_path, tiff_bytes(np.array([[0, 0x12341234, 2**32 - 1]], np.uint32), "minisblack"))
    assert picture.pixels.ravel().tolist() == [0, 0x1234, 0xFFFF]


def test_white_is_zero(tmp_path):
    assert read(tmp_path, tiff_bytes(np.uint8([[0, 55]]), "miniswhite")).pixels.ravel().tolist() == [255, 200]
    assert read(tmp_path, tiff_bytes(np.array([[False, True]]), "miniswhite")).pixels.ravel().tolist() == [255, 0]


def test_fax(tmp_path):
    bits = noise(1)[..., 0] > 128
    picture = read(tmp_path, pillow_bytes(bits, "TIFF", compression="group4"))
    np.testing.assert_array_equal(picture.pixels[..., 0], bits * 255)


@pytest.mark.parametrize(("scale", "expected"), [(1, 1), (256, 1), (257, 1), (200, 200)])
def test_palette_with_8_or_16_bit_entries(tmp_path, scale, expected):
    colours, indices = noise(3, size=(256,)).astype(np.uint16), noise(1)[..., 0]
    picture = read(tmp_path, tiff_bytes(indices, "palette", colormap=colours.T * scale))
    np.testing.assert_array_equal(picture.pixels, colours[indices] * expected)


@pytest.mark.parametrize(("mode", "channels"), [("RGB", 3), ("CMYK", 4), ("RGBA", 4)])
def test_jpeg_compression_as_libtiff_writes_it(tmp_path, mode, channels):
    image = Image.frombytes(mode, (64, 48), ramps(channels).tobytes())
    picture = read(tmp_path, pillow_bytes(image, "TIFF", compression="jpeg", quality=98))
    samples = picture.pixels if picture.alpha is None else np.dstack([picture.pixels, picture.alpha])
    assert worst(samples, ramps(channels)) <= 3


def test_ycbcr_jpeg(tmp_path):
    data = tiff_bytes(ramps(), compression="jpeg", compressionargs={"level": 98})
    assert tifffile.TiffFile(io.BytesIO(data)).pages.first.photometric == tifffile.PHOTOMETRIC.YCBCR
    assert worst(read(tmp_path, data).pixels, ramps()) <= 6  # Its chroma is subsampled.


@pytest.mark.parametrize("dtype", ["<f2", ">f4", "<f8"])
def test_floats_are_made_finite_and_clipped(tmp_path, dtype):
    values = np.array([[0.25, 0.5, np.nan, np.inf, -np.inf, -0.5, 7]], dtype)
    picture = read(tmp_path, tiff_bytes(values, "minisblack"))
    np.testing.assert_array_equal(picture.pixels.ravel(), np.float32([0.25, 0.5, 0, 1, 0, 0, 1]), strict=True)
    assert all(words in " ".join(picture.notes) for words in ("not finite (3", "beyond 0 to 1 (2", "linear"))


def test_premultiplied_alpha_is_divided_out(tmp_path):
    stored = np.uint8([[[51, 20, 0, 51], [0, 0, 0, 0], [9, 8, 7, 255]]])
    picture = read(tmp_path, tiff_bytes(stored, extrasamples=["assocalpha"]))
    assert picture.pixels.tolist() == [[[255, 100, 0], [0, 0, 0], [9, 8, 7]]]
    assert picture.alpha.tolist() == [[51, 0, 255]]


def test_alpha_is_found_among_extra_channels(tmp_path):
    stored = noise(6)
    picture = read(tmp_path, tiff_bytes(stored, "separated", extrasamples=["unspecified", "unassalpha"]))
    np.testing.assert_array_equal(picture.pixels, stored[..., :4])
    np.testing.assert_array_equal(picture.alpha, stored[..., 5])
    assert picture.model == "cmyk"
    assert "extra channels (1)" in picture.notes[0]


def test_a_saved_selection_is_not_alpha(tmp_path):
    assert read(tmp_path, tiff_bytes(noise(4), extrasamples=["unspecified"])).alpha is None


def test_resolution_in_centimetres(tmp_path):
    picture = read(tmp_path, tiff_bytes(noise(), resolution=(100, 50), resolutionunit="centimeter"))
    assert picture.dpi == pytest.approx((254, 127))


@pytest.mark.parametrize("pages", [1, 3])
def test_the_first_whole_page_is_used_and_previews_do_not_count(tmp_path, pages):
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as tiff:
        tiff.write(noise(size=(5, 5)), subfiletype=1)
        for page in range(pages):
            tiff.write(noise() >> page)
    (path := tmp_path / "pages.tif").write_bytes(file.getvalue())
    with Document.of_file(path).first_page.opened() as picture:
        np.testing.assert_array_equal(picture.loaded().pixels, noise())
    assert [note.split(".")[0] for note in picture.notes] == ["It has 3 pages, and only the first was used"][
        : pages - 1
    ]


@pytest.mark.parametrize("preview_is_marked", [0, 1])
def test_raw_is_never_read_as_its_preview(tmp_path, preview_is_marked):
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as tiff:
        tiff.write(noise(), subfiletype=preview_is_marked, subifds=1, metadata=None)
        tiff.write(noise(1, np.uint16)[..., 0], photometric="cfa", metadata=None)
    assert "camera RAW" in refusal(tmp_path, file.getvalue())


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (tiff_bytes(noise(), extratags=[(50706, "B", 4, b"\1\4\0\0")]), "camera RAW"),
        (tiff_bytes(noise(3, np.uint32), "cielab"), "Lab"),
        (tiff_bytes(noise(3, np.uint16), "ycbcr", subsampling=(1, 1)), "YCbCr"),
        (tiff_bytes(noise().astype(np.int16)), "signed"),
        (tiff_bytes(noise().astype(np.float32)), "from 0 to 1"),
        (tiff_bytes(noise(4), "separated", extratags=[(332, "H", 1, 2)]), "inks other than CMYK"),
        (with_tags(tiff_bytes(noise()), Compression=32809), "compression THUNDERSCAN"),
        (with_tags(tiff_bytes(noise()), ImageWidth=200_000, ImageLength=200_000), "500 megapixels"),
        (with_tags(tiff_bytes(noise(), compression="lzw"), ImageLength=100), "damaged"),
        (with_tags(tiff_bytes(noise(), compression="lzw", rowsperstrip=11), StripOffsets=(0, 0)), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_would_be_misread_is_refused(tmp_path, data, words):
    assert words in refusal(tmp_path, data)


def test_a_page_that_names_itself_as_the_next_is_read_once(tmp_path):
    data = tiff_bytes(noise())
    link = 10 + 12 * data[8]
    picture = read(tmp_path, data[:link] + data[4:8] + data[link + 4 :])
    np.testing.assert_array_equal(picture.pixels, noise())
    assert not picture.notes


def test_a_profile_lost_with_the_end_of_the_file_is_missed(tmp_path):
    data = with_tags(tiff_bytes(noise(), iccprofile=bytes(8)), InterColorProfile=bytes(500))
    assert read(tmp_path, data).profile == bytes(500)
    assert "damaged" in refusal(tmp_path, data[:-100])


@pytest.mark.parametrize("byteorder", "<>")
def test_plain_pixels_are_not_copied(tmp_path, byteorder, monkeypatch):
    monkeypatch.setenv("GAMUTMAP_THREADS", "1")  # Each thread holds a strip of its own.
    pixels, path = noise(3, np.uint16, (1000, 1000)), tmp_path / "plain.tif"
    tifffile.imwrite(path, pixels, byteorder=byteorder, rowsperstrip=10)
    tracemalloc.start()
    try:
        read_picture(path)
        assert tracemalloc.get_traced_memory()[1] < 1.5 * pixels.nbytes
    finally:
        tracemalloc.stop()
