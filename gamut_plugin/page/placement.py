"""A page's size, bleed and folds, and where the artwork lies on it, all in inches. It knows nothing of pixels."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..errors import SettingError
from ..options import Options
from ..options.lengths import (
    MM_PER_INCH,
    NAMED_SIZES,
    borders_in_inches,
    inches,
    orientation_of,
    sides_in_inches,
    turned,
)
from ..options.page_kinds import anchor_point
from ..picture.geometry import PagePosition, Pair, Side, Sides
from ..picture.notes import Routine
from .artwork import HAIR, Artwork

ALONE = PagePosition()
SAFE_MARGIN = 0.125
"""How far inside the trim lettering should stay, in inches."""
_SLIGHT_CROP = 0.15
_NEARLY_ITS_SHAPE = 0.015
"""The share by which a picture's shape may differ from that of the page or the spread that it was made for."""


class Box(NamedTuple):
    """In inches from the top left corner of the page's bleed."""

    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class PagePlacement:
    size: Pair
    """The trimmed width and height."""
    bleed: Sides
    scale: float
    """Inches of the page to an inch of the artwork."""
    artwork: Box
    """All of the artwork, with any bleed of its own. It may run off the page."""
    covered: Box
    """What is printed, and the rest is bare paper. Where it reaches beyond `artwork`, a bleed must be made."""
    own_bleed: Sides
    """The bleed that the artwork came with, at its printed size."""
    folds: tuple[float, ...] = ()
    """A cover's two folds, from the left of the trim."""
    bound_edge: Side | None = None
    notes: tuple[str, ...] = ()

    @property
    def full_size(self) -> Pair:
        """With the bleed."""
        return self.bleed.around(self.size)

    @property
    def trim(self) -> Box:
        left, top = self.bleed.left, self.bleed.top
        return Box(left, top, left + self.size[0], top + self.size[1])


def place(artwork: Artwork, options: Options, position: PagePosition = ALONE) -> PagePlacement:
    """A half of a spread is placed as the whole spread would be, and then cut at the spine."""
    edge, inner = bound_edge(options, position.number), inches(options.inner_bleed)
    all_round = Sides.all_round(inches(options.bleed)) if options.bleed else artwork.bleed or Sides()
    if edge:  # A finished page has no bleed at its spine, and may now lie on the other side.
        all_round = Sides.all_round(max(all_round))
    bleed = all_round._replace(**{edge: inner}) if edge and not position.half else all_round
    border, own = Sides(*borders_in_inches(options.border)), artwork.bleed
    body = (own or Sides()).within(artwork.size)
    trim = _asked_trim(body, options, position) or border.around(body)
    if min(border.within(trim)) <= 0:
        raise no_room(options)

    found = artwork.found_bleed(trim, [bleed, all_round]) if options.size and own is None and not border else None
    if found:
        (own, scale), shown = found, trim
    else:
        scale = _scale(body, trim, border, max(bleed), options.fit) if options.size else 1.0
        own, shown = Sides(*(side * scale for side in own or Sides())), (body[0] * scale, body[1] * scale)

    x, y = anchor_point(position.anchor or options.anchor)
    across = _Extent(trim[0], shown[0], x, (bleed.left, bleed.right), (border.left, border.right))
    down = _Extent(trim[1], shown[1], y, (bleed.top, bleed.bottom), (border.top, border.bottom))
    (left, right), (top, bottom) = across.covered, down.covered
    spine = inches(options.spine)
    is_misfit_cover = options.spine is not None and abs(shown[0] * trim[1] / shown[1] - trim[0]) > 2 * HAIR
    notes = _notes_on_the_spine(artwork, bleed.around(trim), spine) if is_misfit_cover else []
    if options.spine is not None:
        folds: tuple[float, ...] = (trim[0] - spine) / 2, (trim[0] + spine) / 2
    else:
        folds = artwork.folds if math.dist(trim, body) < HAIR and not border else ()
    placement = PagePlacement(
        trim,
        bleed,
        scale,
        Box(across.start - own.left, down.start - own.top, across.end + own.right, down.end + own.bottom),
        Box(left, top, right, bottom),
        own,
        folds,
        edge,
        (*_notes_on_fit(across, down), *notes),
    )
    return _half_of(placement, position.half, inner) if position.half else placement


def is_bound(options: Options) -> bool:
    """Whether the pages are the inside of a book. A cover is not, whatever the binding."""
    return options.binding != "none" and options.spine is None


def bound_edge(options: Options, number: int) -> Side | None:
    """The edge of this page that lies in the spine."""
    if not is_bound(options):
        return None
    return "left" if (options.binding == "left") == (number % 2 == 1) else "right"


def fixed_orientation(options: Options) -> str | None:
    """The one that was asked for, by the option or by a word after the size."""
    if options.orientation != "auto":
        return options.orientation
    return orientation_of(options.size) if options.size else None


def is_spread(artwork: Pair, page: Pair, bleed: float) -> bool:
    """Whether the artwork has the shape of two such pages side by side, with or without a bleed round them."""
    shapes = ((2 * page[0] + 2 * each) / (page[1] + 2 * each) for each in (0, bleed))
    return any(abs(artwork[0] / artwork[1] / shape - 1) <= _NEARLY_ITS_SHAPE for shape in shapes)


def no_room(options: Options) -> SettingError:
    each = "" if "," in (options.border or "") else " on each side"
    return SettingError(f"a border of {options.border}{each} leaves no room on a page of {options.size}.")


def _asked_trim(body: Pair, options: Options, position: PagePosition) -> Pair | None:
    """Of the whole sheet that the artwork is for: a page, a spread or a cover."""
    if options.size is None:
        return None
    page, spine = sides_in_inches(options.size), inches(options.spine)
    is_double = position.half is not None or options.spine is not None

    def sheet(size: Pair) -> Pair:
        return (2 * size[0] + spine, size[1]) if is_double else size

    def misfit(size: Pair) -> float:
        ratio = size[0] / size[1] * body[1] / body[0]
        return round(max(ratio, 1 / ratio), 6)

    if orientation := fixed_orientation(options) or position.orientation:
        return sheet(turned(page, orientation))
    if (options.spine is not None or is_bound(options)) and options.size not in NAMED_SIZES:
        return sheet(page)  # A book's size is its width by its height, whatever its pictures are.
    return min(sheet(page), sheet((page[1], page[0])), key=misfit)


def _scale(body: Pair, trim: Pair, border: Sides, bleed: float, fit: str) -> float:
    least, most = sorted(room / own for room, own in zip(border.within(trim), body, strict=True))
    # A picture that was drawn for the page, or nearly so where it will be cut, must not leave slivers of paper.
    slack = max(min(HAIR / max(trim), 0.005), min(bleed / max(trim), _NEARLY_ITS_SHAPE))
    has_its_shape = not border and most / least - 1 < slack
    return most if fit == "fill" or has_its_shape else least


@dataclass(frozen=True)
class _Extent:
    """One direction of a page. Each pair is for its start and its end."""

    trim: float
    shown: float
    """The artwork's printed length, without any bleed of its own."""
    anchor: float
    bleed: Pair
    border: Pair

    @property
    def room(self) -> float:
        return self.trim - sum(self.border)

    @property
    def fills(self) -> bool:
        return self.shown >= self.room * (1 - 1e-9)

    @property
    def start(self) -> float:
        spare = self.room - self.shown
        offset = spare / 2 if spare >= 0 else min(max(self.room / 2 - self.anchor * self.shown, spare), 0)
        return self.bleed[0] + self.border[0] + offset

    @property
    def end(self) -> float:
        return self.start + self.shown

    @property
    def covered(self) -> Pair:
        if not self.fills:
            return self.start, self.end
        start, end = self.bleed[0] + self.border[0], self.bleed[0] + self.trim - self.border[1]
        return start if self.border[0] else 0.0, end if self.border[1] else end + self.bleed[1]


def _half_of(spread: PagePlacement, half: Side, inner_bleed: float) -> PagePlacement:
    width = spread.size[0] / 2
    fold = spread.bleed.left + width
    shift, covered = (fold - inner_bleed) * (half == "right"), spread.covered
    if half == "left":
        bleed = spread.bleed._replace(right=inner_bleed)
        covered = covered._replace(right=min(covered.right, fold + inner_bleed))
    else:
        bleed = spread.bleed._replace(left=inner_bleed)
        covered = covered._replace(left=max(covered.left, shift))

    def moved(box: Box) -> Box:
        return box._replace(left=box.left - shift, right=box.right - shift)

    return replace(
        spread, size=(width, spread.size[1]), bleed=bleed, artwork=moved(spread.artwork), covered=moved(covered)
    )


def _notes_on_the_spine(artwork: Artwork, cover: Pair, spine: float) -> list[str]:
    """A book's thickness changes with its number of pages, and its cover may have been drawn for an earlier one."""
    drawn = spine + artwork.size[0] / artwork.size[1] * cover[1] - cover[0]
    if not 0 <= drawn < cover[1] / 3:
        return ["It does not have the shape of a whole cover, which is the back, the spine and the front side by side."]
    millimetres = f"{drawn * MM_PER_INCH:.1f} mm, and --spine is {spine * MM_PER_INCH:.1f} mm"
    return [f"If the picture includes the bleed, it was drawn for a spine of {millimetres}. Check which is right."]


def _notes_on_fit(across: _Extent, down: _Extent) -> Iterator[str]:
    for extent, side, edges in ((across, "width", "left and right"), (down, "height", "top and bottom")):
        if (cropped := 1 - extent.room / extent.shown) >= 0.01:
            note = f"To fill the page, {cropped:.0%} of the picture's {side} was cropped."
            yield Routine(note) if cropped < _SLIGHT_CROP else note
        elif any(extent.bleed) and not any(extent.border) and not extent.fills:
            yield f"Paper shows at the {edges}, as the picture is not the page's shape. --fit fill would crop it."
