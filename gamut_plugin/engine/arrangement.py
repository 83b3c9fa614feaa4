"""Gives each page its position in the finished document: it splits spreads, numbers the pages and applies `--pages`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ..errors import PictureError
from ..options import Options
from ..options.lengths import NAMED_SIZES, inches, sides_in_inches, turned
from ..options.page_kinds import page_numbers
from ..page.layout import artwork_of
from ..page.placement import bound_edge, fixed_orientation, is_bound, is_spread
from ..picture.geometry import Pair, Side, Sides
from .document import Document, Page

_OTHER_SIDE: dict[Side | None, Side] = {"left": "right", "right": "left"}


def arranged(document: Document, options: Options) -> Document:
    """One that is arranged already is given back as it is."""
    return document if document.length else arranged_together([document], options)[0]


def arranged_together(documents: Sequence[Document], options: Options) -> list[Document]:
    """Each one's part of the book that they make in this order. `--pages` may leave a part empty."""
    pages = [page for document in documents for page in document.pages]
    shapes = _Shapes(pages, options)
    orientation, parts, length = shapes.common_orientation(), list[list[Page]](), 0
    last_spread: Page | None = None
    for document in documents:
        parts.append([])
        for page in document.pages:
            halves: list[Side | None] = [None]
            if is_bound(options) and shapes.is_spread(page, orientation):
                if length % 2 == 0:
                    raise PictureError(_misplaced_spread(page, length + 1, last_spread, options))
                halves = [_OTHER_SIDE[bound_edge(options, length + step)] for step in (1, 2)]
            for half in halves:
                length += 1
                position = replace(page.position, number=length, half=half, orientation=orientation)
                parts[-1].append(replace(page, position=position))
            last_spread = parts[-1][-1] if len(halves) == 2 else last_spread
    chosen = set(page_numbers(options.pages, length))
    return [Document(tuple(page for page in part if page.position.number in chosen), length) for part in parts]


def _has_one_size(options: Options) -> bool:
    return options.format == "pdf" and options.sheet is None


class _Shapes:
    """A picture is opened only if its shape matters, and then only once."""

    def __init__(self, pages: Sequence[Page], options: Options) -> None:
        self._pages, self._options, self._of = pages, options, cache(self._measured)

    def common_orientation(self) -> str | None:
        """None where each page may turn to suit its own picture."""
        options, size = self._options, self._options.size
        is_one_size = is_bound(options) or (len(self._pages) > 1 and _has_one_size(options))
        if size is None or options.spine is not None or not is_one_size:
            return None
        if fixed := fixed_orientation(options):
            return fixed
        if size not in NAMED_SIZES:
            return "landscape" if _is_wide(sides_in_inches(size)) else "portrait"
        # Two upright pages of a named size have the shape of one wide page. Page 1 cannot be a spread, so it tells.
        starts_wide = _is_wide(self._of(self._pages[0]))
        has_spreads = is_bound(options) and not starts_wide
        wide = sum(
            _is_wide(self._of(page)) and not (has_spreads and self.is_spread(page, "portrait")) for page in self._pages
        )
        return "landscape" if 2 * wide + starts_wide > len(self._pages) else "portrait"

    def is_spread(self, page: Page, orientation: str | None) -> bool:
        size, bleed = self._options.size, inches(self._options.bleed)
        single = turned(sides_in_inches(size), orientation) if size and orientation else self._of(self._pages[0])
        return is_spread(self._of(page), single, bleed)

    def _measured(self, page: Page) -> Pair:
        """Without any bleed that its file states."""
        if (artwork := page.artwork) is None:
            with page.opened() as picture:
                artwork = artwork_of(picture, self._options)
        return (artwork.bleed or Sides()).within(artwork.size)


def _is_wide(size: Pair) -> bool:
    return size[0] > size[1]


def _misplaced_spread(spread: Page, number: int, last_spread: Page | None, options: Options) -> str:
    side = _OTHER_SIDE[bound_edge(options, number)]
    fault = f"{spread.name} is a spread by its shape, and would start on page {number}, a {side}-hand page."
    if number == 1:
        return f"{fault} Page 1 is missing: put a single page before it. If it is a cover, give --spine."
    since = f"between {last_spread.name} (page {last_spread.position.number}) and it" if last_spread else "before it"
    return f"{fault} A page is missing {since}. Add one there, or take one out."
