"""Converts PDFs as a user's program does, and reads the results back."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pikepdf
import pytest
import tifffile
from printing import profile_path

from gamut_plugin import map_files
from gamut_plugin.pdf.opening import opened
from gamut_plugin.pdf.plates import PageView, plates_of
from gamut_plugin.pdf.walker import marks_of
from gamut_plugin.picture.windows import whole

needs_judges = pytest.mark.skipif(
    not (shutil.which("gs") and shutil.which("pdftotext")) and not os.environ.get("CI"), reason="no gs or poppler"
)
_NOT_IN_X_1A = (b"RGB", b"/CalGray", b"/Lab", b"/ICCBased", b"/SMask", b"/Group", b"/BM", b"/ca ", b"/CA ", b"/TR")


@dataclass
class Converted:
    path: Path
    notes: str

    def marks(self, index=0):
        with opened(self.path) as file:
            return marks_of(file, index)

    def kinds(self, index=0):
        return [mark.kind for mark in self.marks(index)]

    def inks(self, index=0, scale=1):
        return inks_of(self.path, index, scale)

    def words(self):
        return subprocess.run(["pdftotext", self.path, "-"], capture_output=True, text=True).stdout.split()


def convert(source, target="coated", **options):
    """It also checks that a result for a press holds nothing that PDF/X-1a forbids."""
    output = source.with_name(f"{source.stem}-out.pdf")
    (result,) = map_files(source, target, output=output, force=True, **options)
    assert result.status == "mapped", result.error
    with pikepdf.open(output) as pdf:
        assert not pdf.check_pdf_syntax() if hasattr(pdf, "check_pdf_syntax") else not pdf.check()
        if target == "coated" and "result" not in options:
            heads = (each.stream_dict if isinstance(each, pikepdf.Stream) else each for each in pdf.objects)
            spelt = b"".join(each.unparse(resolved=True) for each in heads if isinstance(each, pikepdf.Object))
            assert not [word for word in _NOT_IN_X_1A if word in spelt]
    return Converted(output, " ".join(result.notes))


def refusal(source, **options):
    (result,) = map_files(source, "coated", output=source.with_name("out.pdf"), **options)
    assert result.status == "failed"
    assert [path.name for path in source.parent.iterdir()] == [source.name]
    assert source.name in result.error
    return result.error


def inks_of(path, index=0, scale=1):
    """In per cent, with any spots after the process inks. Row 0 is the bottom, so that [y, x] is in points."""
    with opened(path) as file:
        box = file.boxes(index).media
        view = PageView(box, (round(scale * (box[3] - box[1])), round(scale * (box[2] - box[0]))), is_smooth=False)
        with plates_of(file, marks_of(file, index), view) as found:
            return np.dstack([whole(each) for each in (found.process, found.spots) if each is not None])[::-1] / 2.55


def ghostscript(path, dpi, device="tiff32nc"):
    """Each page's pixels. With the press's profile on both sides, inks keep their values."""
    press, pattern = profile_path("coated"), path.with_suffix(f".{device}-%03d.tif")
    same = [f"--permit-file-read={press}", f"-sDefaultCMYKProfile={press}", f"-sOutputICCProfile={press}"]
    command = ["gs", "-q", *same * (device == "tiff32nc"), f"-sDEVICE={device}", f"-r{dpi}", "-o", pattern, path]
    assert not subprocess.run(command, check=True, capture_output=True).stdout
    return [tifffile.imread(page) for page in sorted(path.parent.glob(f"{path.stem}.{device}-*.tif"))]


def edited(path, change):
    """`change` takes the open PDF and its first page."""
    with pikepdf.open(path, allow_overwriting_input=True) as pdf:
        change(pdf, pdf.pages[0])
        pdf.save(path)
    return path
