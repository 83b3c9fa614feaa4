"""Saved paths and spot inks, which pass through the stages in the form that Photoshop stores them."""

import struct
from collections.abc import Callable, Iterable
from typing import NamedTuple

_PATHS, _CLIPPING_PATH = range(2000, 2998), 2999
_KNOTS, _PATH_RECORD, _PATH_UNIT = (1, 2, 4, 5), struct.Struct(">H6i"), 2**24
SPOT = 2
RED_SPOT = struct.pack(">5HHB", 0, 0xFFFF, 0, 0, 0, 0, SPOT)


class Resource(NamedTuple):
    number: int
    data: bytes
    name: bytes = b""


class SpotInk(NamedTuple):
    name: str
    display: bytes = RED_SPOT
    """Its colour and solidity on the screen, as Photoshop stores them."""
    colour: tuple[int, ...] | None = None
    """Of the solid ink in 8-bit sRGB, where its file gives it."""


def paths_in(resources: Iterable[Resource]) -> tuple[Resource, ...]:
    """The saved paths, and the resource that says which of them clips the picture."""
    return tuple(each for each in resources if each.number in _PATHS or each.number == _CLIPPING_PATH)


def moved(paths: Iterable[Resource], move: Callable[[float, float], tuple[float, float]]) -> tuple[Resource, ...]:
    """`move` takes and gives x and y, as shares of the width and the height."""

    def record(kind: int, *numbers: int) -> bytes:
        if kind in _KNOTS:
            points = (move(x / _PATH_UNIT, y / _PATH_UNIT) for y, x in zip(numbers[::2], numbers[1::2], strict=True))
            numbers = tuple(round(min(max(value, -127), 127) * _PATH_UNIT) for x, y in points for value in (y, x))
        return _PATH_RECORD.pack(kind, *numbers)

    def records(data: bytes) -> bytes:
        whole = data[: len(data) - len(data) % _PATH_RECORD.size]
        return b"".join(record(*each) for each in _PATH_RECORD.iter_unpack(whole))

    return tuple(each._replace(data=records(each.data)) if each.number in _PATHS else each for each in paths)
