"""The kinds of value that an option can take. Each reads Python's values and typed text alike."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import SettingError
from .methods import CUSTOM, find_method
from .parameters import Parameter


class Kind:
    metavar = "NAME"
    allowed = ""
    """For help, where `metavar` does not say it."""
    repeats = False
    """Whether its flag may be given many times. `parse` then gets the list."""

    def parse(self, name: str, given: Any) -> Any:
        """The checked value, which JSON can hold and which parses to itself."""
        raise NotImplementedError

    def text(self, value: Any) -> str:
        """One line that parses to the value."""
        return str(value)


@dataclass
class Number(Kind):
    low: float
    high: float
    metavar: str = "N"
    off: float | None = None
    """Stands for no value where there must be a number, as on a slider."""

    def __post_init__(self) -> None:
        self.allowed = f"{self.low:g} to {self.high:g}"

    def parse(self, name: str, given: Any) -> float:
        number = given.rstrip(" %") if isinstance(given, str) else given
        return float(Parameter(name, 0.0, "", self.low, self.high).parse(number))


class Count(Number):
    def parse(self, name: str, given: Any) -> int:
        return int(Parameter(name, 0, "", self.low, self.high).parse(given))


class Choice(Kind):
    """`labels` has each value, with its words in a dialog."""

    def __init__(self, labels: Mapping[Any, str], aliases: Mapping[str, str] | None = None) -> None:
        self.labels = {str(value): label for value, label in labels.items()}
        self.metavar = "|".join(self.labels)
        self._values, self._aliases = {str(value): value for value in labels}, aliases or {}

    def parse(self, name: str, given: Any) -> Any:
        word = self._aliases.get(str(given).strip().lower(), given)
        return self._values[str(Parameter(name, "", "", choices=tuple(self.labels)).parse(word))]


class Switch(Choice):
    """True or false. Its flag takes no value, and has a twin that begins with `--no-`."""

    def __init__(self) -> None:
        super().__init__({"off": "No", "on": "Yes"})
        self.metavar = ""

    def parse(self, name: str, given: Any) -> bool:
        return bool(Parameter(name, False, "").parse(given))

    def text(self, value: Any) -> str:
        return "on" if value else "off"


@dataclass
class ProfileName(Kind):
    """A profile's name or its file."""

    metavar: str = "PROFILE"

    def parse(self, name: str, given: Any) -> str:
        if isinstance(given, str):
            return given
        if not isinstance(given, os.PathLike):
            raise SettingError(f"a profile is given as a name or a path, not as {type(given).__name__}.")
        return os.path.join(os.curdir, given)  # noqa: PTH118, so that a file called `coated` stays a file


class MethodName(Kind):
    def parse(self, name: str, given: Any) -> str:
        return CUSTOM.name if given is CUSTOM else find_method(given).name


class Settings(Kind):
    """A dictionary, a list of `KEY=VALUE` texts, or one text with spaces between them. The method checks the values."""

    metavar, repeats = "KEY=VALUE", True

    def parse(self, name: str, given: Any) -> dict[str, Any]:
        if isinstance(given, Mapping):
            return dict(given)
        if not isinstance(given, Iterable):
            raise SettingError(f"settings are a dictionary of names and values, not {given!r}.")
        pairs = {}
        for assignment in given.split() if isinstance(given, str) else given:
            key, equals, value = str(assignment).partition("=")
            if not equals:
                raise SettingError(f"a setting is written KEY=VALUE, not '{assignment}'.")
            pairs[key] = value
        return pairs

    def text(self, value: Any) -> str:
        return " ".join(f"{key}={each}" for key, each in value.items())
