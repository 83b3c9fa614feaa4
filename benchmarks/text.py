"""Both errors of the search for text: lettering on a photograph that it misses, and photographs that it changes.

python benchmarks/text.py PHOTO... [--font FILE]...
"""

import argparse
import io
from itertools import cycle, product
from typing import Any

import numpy as np
import subjects
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

from gamut_plugin import map_image

SIZES = 28, 40, 60
"""Of the lettering, in pixels."""
DARKEST_GROUND = 40
"""In levels of luma. Lettering that has nothing lighter beside it is not counted, as it can hardly be read."""
WORDS = "Pack my box with five dozen liquor jugs", "Sphinx of black quartz, judge my vow", "Thursday 14 May, at 7"


def as_jpeg(pixels: NDArray[np.uint8]) -> NDArray[np.uint8]:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", quality=92)
    return np.array(Image.open(file))


def changed(pixels: NDArray[np.uint8], printer: str) -> NDArray[Any]:
    """Where the search for text changes the plates."""
    found, plain = (map_image(pixels, printer, "relative", black_text=choice).pixels for choice in ("auto", "off"))
    return np.asarray((found != plain).any(-1))


def lettering(shape: tuple[int, int], font: str | None, size: int) -> NDArray[np.uint8]:
    cover, face = Image.new("L", shape), ImageFont.truetype(font, size) if font else ImageFont.load_default(size)
    for top, words in zip(range(20, shape[1] - 2 * size, 3 * size), cycle(WORDS)):
        ImageDraw.Draw(cover).text((20, top), words, 255, face)
    return np.array(cover)


def contrasty(picture: Image.Image, mode: str) -> NDArray[np.uint8]:
    """With its darkest tenth clipped to black."""
    low, high = np.percentile(np.asarray(picture.convert("L")), [10, 97])
    values = np.asarray(picture.convert(mode).convert("RGB"))
    return as_jpeg(np.clip((values - low) * 255 / (high - low), 0, 255).astype(np.uint8))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    subjects.add_arguments(parser)
    parser.add_argument("--font", action="append", default=[None], help="a font to use beside Pillow's own")
    arguments = parser.parse_args()
    pictures, shares = subjects.load(arguments.pictures, 1024), []
    for (picture, size), font in zip(product(pictures, SIZES), cycle(arguments.font)):
        cover = lettering(picture.size, font, size)
        clean = np.rint(np.asarray(picture) * (1 - cover[..., None] / 255)).astype(np.uint8)
        is_legible = ndimage.maximum_filter(np.asarray(Image.fromarray(clean).convert("L")), 7) > DARKEST_GROUND
        # Only a stroke's outer two pixels count, since a heavy one that is found keeps its rich black inside them.
        counted = (cover == 255) & is_legible & ~ndimage.binary_erosion(cover == 255, iterations=2)
        shares.append(
            [counted.sum(), *(changed(each, arguments.to)[counted].sum() for each in (clean, as_jpeg(clean)))]
        )
    total, in_clean, in_jpeg = np.sum(shares, 0)
    print(f"Lettering found: {in_clean / total:.1%} when clean, and {in_jpeg / total:.1%} in a JPEG")
    edits = [changed(contrasty(picture, mode), arguments.to).any() for picture, mode in product(pictures, ("RGB", "L"))]
    print(f"Contrasty edits that were changed: {sum(edits)} of {len(edits)}")


if __name__ == "__main__":
    main()
