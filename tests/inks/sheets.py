"""Pages with lettering, at 300 dpi."""

import io

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from printing import grain, print_of
from scipy import ndimage

from gamut_plugin.files import Picture

TINT = 255, 210, 140


def lettered(ground="white", ink="black", size=37, height=130):
    sheet = Image.fromarray(ground) if isinstance(ground, np.ndarray) else Image.new("RGB", (420, height), ground)
    for top in range(12, sheet.height - size - 12, size + 10):
        ImageDraw.Draw(sheet).text((14, top), "Five dozen liquor jugs, 12", ink, ImageFont.load_default(size))
    return np.array(sheet)


def as_jpeg(pixels, quality=90):
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", quality=quality)
    return np.array(Image.open(file))


def photograph(level, contrast, size, height=130):
    """Soft shapes with fine grain. What falls below zero is a blocked shadow."""
    shapes = level + contrast * grain(height, 420, size) * [1, 0.9, 0.7] + 2 * grain(height, 420, 0.6, seed=1)
    return np.clip(shapes, 0, 255).astype("u1")


def contrasty(kind, is_grey):
    """A sharp scene, taken through a lens, with its darkest tenth clipped and saved as a JPEG."""
    fine = sum(size**0.4 * grain(600, 840, size, seed=size) for size in (1, 3, 9))
    if kind == "trunks":
        fine = fine + 4 * grain(1, 840, 3, seed=5).round()
    elif kind == "silhouette":
        fine = np.where(grain(600, 840, 30, seed=6) + fine / 8 > 0.5, fine / 4 - 3, 6 + grain(600, 840, 60))
    scene = ndimage.gaussian_filter(fine, (1.3, 1.3, 0))[::2, ::2]
    low, high = np.percentile(scene, [12, 97])
    return as_jpeg(
        ((scene - low) / (high - low) * ([255] * 3 if is_grey else [200, 255, 150])).clip(0, 255).astype("u1")
    )


def plates(pixels, dpi=300, target="coated", method="relative", **options):
    """The inks in per cent, and the notes on what was found."""
    model = {1: "grey", 3: "rgb", 4: "cmyk"}[pixels.shape[2]]
    print_ = print_of(Picture(pixels, model, dpi=(dpi, dpi)), target, method, **options)
    result = print_.render().loaded()
    notes = tuple(note for note in result.notes if note not in print_.notes)
    return result.pixels * (100 / np.iinfo(result.pixels.dtype).max), notes
