"""An image that is open in an editor, and the layer or the print file that is made of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import Reply, Request


@dataclass(frozen=True, kw_only=True)
class Raster:
    """How a request's pixels are laid out."""

    width: int
    height: int
    model: str
    type: str
    profile: bytes | None = None


@dataclass(frozen=True, kw_only=True)
class Layer(Reply):
    pixels: bytes | None = None
    """16-bit RGBA."""
    target: str
    target_profile: bytes | None = None
    record: str
    translucent: bool
    notes: Sequence[str]
    advice: str


@dataclass(frozen=True, kw_only=True)
class MapLayer(Raster, Request[Layer]):
    """Asks for the RGB result of a picture."""

    kind, reply = "map", Layer
    pixels: bytes
    options: Mapping[str, Any]
    solid: bool = False
    """Whether all that can be seen at all comes back opaque."""


@dataclass(frozen=True, kw_only=True)
class Hold(Raster, Request[Reply]):
    """Gives the worker an editor's image, for previews and an export."""

    kind = "hold"
    original: bytes | None = None
    """What is visible without the mapped layers."""
    finished: bytes | None = None
    """What is visible with them, if mapping the original again would not give that."""
    selection: bytes | None = None
    record: str | None = None
    """Of the mapping that shows, if one does."""
    dpi: Sequence[float] | None = None
    author: str | None = None
    copyright: str | None = None
    tags: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The image's metadata, by Exiv2's names."""
    name: str = ""
    """For a caption."""
    is_for_layer: bool = False
    """A layer has no printed size to warn of."""


@dataclass(frozen=True, kw_only=True)
class Exported(Reply):
    notes: Sequence[str]
    advice: str
    printed_size: str = ""
    has_doubts: bool = False
    """Whether some note asks for a second look."""


@dataclass(frozen=True, kw_only=True)
class Export(Request[Exported]):
    kind, reply = "export", Exported
    path: str
    options: Mapping[str, Any]
    """An image that is mapped for the target keeps its own value for each one that is left out."""
    force: bool = False


@dataclass(frozen=True, kw_only=True)
class CheckExport(Request[Reply]):
    """Fails as an export would for this name, while the user can still give another. It needs no image."""

    kind = "check export"
    path: str
    options: Mapping[str, Any]
