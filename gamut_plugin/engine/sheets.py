"""Imposition, which follows the mapping: each page is mapped as it would be alone, and then put on a sheet."""

import json
import math
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice

from ..colour.rgb_spaces import named_profile
from ..files.refusals import MOST_PIXELS
from ..imposition.composing import composed, dpi_of, line_height, piece_of, shape_of
from ..imposition.geometry import Piece, Sheet
from ..imposition.layouts import arrange, in_words, is_imposed
from ..options import Options
from ..options.lengths import sides_in_inches
from ..options.record import Record
from ..picture.geometry import USUAL_DPI
from ..picture.notes import Overall
from ..picture.picture import Picture
from ..runtime.kernels import in_order
from .document import Page
from .plan import Plan

_SMALL_PIECE = 9
"""In square inches. Pieces up to this size cannot keep every core busy, and take little memory."""
_MOST_AT_ONCE = 2
"""Each holds its picture's file and a fit, about 100 MB."""
_ONE_SPACE = (
    "The pictures are in different RGB spaces and a sheet has one, so it is in sRGB. --rgb-space names another."
)


def caption_of(page: Page) -> tuple[str, ...]:
    if page.path is None:
        return ()
    return (page.path.name + f", page {page.number}" * (page.count > 1),)


@dataclass(frozen=True)
class Pieces:
    """Finished prints of one profile and dpi that are bound for one file, and the options that impose them."""

    prints: Sequence[Picture]
    captions: Sequence[tuple[str, ...]]
    options: Options

    def first_sheet(self) -> Picture:
        """For a result that holds one picture. Its notes are those of the pieces, and say if more sheets are needed."""
        if not is_imposed(self.options):
            return self.prints[0]
        pieces = [piece_of(*each) for each in zip(self.prints, self.captions, strict=True)]
        sheets = arrange(pieces, self.options, line_height(min(dpi_of(self.prints[0]))))
        made = _picture_of(sheets[0], pieces, dict(enumerate(self.prints)), self.options)
        if len(sheets) > 1:
            full = len(sheets[0].slots)
            return made.noted(
                f"A sheet holds {full} of the {self.options.copies} copies. Print it {len(sheets)} times."
            )
        return made.noted(*[Overall(in_words(sheets, self.options))] * bool(self.options.sheet))


class SheetRun:
    """Sheets as pictures. Making it measures every page, and so refuses a bad job before any is mapped."""

    def __init__(self, pages: Sequence[Page], plan: Plan) -> None:
        self._pages, self.notes = list(pages), tuple[str, ...]()
        self._pieces, resolutions, spaces = [], list[float](), set()
        for page in pages:
            with page.printed(plan) as print_:
                self._pieces.append(piece_of(print_.page, caption_of(page)))
                resolutions += dpi_of(print_.page)
                spaces.add(print_.output and print_.output.digest)
        dpi = max(resolutions)
        if not math.isclose(min(resolutions), dpi, rel_tol=0.002):
            assert plan.options.sheet
            dpi = min(round(dpi), math.isqrt(int(0.3 * MOST_PIXELS / math.prod(sides_in_inches(plan.options.sheet)))))
            plan = replace(plan, options=replace(plan.options, dpi=float(dpi)))
            if plan.options.size is None:  # Or that dpi would be taken for the picture's own.
                self._pages = [_with_a_dpi(page) for page in pages]
        if len(spaces) > 1:
            plan, self.notes = replace(plan, rgb_space=named_profile("sRGB")), (_ONE_SPACE,)
        self._plan, self.sheets = plan, arrange(self._pieces, plan.options, line_height(dpi))
        shape_of(self.sheets[0], (dpi, dpi))
        self.notes += (Overall(in_words(self.sheets, plan.options)),)

    def pictures(self, finished: Iterable[Picture]) -> Generator[Picture, None, None]:
        """Each sheet in turn, from what `mapped` gives. Only one sheet's pieces are held at a time."""
        held, numbered = dict[int, Picture](), enumerate(finished)
        for sheet in self.sheets:
            first, last = sheet.slots[0].piece, sheet.slots[-1].piece
            held = {index: each for index, each in held.items() if index >= first}
            held.update(islice(numbered, last + 1 - first - len(held)))
            yield _picture_of(sheet, self._pieces, held, self._plan.options)

    def mapped(self) -> Generator[Picture, None, None]:
        return mapped_pieces(self._pages, self._plan)


def are_small(options: Options) -> bool:
    return options.size is not None and math.prod(sides_in_inches(options.size)) <= _SMALL_PIECE


def mapped_pieces(pages: Sequence[Page], plan: Plan) -> Generator[Picture, None, None]:
    """Each page's print, in memory. Small ones are made a few at once."""

    def finished(page: Page) -> Picture:
        with page.printed(plan) as print_:
            return print_.render().loaded()

    # The first is made on the caller's thread, where any compiling and baking can be reported.
    count = 1 if are_small(plan.options) else len(pages)
    yield from map(finished, pages[:count])
    yield from in_order(finished, pages[count:], most_threads=_MOST_AT_ONCE)


def _with_a_dpi(page: Page) -> Page:
    @contextmanager
    def read() -> Iterator[Picture]:
        with page.read() as picture:
            yield replace(picture, dpi=picture.dpi or (USUAL_DPI, USUAL_DPI))

    return replace(page, read=read)


def _picture_of(sheet: Sheet, pieces: Sequence[Piece], prints: Mapping[int, Picture], options: Options) -> Picture:
    """With a record that gives the whole paper as its size, in place of the first piece's."""
    made = composed(sheet, pieces, prints)
    if (record := made.record) is None:
        return made
    paper: dict[str, object] = {"size": sheet.size, "bleed": [0] * 4}
    if own_dpis := [each.picture_dpi for slot in sheet.slots if (each := prints[slot.piece].geometry)]:
        paper["picture-dpi"] = round(min(own_dpis), 2)
    if sheet.is_page and isinstance(page := record.page, dict):
        box, (width, height) = sheet.slots[0].bleed, sheet.size
        paper["marked"] = page | {"margins": [box.top, width - box.right, height - box.bottom, box.left]}
    stored = json.loads(record.text) | {"sheet": options.sheet, "page": paper}
    return replace(made, record=Record.parse(json.dumps(stored)))
