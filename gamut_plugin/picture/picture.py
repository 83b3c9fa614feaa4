"""A picture, as it passes from a reader through the stages to a writer."""

from dataclasses import dataclass, field, replace

from ..colour.icc import Model
from ..options.record import Record
from .description import Description
from .geometry import PageGeometry, PagePosition
from .paths_and_spots import Resource, SpotInk, moved
from .windows import Pixels, Window, whole


@dataclass(frozen=True, eq=False)
class MappedLayer:
    """In a GIMP document, a layer that gamutmap mapped. What should print then depends on the target."""

    record: Record
    finished: "Picture | None"
    """What shows, if mapping the original again would not give that."""
    has_original: bool
    """Whether the document's own picture is the original. Otherwise it is `finished`."""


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
    geometry: PageGeometry | None = None
    """Of a page that has been laid out to a size."""
    description: Description = field(default_factory=Description)
    paths: tuple[Resource, ...] = ()
    """Photoshop's saved paths, such as the clipping path of a cut-out."""
    spots: Pixels | None = None
    """(height, width, inks) for inks that pass through unmapped, such as a varnish. Zero is no ink."""
    spot_inks: tuple[SpotInk, ...] = ()
    position: PagePosition = field(default_factory=PagePosition)
    """In its document, which tells the layout such things as the side of the spine."""
    ink_limit: float | None = None
    """Of a CMYK print, the total in per cent that its values keep to. A format that rounds them must keep to it too."""
    mapped_layer: MappedLayer | None = None

    def loaded(self, stage: str | None = None) -> "Picture":
        """With its pixels in arrays."""
        alpha, spots = (None if plane is None else whole(plane) for plane in (self.alpha, self.spots))
        return replace(self, pixels=whole(self.pixels, stage), alpha=alpha, spots=spots)

    def paths_moved(self, scale: tuple[float, float], offset: tuple[float, float]) -> tuple[Resource, ...]:
        """For a page on which the picture has this width and height, and this left and top, as shares of the page."""
        return moved(self.paths, lambda x, y: (offset[0] + scale[0] * x, offset[1] + scale[1] * y))

    def noted(self, *notes: str) -> "Picture":
        return replace(self, notes=(*self.notes, *notes))
