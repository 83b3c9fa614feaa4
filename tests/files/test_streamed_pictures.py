"""A large picture is decoded in bands, and must be just what a small one would be."""

import errno
import io
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import imagecodecs
import numpy as np
import pytest
import tifffile
from picture_makers import exif_block, noise, pillow_bytes, png_bytes, read, tiff_bytes
from PIL import Image
from PIL.ExifTags import Base

from gamut_plugin.errors import PictureError
from gamut_plugin.files import FORMATS, Picture, header, open_picture, pages_in, spool, write_picture
from gamut_plugin.files.formats import jpeg_writing, png_writing, tiff_pixels, vips
from gamut_plugin.picture import windows

SIZE = 101, 75
CODED = {
    "JPEG": pillow_bytes(noise(size=SIZE), "JPEG"),
    "progressive JPEG": pillow_bytes(noise(size=SIZE), "JPEG", progressive=True),
    "PNG": png_bytes(noise(4, np.uint16, SIZE)),
    "LZW": tiff_bytes(noise(3, np.uint16, SIZE), compression="lzw", predictor=True, rowsperstrip=7, byteorder=">"),
    "tiles": tiff_bytes(noise(4, size=SIZE), compression="zlib", tile=(16, 32), extrasamples=["assocalpha"]),
    "planes": tiff_bytes(np.moveaxis(noise(size=SIZE), -1, 0), planarconfig="separate", rowsperstrip=9),
    "Lab": tiff_bytes(noise(size=SIZE), "cielab", compression="packbits", rowsperstrip=5),
    **{
        f"JPEG turned {turn}": pillow_bytes(noise(size=SIZE), "JPEG", exif=exif_block({Base.Orientation: turn}))
        for turn in range(2, 9)
    },
}


@pytest.fixture
def stream(tmp_path, monkeypatch):
    def opened(data):
        monkeypatch.setattr(header, "_HELD_WHOLE", 0)
        monkeypatch.setattr(vips, "_BAND_BYTES", 1)
        monkeypatch.setattr(tiff_pixels, "_BAND_PIXELS", 1)
        monkeypatch.setattr(spool, "_TURNED_ROWS", 24)
        (tmp_path / "large").write_bytes(data)
        return open_picture(tmp_path / "large")

    return opened


@pytest.mark.parametrize("name", CODED)
def test_any_window_in_any_order_on_any_thread(tmp_path, stream, name):
    expected, random = read(tmp_path, CODED[name]), np.random.default_rng(0)
    height, width, _ = expected.pixels.shape
    asked = [tuple(slice(*sorted(random.integers(0, side + 1, 2))) for side in (height, width)) for _ in range(40)]
    asked += [np.s_[0:height, 0:width], np.s_[0:16, 0:width], np.s_[height - 1 : height, 0:width]]
    with stream(CODED[name]) as picture, ThreadPoolExecutor(3) as pool:
        for found, whole in [(picture.pixels, expected.pixels), (picture.alpha, expected.alpha)]:
            if whole is not None:
                assert not isinstance(found, np.ndarray)
                for window, part in zip(asked, pool.map(found.__getitem__, asked), strict=True):
                    np.testing.assert_array_equal(part, whole[window], strict=True)


@pytest.mark.parametrize("name", ["JPEG", "progressive JPEG", "PNG", "LZW", "tiles"])
def test_a_cut_off_file_gives_not_even_its_first_rows(stream, name):
    with pytest.raises(PictureError, match="large is cut off"), stream(CODED[name][: len(CODED[name]) * 9 // 10]):
        pass


@pytest.mark.parametrize("name", ["JPEG", "PNG", "LZW"])
def test_damage_far_down_is_raised_by_the_window(stream, name):
    data, place = CODED[name], len(CODED[name]) * 3 // 4
    damaged = data[:place] + (b"\xff\xd9" if name == "JPEG" else b"\xff" * 99 + data[place + 99 :])
    with pytest.raises(PictureError, match="large is cut off or damaged"), stream(damaged) as picture:
        windows.whole(picture.pixels)


def test_closing_ends_the_decoding(stream):
    before = threading.active_count()
    with stream(CODED["LZW"]) as picture:
        pass
    assert threading.active_count() == before
    with pytest.raises(PictureError, match="closed"):
        picture.pixels[0:1, 0:1]


def test_a_full_temporary_folder_is_named(stream, monkeypatch):
    full = Mock(**{"write.side_effect": OSError(errno.ENOSPC, "No space left on device")})
    monkeypatch.setattr("tempfile.TemporaryFile", lambda: full)
    with pytest.raises(PictureError, match=r"temporary files: No space.*TMPDIR"), stream(CODED["PNG"]) as picture:
        picture.pixels[0:1, 0:1]


@pytest.mark.parametrize("name", ["jpeg", "png"])
def test_a_large_picture_goes_out_and_in_without_being_whole_in_memory(tmp_path, monkeypatch, name):
    monkeypatch.setenv("GAMUTMAP_THREADS", "1")
    monkeypatch.setattr(vips, "_BAND_BYTES", 2**18)
    grey = np.broadcast_to(np.uint8(90), (20000, 1000, 3))
    read(tmp_path, CODED["JPEG"])
    tracemalloc.start()
    try:
        write_picture(Picture(grey, "rgb"), tmp_path / "large", FORMATS[name], replace=False)
        with open_picture(tmp_path / "large") as picture:
            assert all((strip == 90).all() for strip in windows.strips(picture.pixels))
        assert tracemalloc.get_traced_memory()[1] < grey.size / 3
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("model", "channels"), [("grey", 1), ("rgb", 3), ("cmyk", 4)])
def test_a_jpeg_of_many_bands_is_that_of_one(tmp_path, monkeypatch, model, channels):
    monkeypatch.setattr(jpeg_writing, "_BAND_BLOCKS", 1)
    pixels = noise(channels, size=SIZE)
    write_picture(Picture(pixels, model), tmp_path / "a.jpg", FORMATS["jpeg"], replace=False)
    image = Image.frombytes({"grey": "L"}.get(model, model.upper()), SIZE[::-1], pixels.tobytes())
    whole = Image.open(io.BytesIO(pillow_bytes(image, "JPEG", quality=97, subsampling=0)))
    np.testing.assert_array_equal(Image.open(tmp_path / "a.jpg"), whole)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_a_png_of_many_bands_loses_nothing(tmp_path, monkeypatch, dtype):
    monkeypatch.setattr(png_writing, "_BAND_PIXELS", 500)
    samples = noise(4, dtype, SIZE)
    picture = Picture(samples[..., :3], "rgb", alpha=samples[..., 3])
    write_picture(picture, tmp_path / "a.png", FORMATS["png"], replace=False)
    np.testing.assert_array_equal(imagecodecs.png_decode((tmp_path / "a.png").read_bytes()), samples)


def test_each_page_of_a_tiff_can_be_read(tmp_path):
    pages, path = [noise(size=(5 + number, 9)) for number in range(3)], tmp_path / "book.tif"
    with tifffile.TiffWriter(path) as tiff:
        for page in pages:
            tiff.write(page, compression="zlib")
            tiff.write(page[::2, ::2], subfiletype=1)
    for page, expected in zip(pages_in(path), pages, strict=True):
        with open_picture(path, page) as picture:
            np.testing.assert_array_equal(picture.pixels, expected)
            assert picture.notes == ()
    path.write_bytes(CODED["JPEG"])
    assert pages_in(path) == [None]
