"""The frames of the dialog's soft proof."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..crop import Crop
from . import Reply, Request
from .jobs import FileJob

PLATES = "cyan", "magenta", "yellow", "black"
INK_VIEWS = "ink-map", *PLATES


@dataclass(frozen=True, kw_only=True)
class Look:
    """How to show the print. Nothing here changes it."""

    width: int
    height: int
    corner: Sequence[int] | None = None
    """The left and top of the view, on the page. Without one, the whole page is fitted."""
    zoom: float = 1.0
    """The view's pixels for each of the page's, if there is a corner. A frame is never enlarged."""
    show: str = "print"
    """Or "warning", one of `INK_VIEWS`, or "sheet", which is always fitted and has nothing to compare with."""
    compare: str = "nothing"
    """Or "original", "relative", or "printer", which is `other_target`."""
    other_target: str = ""
    paper: bool = False
    screen_black: bool = False
    exact: bool = False
    """Whether to wait for the method to study the whole picture. Otherwise a window may be mapped on its own."""

    @property
    def needs_context(self) -> bool:
        """Whether only the print file's own values will do. A fitted proof can be made from a reduced picture."""
        return self.show != "sheet" and (self.corner is not None or self.show in INK_VIEWS)


@dataclass(frozen=True, kw_only=True)
class JobPage:
    """Which page of a job a frame shows. A spread counts as two."""

    index: int
    count: int
    """Among the pages that its file gives."""
    source: int
    """Its number in the file, under which its own crop is kept."""
    label: str


@dataclass(frozen=True, kw_only=True)
class Frame(Reply):
    notes: Sequence[str] = ()
    only_converts: bool = False
    """Whether the picture is mapped already, so that the method has no say."""
    is_retouched: bool = False
    """Whether `after` has edits, made since the mapping, that `before` lacks."""
    no_proof: str = ""
    """Why there are no pixels, if there are none."""
    after: bytes | None = None
    before: bytes | None = None
    size: Sequence[int] = (0, 0)
    """The width and height of those two, which are 8-bit RGB."""
    window: Sequence[int] = (0, 0, 0, 0)
    """The left, top, width and height of what they show."""
    is_draft: bool = False
    """Whether the same look, asked for as exact, would give a better one."""
    page: Sequence[int] = (0, 0)
    """The whole page's width and height, with any bleed."""
    dpi: float | None = None
    trim: Sequence[int] | None = None
    """Its left, top, width and height, if the page has bleed."""
    folds: Sequence[int] = ()
    """How far from the left a cover folds, or a book's page is bound."""
    safe_areas: Sequence[Sequence[int]] = ()
    """The boxes that lettering should stay inside."""
    crop: Crop | None = None
    """Only if the picture can be moved on its page."""
    uncropped: bytes | None = None
    """With a crop, the whole original in 8-bit RGB, at `uncropped_size`."""
    uncropped_size: Sequence[int] = (0, 0)
    sheets: str = ""
    """In a view of a sheet, a sentence on how many there are."""
    job_page: JobPage | None = None
    printed_size: str = ""
    """In words."""
    grades: Sequence[tuple[str, str, Sequence[int], float]] | None = None
    """The warning's causes and grades, each with its colour and its per cent of the picture."""
    ink_limit: float | None = None
    """The profile's own, in per cent. Only a press has one."""
    inks: bytes | None = None
    """A press's four 16-bit values for each pixel of `after`."""
    are_inks_exact: bool = False
    """Whether they are the print file's own, and not those of a reduced picture or a draft."""
    ink_key: Sequence[tuple[str, Sequence[int]]] = ()
    """The words for each colour of the ink map."""


@dataclass(frozen=True, kw_only=True)
class Preview(Request[Frame]):
    kind, reply = "preview", Frame
    options: Mapping[str, Any]
    look: Look
    screen: bytes | None = None
    """The monitor's profile."""
    job: FileJob | None = None
    """Without one, it is of the image that is held."""
    file: int = 0
    page: int = 0
    """Counted within that file. The last is -1."""
    ticket: int = 0
