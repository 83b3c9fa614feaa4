"""The pictures and the printer that a benchmark works on."""

import argparse
from pathlib import Path

import imagecodecs
import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image

from gamut_plugin import map_image
from gamut_plugin.gamut.targets import find_profile
from gamutmap.scene import draw_scene

# ArgyllCMS reads only version 2 profiles, and lcms2's binding makes no version 2 sRGB. Every sRGB colour is within it.
SPACE = imagecodecs.cms_profile("adobergb")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pictures", nargs="*", type=Path, help="photographs, in place of the demo scene")
    parser.add_argument("--to", default="coated", help="the printer (default: %(default)s)")


def load(paths: list[Path], longest: int) -> list[Image.Image]:
    """In sRGB, and no larger than `longest`."""
    pictures = [Image.fromarray(map_image(path, "sRGB", "relative", depth=8).pixels) for path in paths]
    for picture in (pictures := pictures or [Image.fromarray(draw_scene())]):
        picture.thumbnail((longest, longest), Image.Resampling.LANCZOS)
    return pictures


def save_printer(name: str, folder: Path) -> Path:
    (path := folder / "printer.icc").write_bytes(find_profile(name).data)
    return path


def deepen(picture: Image.Image) -> NDArray[np.uint16]:
    """The same colours as 16-bit values in `SPACE`."""
    srgb = imagecodecs.cms_profile("srgb")
    values = imagecodecs.cms_transform(np.asarray(picture) / np.float32(255), srgb, SPACE, colorspace="rgb", intent=1)
    return np.rint(values.clip(0, 1) * 65535).astype(np.uint16)


def save(pixels: NDArray[np.uint16], path: Path) -> Path:
    tifffile.imwrite(path, pixels, photometric="rgb", iccprofile=SPACE, metadata=None, rowsperstrip=16)
    path.with_suffix(".icc").write_bytes(SPACE)
    return path


def mosaic(pictures: list[Image.Image], megapixels: float) -> NDArray[np.uint16]:
    """The pictures side by side, again and again, so that a large picture has a photograph's fine detail."""
    height = round((megapixels * 1e6 / 1.5) ** 0.5)
    tallest = min(picture.height for picture in pictures)
    row = np.hstack([deepen(picture)[:tallest] for picture in pictures])
    return row[np.arange(height) % tallest].take(np.arange(round(height * 1.5)), 1, mode="wrap")
