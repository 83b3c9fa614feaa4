"""What each of the default method's constants buys: the mean and the worst picture, as ratios to `relative`.

With no --set, each constant in turn is halved and doubled. A change is worth making only if the means fall, the worst
stay near 1, and tests/mappers/test_auto_*.py still pass.
"""

import argparse

import numpy as np
import peers
import subjects
from scipy.ndimage import gaussian_filter

from gamut_plugin import map_image, metrics
from gamut_plugin.colour.decoding import Decoder
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.colour.spaces import SPACES, Floats
from gamut_plugin.gamut.targets import find_profile
from gamut_plugin.mappers.auto import constants

TITLES = "iCID-style", "Texture error", "dE2000", "Worst iCID-style", "Least contrast", "Least vivid chroma"
_GROUPS = {name: getattr(constants, name) for name in ("TABLE", "SOLVER", "TONES", "TEXTURE", "RENDER")}
_FIXED = {"blue_hue", "least_contrast", "least_slope"}
"""Half of these, or twice, would mean nothing."""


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

    usual = {name: value for group in _GROUPS.values() for name, value in group._asdict().items()}
    asked = [{name: float(value)} for name, value in (text.split("=") for text in arguments.set or [])]
    if unknown := [name for change in asked for name in change if name not in usual]:
        parser.error(f"there is no constant {unknown[0]}.")
    swept = [{name: usual[name] * factor} for name in usual if name not in _FIXED for factor in (0.5, 2)]
    changes: list[dict[str, float]] = [{}, *(asked or swept)]
    peer = measure("relative")
    peers.print_heading("", *TITLES)
    for change in changes:
        for group_name, group in _GROUPS.items():
            own = {name: type(usual[name])(value) for name, value in change.items() if name in group._fields}
            setattr(constants, group_name, group._replace(**own))
        ours = measure("auto")
        ratios = ours / peer
        figures = *(ours.mean(0) / peer.mean(0))[:3], ratios[:, 0].max(), *ratios[:, 3:].min(0)
        label = ", ".join(f"{name}={value:g}" for name, value in change.items()) or "As it is"
        peers.print_row(label, *(f"{figure:.3f}" for figure in figures))


if __name__ == "__main__":
    main()
