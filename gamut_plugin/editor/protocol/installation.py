"""What the engine has on this computer: profiles, presets and compiled code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import Reply, Request


@dataclass(frozen=True, kw_only=True)
class Printers(Reply):
    printers: Sequence[tuple[str, str]] = ()
    """Each one's file and description."""


@dataclass(frozen=True, kw_only=True)
class ListPrinters(Request[Printers]):
    kind, reply = "printers", Printers


@dataclass(frozen=True, kw_only=True)
class Preset(Reply):
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class LoadPreset(Request[Preset]):
    kind, reply = "preset", Preset
    name: str


@dataclass(frozen=True, kw_only=True)
class WarmUp(Request[Reply]):
    """Compiles all that the default method needs. It needs no image."""

    kind = "warm up"
