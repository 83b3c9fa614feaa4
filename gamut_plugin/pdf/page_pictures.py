"""A page of anyone's PDF as a picture: its own pixels if it is nothing but a picture, and else a rendering."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from pikepdf import Stream

from ..colour.icc import Model, Profile
from ..colour.rgb_spaces import named_profile
from ..errors import ProfileError
from ..files.refusals import DAMAGED, Refusal, check_size
from ..options.record import Record
from ..picture.geometry import PageGeometry, Pair, Sides
from ..picture.paths_and_spots import SpotInk
from ..picture.picture import Picture
from ..picture.samples import Samples
from ..picture.windows import Pixels, all_of
from .boxes import PageBoxes
from .marks import Mark
from .matrices import (
    POINTS_PER_INCH,
    UNIT_SQUARE,
    Box,
    area,
    concatenated,
    contains,
    grown,
    intersection,
    is_empty,
    transformed,
    union,
)
from .nested_marks import spaces_of, with_nested
from .objects import entry, number
from .opening import PdfFile, opened
from .plate_colours import has_plain_samples
from .plates import PageView, plates_of, screen_colours, spot_colours, spot_names
from .walker import marks_of
from .writer import ENLARGEMENT_KEY, RECORD_KEY

PRINT_DPI = 300
_MOST_PIXELS = 40_000_000
"""A poster is drawn at a lower resolution."""
_SLACK = 0.01
"""In points. Files round their coordinates."""
_LEAST_PICTURE_SIDE, _LEAST_PICTURE_AREA = 16, 28**2
"""In pixels, and in square points. A smaller image is a tint, a gradient or an icon, whose pixels do not show."""
_NO_SPOT_PLATES = "As a picture, it loses the plates of its spot colours ({}). A CMYK PDF keeps them."
_MODELS: dict[str, Model] = {"grey": "grey", "rgb": "rgb", "cmyk": "cmyk"}


@contextmanager
def open_page(path: Path, index: int, *, is_smooth: bool = True) -> Iterator[Picture]:
    with opened(path) as file, PdfPage(file, index).picture(is_smooth=is_smooth) as picture:
        yield picture


def page_sizes(path: Path) -> list[tuple[Pair, Sides]]:
    """Each page's size with its bleed, and that bleed, in inches."""
    with opened(path) as file:
        pages = (PdfPage(file, index) for index in range(len(file.pages)))
        return [(page.size, page.bleed) for page in pages]


def picture_dpi(image: Mark) -> float:
    """In the coarser direction, and before gamutmap enlarged it, if it did."""
    return min(image.dpi) / max(number(entry(image.source, ENLARGEMENT_KEY), 1), 1)


def coarsest_dpi(marks: Sequence[Mark], page: Box) -> float | None:
    """Of the pictures among the marks, if there are any."""
    dpis = [
        picture_dpi(mark)
        for mark in marks
        if mark.kind in ("image", "stencil")
        and min(mark.pixel_size) >= _LEAST_PICTURE_SIDE
        and area(intersection(mark.box, page)) >= _LEAST_PICTURE_AREA
    ]
    return min(dpis, default=None)


@dataclass(frozen=True)
class PdfPage:
    """Upright, and with its bleed. Whatever lies beyond that, such as crop marks, is left out."""

    file: PdfFile
    index: int

    @cached_property
    def boxes(self) -> PageBoxes:
        return self.file.boxes(self.index)

    @cached_property
    def box(self) -> Box:
        """In the page's own coordinates."""
        boxes = self.boxes
        return union([boxes.trimmed, boxes.bleed or boxes.crop]) if boxes.trim else boxes.crop

    @property
    def size(self) -> Pair:
        width, height = self.boxes.upright_size(self.box)
        return width / POINTS_PER_INCH, height / POINTS_PER_INCH

    @property
    def bleed(self) -> Sides:
        left, bottom, right, top = transformed(self.boxes.trimmed, self.boxes.upright(self.box))
        width, height = self.boxes.upright_size(self.box)
        return Sides(*(round(side / POINTS_PER_INCH, 5) for side in (height - top, width - right, bottom, left)))

    @cached_property
    def marks(self) -> list[Mark]:
        inside = grown(self.box, -_SLACK)
        return [mark for mark in marks_of(self.file, self.index) if not is_empty(intersection(mark.box, inside))]

    @cached_property
    def all_marks(self) -> list[Mark]:
        """With those inside patterns and glyphs."""
        with self.file.reading():
            return [mark for mark, _ in with_nested(self.file, self.marks)]

    @cached_property
    def models(self) -> frozenset[str]:
        """Those that it paints in: "grey", "rgb", "cmyk" and "inks". Lab counts as RGB."""
        kinds = {space.kind for mark in self.all_marks for space in spaces_of(mark)}
        kinds |= {"rgb" for mark in self.all_marks if mark.kind == "image" and mark.space is None}  # JPEG 2000.
        return frozenset("rgb" if kind == "lab" else kind for kind in kinds)

    @cached_property
    def intent(self) -> Profile | None:
        """The file's output intent, unless it is missing or damaged."""
        with suppress(ProfileError):
            return Profile(data, "Its output intent") if (data := self.file.output_intent) else None
        return None

    @contextmanager
    def picture(self, *, is_smooth: bool = True) -> Iterator[Picture]:
        """In the colours that the page has most use of."""
        if own := self.own_picture:
            yield own
        else:
            has_inks = bool(self.models & {"cmyk", "inks"}) or (self.intent and self.intent.model == "cmyk")
            with (
                self.plates(is_smooth=is_smooth)
                if has_inks and "rgb" not in self.models
                else self.on_a_screen() as drawn
            ):
                lost = () if drawn.model == "cmyk" else spot_names(self.file, self.marks)
                yield drawn.noted(*[_NO_SPOT_PLATES.format(", ".join(lost))] * bool(lost))

    @contextmanager
    def plates(self, dpi: float = PRINT_DPI, *, is_smooth: bool = True) -> Iterator[Picture]:
        """RGB objects count as bare paper. Smoothing adds up to 2.4 % to an image's ink, as pdfium truncates."""
        with plates_of(self.file, self.marks, replace(self._view(dpi), is_smooth=is_smooth)) as found:
            colours = spot_colours(self.file, self.marks) if found.spots else {}
            inks = tuple(SpotInk(spot, colour=colours[spot]) for spot in found.spot_names)
            yield replace(self._picture(found.process, "cmyk"), spots=found.spots, spot_inks=inks)

    @contextmanager
    def on_a_screen(self, dpi: float = PRINT_DPI, marks: Sequence[Mark] | None = None) -> Iterator[Picture]:
        with screen_colours(self.file, self.marks if marks is None else marks, self._view(dpi)) as pixels:
            shown = self._picture(pixels, "rgb")
            # Untagged values in a file of ours are a measured printer's, and tagged ones have been drawn in sRGB.
            is_tagged = any(space.family == "ICCBased" for mark in self.all_marks for space in spaces_of(mark))
            if shown.record and shown.profile is None and (is_tagged or not self.models):
                shown = replace(shown, profile=named_profile("sRGB").data)
            yield shown

    @cached_property
    def own_picture(self) -> Picture | None:
        """If the page is one plain picture, which may be stored in bands. No value is changed by drawing it."""
        with self.file.reading():
            if not self.is_one_picture():
                return None
            first = self.marks[0]
            assert first.space
            check_size(first.pixel_size[0], sum(band.pixel_size[1] for band in self.marks))
            bands, space = [_samples(band) for band in self.marks], first.space.painted
            pixels = np.concatenate(bands) if len(bands) > 1 else bands[0]
            picture = self._picture(pixels, _MODELS[space.kind], picture_dpi(first))
            tagged = space.definition[1].read_bytes() if space.family == "ICCBased" else None
        return replace(picture, profile=tagged or picture.profile)

    def is_one_picture(self) -> bool:
        marks, upright, (width, top) = self.marks, self.boxes.upright(self.box), self.boxes.upright_size(self.box)
        if not marks or not all(map(_is_plain_image, marks)):
            return False
        for band in marks:
            across, shear, tilt, up, left, bottom = concatenated(band.state.matrix, upright)
            is_next = np.allclose([across, shear, tilt, left, bottom + up], [width, 0, 0, 0, top], 0, _SLACK)
            is_alike = band.space is marks[0].space and np.allclose(band.dpi, marks[0].dpi, 1e-3)
            is_whole = contains(grown(band.box, _SLACK), transformed(UNIT_SQUARE, band.state.matrix))
            if not (is_next and is_alike and is_whole and up > 0):
                return False
            top = bottom
        return abs(top) <= _SLACK

    def _view(self, dpi: float) -> PageView:
        width, height = self.size
        dpi = min(dpi, math.sqrt(_MOST_PIXELS / (width * height)), _MOST_PIXELS / 100 / max(width, height))
        shape = max(round(height * dpi), 1), max(round(width * dpi), 1)
        return PageView((0, 0, *self.boxes.upright_size(self.box)), shape, self.boxes.upright(self.box))

    def _picture(self, pixels: Pixels, model: Model, own_dpi: float | None = None) -> Picture:
        """Without a TrimBox, nothing says where the page is cut, and so it has no geometry."""
        (height, width, _), bleed = pixels.shape, self.bleed
        across, down = width / self.size[0], height / self.size[1]
        trim = (
            slice(round(bleed.top * down), height - round(bleed.bottom * down)),
            slice(round(bleed.left * across), width - round(bleed.right * across)),
        )
        # Vectors are sharp at any size, however they are drawn here.
        geometry = PageGeometry(bleed.within(self.size), bleed, trim, all_of(pixels), own_dpi or 10.0 * PRINT_DPI)
        with self.file.reading():
            record = entry(self.file.pdf.trailer, "/Info", RECORD_KEY)
        return Picture(
            pixels,
            model,
            self.intent.data if self.intent and self.intent.model == model else None,
            dpi=(across, down),
            record=None if record is None else Record.parse(str(record)),
            notes=self.file.notes,
            geometry=geometry if self.boxes.trim else None,
        )


def _is_plain_image(mark: Mark) -> bool:
    """Whether its samples, as they are stored, are what prints."""
    image, space, clip = mark.source, mark.space, mark.state.clip
    if mark.kind != "image" or space is None or mark.is_blended:
        return False
    while clip and not clip.runs and [step for step, _ in clip.path] == [b"re"] and clip.matrix[1:3] == (0, 0):
        clip = clip.parent
    return (
        clip is None
        and space.painted.kind in _MODELS
        and space.painted.family not in ("CalGray", "CalRGB")
        and has_plain_samples(image, 1 if space.kind == "indexed" else 8)
    )


def _samples(image: Mark) -> Samples:
    (width, height), space = image.pixel_size, image.space
    assert space
    row = -(-width // 8) if space.kind == "indexed" else width * space.channels
    data = np.frombuffer(image.source.get_stream_buffer(), np.uint8)
    if len(data) < row * height:
        raise Refusal(DAMAGED)
    rows = data[: row * height].reshape(height, row)
    if space.kind != "indexed":
        return rows.reshape(height, width, -1)
    table, count = space.definition[3], 2 * space.painted.channels
    entries = (table.read_bytes() if isinstance(table, Stream) else bytes(table)).ljust(count, b"\0")
    return np.frombuffer(entries, np.uint8, count).reshape(2, -1)[np.unpackbits(rows, axis=1, count=width)]
