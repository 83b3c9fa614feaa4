"""Works out which piece goes where on which sheet. Pictures and PDF pages are both placed by it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..errors import SettingError
from ..options import Options
from ..options.lengths import NAMED_SIZES, inches, sides_in_inches
from .crop_marks import PAGE_OFFSET, crop_marks, margin_for_marks
from .geometry import MM, SLACK, Pair, Piece, Rect, Sheet, Slot

CAPTION_LINE = 10 / 72
"""The height of a line of a caption, in inches."""

SHEET_MARGIN = 5 * MM
"""Most printers cannot print nearer to the edge."""
_MARGIN_WITH_MARKS = 6.5 * MM
"""So that the inner end of each mark is printed."""
_USUAL_GAP = 2 * MM
_CAPTION_CLEARANCE = 0.6 * MM


def is_imposed(options: Options) -> bool:
    return bool(options.sheet or options.marks)


def arrange(pieces: Sequence[Piece], options: Options, line_height: float = CAPTION_LINE) -> list[Sheet]:
    """The sheets that `options` ask for. With marks and no sheet, each piece gets a larger page of its own."""
    if options.sheet is None:
        return [_marked_page(index, piece) for index, piece in enumerate(pieces)]
    caption_height = line_height * max(len(piece.caption) for piece in pieces)
    spacing = _Spacing.of(options, caption_height, has_bleed=all(piece.has_bleed for piece in pieces))
    order = [index for index in range(len(pieces)) for _ in range(options.copies)]
    paper, cells = _best_cells(pieces, options, spacing, len(order))
    sheets = []
    for start in range(0, len(order), len(cells)):
        on_sheet = zip(order[start : start + len(cells)], cells, strict=False)
        slots = tuple(_slot(index, pieces[index], cell, spacing.caption) for index, cell in on_sheet)
        sheets.append(Sheet(paper, slots, crop_marks(slots, paper) if options.marks else ()))
    return sheets


def check_sheet(options: Options) -> None:
    """Refuses a size that cannot fit, before any picture is read."""
    if options.sheet and options.size:
        bleed, (width, height) = inches(options.bleed), sides_in_inches(options.size)
        bleed *= options.binding == "none"  # It is not known yet which edge is bound, and so has none.
        check_fits(
            Piece((width + 2 * bleed, height + 2 * bleed), Rect.at(bleed, bleed, (width, height)), ("",)), options
        )


def check_fits(piece: Piece, options: Options) -> None:
    if options.sheet:
        arrange([piece], replace(options, copies=1))


def idle_sheet_options(options: Options) -> list[str]:
    given = {"copies": options.copies > 1, "gap": options.gap, "captions": options.captions}
    return [f"--{name} has no effect without --sheet." for name, value in given.items() if value and not options.sheet]


def largest_piece(count: int, most: Pair, options: Options, caption_height: float) -> Pair:
    """The size, up to `most`, at which `count` pieces with no bleed share one sheet. Squarer is better than longer."""
    assert options.sheet
    spacing = _Spacing.of(options, caption_height, has_bleed=False)
    width, height = spacing.room(sides_in_inches(options.sheet))

    def in_columns(columns: int) -> Pair:
        across = (width + spacing.gap) / columns - spacing.gap
        down = (height + spacing.gap) / math.ceil(count / columns) - spacing.gap - spacing.caption
        return min(across, most[0]), min(down, most[1])

    return max(map(in_columns, range(1, count + 1)), key=lambda size: min(size) ** 3 * abs(max(size)))


def in_words(sheets: Sequence[Sheet], options: Options) -> str:
    """A sentence on how many pieces went on how many sheets."""
    pieces, full = sum(len(sheet.slots) for sheet in sheets), len(sheets[0].slots)
    if len(sheets) == 1:
        return f"One sheet of {options.sheet} holds {pieces} piece{'s' * (pieces > 1)}."
    return f"{len(sheets)} sheets of {options.sheet} hold {pieces} pieces, {full} to a sheet."


@dataclass(frozen=True)
class _Spacing:
    margin: float
    gap: float
    caption: float
    """The room under each piece, which is none without captions."""

    @classmethod
    def of(cls, options: Options, caption_height: float, *, has_bleed: bool) -> "_Spacing":
        # Bleeds are cut away, so they may meet.
        gap = inches(options.gap) if options.gap else 0 if has_bleed else _USUAL_GAP
        caption = (caption_height + _CAPTION_CLEARANCE) * bool(options.captions and caption_height)
        return cls(_MARGIN_WITH_MARKS if options.marks else SHEET_MARGIN, gap, caption)

    def room(self, paper: Pair) -> Pair:
        return paper[0] - 2 * self.margin, paper[1] - 2 * self.margin

    def grid(self, cell: Pair, room: Pair, left: float = 0, top: float = 0) -> list[Rect]:
        """As many cells as fit in the room, row by row."""
        across, down = cell[0] + self.gap, cell[1] + self.caption + self.gap
        columns, rows = (int((side + self.gap + SLACK) / step) for side, step in ((room[0], across), (room[1], down)))
        return [Rect.at(left + x * across, top + y * down, cell) for y in range(rows) for x in range(columns)]

    def mixed_grids(self, cell: Pair, room: Pair) -> Iterator[list[Rect]]:
        """Some whole rows or columns of upright cells, with turned ones in the rest of the room."""
        upright, turned = self.grid(cell, room), (cell[1], cell[0])
        for edge in sorted({each.bottom + self.caption + self.gap for each in upright}):
            below = self.grid(turned, (room[0], room[1] - edge), top=edge)
            yield [each for each in upright if each.top < edge - SLACK] + below
        for edge in sorted({each.right + self.gap for each in upright}):
            beside = self.grid(turned, (room[0] - edge, room[1]), left=edge)
            yield [each for each in upright if each.left < edge - SLACK] + beside


def _best_cells(pieces: Sequence[Piece], options: Options, spacing: _Spacing, wanted: int) -> tuple[Pair, list[Rect]]:
    """The paper's size, and the cells on it, centred. Of the layouts that hold most, the first is the plainest."""
    assert options.sheet
    short, long = (max(side(piece.size) for piece in pieces) for side in (min, max))
    is_wide = 2 * sum(piece.size[0] > piece.size[1] for piece in pieces) > len(pieces)
    cell, paper = (long, short) if is_wide else (short, long), sides_in_inches(options.sheet)
    # A named sheet turns before its pieces do, so that pictures and captions stay the same way up.
    papers = [paper, (paper[1], paper[0])] if options.sheet in NAMED_SIZES else [paper]
    layouts = [(each, spacing.grid(way, spacing.room(each))) for way in (cell, (cell[1], cell[0])) for each in papers]
    if not (options.marks or options.captions):  # Marks need cuts that run right across the sheet.
        layouts += [(paper, cells) for cells in spacing.mixed_grids(cell, spacing.room(paper))]
    paper, cells = max(layouts, key=lambda layout: min(len(layout[1]), wanted))
    if not cells:
        raise _too_large((short, long), options, spacing)
    across = (paper[0] - max(each.right for each in cells)) / 2
    down = (paper[1] - max(each.bottom for each in cells) - spacing.caption) / 2
    return paper, [Rect.at(each.left + across, each.top + down, each.size) for each in cells]


def _slot(index: int, piece: Piece, cell: Rect, caption_room: float) -> Slot:
    is_turned = any(side > room + SLACK for side, room in zip(piece.size, cell.size, strict=True))
    placed = piece.turned if is_turned else piece
    left, top = cell.left + (cell.size[0] - placed.size[0]) / 2, cell.top + (cell.size[1] - placed.size[1]) / 2
    bleed = Rect.at(left, top, placed.size)
    trim = Rect.at(left + placed.trim.left, top + placed.trim.top, placed.trim.size)
    inset = min(_CAPTION_CLEARANCE, trim.size[0] / 4)
    caption = Rect(
        trim.left + inset, bleed.bottom + _CAPTION_CLEARANCE, trim.right - inset, bleed.bottom + caption_room
    )
    return Slot(index, bleed, trim, is_turned, caption if caption_room and piece.caption else None, piece.folds)


def _marked_page(index: int, piece: Piece) -> Sheet:
    (width, height), trim = piece.size, piece.trim
    margin = margin_for_marks(max(trim.left, trim.top, width - trim.right, height - trim.bottom))
    paper = trim.grown(margin).size
    slot = _slot(index, piece, Rect.at(margin - trim.left, margin - trim.top, piece.size), 0)
    return Sheet(paper, (slot,), crop_marks([slot], paper, PAGE_OFFSET), is_page=True)


def _too_large(size: Pair, options: Options, spacing: _Spacing) -> SettingError:
    assert options.sheet
    piece, room = (
        " x ".join(f"{max(side, 0) / MM:.1f}".removesuffix(".0") for side in sorted(sides))
        for sides in (size, spacing.room(sides_in_inches(options.sheet)))
    )
    with_bleed = " with its bleed" * bool(inches(options.bleed))
    caption = f", and a caption takes {spacing.caption / MM:.0f} mm" * options.captions
    cure = "a smaller --size" if options.size else "a --size for the pieces"
    return SettingError(
        f"a piece of {piece} mm{with_bleed} does not fit on a sheet of {options.sheet}, which has {room} mm inside "
        f"its margins of {spacing.margin / MM:g} mm{caption}. Give {cure}, or a larger --sheet."
    )
