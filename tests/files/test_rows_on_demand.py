import os

import numpy as np
import pytest
from picture_makers import noise, tiff_bytes

from gamut_plugin.errors import PictureError
from gamut_plugin.files import open_picture, read_picture
from gamut_plugin.picture import windows

PLAIN = {
    "16 bits": tiff_bytes(noise(3, np.uint16)),
    "8 bits in strips": tiff_bytes(noise(3), rowsperstrip=4, resolution=(300, 300)),
    "big-endian": tiff_bytes(noise(3, np.uint16), byteorder=">", bigtiff=True),
    "grey": tiff_bytes(noise(1)[..., 0], "minisblack"),
    "CMYK": tiff_bytes(noise(4, np.uint16), "separated"),
    "alpha": tiff_bytes(noise(4, np.uint16), extrasamples=["unassalpha"], byteorder=">"),
}
ENCODED = {
    "compressed": tiff_bytes(noise(3), compression="zlib"),
    "tiled": tiff_bytes(noise(3, size=(32, 32)), tile=(16, 16)),
    "planar": tiff_bytes(np.moveaxis(noise(3), -1, 0), planarconfig="separate"),
    "inverted": tiff_bytes(noise(1)[..., 0], "miniswhite"),
    "turned": tiff_bytes(noise(3), extratags=[(274, "H", 1, 6)]),
    "floats": tiff_bytes(noise(3) / np.float32(255)),
    "premultiplied": tiff_bytes(noise(4), extrasamples=["assocalpha"]),
    "a saved selection": tiff_bytes(noise(4), extrasamples=["unspecified"]),
    "Lab": tiff_bytes(noise(3), "cielab"),
}


@pytest.fixture
def path(tmp_path):
    (tmp_path / "photo.tif").write_bytes(PLAIN["16 bits"])
    return tmp_path / "photo.tif"


@pytest.mark.parametrize("name", PLAIN | ENCODED)
def test_any_window_is_that_of_the_whole_picture(path, name):
    path.write_bytes((PLAIN | ENCODED)[name])
    whole = read_picture(path)
    assert type(whole.pixels) is np.ndarray
    with open_picture(path) as picture:
        assert isinstance(picture.pixels, np.ndarray) == (name in ENCODED)
        assert vars(picture) | {"pixels": 0, "alpha": 0} == vars(whole) | {"pixels": 0, "alpha": 0}
        assert (picture.alpha is None) == (whole.alpha is None)
        for found, expected in [(picture.pixels, whole.pixels), (picture.alpha, whole.alpha)]:
            if expected is not None:
                assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
                np.testing.assert_array_equal(windows.whole(found), expected, strict=True)
                for window in (np.s_[3:9, 0:11], np.s_[15:17, 5:7], np.s_[4:4, 0:3]):
                    np.testing.assert_array_equal(found[window], expected[window], strict=True)


@pytest.mark.parametrize("size", [300, len(PLAIN["16 bits"])], ids=["cut short", "written over"])
def test_a_file_that_changes_meanwhile_is_named(path, size):
    os.utime(path, (1e9, 1e9))
    with open_picture(path) as picture:
        path.write_bytes(bytes(size))
        with pytest.raises(PictureError, match=r"photo\.tif changed while it was being mapped"):
            picture.pixels[10:20, 0:5]


@pytest.mark.skipif(os.name != "posix", reason="an open file cannot be replaced")
def test_a_file_that_another_replaces_is_read_as_it_was(path):
    with open_picture(path) as picture:
        path.with_name("new").write_bytes(PLAIN["grey"])
        path.with_name("new").replace(path)
        np.testing.assert_array_equal(picture.loaded().pixels, noise(3, np.uint16))


def test_a_file_that_is_cut_off_is_refused_at_once(path):
    path.write_bytes(PLAIN["16 bits"][:-1])
    with pytest.raises(PictureError, match=r"photo\.tif is cut off"), open_picture(path):
        pass
