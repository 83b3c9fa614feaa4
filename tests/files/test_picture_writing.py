import os
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import tifffile
from picture_makers import noise, ramps, worst
from PIL import Image

from gamut_plugin.errors import PictureError
from gamut_plugin.files import FORMATS, check_writable, format_of, read_picture, write_picture
from gamut_plugin.files.formats import tiff_writing
from gamut_plugin.options.record import Record
from gamut_plugin.picture.picture import Picture

CHANNELS = {"grey": 1, "rgb": 3, "cmyk": 4}
WRITTEN = ["tiff", "png", "jpeg"]
KINDS = [(format, model) for format in WRITTEN for model in CHANNELS if (format, model) != ("png", "cmyk")]


def test_format_of():
    names = ["a.TIF", "a.tiff", "a.Png", "a.JPEG", "a.b.jpg", "a.webp", "png"]
    assert [getattr(format_of(Path(name)), "name", None) for name in names] == [
        "tiff",
        "tiff",
        "png",
        "jpeg",
        "jpeg",
        "webp",
        None,
    ]


@pytest.mark.parametrize(("format", "model"), [kind for kind in KINDS if kind[0] != "jpeg"])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("has_alpha", [False, True])
@pytest.mark.parametrize("size", [(1, 1), (3, 4), (3000, 1)], ids=str)
def test_pixels_come_back_exactly(tmp_path, format, model, dtype, has_alpha, size):
    samples = noise(CHANNELS[model] + 1, dtype, size)
    picture = Picture(samples[..., :-1], model, alpha=samples[..., -1] if has_alpha else None)
    assert write_picture(picture, tmp_path / "out", FORMATS[format], replace=False) == ()
    back = read_picture(tmp_path / "out")
    np.testing.assert_array_equal(back.pixels, picture.pixels, strict=True)
    np.testing.assert_array_equal(back.alpha, picture.alpha, strict=True)
    assert (back.model, back.profile, back.dpi, back.record, back.notes) == (model, None, None, None, ())


@pytest.mark.parametrize(("format", "model"), KINDS)
def test_metadata_comes_back_and_pillow_agrees(tmp_path, format, model):
    facts = {
        "profile": np.random.default_rng(0).bytes(200_000),
        "dpi": (300, 254),
        "author": "Łukasz Żak",
        "copyright": "© 2026",
        "record": Record.parse('{"target": "coated", "shape": 1}'),
    }
    pixels, path = ramps(CHANNELS[model]), tmp_path / "out"
    assert write_picture(Picture(pixels, model, **facts), path, FORMATS[format], replace=False) == ()
    back = read_picture(path)
    assert {name: getattr(back, name) for name in facts} == facts
    with Image.open(path) as image:
        assert image.info["icc_profile"] == facts["profile"]
        assert image.info["dpi"][0] == pytest.approx(300, abs=0.01)
        np.testing.assert_array_equal(np.atleast_3d(image), back.pixels)
    assert worst(back.pixels, pixels) <= (4 if format == "jpeg" else 0)


def test_tiff_is_what_a_press_expects(tmp_path):
    samples = noise(5, np.uint16, (600, 500))
    write_picture(
        Picture(samples[..., :4], "cmyk", alpha=samples[..., 4]), tmp_path / "out", FORMATS["tiff"], replace=False
    )
    with tifffile.TiffFile(tmp_path / "out") as file:
        page = file.pages.first
        assert (page.photometric, page.compression, page.planarconfig, page.extrasamples) == (5, 1, 1, (2,))
        assert (page.tags["InkSet"].value, file.is_bigtiff, len(file.pages)) == (1, False, 1)
        assert len(page.dataoffsets) > 1
        np.testing.assert_array_equal(page.asarray(), samples)
        assert page.resolutionunit == tifffile.RESUNIT.NONE


def test_bigtiff_when_the_size_needs_it(tmp_path, monkeypatch):
    monkeypatch.setattr(tiff_writing, "_LARGEST_CLASSIC", 1000)
    assert "BigTIFF" in write_picture(Picture(noise(), "rgb"), tmp_path / "out", FORMATS["tiff"], replace=False)[0]
    assert (tmp_path / "out").read_bytes()[:4] in (b"II+\0", b"MM\0+")
    np.testing.assert_array_equal(read_picture(tmp_path / "out").pixels, noise())


def test_tiff_makes_no_copy(tmp_path):
    picture = Picture(noise(4, np.uint16, (1000, 1000)), "cmyk")
    tracemalloc.start()
    try:
        write_picture(picture, tmp_path / "out", FORMATS["tiff"], replace=False)
        assert tracemalloc.get_traced_memory()[1] < 0.2 * picture.pixels.nbytes
    finally:
        tracemalloc.stop()


def test_tiff_needs_no_slow_imports(tmp_path):
    script = """if True:
        import sys, pathlib, numpy
        from gamut_plugin import files
        path = pathlib.Path(sys.argv[1])
        files.write_picture(files.from_array(numpy.zeros((5, 5, 3), "u2")), path, files.FORMATS["tiff"], replace=False)
        files.read_picture(path)
        assert not {"PIL", "scipy", "numba"} & set(sys.modules)
    """
    subprocess.run([sys.executable, "-c", script, tmp_path / "out"], check=True, timeout=60)


@pytest.mark.parametrize(("model", "expected"), [("rgb", 224), ("cmyk", 20)])
def test_jpeg_rounds_and_goes_on_paper(tmp_path, model, expected):
    pixels = np.full((8, 8, CHANNELS[model]), 100 * 257, np.uint16)
    picture = Picture(pixels, model, alpha=np.full((8, 8), 65535 // 5, np.uint16))
    depth, alpha = write_picture(picture, tmp_path / "out", FORMATS["jpeg"], replace=False)
    assert "8 bits" in depth
    assert "on white" in alpha
    with Image.open(tmp_path / "out") as image:
        assert (np.asarray(image) == expected).all()
        assert all(layer[1:3] == (1, 1) for layer in image.layer)


def test_too_wide_for_jpeg(tmp_path):
    with pytest.raises(PictureError, match="65500"):
        write_picture(Picture(noise(size=(1, 70_000)), "rgb"), tmp_path / "out", FORMATS["jpeg"], replace=False)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "format", "words"),
    [
        ("taken", "tiff", "--force"),
        (".", "tiff", "is a folder"),
        ("missing/out", "tiff", "no folder"),
        ("taken/out", "tiff", "no folder"),
        ("x" * 300, "tiff", "too long"),
        ("out", "png", "no CMYK"),
    ],
    ids=lambda text: text[:12],
)
def test_quick_refusals(tmp_path, name, format, words):
    (tmp_path / "taken").write_text("earlier")
    with pytest.raises(PictureError, match=words):
        check_writable(tmp_path / name, FORMATS[format], "cmyk", replace=False)
    with pytest.raises(PictureError, match=words):
        write_picture(Picture(noise(4), "cmyk"), tmp_path / name, FORMATS[format], replace=False)
    assert (tmp_path / "taken").read_text() == "earlier"


def test_read_only_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # Permissions do not bind root, who runs CI.
    with pytest.raises(PictureError, match="read-only"):
        check_writable(tmp_path / "out", FORMATS["tiff"], "rgb", replace=True)


@pytest.mark.parametrize("format", WRITTEN)
def test_running_out_of_space_at_the_last_byte_keeps_the_earlier_file(tmp_path, format):
    resource = pytest.importorskip("resource")
    picture, path = Picture(noise(size=(200, 200)), "rgb"), tmp_path / "out"
    write_picture(picture, path, FORMATS[format], replace=False)
    earlier, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(earlier) - 1, limits[1]))
    try:
        with pytest.raises(PictureError, match="out cannot be written: File too large"):
            write_picture(picture, path, FORMATS[format], replace=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert path.read_bytes() == earlier
    assert list(tmp_path.iterdir()) == [path]
