"""Print quality beside lcms2, libvips and ArgyllCMS, judged on each print file through the profile's forward table.

FLIP (Andersson and others, 2020) is NVIDIA's own, from `pip install flip-evaluator`.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import peers
import subjects
import tifffile

from gamut_plugin import map_image, metrics
from gamut_plugin.colour import lcms
from gamut_plugin.colour.icc import Profile
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.colour.spaces import Floats
from gamut_plugin.options import METHODS

try:
    import flip_evaluator
except ImportError:
    flip_evaluator = None
    print("FLIP is left out, as flip-evaluator is not installed.", file=sys.stderr)

TITLES = "iCID-style", "Texture error", "dE2000", "S-CIELAB", *["FLIP"] * bool(flip_evaluator), "Chroma kept"


def flip(original: Floats, printed: Floats) -> float:
    """It takes only sRGB, so the few printed colours beyond that are clipped."""
    shown = (lcms.from_lab(lab, named_profile("sRGB")).astype(np.float32) for lab in (original, printed))
    return flip_evaluator.evaluate(*shown, "LDR", applyMagma=False)[1]


def scores(original: Floats, printed: Floats) -> list[float]:
    before, after = (float(np.hypot(lab[..., 1], lab[..., 2]).mean()) for lab in (original, printed))
    return [
        metrics.icid_style(original, printed),
        metrics.texture_error(original, printed),
        float(metrics.de2000(original, printed).mean()),
        float(metrics.scielab(original, printed).mean()),
        *([flip(original, printed)] if flip_evaluator else []),
        after / before,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    subjects.add_arguments(parser)
    parser.add_argument("--methods", default=",".join(METHODS), help="(default: all)")
    parser.add_argument("--longest", type=int, default=768, help="reduce pictures to this (default: %(default)s)")
    arguments = parser.parse_args()
    pictures = [subjects.deepen(picture) for picture in subjects.load(arguments.pictures, arguments.longest)]
    originals = [lcms.to_lab(pixels / 65535, Profile(subjects.SPACE, "source")) for pixels in pictures]

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        printer, out = subjects.save_printer(arguments.to, folder), folder / "out.tif"
        profile, converters, baseline = Profile.open(printer), peers.installed_peers(), None
        peers.print_heading("", *TITLES)
        for maker in (*converters, *arguments.methods.split(",")):
            rows = []
            for pixels, original in zip(pictures, originals, strict=True):
                if maker in converters:
                    peers.run(converters[maker](subjects.save(pixels, folder / "in.tif"), printer, out))
                    values = tifffile.imread(out)
                else:
                    values = map_image(pixels, printer, maker, source=subjects.SPACE).pixels
                rows.append(scores(original, lcms.to_lab(values / 65535, profile)))
            means = np.mean(rows, 0)
            if baseline is None:
                baseline = means
                peers.print_row(f"{maker}: its own scores", *(f"{mean:.3g}" for mean in means))
            else:
                label = maker if maker in converters else f"`{maker}`"
                peers.print_row(label, *(f"{ratio:.2f}" for ratio in means / baseline))


if __name__ == "__main__":
    main()
