"""Printing finished print files. These requests need no image."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from . import Reply, Request


@dataclass(frozen=True, kw_only=True)
class Measured(Reply):
    model: str
    pages: Sequence[tuple[str, int, float, float]]
    """Each one's file, its index in that, and its width and height in inches."""


@dataclass(frozen=True, kw_only=True)
class MeasureFiles(Request[Measured]):
    kind, reply = "measure files", Measured
    paths: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class PrintingPlan(Reply):
    printers: Sequence[tuple[str, str]]
    """Each CUPS queue's name and description."""
    printer: str
    menus: Sequence[tuple[str, str, Mapping[str, str], str]] = ()
    """For each of the driver's options that are left to the user: its name, label, choices and present choice."""
    notes: Sequence[str] = ()
    problem: str = ""
    """Why the files cannot be printed so, if they cannot."""


@dataclass(frozen=True, kw_only=True)
class PlanPrinting(Request[PrintingPlan]):
    kind, reply = "plan printing", PrintingPlan
    paths: Sequence[str]
    printer: str
    """The default one serves if there is none of this name."""
    choices: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Sent(Reply):
    job_id: str


@dataclass(frozen=True, kw_only=True)
class SendToPrinter(Request[Sent]):
    kind, reply = "send to printer", Sent
    paths: Sequence[str]
    printer: str
    choices: Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class DevicePage(Reply):
    pixels: bytes
    """Blue, green, red and a spare byte, as cairo holds them."""
    width: int
    height: int


@dataclass(frozen=True, kw_only=True)
class ReadDevicePage(Request[DevicePage]):
    kind, reply = "read device page", DevicePage
    path: str
    index: int
