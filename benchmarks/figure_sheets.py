"""What the scripts that redraw the optimising methods' figures share."""

import argparse
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

from gamut_plugin import map_image
from gamut_plugin.gamut.targets import find_profile
from gamut_plugin.proofs.screen import Proofer
from gamutmap.demo import side_by_side
from gamutmap.scene import draw_scene

Pixels = NDArray[np.uint8]
SIZE = 768, 512


def read_arguments(description: str | None) -> tuple[Pixels, Path]:
    """The picture, at the size of a panel, and where to write the figure."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("output", type=Path, help="the PNG to write")
    parser.add_argument("picture", type=Path, nargs="?", help="an sRGB picture, in place of the demo scene")
    arguments = parser.parse_args()
    if arguments.picture is None:
        return draw_scene(*SIZE), arguments.output
    with Image.open(arguments.picture) as picture:
        return np.array(ImageOps.fit(ImageOps.exif_transpose(picture).convert("RGB"), SIZE)), arguments.output


def proofed(picture: Pixels, target: str, method: str, **settings: object) -> Pixels:
    return Proofer(find_profile(target)).whole(map_image(picture, target, method, settings=settings).pixels)


def write_sheet(path: Path, *rows: Mapping[str, Pixels]) -> None:
    Image.fromarray(np.vstack([side_by_side(row) for row in rows])).save(path, "PNG")
    print(path)
