"""What a file says about its pixels, and the last step of every reader, which joins the two into a `Picture`."""

from dataclasses import dataclass

import numpy as np

from ..colour.icc import CHANNELS, Model
from ..options.record import Record
from .picture import Picture
from .samples import Samples

Dpi = tuple[float, float]

METRES_PER_INCH = 0.0254

_RECORD_PREFIX = "gamutmap "
# EXIF orientation: whether to swap the axes, and then the steps down and across.
_TURNS = {
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}


@dataclass
class Metadata:
    """The fields are those of `Picture`, before `orientation` is applied."""

    orientation: int | None = None
    profile: bytes | None = None
    dpi: Dpi | None = None
    author: str | None = None
    copyright: str | None = None
    record: Record | None = None
    notes: tuple[str, ...] = ()

    @property
    def is_upright(self) -> bool:
        return self.orientation not in _TURNS

    def picture(self, samples: Samples, model: Model, alpha: Samples | None = None) -> Picture:
        """`samples` has the model's channels, and may have alpha after them. It is copied only if it must be."""
        swap, down, across = _TURNS.get(self.orientation or 1, (False, 1, 1))

        def upright(plane: Samples) -> Samples:
            # numba compiles a kernel again for each other layout, and for read-only arrays.
            turned = (plane.swapaxes(0, 1) if swap else plane)[::down, ::across]
            return np.require(turned, requirements=["C_CONTIGUOUS", "ALIGNED", "WRITEABLE"])

        samples, channels = np.atleast_3d(samples), CHANNELS[model]
        if samples.shape[2] > channels:
            alpha = samples[..., channels]
        return Picture(
            pixels=upright(samples[..., :channels]),
            model=model,
            profile=self.profile,
            alpha=None if alpha is None else upright(alpha),
            dpi=self.dpi[::-1] if self.dpi and swap else self.dpi,
            author=self.author,
            copyright=self.copyright,
            record=self.record,
            notes=self.notes,
        )


def plausible_dpi(across: float, down: float) -> Dpi | None:
    """Programs that know no resolution write 0 or 1."""
    return (_tidy(across), _tidy(down)) if 1.5 < across < 1e6 and 1.5 < down < 1e6 else None


def _tidy(dpi: float) -> float:
    """PNG counts whole pixels a metre, so it cannot say 300 dpi, only 299.9994."""
    return float(round(dpi) if abs(dpi - round(dpi)) < METRES_PER_INCH else dpi)


def clean_text(value: object) -> str | None:
    """Fields that are meant to be ASCII hold UTF-8 or Windows' Latin in practice, and cameras pad them."""
    if isinstance(value, bytes):
        try:
            return clean_text(value.decode())
        except UnicodeDecodeError:
            return clean_text(value.decode("cp1252", "replace"))
    if not isinstance(value, str):
        return None
    return "; ".join(filter(None, (part.strip() for part in value.split("\0")))) or None


def record_comment(picture: Picture) -> str | None:
    """Every format keeps the mapping record in its plain comment."""
    return _RECORD_PREFIX + picture.record.text if picture.record else None


def record_in(*comments: object) -> Record | None:
    texts = (clean_text(comment) or "" for comment in comments)
    return next(
        (Record.parse(text[len(_RECORD_PREFIX) :]) for text in texts if text.startswith(_RECORD_PREFIX + "{")), None
    )
