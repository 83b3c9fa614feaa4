"""What each of the default method's constants buys: the mean and the worst picture, as ratios to `relative`.

With no --set, each constant in turn is halved and doubled. A change is worth making only if the means fall, the worst
stay near 1, and tests/mappers/test_auto_*.py still pass.
"""

import argparse
from dataclasses import asdict, replace

import numpy as np
import peers
import subjects
from scipy.ndimage import gaussian_filter

from gamut_plugin import map_image, metrics
from gamut_plugin.colour.decoding import Decoder
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.colour.spaces import SPACES, Floats
from gamut_plugin.gamut.targets import find_profile
from gamut_plugin.mappers.auto import weights

TITLES = "iCID-style", "Texture error", "dE2000", "Worst iCID-style", "Least contrast", "Least vivid chroma"
_SHARES = {"floor_share", "series_slope"} | {name for name in asdict(weights.PICTURE) if name.startswith("least_")}
"""These are promises, and not weights."""


def scores(original: Floats, printed: Floats) -> list[float]:
    chroma, wanted = (np.hypot(lab[..., 1], lab[..., 2]) for lab in (printed, original))
    return [
        metrics.icid_style(original, printed),
        metrics.texture_error(original, printed),
        float(metrics.de2000(original, printed).mean()),
        float(gaussian_filter(printed[..., 0], 4).std()),
        float(chroma[wanted > 45].sum()) if (wanted > 45).mean() > 0.02 else 1.0,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    subjects.add_arguments(parser)
    parser.add_argument("--set", action="append", metavar="NAME=VALUE", help="try only this")
    arguments = parser.parse_args()
    pictures = [np.asarray(picture) for picture in subjects.load(arguments.pictures, 768)]
    read, prints = (Decoder(profile, SPACES["lab"]) for profile in (named_profile("sRGB"), find_profile(arguments.to)))

    def measure(method: str) -> Floats:
        return np.array([scores(read(each), prints(map_image(each, arguments.to, method).pixels)) for each in pictures])

    table, picture, peer = weights.TABLE, weights.PICTURE, measure("relative")
    usual = {name: value for name, value in (asdict(table) | asdict(picture)).items() if name not in _SHARES}
    asked = [{name: float(value)} for name, value in (text.split("=") for text in arguments.set or [])]
    peers.print_heading("", *TITLES)
    changes: list[dict[str, float]] = asked or [{name: usual[name] * factor} for name in usual for factor in (0.5, 2)]
    changes.insert(0, {})
    for change in changes:
        is_table = change.keys() <= asdict(table).keys()
        weights.TABLE = replace(table, **change) if is_table else table
        weights.PICTURE = picture if is_table else replace(picture, **change)
        ours = measure("auto")
        ratios = ours / peer
        figures = *(ours.mean(0) / peer.mean(0))[:3], ratios[:, 0].max(), *ratios[:, 3:].min(0)
        label = ", ".join(f"{name}={value:g}" for name, value in change.items()) or "As it is"
        peers.print_row(label, *(f"{figure:.3f}" for figure in figures))


if __name__ == "__main__":
    main()
