"""What a page has, as plain values. Rules read these and never the file, so a whole book's facts fit in memory."""

from dataclasses import astuple, dataclass

from ..colour.icc import Model, Profile
from ..picture.geometry import Pair, Side, Sides


@dataclass(frozen=True)
class ColourFacts:
    """Of a picture file. A PDF's colours are among its `PdfFacts`."""

    model: Model
    profile: Profile | None
    has_unusable_profile: bool
    is_for_a_lab: bool
    """Whether it is RGB that someone else will convert."""


@dataclass(frozen=True)
class InkFacts:
    most_percent: float
    area_over_limit_percent: float
    is_converted: bool
    """Whether these are the inks that a lab's conversion would make of an RGB file."""


@dataclass(frozen=True)
class TextFacts:
    has_four_inks: bool
    is_in_artwork: bool = False
    """Whether that is only in a PDF's placed pictures or shapes, and not in its type or its strokes."""


@dataclass(frozen=True)
class Boxes:
    """In inches."""

    trim: Pair
    bleed: Sides
    folds: tuple[float, ...] = ()
    bound_edge: Side | None = None


@dataclass(frozen=True)
class SizeFacts:
    own: Boxes | None
    """None if the file states no size."""
    states_trim: bool
    """Whether it is known where the page is cut. If not, `own` takes all of it to be the trim."""
    asked: Boxes
    """What the options ask of a page at this place in the document."""


@dataclass(frozen=True)
class LetteringFacts:
    """How near the lettering comes to each place, in inches: infinite if there is none, and below 0 across it."""

    to_trim: float
    to_spine: float
    to_fold: float

    def nearer(self, other: "LetteringFacts") -> "LetteringFacts":
        return LetteringFacts(*map(min, astuple(self), astuple(other)))


@dataclass(frozen=True)
class ResolutionFacts:
    dpi: float
    """Of the coarsest picture, before any enlarging."""
    warning: str | None


@dataclass(frozen=True)
class PdfFacts:
    standard: str | None
    """The level of PDF/X that it claims, such as "1a" or "4"."""
    intent: Profile | None
    intent_name: str | None
    """An output intent may name a printing condition and hold no profile."""
    models: frozenset[str]
    """Those that its objects are painted in: "grey", "rgb", "cmyk" and "inks". Lab counts as RGB."""
    has_transparency: bool
    missing_fonts: tuple[str, ...]
    are_standard_fonts: bool
    """Whether `map` has a stand-in for each missing font."""
    thinnest_line: float | None
    """In points."""
    has_overprinting_white: bool
    has_annotations: bool
    """Comments or form fields that are set to print."""


@dataclass(frozen=True)
class PageFacts:
    """A fact is None where it has no meaning for this kind of file or printer, and so was not measured."""

    number: int
    size: SizeFacts
    colour: ColourFacts | None = None
    ink: InkFacts | None = None
    text: TextFacts | None = None
    clear_percent: float | None = None
    blank_sides: tuple[str, ...] | None = None
    lettering: LetteringFacts | None = None
    resolution: ResolutionFacts | None = None
    spot_inks: tuple[str, ...] | None = None
    pdf: PdfFacts | None = None
