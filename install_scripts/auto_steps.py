"""Draws the steps of the default method on the demo scene, for docs/auto.md."""

import numpy as np
from numpy.typing import NDArray

from gamut_plugin import proof
from gamut_plugin.colour import lcms
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.mappers.auto import constants
from gamut_plugin.mappers.auto.masking import masking_of
from gamutmap.demo import side_by_side

_PRINTER = "newsprint"


def auto_steps(scene: NDArray[np.uint8]) -> NDArray[np.uint8]:
    plain, textured = (proof(scene, _PRINTER, strength=strength).pixels for strength in (0, 100))
    original, before, after = (lcms.to_lab(each / 255, named_profile("sRGB")) for each in (scene, plain, textured))
    share = constants.TEXTURE.colour_share
    cells = np.moveaxis(original[::3, ::3] * [1, share, share], -1, 0).astype(np.float32, order="C")
    hidden = masking_of(cells, np.zeros_like(cells[0])).cell_limit.repeat(3, 0).repeat(3, 1)
    first = {
        "1. The original": scene,
        "2. The colour transform": plain,
        "3. Its error in L*": _grey(0.5 + (original - before)[..., 0] / 80),
    }
    second = {
        "4. Masking: lighter hides more": _grey((hidden / (hidden + 50))[: scene.shape[0], : scene.shape[1]]),
        "5. The correction in L*, amplified": _grey(0.5 + (after - before)[..., 0] / 20),
        "6. The print": textured,
    }
    return np.vstack([side_by_side(first), side_by_side(second)])


def _grey(plane: NDArray[np.floating]) -> NDArray[np.uint8]:
    return np.rint(255 * plane.clip(0, 1)).astype(np.uint8)[..., None].repeat(3, -1)
