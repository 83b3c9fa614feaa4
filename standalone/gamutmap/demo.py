"""`gamutmap demo`: maps a scene that we draw, and shows the result beside an ordinary conversion."""

from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from gamut_plugin import files, map_image
from gamut_plugin.batch.destinations import make_folder
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.gamut.targets import find_profile
from gamut_plugin.picture.picture import Picture
from gamut_plugin.proofs.screen import Proofer
from gamut_plugin.worker.warm_up import warm_up

from .scene import draw_scene
from .terminal import ProgressLine, say

FOLDER = Path("gamutmap-demo")
TARGET = "coated"
_GAP, _CAPTION = 16, 72


def run(_: Namespace) -> None:
    print_file, comparison = FOLDER / f"scene-{TARGET}.tif", FOLDER / "comparison.png"
    make_folder(FOLDER)
    files.check_writable(print_file, replace=True)
    with ProgressLine() as progress:
        warm_up(progress)
        progress("Drawing the scene", 0)
        pixels = Image.fromarray(scene := draw_scene())
        pixels.info["dpi"] = 300, 300
        usual, mapped = (map_image(pixels, TARGET, method, progress=progress) for method in ("relative", "auto"))
        proof = Proofer(find_profile(TARGET))
        panels = {
            "Original": scene,
            "An ordinary conversion": proof.whole(usual.pixels),
            "Printed with gamutmap": proof.whole(mapped.pixels),
        }
        mapped.save(print_file, force=True)
        files.write_picture(
            Picture(side_by_side(panels), "rgb", named_profile("sRGB").data),
            comparison,
            files.FORMATS["png"],
            replace=True,
        )
    print(print_file, comparison, sep="\n")
    say(f"Open {comparison} to see the difference on a generic coated press.")
    say("Then try a picture of your own: gamutmap map PHOTO.jpg --to PRINTER.icc")


def side_by_side(panels: Mapping[str, NDArray[np.uint8]]) -> NDArray[np.uint8]:
    """Pictures of one size in a row, each under its caption."""
    height, width, _ = next(iter(panels.values())).shape
    sheet = Image.new("RGB", (len(panels) * (width + _GAP) + _GAP, _CAPTION + height + _GAP), "white")
    font = ImageFont.load_default(_CAPTION * 0.62)
    for place, (caption, pixels) in enumerate(panels.items()):
        left = _GAP + place * (width + _GAP)
        sheet.paste(Image.fromarray(pixels), (left, _CAPTION))
        ImageDraw.Draw(sheet).text((left + width / 2, _CAPTION / 2), caption, "#222222", font, "mm")
    return np.array(sheet)
