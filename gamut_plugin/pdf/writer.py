"""Writes pictures and converted pages as one PDF, which is PDF/X if their values are a printer's own."""

import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from ..colour.icc import Profile
from ..files.metadata.embedding import left_out
from ..files.refusals import Refusal
from ..options import Options
from ..options.record import Record
from ..picture.geometry import USUAL_DPI, Sides
from ..picture.notes import Routine
from ..picture.picture import Picture
from ..picture.samples import Samples, printed_in_8_bits
from . import standards
from .image_store import Band, ImageStore
from .imposing import impose_pages
from .spot_channels import SpotChannels, with_spot_channels

if TYPE_CHECKING:
    from pikepdf import Object, Pdf

    from .vector_pages import VectorPage

POINTS_PER_INCH = 72
LONGEST_SIDE = 200
"""In inches, which is as much as readers of PDF 1.3 take."""

RECORD_KEY = "/Gamutmap"
ENLARGEMENT_KEY = "/GamutmapEnlargement"
"""Of an image that was resampled: how many times finer its pixels are than those of its original."""
_DEVICES = {"grey": "/DeviceGray", "rgb": "/DeviceRGB", "cmyk": "/DeviceCMYK"}
ON_PAPER = Routine("A PDF for print holds no transparency, so bare paper shows through it.")
OTHER_SIZE = "It has a page that is not the size of the first page. For one size, give --size."
NOT_PDF_X = Routine("It is an ordinary PDF. PDF/X needs a printer's own values and its ICC profile.")


def write_page(
    options: Options, path: Path, picture: Picture, strips: Iterable[Samples], file: BinaryIO
) -> tuple[str, ...]:
    """With its first two arguments given, a `Writer`. `path` is where the file will be."""
    with PdfWriter(file, path.parent, options) as writer:
        notes = writer.add_page(picture, strips)
        return (*notes, *writer.finish(path.stem))


def check_page_size(inches: Sequence[float]) -> None:
    if max(inches) > LONGEST_SIDE:
        raise Refusal(
            f"cannot hold a page {max(inches):.0f} inches long: a PDF's limit is {LONGEST_SIDE}. "
            "Ask for a smaller --size, or write a TIFF."
        )


def record_in(path: Path) -> Record | None:
    """If it is a whole PDF that gamutmap wrote."""
    import pikepdf

    if path.is_file():
        with (
            suppress(OSError, pikepdf.PdfError, pikepdf.PasswordError),
            path.open("rb") as file,  # pikepdf takes only names that are UTF-8.
            pikepdf.open(file, attempt_recovery=False) as pdf,
        ):
            return Record.parse(str(pdf.docinfo.get(RECORD_KEY, "")))
    return None


@dataclass(frozen=True)
class _Page:
    size: tuple[float, float]
    bleed: Sides
    bands: list[Band]
    enlargement: float
    spots: SpotChannels | None

    def add_to(self, pdf: "Pdf", space: "Object") -> None:
        from pikepdf import Array, Dictionary, Name, Page, String

        space = self.spots.space_in(pdf) if self.spots else space
        bleed = Sides(*(round(side * POINTS_PER_INCH, 4) for side in self.bleed))
        width, height = (round(side * POINTS_PER_INCH, 4) for side in self.bleed.around(self.size))
        row, images, drawing = height / sum(band.height for band in self.bands), Dictionary(), []
        for band in self.bands:
            name, bottom = f"/Im{band.number}", max(height - row * (band.top + band.height), 0)
            images[name] = pdf.get_object(band.number, 0)
            images[name].ColorSpace = Array([Name.Indexed, space, 1, String(band.palette)]) if band.palette else space
            if self.enlargement > 1:
                images[name][ENLARGEMENT_KEY] = self.enlargement
            drawing.append(f"q {width:.4f} 0 0 {row * band.height:.4f} 0 {bottom:.4f} cm {name} Do Q\n")
        whole = [0, 0, width, height]
        page = Dictionary(
            Type=Name.Page,
            MediaBox=whole,
            BleedBox=whole,
            TrimBox=[bleed.left, bleed.bottom, round(width - bleed.right, 4), round(height - bleed.top, 4)],
            Resources=Dictionary(XObject=images),
            Contents=pdf.make_stream("".join(drawing).encode()),
        )
        pdf.pages.append(Page(pdf.make_indirect(page)))


class PdfWriter:
    """Takes pages one at a time, and keeps none of them in memory. Nothing is written to `file` before `finish`."""

    def __init__(self, file: BinaryIO, folder: Path, options: Options, *, has_spot_plates: bool = True) -> None:
        """A desktop printer has no spot plates, and would print a varnish in colour."""
        self._file, self._options, self._has_spot_plates = file, options, has_spot_plates
        self._folds: list[tuple[float, ...]] = []
        self._pages: list[tuple[_Page | VectorPage, Profile | None]] = []
        """An RGB result is in its own picture's space, so each page has its profile."""
        self.captions: list[tuple[str, ...]] = []
        """For pages that go on sheets: the lines under each."""
        self._profiles: dict[bytes, Profile] = {}
        self._first: Picture | None = None
        # Beside the result, as the system's temporary folder may be in memory.
        self._scratch = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self.images = ImageStore(self._scratch)

    def __enter__(self) -> "PdfWriter":
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):  # Of a full disk, which has been reported.
            self._scratch.close()

    def add_page(self, picture: Picture, strips: Iterable[Samples]) -> tuple[str, ...]:
        """As a `Writer` takes them. Gives notes on what it could not keep."""
        sheet, (across, down) = picture.geometry, picture.dpi or (USUAL_DPI, USUAL_DPI)
        size = sheet.size if sheet else (picture.pixels.shape[1] / across, picture.pixels.shape[0] / down)
        bleed = sheet.bleed if sheet else Sides()
        check_page_size(bleed.around(size))
        rows: Iterable[Samples] = (printed_in_8_bits(strip, picture) for strip in strips)
        spots = None
        if picture.spots is not None and picture.model == "cmyk" and picture.profile and self._has_spot_plates:
            spots = SpotChannels.of(picture.spot_inks, Profile(picture.profile, "The result's profile"))
            rows = with_spot_channels(rows, picture.spots)
        bands = self.images.add(rows)
        notes = [*[ON_PAPER] * (picture.alpha is not None), *left_out(picture, "This PDF", holds_spots=bool(spots))]
        enlargement = round(min(across, down) / sheet.picture_dpi, 3) if sheet else 1.0
        return (*notes, *self.append(_Page(size, bleed, bands, enlargement, spots), picture))

    @cached_property
    def vectors(self) -> "Pdf":
        """It holds the objects of vector pages until `finish`."""
        import pikepdf

        return pikepdf.new()

    def append(self, page: "_Page | VectorPage", picture: Picture) -> tuple[str, ...]:
        """A page whose images are stored. `picture` has its model, profile, credits, record and any folds."""
        # The first page speaks for the document. Its pixels must not be kept alive.
        self._first = self._first or Picture(
            np.empty(0),
            picture.model,
            author=picture.author,
            copyright=picture.copyright,
            record=picture.record,
            description=picture.description,
        )
        if picture.profile and picture.profile not in self._profiles:
            self._profiles[picture.profile] = Profile(picture.profile, "The result's profile")
        self._pages.append((page, self._profiles.get(picture.profile or b"")))
        self._folds.append(picture.geometry.folds if picture.geometry else ())
        is_odd = not (self._options.sheet or np.allclose(page.size, self._pages[0][0].size, atol=0.02))
        return (OTHER_SIZE,) * is_odd

    def finish(self, name: str) -> tuple[str, ...]:
        """`name` is the title, unless its one picture has its own. Gives notes on the whole."""
        import pikepdf  # Slow to import.

        first = self._first
        assert first
        profile = self._pages[0][1] if len(self._profiles) == 1 else None
        standard = standards.standard_for(profile, self._options.pdf_x)
        with pikepdf.open(self.images.finish(), attempt_recovery=False) as pdf:
            spaces: dict[Profile | None, Object] = {}
            if profile and standard.keys:
                standards.add_output_intent(pdf, profile)
            else:
                for each in self._profiles.values():
                    spaces[each] = pikepdf.Array([pikepdf.Name.ICCBased, standards.profile_stream(pdf, each)])
            for page, own in self._pages:
                if isinstance(page, _Page):
                    page.add_to(pdf, spaces.get(own, pikepdf.Name(_DEVICES[first.model])))
                else:
                    page.add_to(pdf)
            notes = impose_pages(pdf, self._options, first.model, self.captions, self._folds)
            title = first.description.title if len(self._pages) == 1 else None
            # The photographer of a book's first page is not its author.
            is_credited = len(self._pages) == 1 or self._options.metadata in ("all", "credits")
            author, rights = (first.author, first.copyright) if is_credited else (None, None)
            standards.declare(pdf, standard, title or name, author, rights)
            if first.record:
                pdf.docinfo[RECORD_KEY] = first.record.text
            pdf.save(self._file, force_version=standard.pdf_version, fix_metadata_version=False)
        return notes if standard.keys else (*notes, NOT_PDF_X)
