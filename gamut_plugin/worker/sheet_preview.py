"""A sheet at the size of a view. Its pieces are placed as on the real sheet, and each is mapped as a draft."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

from ..editor.protocol.proofs import Look
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..imposition.composing import composed, piece_of
from ..imposition.geometry import Piece
from ..imposition.layouts import arrange, in_words
from ..page import flattened
from ..picture.picture import Picture
from ..picture.windows import all_of
from ..runtime.progress import report
from .drafts import PAGE_OPTIONS, Overview, mapped_alone
from .framing import Framing
from .kept import KeptSteps

_STAGE = "Laying out the sheet"
_HEADROOM = 8
"""A piece is made from a copy with up to this many times its pixels, as a crop may show only part of the picture."""


@dataclass(frozen=True)
class SheetPage:
    """One of the pages that are imposed."""

    key: object
    """Names its picture and its position."""
    caption: tuple[str, ...]
    printed: Callable[[Plan], AbstractContextManager[Print]]
    overview: Overview | None = None
    """If there is one already."""


class SheetPreview:
    def __init__(self) -> None:
        self._kept = KeptSteps()

    def draft(self, pages: Sequence[SheetPage], current: int, plan: Plan, look: Look) -> tuple[Picture, str]:
        """The first sheet that holds the current page, in the printer's values, and a sentence on all the sheets."""
        asked = [getattr(plan.options, keyword) for keyword in PAGE_OPTIONS]
        pieces = self._kept.get("pieces", ([each.key for each in pages], asked), lambda: _measured(pages, plan))
        sheets = arrange(pieces, plan.options)
        number, sheet = next(each for each in enumerate(sheets, 1) if current in (it.piece for it in each[1].slots))
        dpi = min(look.width / sheet.size[0], look.height / sheet.size[1])
        indexes, prints = list(dict.fromkeys(slot.piece for slot in sheet.slots)), dict[int, Picture]()
        for place, index in enumerate(indexes):
            report(_STAGE, place / len(indexes))
            prints[index] = self._piece(place, pages[index], pieces[index], plan, dpi, asked)
        words = in_words(sheets, plan.options) if plan.options.sheet else ""
        return composed(sheet, pieces, prints), words + f" This is sheet {number}." * (len(sheets) > 1)

    def _piece(self, place: int, page: SheetPage, piece: Piece, plan: Plan, dpi: float, asked: object) -> Picture:
        size = max(1, round(piece.size[0] * dpi)), max(1, round(piece.size[1] * dpi))

        def laid_out() -> tuple[Picture, bool]:
            with page.printed(plan) as print_:
                overview = page.overview or Overview(print_.picture, _HEADROOM * size[0] * size[1])
                return overview.page(print_, Framing(all_of(print_.page.pixels), size)), print_.is_mapped

        def mapped() -> Picture:
            part, is_mapped = self._kept.get(f"page {place}", (page.key, asked, size, plan.target.digest), laid_out)
            return replace(flattened(mapped_alone(plan, part, is_mapped=is_mapped)), dpi=(dpi, dpi))

        return self._kept.get(f"print {place}", (page.key, plan.options, plan.target.digest, dpi), mapped)


def _measured(pages: Sequence[SheetPage], plan: Plan) -> list[Piece]:
    pieces: list[Piece] = []
    for page in pages:
        report(_STAGE, len(pieces) / len(pages))
        with page.printed(plan) as print_:
            pieces.append(piece_of(print_.page, page.caption))
    return pieces
