"""Lengths as a dialog holds them: some numbers as they were typed, and one unit beside them."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import starmap

from ..errors import SettingError
from ..options.lengths import Length, inches

UNITS = {"mm": 1.0, "cm": 0.1, "in": 0.125, "pt": 1.0}
"""Each with the step of its plus and minus buttons."""


@dataclass(frozen=True)
class TypedLengths:
    numbers: tuple[str, ...]
    """One is empty if it is not given. One that is being typed may be anything."""
    unit: str
    awaiting_unit: frozenset[int] = frozenset()
    """The places of the numbers that were typed without one, since the unit was last chosen."""

    @classmethod
    def of(cls, lengths: Sequence[str], usual_unit: str) -> "TypedLengths":
        """From checked lengths, in the unit of the first that has one of `UNITS`."""
        units = [_split(each)[1] for each in lengths if each and inches(each)]
        unit = next((each for each in units if each in UNITS), usual_unit)
        return cls(tuple(_written(inches(each) / inches(f"1{unit}")) if each else "" for each in lengths), unit)

    def typed(self, place: int, text: str) -> "TypedLengths":
        """A unit that is typed after the number, as in `0.5in`, becomes the unit."""
        number, unit, awaiting_unit = text.strip(), self.unit, self.awaiting_unit | {place}
        with suppress(SettingError):
            digits, own = _split(Length().parse("", number))
            if own in UNITS and float(digits):
                number, unit, awaiting_unit = digits, own, frozenset()
        numbers = self.in_unit(unit).numbers
        return TypedLengths((*numbers[:place], number, *numbers[place + 1 :]), unit, awaiting_unit)

    def stepped(self, place: int, direction: int) -> "TypedLengths":
        """To the next whole step. Below zero it is not given."""
        steps = round((self.value_of(self.numbers[place]) or 0) / UNITS[self.unit], 6)
        steps = math.floor(steps) + 1 if direction > 0 else math.ceil(steps) - 1
        stepped = self.typed(place, _written(steps * UNITS[self.unit]) if steps >= 0 else "")
        return replace(stepped, awaiting_unit=self.awaiting_unit - {place})

    def in_unit(self, unit: str) -> "TypedLengths":
        """People type a number and then choose its unit, so such a number stays. Any other length is converted."""

        def converted(place: int, number: str) -> str:
            if place in self.awaiting_unit or (value := self.value_of(number)) is None:
                return number
            return _written(value * inches(f"1{self.unit}") / inches(f"1{unit}"))

        return self if unit == self.unit else TypedLengths(tuple(starmap(converted, enumerate(self.numbers))), unit)

    def value_of(self, number: str) -> float | None:
        """None if it is empty, or no number."""
        with suppress(SettingError):
            return float(_split(Length().parse("", f"{number} {self.unit}"))[0])
        return None

    @property
    def lengths(self) -> list[str]:
        """As the options take them. What is no number stays as it was typed, so that the error can quote it."""
        values = [(number, self.value_of(number)) for number in self.numbers]
        return [number if value is None else f"{_written(value)}{self.unit}" for number, value in values]


def _split(length: str) -> tuple[str, str]:
    number, unit = re.split(r"(?=[a-z])", length, maxsplit=1)
    return number, unit


def _written(number: float) -> str:
    return f"{number:.4f}".rstrip("0").rstrip(".")
