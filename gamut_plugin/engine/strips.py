"""Test strips: the same part of a print, at its printed size, once for each setting and on one sheet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..colour.decoding import Decoder
from ..colour.spaces import SPACES, Floats
from ..errors import SettingError
from ..imposition.composing import dpi_of, line_height
from ..imposition.geometry import MM
from ..imposition.layouts import largest_piece
from ..imposition.telling_part import centred_on, most_telling
from ..options import Options
from ..options.variations import Vary, flags_for, read_variations, varied
from ..page import printed_size
from ..page.saliency import point_of
from ..picture.description import Description
from ..picture.notes import Routine
from ..picture.picture import Picture
from ..picture.samples import full_scale
from ..picture.windows import Window, all_of, cropped
from ..runtime.progress import report
from .arrangement import arranged
from .document import Document
from .pipeline import Print
from .plan import Plan
from .sheets import Pieces

_SMALLEST = 15 * MM
"""A narrower piece shows too little to be judged."""
_FLAGS_TO_A_LINE = 2
_FIRST_PAGE = "It has several pages, and the strip is of the first. --pages chooses another."


@dataclass(frozen=True)
class StripPlan:
    """Making one refuses a bad job before the picture is read."""

    versions: tuple[Plan, ...]
    """Each is of the whole print, with no sheet."""
    labels: tuple[tuple[str, ...], ...]
    sheet: Options

    @classmethod
    def of(cls, plan: Plan, sheet: object, vary: Vary) -> "StripPlan":
        """`plan` is for the final print, and `sheet` is the paper that the strip is printed on."""
        whole, variations = (
            plan.changed(sheet=None, marks=None, copies=None, captions=None, gap=None),
            read_variations(vary),
        )
        versions = varied(whole.options, variations)
        if sheet is None:
            raise SettingError("a test strip needs the size of the paper that it is printed on, such as --sheet A4.")
        on_sheet = whole.options.changed(
            sheet=sheet, captions=True, gap=plan.options.gap, size=None, bleed=None, border=None, spine=None
        )
        labels = tuple(_in_lines(flags_for(each, variations)) for each in versions)
        custom = None if "method" in variations else whole.custom
        made = cls(tuple(replace(whole, options=each, custom=custom) for each in versions), labels, on_sheet)
        made.piece_shape((1000, 1000), (10**9, 10**9))
        return made

    def piece_shape(self, dpi: tuple[float, float], most: tuple[int, int]) -> tuple[int, int]:
        """The rows and columns of each piece, up to `most`."""
        count, caption = len(self.versions), line_height(min(dpi)) * max(map(len, self.labels))
        limit = most[1] / dpi[0], most[0] / dpi[1]
        width, height = largest_piece(count, limit, self.sheet, caption)
        if min(width, height) < min(_SMALLEST, *limit):
            raise SettingError(
                f"a sheet of {self.sheet.sheet} is too small for {count} piece{'s' * (count > 1)}. "
                "Give fewer values to --vary, or a larger --sheet."
            )
        return max(1, int(height * dpi[1] + 1e-6)), max(1, int(width * dpi[0] + 1e-6))


def strip_of(document: Document, plan: StripPlan) -> Pieces:
    """Each piece is a window of its whole print, so it has exactly that print's values."""
    chosen = arranged(document, plan.versions[0].options).pages
    page = chosen[0]
    with page.opened() as picture:
        prints = [Print(document.planned(each), picture, page.path, is_mapped=page.is_mapped) for each in plan.versions]
        laid, results = prints[0].page, list[Picture]()
        area = laid.content or all_of(laid.pixels)
        most = area[0].stop - area[0].start, area[1].stop - area[1].start
        shape = plan.piece_shape(dpi_of(laid), most)
        for print_ in prints:
            report("Mapping each setting", len(results) / len(prints))
            results.append(print_.render())
        if plan.sheet.anchor:
            window = centred_on(_anchored(laid, area, shape, plan.sheet), area, shape)
        else:
            window = most_telling([_colours(*each) for each in zip(prints, results, strict=True)], area, shape)
        pieces = [_cut(result, window).loaded() for result in results]
    notes = dict.fromkeys(
        note for print_, result in zip(prints, results, strict=True) for note in result.notes + print_.plan.notes
    )
    pieces[0] = replace(pieces[0], notes=(*notes, *[_FIRST_PAGE] * (len(chosen) > 1), _where(window, area, laid)))
    return Pieces(pieces, plan.labels, plan.sheet)


def _in_lines(flags: Sequence[str]) -> tuple[str, ...]:
    return tuple(" ".join(flags[start : start + _FLAGS_TO_A_LINE]) for start in range(0, len(flags), _FLAGS_TO_A_LINE))


def _anchored(laid: Picture, area: Window, shape: tuple[int, int], options: Options) -> tuple[float, float]:
    """The row and column that the anchor names. With `--fit fill` it has moved the crop too."""
    shown = _cut(laid, area)
    height, width = shown.pixels.shape[:2]
    across, down = point_of(shown, options.anchor, (shape[1] / width, shape[0] / height))
    return area[0].start + down * height, area[1].start + across * width


def _colours(print_: Print, result: Picture) -> Callable[[Window], Floats]:
    if print_.output:
        decode = Decoder(print_.output, SPACES["lab"])
        return lambda window: decode(result.pixels[window])
    # Measurements have no profile. The mean of the channels stands in for lightness.
    scale = np.array([100 / full_scale(result.pixels.dtype), 0, 0])
    return lambda window: result.pixels[window].mean(-1, keepdims=True) * scale


def _cut(picture: Picture, window: Window) -> Picture:
    alpha, spots = (None if plane is None else cropped(plane, window) for plane in (picture.alpha, picture.spots))
    return replace(
        picture,
        pixels=cropped(picture.pixels, window),
        alpha=alpha,
        spots=spots,
        paths=(),
        geometry=None,
        content=None,
        description=Description(),
        notes=(),
    )


def _where(window: Window, area: Window, laid: Picture) -> str:
    down, across = (
        ((part.start + part.stop) / 2 - whole.start) / (whole.stop - whole.start)
        for part, whole in zip(window, area, strict=True)
    )
    size = printed_size(laid).replace("It prints", "The whole prints", 1)
    return Routine(f"The pieces show the part around {across:.0%} across and {down:.0%} down. {size}")
