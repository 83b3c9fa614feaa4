"""PDFs from Typst, Chromium and cairo, with Ghostscript and poppler as the judges of the results."""

import base64
import io
import subprocess

import numpy as np
import pytest
import typst
from converted_pdfs import Converted, convert, ghostscript, needs_judges
from PIL import Image
from printing import de2000, lab_of, profile_path
from scipy import ndimage

pytestmark = needs_judges

TYPST = """
#set page(width: 80mm, height: 70mm, margin: 5mm, fill: rgb("#f4ead5"))
Body text with #highlight[a highlight], #text(fill: gradient.linear(red, blue))[a gradient] and $x^2 / sqrt(2)$.
#stack(dir: ltr, spacing: 2mm,
  rect(width: 20mm, height: 15mm, fill: gradient.conic(rgb("#a66"), rgb("#6a6"), rgb("#66a"))),
  rect(width: 20mm, height: 15mm, fill: tiling(size: (4mm, 4mm), square(size: 2mm, fill: rgb("#47a")))),
  image(bytes(PICTURE), width: 20mm))
#place(top + left, dx: 10mm, dy: 12mm, circle(radius: 10mm, fill: rgb(200, 120, 60, 50%)))
#text(fill: cmyk(0%, 0%, 0%, 100%))[Press black] #text(fill: rgb(0, 0, 0, 60%))[Translucent grey]
"""
HTML = """
<style>@page { size: 80mm 70mm; margin: 0 } body { background: #dde8ee; font: 11pt sans-serif; color: rgba(0,0,0,.87) }
</style><div style="background: white; border-radius: 8px; box-shadow: 0 3px 9px #0008; margin: 5mm; padding: 3mm">
A card with a shadow <img src="data:image/png;base64,PICTURE" style="width: 20mm; opacity: .8"></div>
<h2 style="background: linear-gradient(90deg, #c96, #69c); text-shadow: 1px 1px 3px #a55">Faded heading</h2>
<div style="position: absolute; top: 8mm; left: 9mm; rotate: 20deg; font-size: 40pt; opacity: .2">DRAFT</div>
"""


def picture():
    ramp = np.linspace(0, 255, 32)
    channels = np.broadcast_arrays(90 + ramp / 3, 110, 180 - ramp[:, None] / 3, ramp[:, None])
    Image.fromarray(np.dstack(channels).astype(np.uint8)).save(data := io.BytesIO(), "PNG")
    return data.getvalue()


def from_typst(path, request):
    typst.compile(TYPST.replace("PICTURE", str(tuple(picture()))).encode(), output=path, ignore_system_fonts=True)


def from_chromium(path, request):
    page = request.getfixturevalue("browser").new_page()
    page.set_content(HTML.replace("PICTURE", base64.b64encode(picture()).decode()))
    page.pdf(path=path, print_background=True, prefer_css_page_size=True)
    page.close()


def from_cairo(path, request):
    from_typst(first := path.with_name("first.pdf"), request)
    subprocess.run(["pdftocairo", "-pdf", first, path], check=True)


@pytest.mark.parametrize("produce", [from_typst, from_chromium, from_cairo])
def test_the_result_looks_the_same_and_keeps_its_words(tmp_path, request, produce):
    produce(path := tmp_path / "given.pdf", request)
    result = convert(path, ink_limit=260, method="relative")
    (given,), (made,) = ghostscript(path, 200, "tiff24nc"), ghostscript(result.path, 200)
    printed = lab_of(made, profile_path("coated").read_bytes())
    error = de2000(*(ndimage.gaussian_filter(each, (4, 4, 0)) for each in (lab_of(given), printed)))
    assert error.mean() < 2 and (error > 10).mean() < 0.005
    assert made.sum(2).max() / 2.55 <= 260.5
    assert set(result.words()) >= set(Converted(path, "").words())
