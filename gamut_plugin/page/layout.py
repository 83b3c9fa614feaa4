"""A page's placement, turned into whole pixels. No pixel is read here."""

import math
from dataclasses import dataclass, replace

from ..errors import SettingError
from ..files.refusals import MOST_PIXELS
from ..options import Options
from ..options.lengths import borders_in_inches, inches, sides_in_inches, turned
from ..picture.geometry import USUAL_DPI, PageGeometry, Pair, Sides
from ..picture.picture import Picture
from .artwork import HAIR, Artwork
from .placement import PagePlacement, fixed_orientation, is_bound, no_room, place
from .recorded import geometry_of

_NO_DPI = f"The file gives no print size, so {USUAL_DPI:g} dpi was assumed. Give --size to choose how large it prints."


def is_asked_for(options: Options) -> bool:
    lengths = any(borders_in_inches(options.border)) or inches(options.bleed)
    return bool(options.size or options.dpi or lengths or options.sharpen != "none" or options.format == "pdf")


def check_page(options: Options) -> None:
    """Refuses a page that no picture could be put on."""
    if options.size is None:
        if options.spine is not None:
            raise SettingError("--spine makes a cover, which needs the size of the book's pages. Give --size too.")
        return
    size = sides_in_inches(options.size)
    orientations = [fixed] if (fixed := fixed_orientation(options)) else ["portrait", "landscape"]
    if not any(min(Sides(*borders_in_inches(options.border)).within(turned(size, each))) > 0 for each in orientations):
        raise no_room(options)
    if dpi := options.dpi:
        width, height = Sides.all_round(inches(options.bleed)).around(size)
        if excess := _beyond_the_limit(_pixels(width, dpi), _pixels(height, dpi)):
            raise SettingError(f"{options.size} at {dpi:g} dpi is {excess} Ask for a lower --dpi.")


def idle_page_options(options: Options) -> list[str]:
    """Notes on the options that were given and can do nothing."""
    needs = [
        (options.fit == "fill" and not options.size, "--fit has no effect without --size."),
        (options.orientation != "auto" and not options.size, "--orientation has no effect without --size."),
        (options.edge != "mirror" and not inches(options.bleed), "--edge has no effect without --bleed."),
        (options.inner_bleed and not is_bound(options), "--inner-bleed has no effect without --binding."),
    ]
    return [note for is_idle, note in needs if is_idle]


def artwork_of(picture: Picture, options: Options) -> Artwork:
    counts = picture.pixels.shape[1], picture.pixels.shape[0]
    if sheet := geometry_of(picture):
        return Artwork(sheet.bleed.around(sheet.size), sheet.bleed or None, counts, sheet.folds)
    across, down = picture.dpi or (options.dpi or USUAL_DPI,) * 2
    return Artwork((counts[0] / across, counts[1] / down), None, counts)


def _without_a_second_border(picture: Picture, options: Options) -> Options:
    """A finished page may be given again with the options that made it, as when it stands in a book's folder."""
    made = picture.record and picture.record.options
    is_the_same = made and (made.size, made.border) == (options.size, options.border) and geometry_of(picture)
    return replace(options, border=None) if is_the_same else options


@dataclass(frozen=True)
class Layout:
    """Shapes and places are rows and then columns, in the page's pixels."""

    shape: tuple[int, int]
    scaled: tuple[int, int]
    """The whole picture, of which the page may show only a part."""
    corner: tuple[int, int]
    """Where that begins, which may be off the page."""
    dpi: Pair
    geometry: PageGeometry
    notes: tuple[str, ...]

    @classmethod
    def of(cls, picture: Picture, options: Options) -> "Layout":
        artwork, options = artwork_of(picture, options), _without_a_second_border(picture, options)
        placement = place(artwork, options, picture.position)
        across, down = (_Axis.of(picture, artwork, placement, options, direction) for direction in (0, 1))
        # Resampling by a pixel would only blur it.
        keeps_pixels = all(abs(_pixels(axis.shown, axis.dpi) - axis.count) <= 1 for axis in (across, down))
        rows, columns = down.span(keeps_pixels), across.span(keeps_pixels)
        if excess := _beyond_the_limit(columns.page, rows.page):
            raise SettingError(f"its page would be {excess} Ask for a smaller page, or a lower --dpi.")
        geometry = PageGeometry(
            placement.size,
            placement.bleed,
            (rows.trim, columns.trim),
            (rows.covered, columns.covered),
            min(axis.count / axis.shown for axis in (across, down)),
            placement.folds,
            placement.bound_edge,
        )
        return cls(
            (rows.page, columns.page),
            (rows.picture, columns.picture),
            (rows.start, columns.start),
            (across.dpi, down.dpi),
            geometry,
            (*[_NO_DPI] * (not (picture.dpi or options.size or options.dpi)), *placement.notes),
        )


@dataclass(frozen=True)
class _Span:
    """One direction of a page, in pixels."""

    page: int
    picture: int
    start: int
    trim: slice
    covered: slice


@dataclass(frozen=True)
class _Axis:
    """One direction of a page, in inches, for a picture of `count` pixels. Each pair is a start and an end."""

    count: int
    shown: float
    dpi: float
    page: float
    artwork: Pair
    trim: Pair
    covered: Pair

    @classmethod
    def of(
        cls, picture: Picture, artwork: Artwork, placement: PagePlacement, options: Options, direction: int
    ) -> "_Axis":
        count, shown = picture.pixels.shape[1 - direction], artwork.size[direction] * placement.scale
        ends = [(box[direction], box[direction + 2]) for box in (placement.artwork, placement.trim, placement.covered)]
        return cls(count, shown, options.dpi or _tidy(count / shown, shown), placement.full_size[direction], *ends)

    def span(self, keeps_pixels: bool) -> _Span:
        picture = self.count if keeps_pixels else _pixels(self.shown, self.dpi)
        page = picture if keeps_pixels and all(self._reaches(self.artwork)) else _pixels(self.page, self.dpi)

        def start_of(ends: Pair, length: int) -> int:
            """Rounding is shared between the two ends."""
            return math.floor(sum(ends) / 2 / self.page * page - length / 2 + 1e-6)

        def window(ends: Pair, most: int) -> slice:
            length = min(_pixels(ends[1] - ends[0], self.dpi), most)
            start, (at_start, at_end) = min(max(start_of(ends, length), 0), page - 1), self._reaches(ends)
            return slice(0 if at_start else start, page if at_end else min(start + length, page))

        is_all_within = self.artwork[0] <= self.covered[0] + 1e-9 and self.covered[1] <= self.artwork[1] + 1e-9
        covered = window(self.covered, picture if is_all_within else page)
        return _Span(page, picture, start_of(self.artwork, picture), window(self.trim, page), covered)

    def _reaches(self, ends: Pair) -> tuple[bool, bool]:
        """Whether each end is the page's own."""
        return abs(ends[0]) < 1e-6, abs(ends[1] - self.page) < 1e-6


def _pixels(length: float, dpi: float) -> int:
    return max(1, round(length * dpi))


def _tidy(dpi: float, length: float) -> float:
    """A whole number, if that is right to within half a pixel and a tenth of a millimetre."""
    return float(round(dpi)) if abs(dpi - round(dpi)) * length < min(0.5, dpi * HAIR / 5) else dpi


def _beyond_the_limit(width: int, height: int) -> str | None:
    if width * height <= MOST_PIXELS:
        return None
    return f"{width} x {height} pixels, and the limit is {MOST_PIXELS // 10**6} megapixels."
