"""What a declaration is made of."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Real

from ..errors import SettingError

Value = bool | int | float | str

_TRUTH = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


def unknown(kind: str, name: object, known: Iterable[str]) -> SettingError:
    """The error for a name that is not among the known ones."""
    known = list(known)
    close = get_close_matches(str(name).lower(), known, 1)
    guess = f" Did you mean '{close[0]}'?" if close else ""
    return SettingError(f"unknown {kind} '{name}'.{guess} Known: {', '.join(known) or 'none'}.")


@dataclass(frozen=True)
class Parameter:
    """One setting. Its type is the type of its default."""

    name: str
    default: Value
    help: str
    low: float = 0
    high: float = math.inf
    choices: tuple[str, ...] = ()

    @property
    def allowed(self) -> str:
        if isinstance(self.default, bool):
            return "true or false"
        if self.choices:
            return " or ".join(self.choices)
        return f"{self.low:g} to {self.high:g}"

    def parse(self, given: object) -> Value:
        """Checks a value, which may be typed text, and gives it in the parameter's own type."""
        text = str(given).strip().lower()
        if isinstance(self.default, bool):
            if text in _TRUTH:
                return _TRUTH[text]
        elif self.choices:
            if text in self.choices:
                return text
        elif self.low <= (number := _number(given)) <= self.high:
            if isinstance(self.default, float):
                return number
            if number.is_integer():
                return int(number)
        whole = "a whole number from " if type(self.default) is int else "from " * isinstance(self.default, float)
        raise SettingError(f"{self.name} must be {whole}{self.allowed}, not '{given}'.")


def as_text(value: Value) -> str:
    """A value as a user would type it."""
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def _number(given: object) -> float:
    try:
        return float(given) if isinstance(given, Real | str) and not isinstance(given, bool) else math.nan
    except (ValueError, OverflowError):
        return math.nan


@dataclass(frozen=True)
class Method:
    """A way of mapping. Its code is `prepare` in the module of the same name in `mappers`."""

    name: str
    summary: str
    parameters: tuple[Parameter, ...] = ()

    def resolve(self, given: Mapping[str, object]) -> dict[str, Value]:
        """Every parameter's value: the given ones checked, and the defaults for the rest."""
        if not isinstance(given, Mapping):
            raise SettingError(f"settings are a dictionary of names and values, not {given!r}.")
        known = {parameter.name: parameter for parameter in self.parameters}
        values = {name: parameter.default for name, parameter in known.items()}
        for key, value in given.items():
            name = str(key).strip().lower().replace("_", "-")
            if name not in known:
                raise unknown(f"{self.name} setting", key, known)
            values[name] = known[name].parse(value)
        return values


GAMUT_PARAMETERS = (
    Parameter("space", "lab", "Work in CIELAB, as published, or in IPT, where blue stays blue", choices=("lab", "ipt")),
    Parameter("boundary", "exact", "The printer's own surface, or its modified convex hull", choices=("exact", "hull")),
)
"""Every published method has these. The pipeline acts on them, so the method's own code need not."""

JOBS = Parameter("jobs", 1, "How many pictures to map at once; by default one a core, up to 4", 1, 256)
"""Of a batch. It does not shape the print."""
