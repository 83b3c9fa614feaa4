"""Our own measure of what happened to a picture's fine detail, whatever happened to its broad colour."""

import numpy as np
from numpy.typing import ArrayLike

from ..colour.spaces import Floats
from .even_space import lab_to_even
from .inputs import blur, gaussian, lab_pictures

_SURROUNDINGS = gaussian(3.0, 9)
_FAINTEST = 0.25
"""In dE2000. A picture with less detail counts as having this much, or mere rounding would score as a great loss."""


def texture_error(original: ArrayLike, reproduction: ArrayLike) -> float:
    """The change in detail between two (height, width, 3) CIELAB pictures, as a share of the original's detail.

    Detail is how each pixel differs from those within about 3 pixels. The score is 0 if all of it is kept, and 1 if
    all is flattened. Detail that is added counts as well, so the score can pass 1.
    """
    before, after = (lab_to_even(lab) for lab in lab_pictures(original, reproduction))
    return _detail(after - before) / max(_detail(before), _FAINTEST)


def _detail(picture: Floats) -> float:
    return float(np.linalg.norm(picture - blur(picture, _SURROUNDINGS), axis=-1).mean())
