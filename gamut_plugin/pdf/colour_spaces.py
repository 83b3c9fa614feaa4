"""What a PDF's colour space is made of (ISO 32000-1, clause 8.6). Nothing here converts a colour."""

from dataclasses import dataclass
from typing import Any, Literal

from pikepdf import Array, Name, Stream

from .limits import too_deep
from .objects import entry, identity, items, name, number

PROCESS_INKS = ("Cyan", "Magenta", "Yellow", "Black")
Kind = Literal["grey", "rgb", "cmyk", "lab", "inks", "indexed", "pattern"]

_BY_CHANNELS: dict[int, Kind] = {1: "grey", 3: "rgb", 4: "cmyk"}
_CALIBRATED: dict[str, tuple[Kind, int]] = {"CalGray": ("grey", 1), "CalRGB": ("rgb", 3), "Lab": ("lab", 3)}


@dataclass(frozen=True, eq=False)
class ColourSpace:
    """Within one open file, equal spaces are the same object."""

    family: str
    """As PDF names it, such as DeviceRGB, ICCBased or Separation."""
    kind: Kind
    channels: int
    definition: Any
    """The name or array that stands for it in any resource dictionary."""
    inks: tuple[str, ...] = ()
    """The colorants of a Separation or DeviceN."""
    base: "ColourSpace | None" = None
    """An Indexed space's base, an uncoloured pattern's space, or the alternate of a Separation or DeviceN."""

    @property
    def painted(self) -> "ColourSpace":
        """The space of the colours that reach the page."""
        return self.base.painted if self.base and self.kind in ("indexed", "pattern") else self

    @property
    def spots(self) -> tuple[str, ...]:
        return tuple(ink for ink in self.painted.inks if ink not in (*PROCESS_INKS, "All", "None"))

    @property
    def is_ink(self) -> bool:
        return self.painted.kind in ("cmyk", "inks")

    @property
    def initial(self) -> tuple[float, ...]:
        return (0.0, 0.0, 0.0, 1.0) if self.kind == "cmyk" else (float(self.kind == "inks"),) * self.channels


GREY = ColourSpace("DeviceGray", "grey", 1, Name.DeviceGray)
RGB = ColourSpace("DeviceRGB", "rgb", 3, Name.DeviceRGB)
CMYK = ColourSpace("DeviceCMYK", "cmyk", 4, Name.DeviceCMYK)
PATTERN = ColourSpace("Pattern", "pattern", 0, Name.Pattern)

_DEVICES = {"DeviceGray": GREY, "G": GREY, "DeviceRGB": RGB, "RGB": RGB, "DeviceCMYK": CMYK, "CMYK": CMYK}
_DEFAULTS = {GREY: "/DefaultGray", RGB: "/DefaultRGB", CMYK: "/DefaultCMYK"}


def colour_space(given: Any, resources: Any, known: dict[object, ColourSpace], depth: int = 0) -> ColourSpace | None:
    """None if it makes no sense. A device space gives way to the default space that `resources` have for it."""
    if depth > 8:
        raise too_deep()
    if isinstance(given, Array) and len(given) == 1:
        given = given[0]
    if isinstance(given, Name):
        named = entry(resources, "/ColorSpace")
        if device := _DEVICES.get(name(given)):
            default = colour_space(entry(named, _DEFAULTS[device]), None, known, depth + 1)
            return default if default and default.kind == device.kind else device
        return PATTERN if name(given) == "Pattern" else colour_space(entry(named, given), resources, known, depth + 1)
    if not isinstance(given, Array) or len(given) < 2:
        return None
    key = identity(given)
    if key not in known and (space := _defined(given, resources, known, depth + 1)):
        known[key] = space
    return known.get(key)


def _defined(array: Any, resources: Any, known: dict[object, ColourSpace], depth: int) -> ColourSpace | None:
    family = name(array[0])
    if family in _CALIBRATED:
        return ColourSpace(family, *_CALIBRATED[family], array)
    if family == "ICCBased" and isinstance(array[1], Stream):
        channels = int(number(entry(array[1], "/N")))
        if channels not in _BY_CHANNELS:
            return None
        is_lab = array[1].read_bytes()[16:20] == b"Lab "
        return ColourSpace(family, "lab" if is_lab else _BY_CHANNELS[channels], channels, array)
    if family == "Pattern":
        base = colour_space(array[1], resources, known, depth)
        return ColourSpace(family, "pattern", base.channels, array, base=base) if base else PATTERN
    if family in ("Indexed", "I") and len(array) > 3:
        base = colour_space(array[1], resources, known, depth)
        if base and base.kind not in ("indexed", "pattern"):
            definition = Array([Name.Indexed, base.definition, array[2], array[3]])
            return ColourSpace("Indexed", "indexed", 1, definition, base=base)
    if family in ("Separation", "DeviceN") and len(array) > 3 and (inks := tuple(map(name, items(array[1])))):
        base = colour_space(array[2], None, known, depth)
        if base and base.kind not in ("indexed", "pattern", "inks"):
            return ColourSpace(family, "inks", len(inks), array, inks, base)
    return None
