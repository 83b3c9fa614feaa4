"""The lines on a proof that show where a page is cut and folded, and where lettering is safe."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..page.placement import SAFE_MARGIN
from ..picture.geometry import PageGeometry
from ..picture.windows import Window, overlap, within

_DASH = 8
"""In thicknesses of the line."""
_WHITE, _BLACK, _MAGENTA, _BLUE = (255, 255, 255), (0, 0, 0), (255, 0, 255), (0, 140, 255)

Colour = tuple[int, int, int]


@dataclass(frozen=True)
class Guides:
    """Each line is its colour and white by turns, so that it shows on any picture."""

    lines: tuple[tuple[Window, Colour], ...]
    thickness: int
    key: tuple[str, ...]
    """Sentences on how to read them."""

    @classmethod
    def of(cls, sheet: PageGeometry | None) -> "Guides | None":
        """A print that is neither cut nor bound has none."""
        if sheet is None or not _is_cut_or_bound(sheet):
            return None
        rows, columns = sheet.trim
        thickness = 1 + max(rows.stop, columns.stop) // 1000  # It must still show when the page is fitted to a screen.
        folds = folds_of(sheet)
        lines = [(line, _BLACK) for line in _round_about(sheet.trim, thickness)]
        lines += [((rows, slice(at - thickness // 2, at + (thickness + 1) // 2)), _MAGENTA) for at in folds]
        lines += [(line, _BLUE) for area in safe_areas(sheet) for line in _round_about(area, thickness)]
        key = ["The page is cut just inside the black dashed line. What lies outside it is the bleed."] * bool(
            sheet.bleed
        )
        key += ["The cover folds at the magenta lines."] * bool(folds)
        return cls(tuple(lines), thickness, (*key, "Keep lettering inside the blue line."))

    def draw(self, shown: NDArray[np.uint8], window: Window) -> None:
        """On `shown`, which is that window of the page."""
        for line, colour in self.lines:
            if part := overlap(line, window):
                dashes = np.add.outer(*(np.arange(span.start, span.stop) for span in part)) // (_DASH * self.thickness)
                shown[within(part, window)] = np.where(dashes[..., None] % 2, _WHITE, colour)


def folds_of(sheet: PageGeometry) -> list[int]:
    """The columns at which a cover folds."""
    columns = sheet.trim[1]
    return [columns.start + round(fold * (columns.stop - columns.start) / sheet.size[0]) for fold in sheet.folds]


def safe_areas(sheet: PageGeometry) -> list[Window]:
    """Where lettering is far enough from the cuts and the folds."""
    rows, columns = sheet.trim
    across, down = (
        round(SAFE_MARGIN * (span.stop - span.start) / side)
        for span, side in zip((columns, rows), sheet.size, strict=True)
    )
    areas = [
        (slice(rows.start + down, rows.stop - down), slice(left + across, right - across))
        for left, right in pairwise([columns.start, *folds_of(sheet), columns.stop])
    ]
    return [area for area in areas if _is_cut_or_bound(sheet) and all(span.stop - span.start > across for span in area)]


def _is_cut_or_bound(sheet: PageGeometry) -> bool:
    return bool(sheet.bleed or sheet.folds or sheet.bound_edge)


def _round_about(box: Window, thickness: int) -> list[Window]:
    """Four lines just outside it."""
    rows, columns = box
    wide = slice(columns.start - thickness, columns.stop + thickness)
    return [
        (slice(rows.start - thickness, rows.start), wide),
        (slice(rows.stop, rows.stop + thickness), wide),
        (rows, slice(wide.start, columns.start)),
        (rows, slice(columns.stop, wide.stop)),
    ]
