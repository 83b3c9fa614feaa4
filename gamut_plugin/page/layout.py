"""The geometry of a page: its size, and where the picture lies on it. No pixel is read here."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..errors import SettingError
from ..files.refusals import MOST_PIXELS
from ..options import Options
from ..options.lengths import MM_PER_INCH, NAMED_SIZES, inches, sides_in_inches
from ..picture.geometry import USUAL_DPI, PageGeometry
from ..picture.picture import Picture

Pair = tuple[float, float]
"""Across and down."""

_HAIR = 0.5 / MM_PER_INCH
"""Sizes that differ by less were meant to be the same, and differ only as they were rounded to pixels."""
_NO_DPI = f"It states no resolution, so {USUAL_DPI:g} dpi was assumed. Give --size to choose how large it prints."


def is_asked_for(options: Options) -> bool:
    lengths = inches(options.border) or inches(options.bleed)
    return bool(options.size or options.dpi or lengths or options.sharpen != "none" or options.format == "pdf")


def check_page(options: Options) -> None:
    """Refuses a page that no picture could be put on."""
    if options.size is None:
        return
    width, height = sides_in_inches(options.size)
    if 2 * inches(options.border) >= min(width, height):
        raise SettingError(f"a border of {options.border} on each side leaves no room on a page of {options.size}.")
    if dpi := options.dpi:
        bleeds = 2 * inches(options.bleed)
        if excess := _beyond_the_limit(_pixels(width + bleeds, dpi), _pixels(height + bleeds, dpi)):
            raise SettingError(f"{options.size} at {dpi:g} dpi is {excess} Ask for a lower --dpi.")


def with_its_own_bleed(picture: Picture, options: Options) -> Options:
    """A page that gamutmap made with a bleed keeps its trim, unless another is asked for."""
    made = picture.record and picture.record.options
    if made and not (options.size or options.bleed or options.border) and _holds_bleed(picture, made):
        return replace(options, size=made.size, bleed=made.bleed)
    return options


@dataclass(frozen=True)
class Layout:
    """Shapes and places are rows and then columns, in the page's pixels."""

    shape: tuple[int, int]
    scaled: tuple[int, int]
    """The whole picture, of which the page may show only the middle."""
    corner: tuple[int, int]
    """Where that begins, which may be off the page."""
    dpi: Pair
    geometry: PageGeometry
    notes: tuple[str, ...]

    @classmethod
    def of(cls, picture: Picture, options: Options) -> "Layout":
        counts = picture.pixels.shape[1], picture.pixels.shape[0]
        own_dpi = picture.dpi or (options.dpi or USUAL_DPI,) * 2
        natural = counts[0] / own_dpi[0], counts[1] / own_dpi[1]
        border, bleed = inches(options.border), inches(options.bleed)
        trim = _trim(options.size, natural, border)
        has_bleed = _holds_bleed(picture, options)
        border *= not has_bleed
        scale = _scale(natural, trim, border, options.fit) if options.size and not has_bleed else 1.0
        shown = natural[0] * scale, natural[1] * scale
        across, down = (
            _Axis(count, length, side, border, bleed, options.dpi or _tidy(count / length, length))
            for count, length, side in zip(counts, shown, trim, strict=True)
        )
        # Resampling by a pixel would only blur it.
        keeps_pixels = all(abs(_pixels(axis.shown, axis.dpi) - axis.count) <= 1 for axis in (across, down))
        rows, columns = (axis.span(keeps_pixels, has_bleed) for axis in (down, across))
        if excess := _beyond_the_limit(columns.page, rows.page):
            raise SettingError(f"its page would be {excess} Ask for a smaller page, or a lower --dpi.")
        notes = [_NO_DPI] * (not (picture.dpi or options.size or options.dpi))
        if has_bleed:
            notes += ["It holds its bleed already, so it was given no border."] * bool(inches(options.border))
        else:
            notes += _notes_on_fit(across, down)
        sheet = PageGeometry(
            trim, bleed, (rows.trim, columns.trim), (rows.covered, columns.covered), min(own_dpi) / scale
        )
        return cls(
            (rows.page, columns.page),
            (rows.picture, columns.picture),
            (rows.start, columns.start),
            (across.dpi, down.dpi),
            sheet,
            tuple(notes),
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
    """One direction of a page, in inches, for a picture of `count` pixels."""

    count: int
    shown: float
    trim: float
    border: float
    bleed: float
    dpi: float

    @property
    def room(self) -> float:
        return self.trim - 2 * self.border

    @property
    def reaches_the_trim(self) -> bool:
        return not self.border and self.shown >= self.trim * (1 - 1e-9)

    def span(self, keeps_pixels: bool, has_bleed: bool) -> _Span:
        picture = self.count if keeps_pixels else _pixels(self.shown, self.dpi)
        page = picture if has_bleed and keeps_pixels else _pixels(self.trim + 2 * self.bleed, self.dpi)

        def middle(length: int) -> slice:
            start = max(page - length, 0) // 2
            return slice(start, min(start + length, page))

        covered = page if self.reaches_the_trim else min(picture, _pixels(self.room, self.dpi))
        return _Span(page, picture, (page - picture) // 2, middle(_pixels(self.trim, self.dpi)), middle(covered))


def _holds_bleed(picture: Picture, options: Options) -> bool:
    """Whether it measures the trim and the bleed at its own dpi."""
    if not (options.size and picture.dpi and (bleed := inches(options.bleed))):
        return False
    natural = picture.pixels.shape[1] / picture.dpi[0], picture.pixels.shape[0] / picture.dpi[1]
    trim, slack = _trim(options.size, natural, 0), max(min(_HAIR, bleed), 1 / min(picture.dpi))
    return all(abs(own - side - 2 * bleed) <= slack for own, side in zip(natural, trim, strict=True))


def _trim(size: str | None, natural: Pair, border: float) -> Pair:
    if size is None:
        return natural[0] + 2 * border, natural[1] + 2 * border
    width, height = sides_in_inches(size)
    return (height, width) if size in NAMED_SIZES and natural[0] > natural[1] else (width, height)


def _scale(natural: Pair, trim: Pair, border: float, fit: str) -> float:
    least, most = sorted((side - 2 * border) / own for side, own in zip(trim, natural, strict=True))
    # A picture that was drawn for the page must not leave a sliver of paper along two edges.
    has_its_shape = not border and most / least - 1 < min(_HAIR / max(trim), 0.005)
    return most if fit == "fill" or has_its_shape else least


def _notes_on_fit(across: _Axis, down: _Axis) -> Iterator[str]:
    if min(across.shown / down.shown, down.trim / across.trim) > 1.1:
        yield "The picture is wide, and the page is upright. A size is width by height."
    elif min(down.shown / across.shown, across.trim / down.trim) > 1.1:
        yield "The picture is upright, and the page is wide. A size is width by height."
    for axis, side, edges in ((across, "width", "left and right"), (down, "height", "top and bottom")):
        if (cropped := 1 - axis.room / axis.shown) >= 0.01:
            yield f"To fill the page, {cropped:.0%} of the picture's {side} was cropped."
        elif axis.bleed and not axis.border and not axis.reaches_the_trim:
            yield f"Paper shows at the {edges}, as the picture is not the page's shape. --fit fill would crop it."


def _pixels(length: float, dpi: float) -> int:
    return max(1, round(length * dpi))


def _tidy(dpi: float, length: float) -> float:
    """A whole number, if that is right to within half a pixel and a tenth of a millimetre."""
    return float(round(dpi)) if abs(dpi - round(dpi)) * length < min(0.5, dpi * _HAIR / 5) else dpi


def _beyond_the_limit(width: int, height: int) -> str | None:
    if width * height <= MOST_PIXELS:
        return None
    return f"{width} x {height} pixels, and the limit is {MOST_PIXELS // 10**6} megapixels."
