"""A picture, as it passes from a reader through the stages to a writer."""

from dataclasses import dataclass, replace

from ..colour.icc import Model
from ..options.record import Record
from ..runtime.windows import Pixels, Window, whole
from .sheet import Sheet


@dataclass(frozen=True, eq=False)
class Picture:
    """Upright pixels and what is needed to know their colours.

    `pixels` is (height, width, channels) with the channels of `model` and no others. It is uint8, uint16 or
    float32 from 0 to 1, in the machine's byte order. Zero is black in grey and RGB, and no ink in CMYK.
    """

    pixels: Pixels
    model: Model
    profile: bytes | None = None
    """The ICC profile. Without one, RGB is sRGB and grey has sRGB's tone curve."""
    alpha: Pixels | None = None
    """(height, width) of the type of `pixels`, which are not multiplied by it."""
    dpi: tuple[float, float] | None = None
    author: str | None = None
    copyright: str | None = None
    record: Record | None = None
    """How gamutmap made this picture, if it did."""
    notes: tuple[str, ...] = ()
    """Plain sentences for the user, on anything that was assumed or left out."""
    content: Window | None = None
    """Of a page, the part that holds the picture. The rest, such as a border, does not steer the mapping."""
    sheet: Sheet | None = None
    """Of a page that has been laid out to a size."""

    def loaded(self, stage: str | None = None) -> "Picture":
        """With its pixels in arrays."""
        return replace(self, pixels=whole(self.pixels, stage), alpha=None if self.alpha is None else whole(self.alpha))

    def noted(self, *notes: str) -> "Picture":
        return replace(self, notes=(*self.notes, *notes))
