"""Makes the picture on each of the manual's job pages, by running that job on the demo's scene."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pikepdf
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont, ImageOps

from gamut_plugin import map_files, proof, strip
from gamutmap.scene import draw_scene

Pixels = NDArray[np.uint8]

PICTURES = Path(__file__).parents[1] / "docs/pictures"
_GAP, _CAPTION_HEIGHT, _BACKGROUND = 20, 36, "#d8d8d8"
_POSTER_DRAWING = b"""
q 420 0 0 330 0 265 cm /Scene Do Q
0 0.28 1 rg 0 0 420 60 re f
0 0 0 rg BT /Bold 46 Tf 30 195 Td (Dahlia show) Tj ET
BT /Plain 18 Tf 26 TL 30 150 Td (Saturday and Sunday, 10 to 5) Tj (In the walled garden) ' ET
1 1 1 rg BT /Bold 20 Tf 30 24 Td (Free entry) Tj ET
"""


def inkjet(scene: Pixels, _: Path) -> Image.Image:
    test = strip(scene, "inkjet", size="A5", sheet="A6", vary={"brightness": [0, 5, 10, 15]})
    final = proof(scene, "inkjet", preset="inkjet-glossy", size="A5", brightness=5)
    return in_a_row({"The test strip": proof(test, "inkjet").pixels, "The print, with its border": final.pixels}, 340)


def lab(scene: Pixels, _: Path) -> Image.Image:
    panorama = scene[150:650]

    def ordered(fit: str, anchor: str = "centre") -> Pixels:
        return proof(panorama, preset="photo-lab", size="4x6in", fit=fit, anchor=anchor).pixels

    panels = {
        "--fit whole": ordered("whole"),
        "--fit fill": ordered("fill"),
        "--fit fill --anchor left": ordered("fill", "left"),
    }
    return in_a_row(panels, 200)


def poster(scene: Pixels, folder: Path) -> Image.Image:
    write_poster(scene[:, 90:1110], folder / "poster.pdf")
    map_files(folder / "poster.pdf", "coated", preset="print-shop", output=folder / "print.pdf")
    panels = {
        "The proof, with its bleed": proof(folder / "print.pdf", "coated").pixels,
        "The four plates": proof(folder / "print.pdf", "coated", plates=True).pixels,
    }
    return in_a_row(panels, 440)


def book(scene: Pixels, folder: Path) -> Image.Image:
    def shaped(name: str, size: tuple[int, int]) -> Path:
        ImageOps.fit(Image.fromarray(scene), size).save(folder / name)
        return folder / name

    pages = [shaped("page.png", (490, 740)), shaped("spread.png", (980, 740))]
    map_files(pages, "coated", preset="print-on-demand", size="6x9in", output=folder / "inside.pdf")
    jacket = ImageOps.mirror(ImageOps.fit(Image.fromarray(scene), (1020, 740)))
    ImageDraw.Draw(jacket).text((775, 90), "Dahlias", "white", ImageFont.load_default(80), "mm")
    cover = proof(jacket, "coated", preset="print-on-demand", size="6x9in", spine="0.5in")
    inside = proof(folder / "inside.pdf", "coated", preset="print-on-demand", size="6x9in", pages="2-3")
    return in_a_row({"A spread, on pages 2 and 3": inside.pixels, "The cover": cover.pixels}, 340)


def write_poster(photograph: Pixels, path: Path) -> None:
    """An A5 page as a word processor exports it: RGB, with live text and no bleed."""
    with pikepdf.new() as pdf:
        page = pdf.add_blank_page(page_size=(420, 595))
        image = pdf.make_stream(photograph.tobytes(), Subtype=pikepdf.Name.Image, ColorSpace=pikepdf.Name.DeviceRGB)
        image.Height, image.Width, image.BitsPerComponent = *photograph.shape[:2], 8
        fonts = {
            key: pikepdf.Dictionary(Type=pikepdf.Name.Font, Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name(name))
            for key, name in {"/Plain": "/Helvetica", "/Bold": "/Helvetica-Bold"}.items()
        }
        page.Resources = pikepdf.Dictionary(XObject={"/Scene": image}, Font=fonts)
        page.Contents = pdf.make_stream(_POSTER_DRAWING)
        pdf.save(path)


def in_a_row(panels: Mapping[str, NDArray[np.integer]], height: int) -> Image.Image:
    """The pictures at one height, each under its caption, on grey so that bare paper shows."""
    scaled = [ImageOps.contain(Image.fromarray(pixels), (10 * height, height)) for pixels in panels.values()]
    width = sum(picture.width + _GAP for picture in scaled) + _GAP
    row = Image.new("RGB", (width, _CAPTION_HEIGHT + height + _GAP), _BACKGROUND)
    left, font = _GAP, ImageFont.load_default(17)
    for caption, picture in zip(panels, scaled, strict=True):
        row.paste(picture, (left, _CAPTION_HEIGHT))
        ImageDraw.Draw(row).text((left + picture.width / 2, _CAPTION_HEIGHT / 2), caption, "#222222", font, "mm")
        left += picture.width + _GAP
    return row


def main() -> None:
    scene = draw_scene()
    for job in (inkjet, lab, poster, book):
        with TemporaryDirectory() as folder:
            job(scene, Path(folder)).save(PICTURES / f"job-{job.__name__}.jpg", quality=82, optimize=True)


if __name__ == "__main__":
    main()
