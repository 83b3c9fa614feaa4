"""A TIFF goes from file to file a strip at a time."""

import os
import threading
import tracemalloc
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile

from gamut_plugin import map_files, map_image
from gamut_plugin.batch import fingerprints
from gamut_plugin.engine import pipeline
from gamut_plugin.files import read_picture
from gamut_plugin.files.formats import tiff_pixels


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make(name, height=300, channels=3):
    pixels = np.random.default_rng(0).integers(0, 65536, (height, 1000, channels), "u2")
    tifffile.imwrite(name, pixels, photometric="rgb")
    return pixels


@pytest.mark.parametrize("target", ["inkjet", "sRGB"], ids=["mapped", "passed through"])
@pytest.mark.parametrize(("output", "depth"), [("print.tif", 16), ("print.tif", 8), ("print.png", 16)])
def test_the_file_holds_what_an_array_gives(target, output, depth):
    expected = map_image(make("photo.tif", channels=4), target, depth=depth)
    map_files("photo.tif", target, output=output, depth=depth)
    written = read_picture(Path(output))
    np.testing.assert_array_equal(written.pixels, expected.pixels, strict=True)
    np.testing.assert_array_equal(written.alpha, expected.alpha, strict=True)


@pytest.mark.parametrize(("target", "channels"), [("coated", 3), ("coated", 4), ("sRGB", 3)])
def test_the_picture_is_never_whole_in_memory(target, channels, monkeypatch):
    monkeypatch.setenv("GAMUTMAP_THREADS", "1")
    make("small.tif", 10, channels)
    size = make("large.tif", 8000, channels).nbytes
    map_files("small.tif", target, method="hpminde")
    tracemalloc.start()
    try:
        assert map_files("large.tif", target, method="hpminde")[0].status == "mapped"
        assert tracemalloc.get_traced_memory()[1] < size / 2
    finally:
        tracemalloc.stop()


def test_a_picture_that_shrinks_meanwhile_fails_and_leaves_nothing():
    make("photo.tif")
    (result,) = map_files("photo.tif", "coated", progress=lambda *_: Path("photo.tif").write_bytes(b""))
    assert result.error.startswith("photo.tif changed while it was being mapped")
    assert [path.name for path in Path().iterdir()] == ["photo.tif"]


def test_the_callbacks_own_error_is_not_taken_for_a_failed_write():
    def progress(stage, done):
        if stage == "Mapping":
            raise BrokenPipeError("the log was closed")

    make("photo.tif")
    with pytest.raises(BrokenPipeError, match="the log was closed"):
        map_files("photo.tif", "coated", progress=progress)
    assert [path.name for path in Path().iterdir()] == ["photo.tif"]


def test_a_finished_batch_needs_no_tables_and_no_decoding(monkeypatch):
    make("a.tif"), make("b.tif")
    map_files(".", "coated")
    monkeypatch.setattr(pipeline.Print, "render", lambda _: pytest.fail("a picture was mapped"))
    monkeypatch.setattr(tiff_pixels, "bands", lambda *_: pytest.fail("a picture was decoded"))
    assert sorted(result.status for result in map_files(".", "coated")) == ["kept", "kept", "skipped", "skipped"]


def test_a_result_that_was_cut_off_is_not_kept():
    make("a.tif"), make("b.tif")
    map_files(["a.tif", "b.tif"], "coated")
    Path("b-coated.tif").write_bytes(Path("b-coated.tif").read_bytes()[:-1])
    assert [result.status for result in map_files(["a.tif", "b.tif"], "coated")] == ["kept", "failed"]


def test_the_record_holds_the_files_length_and_checksum():
    make("photo.tif")
    data, (result,) = Path("photo.tif").read_bytes(), map_files("photo.tif", "coated")
    assert read_picture(result.output).record.job.startswith(f"{len(data):x}-{zlib.crc32(data):08x}-")


def test_a_picture_that_is_saved_again_meanwhile_is_not_taken_as_done(monkeypatch):
    tifffile.imwrite("a.tif", np.zeros((9, 9, 3), "u1"), compression="zlib")
    os.utime("a.tif", (1e9, 1e9))
    saved, of_file = threading.Event(), fingerprints._of_file

    def save_again(*_):
        if not saved.is_set():
            make("a.tif", 9)
            saved.set()

    monkeypatch.setattr(fingerprints, "_of_file", lambda *arguments: saved.wait(60) and of_file(*arguments))
    (result,) = map_files("a.tif", "coated", progress=save_again)
    assert read_picture(result.output).record.job is None
