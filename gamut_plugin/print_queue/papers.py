"""Chooses the paper for a job, and each page's place on it. A page is turned or moved, and never scaled."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from ..errors import PrinterError, SettingError
from ..options.lengths import MM_PER_INCH, Size, sides_in_inches
from ..picture.geometry import Pair, Sides
from .driver import Driver, Paper

_SLACK = 0.6 / MM_PER_INCH
"""Drivers round the sizes of papers to whole points, and pictures round theirs to pixels."""


@dataclass(frozen=True)
class Footprint:
    """The room that one page takes, in inches."""

    name: str
    """For a message."""
    size: Pair
    bare: Sides = field(default_factory=Sides)
    """How far in from each edge it is known to have no ink."""

    def fits(self, paper: Paper) -> bool:
        return all(own <= side + _SLACK for own, side in zip(sorted(self.size), sorted(paper.size), strict=True))

    def fills(self, paper: Paper) -> bool:
        return all(abs(own - side) <= _SLACK for own, side in zip(sorted(self.size), sorted(paper.size), strict=True))


@dataclass(frozen=True)
class PlaceOnPaper:
    is_turned: bool
    """A quarter turn clockwise."""
    around: Sides
    """From each edge of the paper to the page."""
    lost: float
    """How far the page's ink may reach into the printer's margins."""

    @classmethod
    def of(cls, page: Footprint, paper: Paper) -> "PlaceOnPaper":
        """In the middle, unless a move keeps the page out of a wide margin."""
        is_turned = (page.size[0] - page.size[1]) * (paper.size[0] - paper.size[1]) < 0
        (width, height), bare, margins = page.size, page.bare, paper.margins
        if is_turned:
            width, height, bare = height, width, Sides(bare.left, bare.top, bare.right, bare.bottom)
        left, right = _spare(paper.size[0] - width, margins.left, margins.right)
        top, bottom = _spare(paper.size[1] - height, margins.top, margins.bottom)
        around = Sides(top, right, bottom, left)
        lost = max(margin - spare - own for margin, spare, own in zip(margins, around, bare, strict=True))
        return cls(is_turned, around, lost if lost > _SLACK / 2 else 0)


def choose_paper(driver: Driver, pages: Sequence[Footprint], asked: str | None, usual: str) -> Paper:
    """The one that is asked for, or else one of the largest page's size, or else the queue's usual one."""
    largest = max(pages, key=lambda page: math.prod(page.size))
    if not driver.papers:  # Nothing is known of the printer, so the job only states the size that it needs.
        driver = Driver(custom_range=((0, 0), (math.inf, math.inf)))
        default = driver.custom_paper(size_that_holds(pages))
    else:
        default = _named(driver, usual) or driver.papers[0]
    assert default
    paper = _named(driver, asked) if asked else _of_its_size(largest, [default, *_bordered_first(driver)]) or default
    if paper is None:
        names = ", ".join(each.name for each in driver.papers)
        raise SettingError(f"the printer has no paper '{asked}'. It has {names or 'no list: give a size, as A4'}.")
    if misfit := next((page for page in (largest, *pages) if not page.fits(paper)), None):
        raise PrinterError(_too_large(misfit, paper, driver))
    return paper


def note_on_margins(driver: Driver, pages: Sequence[Footprint], paper: Paper) -> str | None:
    if not (lost := max(PlaceOnPaper.of(page, paper).lost for page in pages)):
        return None
    whole, border = Footprint("", paper.size), math.ceil(max(paper.margins) * MM_PER_INCH)
    borderless = _of_its_size(whole, [each for each in driver.papers if not each.margins])
    other = (
        f" or choose {borderless.label} (-O media={borderless.name}), which drivers enlarge a little"
        if borderless
        else ""
    )
    return (
        f"The printer cannot reach the edges of {paper.label}, so anything in the page's outer "
        f"{lost * MM_PER_INCH:.1f} mm is left out. To keep it all, give a --border of {border}mm{other}."
    )


def size_that_holds(pages: Sequence[Footprint]) -> Pair:
    return max(min(page.size) for page in pages), max(max(page.size) for page in pages)


def in_millimetres(size: Pair) -> str:
    return " x ".join(f"{side * MM_PER_INCH:.0f}" for side in size) + " mm"


def _spare(spare: float, start: float, end: float) -> Pair:
    """How the paper's spare length is shared between two sides, which have these margins."""
    before = min(max(spare / 2, start), spare - end) if spare >= start + end else spare / 2
    return before, spare - before


def _bordered_first(driver: Driver) -> list[Paper]:
    """A driver enlarges the page for a borderless print, so that is never chosen unasked if there is another."""
    return sorted(driver.papers, key=lambda paper: not paper.margins)


def _of_its_size(page: Footprint, papers: Sequence[Paper]) -> Paper | None:
    return next((paper for paper in papers if page.fills(paper)), None)


def _named(driver: Driver, name: str) -> Paper | None:
    """By the driver's name or label, or by a size such as `4x6in`, `Custom.288x432` or `iso_a4_210x297mm`."""
    for paper in driver.papers:
        if name.casefold() in (paper.name.casefold(), paper.label.casefold()):
            return paper
    size = name.lower().removeprefix("custom.").rpartition("_")[2]
    with suppress(SettingError):
        is_in_points = name.lower().startswith("custom.") and size[-1:].isdigit()
        sides = sides_in_inches(Size().parse("media", size + "pt" * is_in_points))
        return _of_its_size(Footprint("", sides), _bordered_first(driver)) or driver.custom_paper(sides)
    return None


def _too_large(page: Footprint, paper: Paper, driver: Driver) -> str:
    size, border = in_millimetres(paper.size).replace(" ", ""), math.ceil(max(paper.margins) * MM_PER_INCH)
    holding = [each for each in _bordered_first(driver) if page.fits(each)]
    larger = min(holding, key=lambda each: round(math.prod(each.size)), default=None) or driver.custom_paper(page.size)
    return (
        f"{page.name} is {in_millimetres(page.size)}, and does not fit {paper.label} ({in_millimetres(paper.size)}). "
        f"To make it fit, give --size {size}{f' --border {border}mm' * bool(border)}."
        + (f" For its full size, load {larger.label} and give -O media={larger.name}." if larger else "")
    )
