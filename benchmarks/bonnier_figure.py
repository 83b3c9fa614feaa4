"""Redraws the experiment of Bonnier, Schmitt, Hull and Leynadier (2007): one picture, printed by their five methods.

The top row is the whole picture. The bottom row enlarges the place where plain clipping loses the most detail.
"""

import argparse
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from gamut_plugin import GamutmapError, files
from gamut_plugin.engine.pipeline import Print
from gamut_plugin.engine.plan import Plan
from gamut_plugin.filters.blur import box_blur
from gamut_plugin.gamut.targets import find_profile
from gamut_plugin.options.declared import Options
from gamut_plugin.picture.picture import Picture
from gamut_plugin.proofs.screen import Proofer
from gamutmap.demo import side_by_side
from gamutmap.scene import draw_scene

METHODS = "hpminde", "sgck", "zolliker", "scacomp", "scaclip"
PANEL_WIDTH, ZOOM = 480, 4

Pixels = NDArray[np.uint8]


def proofs(picture: Picture, target: str) -> dict[str, Pixels]:
    prints = {method: Print(Plan.of(Options().changed(target=target, method=method)), picture) for method in METHODS}
    proof = Proofer(find_profile(target))
    original = Proofer(prints["hpminde"].source).whole(picture.pixels)
    return {"original": original} | {method: proof.whole(each.render().pixels) for method, each in prints.items()}


def most_damaged(original: Pixels, clipped: Pixels) -> tuple[int, int, int, int]:
    """The left, top, right and bottom of a box, `ZOOM` times smaller than the picture."""
    height, width = (max(side // ZOOM, 1) for side in original.shape[:2])
    error = original.astype(np.float32) - clipped
    lost = box_blur(np.abs(error - box_blur(error, width / 8)).sum(-1), min(height, width))
    centres = lost[height // 2 :, width // 2 :][: len(lost) - height + 1, : lost.shape[1] - width + 1]
    top, left = divmod(int(centres.argmax()), centres.shape[1])
    return left, top, left + width, top + height


def figure(panels: dict[str, Pixels]) -> Image.Image:
    height, width, _ = panels["original"].shape
    size = PANEL_WIDTH, max(round(PANEL_WIDTH * height / width), 1)
    boxes = None, most_damaged(panels["original"], panels["hpminde"])

    def enlarged(pixels: Pixels, box: tuple[int, int, int, int] | None) -> Pixels:
        return np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling.LANCZOS, box))

    columns = {name: np.vstack([enlarged(pixels, box) for box in boxes]) for name, pixels in panels.items()}
    return Image.fromarray(side_by_side(columns))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="the PNG to write")
    parser.add_argument("picture", type=Path, nargs="?", help="a picture to use in place of the demo scene")
    parser.add_argument("--to", default="coated", help="a printer's profile or name (default: coated)")
    arguments = parser.parse_args()
    try:
        picture = files.read_picture(arguments.picture) if arguments.picture else files.from_array(draw_scene())
        figure(proofs(picture, arguments.to)).save(arguments.output, "PNG")
    except (GamutmapError, OSError) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    main()
