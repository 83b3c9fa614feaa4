import errno
import io
import os
from contextlib import suppress
from unittest.mock import Mock

import numpy as np
import pytest
from picture_makers import exif_block, noise, pillow_bytes, ramps, read, refusal
from PIL import Image, ImageOps
from PIL.ExifTags import Base

from gamut_plugin.errors import PictureError
from gamut_plugin.files import read_picture

FORMATS = ["JPEG", "PNG", "TIFF", "WEBP", "AVIF", "HEIF"]


@pytest.mark.parametrize("format", FORMATS[:3])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_agrees_with_pillow(tmp_path, format, orientation):
    samples = ramps(3 if format == "JPEG" else 4)
    data = pillow_bytes(samples, format, exif=exif_block({Base.Orientation: orientation}), dpi=(300, 150))
    picture, expected = read(tmp_path, data), np.asarray(ImageOps.exif_transpose(Image.open(io.BytesIO(data))))
    np.testing.assert_array_equal(picture.pixels, expected[..., :3])
    np.testing.assert_array_equal(picture.alpha, None if format == "JPEG" else expected[..., 3])
    assert picture.pixels.shape[:2] == ((64, 48) if orientation > 4 else (48, 64))
    assert picture.dpi == ((150, 300) if orientation > 4 else (300, 150))


@pytest.mark.parametrize("format", FORMATS)
def test_cut_off_anywhere_is_refused_and_nothing_is_logged(tmp_path, format, caplog):
    data = pillow_bytes(noise(), format)
    for length in [*range(12, len(data), 53), len(data) - (3 if format == "JPEG" else 1)]:
        assert "cut off" in refusal(tmp_path, data[:length])
    assert not caplog.records


@pytest.mark.parametrize("format", FORMATS)
def test_changed_bytes_raise_only_picture_errors(tmp_path, format):
    random = np.random.default_rng(0)
    sound = pillow_bytes(noise(), format, dpi=(300, 300), exif=exif_block({Base.Artist: "Someone"}))
    for _ in range(100):
        data = bytearray(sound)
        data[random.integers(500 if format in ("AVIF", "HEIF") else 150)] = random.integers(256)
        with suppress(PictureError):
            picture = read(tmp_path, data)
            assert picture.pixels.ndim == 3
            assert picture.pixels.size


@pytest.mark.parametrize("format", FORMATS)
def test_pillows_size_limit_does_not_apply(tmp_path, format, monkeypatch):
    data = pillow_bytes(noise(), format)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 10)
    assert read(tmp_path, data).pixels.shape == noise().shape
    assert Image.MAX_IMAGE_PIXELS == 10


@pytest.mark.parametrize(
    ("head", "words"),
    [
        (b"", "is empty"),
        (b"Dear printer,", "gamutmap reads: TIFF, PNG, JPEG"),
        (b"%!PS-Adobe", "PostScript"),
        (b"\0\0\0\x18ftypcrx \0\0\0\1", "camera RAW"),
        (b"II*\0\x10\0\0\0CR\2\0", "camera RAW"),
        (b"FUJIFILMCCD-RAW 0201", "camera RAW"),
        (b"IIU\0\x18\0\0\0", "camera RAW"),
    ],
)
def test_other_files_are_named(tmp_path, head, words):
    assert words in refusal(tmp_path, head)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="Windows has no such pipes")
def test_paths_that_are_not_files(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name, words in {".": "is a folder", "missing.jpg": "does not exist", "pipe": "not an ordinary file"}.items():
        with pytest.raises(PictureError, match=words):
            read_picture(tmp_path / name)


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (ImportError("no libpng"), "needs a library that cannot be loaded: no libpng"),
        (OSError(errno.EIO, "Input/output error"), "cannot be read: Input/output error"),
        (AttributeError("a slip"), "AttributeError('a slip')"),
    ],
)
def test_a_failure_that_is_not_the_files_is_not_called_damage(tmp_path, monkeypatch, error, words):
    data = pillow_bytes(noise(), "PNG")
    monkeypatch.setattr("pyvips.Operation.call", Mock(side_effect=error))
    assert words in refusal(tmp_path, data)
