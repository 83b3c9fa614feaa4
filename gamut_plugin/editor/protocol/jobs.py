"""Jobs of files, and test strips."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import Reply, Request
from .images import Exported


@dataclass(frozen=True, kw_only=True)
class FileJob:
    """Files to prepare, in their order."""

    files: Sequence[str]
    anchors: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """The crops that pictures have of their own, by file and then by the number of the page in that file."""
    is_one_document: bool = False
    """Whether they go into one PDF or onto sheets, and not to a file each."""


@dataclass(frozen=True, kw_only=True)
class Files(Reply):
    paths: Sequence[str]
    notes: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class ListFolder(Request[Files]):
    """Asks for the pages that the command line would take from it. The notes name what is left out."""

    kind, reply = "list folder", Files
    path: str


@dataclass(frozen=True, kw_only=True)
class Prepared(Reply):
    outputs: Sequence[str]
    failures: Sequence[str]
    is_ready: bool
    """Whether every picture has a result, and the preflight objects to none."""
    verdict: str
    findings: Sequence[str]
    """What the user should read, the worst first: the preflight's objections, and then any warnings."""
    details: Sequence[str]
    """What was checked, and what was done as expected."""
    advice: str


@dataclass(frozen=True, kw_only=True)
class Prepare(Request[Prepared]):
    """Does what `gamutmap map` does, and then `gamutmap check` on its results."""

    kind, reply = "prepare", Prepared
    job: FileJob
    options: Mapping[str, Any]
    output: str | None
    """As `-o` takes it."""
    force: bool = False


@dataclass(frozen=True, kw_only=True)
class CheckPrepare(Request[Files]):
    """Asks which earlier print files a job would replace. It fails if the job would replace any other file."""

    kind, reply = "check prepare", Files
    job: FileJob
    options: Mapping[str, Any]
    output: str


@dataclass(frozen=True, kw_only=True)
class MakeStrip(Request[Exported]):
    """Writes a test strip of the image that is held, or of one page of a job."""

    kind, reply = "strip", Exported
    path: str
    options: Mapping[str, Any]
    sheet: str
    vary: Mapping[str, Sequence[Any]]
    part: str | None = None
    """An anchor, for the part of the print that is shown. The options' own anchor only crops."""
    job: FileJob | None = None
    file: int = 0
    page: int = 0
