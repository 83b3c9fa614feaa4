"""What needs no GIMP. `tests/gimp/test_export_in_gimp.py` reads real documents through a real one."""

import bz2
import gzip
import lzma
import os
import struct

import pytest
from picture_makers import refusal

from gamut_plugin import map_files
from gamut_plugin.editor import finding, headless_gimp

HEAD = b"gimp xcf v011\0" + struct.pack(">II", 8, 8)


@pytest.fixture(autouse=True)
def no_gimp(monkeypatch):
    monkeypatch.setattr(finding, "programs", list)
    for name in (headless_gimp.VARIABLE, "APPIMAGE"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize("packed", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_with_no_gimp_the_refusal_names_the_cure(tmp_path, packed):
    assert "GIMP 3, and none was found. Install it" in refusal(tmp_path, packed(HEAD))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (gzip.compress(b"Dear printer,"), "compressed archive"),
        (lzma.compress(HEAD)[:30], "cut off"),
        (lzma.compress(HEAD)[:6] + bytes(60), "cut off"),
        (HEAD[:16], "cut off"),
        (HEAD[:14] + struct.pack(">II", 10**5, 10**5), "the limit is"),
    ],
    # Made from the bytes, a name would hold gzip's time, and could differ between pytest's workers.
    ids=["not an xcf", "short xz", "damaged xz", "short header", "huge"],
)
def test_what_gimp_could_not_read_is_refused_without_it(tmp_path, data, words):
    assert words in refusal(tmp_path, data)


def test_the_newest_gimp_3_is_chosen(tmp_path, monkeypatch):
    programs = [finding.Program(tmp_path / version, version) for version in ("2.10", "3.2", "3.10", "3.0")]
    monkeypatch.setattr(finding, "programs", lambda: programs)
    assert headless_gimp.installed_gimp().version == "3.10"
    del programs[1:]
    assert "only GIMP 2.10 was found" in refusal(tmp_path, HEAD)


@pytest.mark.skipif(os.name == "nt", reason="Its stand-in for GIMP is a shell script.")
def test_a_gimp_that_cannot_start_is_tried_once_for_a_batch(tmp_path, monkeypatch):
    (gimp := tmp_path / "broken").write_text('#!/bin/sh\necho >> "$0.starts"\necho "No such interpreter"\nexit 69\n')
    gimp.chmod(0o755)
    monkeypatch.setenv(headless_gimp.VARIABLE, str(gimp))
    for name in ("a.xcf", "b.XCF.gz", "c.xcf"):
        (tmp_path / name).write_bytes(HEAD)
    errors = [result.error for result in map_files(tmp_path, "sRGB", "relative")]
    assert ["(No such interpreter). Install GIMP 3 with Python" in error for error in errors] == [True] * 3
    assert (tmp_path / "broken.starts").read_text() == "\n"
