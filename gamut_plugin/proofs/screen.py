"""Shows a print on a screen. A proof is made from the print file's own values, so it cannot disagree with it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..colour import lcms
from ..colour.decoding import Decoder
from ..colour.icc import Profile
from ..colour.rgb_spaces import named_profile
from ..colour.spaces import D50_XYZ, Floats, Space, lab_to_xyz, xyz_to_lab
from ..picture.windows import Computed, Pixels, whole


class Proofer:
    """Takes values in `profile` to 8-bit values for `screen`, which is sRGB unless given.

    By default it is a plain relative colorimetric conversion, which suits an original too: the paper is the screen's
    white, and a colour that prints as it is looks as it did. `paper` shows the paper's own colour. Without that,
    `screen_black` stretches the ink's black to the screen's, which darkens every colour.

    With `converted_from`, the values are an RGB result in that space, shown as a lab would print it.
    """

    def __init__(
        self,
        profile: Profile,
        *,
        paper: bool = False,
        screen_black: bool = False,
        screen: Profile | None = None,
        converted_from: Profile | None = None,
    ) -> None:
        display = screen or named_profile("sRGB")

        def to_screen(lab: Floats) -> Floats:
            if converted_from:
                lab = lcms.to_lab(lcms.convert(lab, None, profile, bpc=True), profile)
            light = lab_to_xyz(lab) / D50_XYZ
            if paper:
                bare = np.full(profile.channels, float(profile.model != "cmyk"))
                light *= lab_to_xyz(lcms.convert(bare, profile, None, lcms.ABSOLUTE)) / D50_XYZ
            elif screen_black and profile.is_invertible:
                darkest = lcms.to_lab(lcms.from_lab(np.zeros(3), profile), profile)
                black = lab_to_xyz(darkest * [1, 0, 0])[1]
                light = (light - black) / (1 - black)
            return 255 * lcms.from_lab(xyz_to_lab(light * D50_XYZ), display) + 0.5

        name = f"screen {profile.digest} {display.digest} {paper} {screen_black} {converted_from is None}"
        self._decode = Decoder(converted_from or profile, Space(name, to_screen, np.asarray))

    def __call__(self, values: NDArray[Any]) -> NDArray[np.uint8]:
        """For uint8, uint16 or float values of any shape, on the calling thread."""
        return self._decode(values).astype(np.uint8)

    def whole(self, pixels: Pixels) -> NDArray[np.uint8]:
        """For a picture, on every core."""
        return whole(Computed((*pixels.shape[:2], 3), np.dtype(np.uint8), lambda window: self(pixels[window])))
