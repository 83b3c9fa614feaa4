"""Every option and method, declared once. The command line, GIMP and the manual are made from these.

GIMP's own Python imports this file, so it uses only the standard library.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .declarations import bands, optimising, pointwise
from .declarations.parameters import GAMUT_PARAMETERS, Method, Parameter, Value, unknown
from .errors import SettingError

STRENGTH = Parameter("strength", 100.0, "How hard to work for texture; 0 is plain clipping", high=200)
INK_LIMIT = Parameter(
    "ink-limit", 400.0, "The most ink in one spot, in per cent; it can only lower the profile's", 100, 400
)
RESULT = Parameter(
    "result", "device", "The printer's own values, or an RGB picture for a lab to convert", choices=("device", "rgb")
)
DEPTH = Parameter("depth", "16", "Bits for each channel of the result", choices=("8", "16"))
FORMAT = Parameter("format", "tiff", "The kind of file to write, unless -o names it", choices=("tiff", "png", "jpeg"))
JOBS = Parameter("jobs", 1, "How many pictures to map at once; by default one a core, up to 4", 1, 256)

_AUTO = Method("auto", "Keeps texture and colour, and leaves alone what already fits")
METHODS = {method.name: method for method in (_AUTO, *optimising.METHODS, *bands.METHODS, *pointwise.METHODS)}
_CUSTOM = Method("custom", "One that a program has built from the framework's parts", GAMUT_PARAMETERS)
DEFAULT_METHOD = "auto"
COMPARED_METHODS = ("auto", "hpminde", "sgck", "scaclip")
"""By default: ours, plain clipping, the standard compression, and the winner of Bonnier's experiment."""

BUILT_IN_TARGETS = {
    "coated": "Offset press, coated paper",
    "uncoated": "Offset press, uncoated paper",
    "newsprint": "Newspaper press",
    "inkjet": "Photo inkjet, driven as RGB",
}


def find_method(name: object) -> Method:
    if (key := str(name).strip().lower()) not in METHODS:
        raise unknown("method", name, METHODS)
    return METHODS[key]


def split_assignments(assignments: Iterable[str]) -> dict[str, str]:
    """Reads typed `KEY=VALUE` texts."""
    pairs = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise SettingError(f"a setting is written KEY=VALUE, not '{assignment}'.")
        pairs[key] = value
    return pairs


@dataclass(frozen=True)
class Options:
    """How to map, whichever front end asks. Make one with `checked`."""

    method: str = DEFAULT_METHOD
    strength: float = float(STRENGTH.default)
    settings: Mapping[str, Value] = field(default_factory=dict)
    result: str = str(RESULT.default)
    rgb_space: str | None = None
    """The space of an RGB result, by name or profile file; without one, the picture's own."""
    depth: int | None = None
    """Without one, 8 for an 8-bit picture and 16 for any other."""
    ink_limit: float | None = None
    custom: Any = None
    """A program's own method, which has `prepare` as a module in `mappers` does."""

    @property
    def space(self) -> str:
        return str(self.settings.get("space", "lab"))

    @classmethod
    def checked(
        cls,
        method: object = DEFAULT_METHOD,
        strength: object = STRENGTH.default,
        settings: Mapping[str, object] | None = None,
        result: object = RESULT.default,
        rgb_space: str | None = None,
        depth: object = None,
        ink_limit: object = None,
    ) -> "Options":
        custom = method if callable(getattr(method, "prepare", None)) else None
        chosen, kind = find_method(method) if custom is None else _CUSTOM, str(RESULT.parse(result))
        if rgb_space is not None and kind != "rgb":
            raise SettingError("rgb-space applies only to an RGB result. Ask for the result 'rgb' as well.")
        return cls(
            method=chosen.name,
            strength=float(STRENGTH.parse(strength)),
            settings=chosen.resolve(settings or {}),
            result=kind,
            rgb_space=rgb_space,
            depth=None if depth is None else int(DEPTH.parse(depth)),
            ink_limit=None if ink_limit is None else float(INK_LIMIT.parse(str(ink_limit).rstrip(" %"))),
            custom=custom,
        )
