"""What the default method owes to a page."""

import numpy as np
import pikepdf
from PIL import Image
from printing import de2000, flat, grain, lab_of, profile_path

from gamut_plugin import map_files, map_image


def textured(rgb, seed=0):
    return np.rint(255 * (flat(rgb, 200, 200) + 0.06 * grain(200, 200, seed=seed)).clip(0, 1)).astype("u1")


def in_print(inks):
    return lab_of(inks, profile_path("coated").read_bytes())


def test_a_border_does_not_steer_the_mapping():
    picture = np.hstack([textured((230, 20, 30)), textured((20, 30, 90), 1)])
    alone = map_image(picture, "coated", dpi=200).pixels
    framed = map_image(picture, "coated", dpi=200, border="1in").pixels[200:-200, 200:-200]
    assert de2000(in_print(alone), in_print(framed)).mean() < 0.3


def test_a_colour_that_pages_share_prints_alike(tmp_path):
    for n, ground in enumerate([(240, 20, 40), (30, 30, 200), (235, 235, 225)]):
        picture = textured(ground, n)
        picture[20:80, 20:80], picture[120:180, 120:180] = (255, 0, 60), (0, 71, 255)
        Image.fromarray(picture).save(tmp_path / f"{n}.png")
    map_files(tmp_path, "coated", output=tmp_path / "book.pdf")
    with pikepdf.open(tmp_path / "book.pdf") as pdf:
        images = [image for page in pdf.pages for _, image in page.Resources.XObject.items()]
        inks = np.array([np.asarray(pikepdf.PdfImage(image).as_pil_image()) for image in images])
    shared = in_print(inks[:, [50, 150], [50, 150]])
    assert de2000(shared[1:], shared[0]).max() < 0.5


def test_a_page_with_a_bleed_that_is_made_alone_matches_its_book(tmp_path):
    for n, ground in enumerate([(240, 20, 40), (30, 30, 200)]):
        Image.fromarray(textured(ground, n)).save(tmp_path / f"{n}.png")
    map_files(tmp_path, "coated", output=tmp_path / "book.pdf", size="1x1in", bleed="3mm")
    with pikepdf.open(tmp_path / "book.pdf") as pdf:
        ((_, image),) = pdf.pages[1].Resources.XObject.items()
        in_book = np.asarray(pikepdf.PdfImage(image).as_pil_image())
    np.testing.assert_array_equal(map_image(tmp_path / "1.png", "coated", size="1x1in", bleed="3mm").pixels, in_book)
