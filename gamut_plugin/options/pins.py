"""Colours that are given their own recipes, as a brand's are."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ..errors import SettingError
from .kinds import Kind
from .parameters import Parameter

_FORM = "a pin is written #RRGGBB=C,M,Y,K, such as #0047FF=100,65,0,0"
_COLOUR = re.compile(r"#?([0-9A-F]{6}|[0-9A-F]{3})")
_BEFORE_A_PIN = re.compile(r"[\s;,]+(?=#?\w+\s*=)")
_MOST = {1: 255, 3: 255, 4: 100}
"""By the number of channels. Inks are in per cent."""


class Pins(Kind):
    """A dictionary of colours and recipes, a list of `#RRGGBB=C,M,Y,K` texts, or one text with several."""

    metavar, repeats = "#RRGGBB=C,M,Y,K", True

    def parse(self, name: str, given: Any) -> dict[str, list[float]]:
        if not isinstance(given, Iterable):
            raise SettingError(f"{_FORM}, not {given!r}.")
        pins: dict[str, list[float]] = {}
        for typed, values in given.items() if isinstance(given, Mapping) else _pairs(given):
            colour = _colour(typed)
            recipe = _recipe(colour, values)
            if pins.setdefault(colour, recipe) != recipe:
                raise SettingError(f"{colour} is pinned to two recipes. Keep one.")
        return pins

    def text(self, value: Any) -> str:
        return "; ".join(f"{colour}={','.join(f'{each:.15g}' for each in recipe)}" for colour, recipe in value.items())


def _pairs(given: Iterable[object]) -> Iterable[tuple[str, str]]:
    for line in [given] if isinstance(given, str) else given:
        for pin in filter(None, _BEFORE_A_PIN.split(str(line).strip("; \t\r\n"))):
            colour, equals, recipe = pin.partition("=")
            if not equals:
                raise SettingError(f"{_FORM}, not '{pin}'.")
            yield colour, recipe


def _colour(typed: object) -> str:
    if not (match := _COLOUR.fullmatch(str(typed).strip().upper())):
        raise SettingError(f"'{typed}' is not a colour: {_FORM}.")
    return "#" + (match[1] if len(match[1]) == 6 else "".join(digit * 2 for digit in match[1]))


def _recipe(colour: str, given: object) -> list[float]:
    values = re.findall(r"[^\s,/%]+", given) if isinstance(given, str) else given
    values = list(values) if isinstance(values, Iterable) else [values]
    if len(values) not in _MOST:
        raise SettingError(f"the pin {colour} has {len(values)} values. A press takes four, and an RGB printer three.")
    value = Parameter(f"each value of the pin {colour}", 0.0, "", 0, _MOST[len(values)])
    return [float(value.parse(each)) for each in values]
