"""Pictures from an editor's pixels."""

from dataclasses import replace
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ..colour.icc import CHANNELS, Model
from ..editor.protocol.images import Hold, Raster
from ..picture.picture import Picture
from .metadata.precedence import description_from_exiv2

# Conversions inside GIMP leave float values a little outside 0 to 1, which is not worth a note.
_FLOAT_SLACK = 0.01
_CLIPPED = "Some colours are brighter than white or outside the image's colour space. They were clipped before mapping."


def pictures_of(hold: Hold) -> tuple[Picture | None, Picture | None]:
    """Its original and its finished picture, each with the image's resolution and metadata."""

    def picture(pixels: bytes | None) -> Picture | None:
        if pixels is None:
            return None
        dpi = (hold.dpi[0], hold.dpi[1]) if hold.dpi else None
        described = replace(unpack(hold, pixels)[0], description=description_from_exiv2(hold.tags))
        return replace(described, dpi=dpi, author=hold.author, copyright=hold.copyright)

    return picture(hold.original), picture(hold.finished)


def unpack(raster: Raster, pixels: bytes) -> tuple[Picture, NDArray[np.uint16]]:
    """The picture, and its alpha in 16 bits."""
    notes, model = [], cast(Model, raster.model)
    samples = np.frombuffer(pixels, raster.type).reshape(raster.height, raster.width, CHANNELS[model] + 1)
    if samples.dtype == np.float32:
        if ((samples < -_FLOAT_SLACK) | (samples > 1 + _FLOAT_SLACK)).any():
            notes.append(_CLIPPED)
        samples = np.nan_to_num(samples.clip(0, 1), copy=False)
        deep_alpha = np.rint(samples[..., -1] * 65535).astype(np.uint16)
    else:
        deep_alpha = samples[..., -1] * np.uint16(257 if samples.dtype == np.uint8 else 1)
    alpha = None if deep_alpha.min() == 65535 else samples[..., -1].copy()
    return Picture(samples[..., :-1].copy(), model, raster.profile, alpha, notes=tuple(notes)), deep_alpha
