"""Converts opaque marks where they stand: vectors are recoloured, and images are mapped at their own resolution."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np
from pikepdf import Array, Name, Stream, String

from ...colour.rgb_spaces import named_profile
from ...colour.spaces import Floats
from ...files.refusals import naming
from ...pdf import objects
from ...pdf.colour_spaces import CMYK, GREY, ColourSpace
from ...pdf.flattening import image_samples
from ...pdf.flattening.backdrop import NO_LOAD, Load, LoadGrid, load_of
from ...pdf.flattening.opacity import Opacity
from ...pdf.flattening.recolouring import Colours, Recolourer
from ...pdf.image_store import ImageStore
from ...pdf.marks import Mark, Paint, Placed
from ...pdf.matrices import IDENTITY, Matrix, concatenated, mean_scale
from ...pdf.objects import entry, identity
from ...pdf.opening import PdfFile
from ...pdf.vector_pages import stand_in
from ...picture.samples import at_depth, bands
from ...picture.windows import Pixels, strips
from .neutrals import Neutrals
from .printer import DocumentPrinter

_GRADIENT_SPARE = 2
"""Levels of 255. A RIP rounds each of the four inks after it has interpolated them."""

Piece = tuple[Stream, ColourSpace, Matrix]
"""A converted image, or a band of one, and its place in the unit square of the whole."""


class InPlace(Recolourer):
    def __init__(self, file: PdfFile, opacity: Opacity, printer: DocumentPrinter, store: ImageStore) -> None:
        super().__init__(file, opacity)
        self._printer, self._store, self.neutrals = printer, store, Neutrals(printer)
        self._images: dict[object, list[Piece]] = {}
        self._stencils: dict[object, Stream] = {}
        self._loads: dict[object, Load | LoadGrid] = {}

    def colours(self, space: ColourSpace, values: Floats) -> Colours:
        return self._printer.colours(space, values)

    def gradient_colours(self, space: ColourSpace, values: Floats) -> Colours:
        return self._printer.colours(space, values, _GRADIENT_SPARE)

    def cell(self, marks: list[Mark], pattern: Placed) -> list[Mark]:
        scale = mean_scale(concatenated(objects.matrix(entry(pattern.definition, "/Matrix")), pattern.matrix))
        self.prepare(marks)
        black = self.neutrals.in_black(marks, scale, overprints=False)
        converted = (self.converted(knocked_out(mark), black.get(place)) for place, mark in enumerate(marks))
        return [each for pieces in converted for each in pieces]

    def converted(self, mark: Mark, in_black: Mark | None = None) -> list[Mark]:
        """`in_black` is the mark as `Neutrals` gave it, if it did."""
        if mark.kind == "stencil":
            if (key := identity(mark.source)) not in self._stencils:
                self._stencils[key] = image_samples.copied_bits(self.file, mark.source, as_stencil=True)
            mark = replace(mark, source=self._stencils[key])
            in_black = in_black and replace(in_black, source=mark.source)
        if in_black or not mark.paints:
            return [in_black or mark]
        return self.recoloured(mark if self._keeps_overprint(mark) else knocked_out(mark))

    def image(self, mark: Mark) -> list[Mark]:
        if (key := (identity(mark.source), mark.space)) not in self._images:
            is_bilevel = mark.space is not None and image_samples.is_bilevel(mark.source, mark.space)
            self._images[key] = self._bilevel(mark) if is_bilevel else self._picture(mark)
        return placed(self._images[key], mark)

    def stored(self, pixels: Pixels, space: ColourSpace, mask: Stream | None = None) -> list[Piece]:
        """`pixels` are the printer's own 8-bit values."""
        (height, width, _), pieces = pixels.shape, []
        grid = LoadGrid(space, pixels.shape) if self._printer.has_plates else None
        with naming("The PDF"), closing(strips(pixels)) as rows:
            stored = self._store.add(grid.watched(rows) if grid else rows, may_split=mask is None)
        for band in stored:
            image = stand_in(self.file.pdf, band, width)
            if mask is not None:
                image.Mask = mask
            if grid:
                self._loads[identity(image)] = grid if len(stored) == 1 else grid.within((0, 0, 1, 1))
            place = (1.0, 0.0, 0.0, band.height / height, 0.0, 1 - (band.top + band.height) / height)
            pieces.append((image, _with_palette(space, band.palette) if band.palette else space, place))
        return pieces

    def load(self, mark: Mark) -> Load | LoadGrid:
        """Of a mark that it has converted for a press."""
        if mark.kind == "image":
            return self._loads[identity(mark.source)]
        return self._gradient_load(mark.source) if mark.kind == "shading" else self._paint_load(mark.paints[0])

    def _paint_load(self, paint: Paint) -> Load:
        if paint.space.kind != "pattern" or paint.space.base:
            if (key := (paint.space, paint.values)) not in self._loads:
                self._loads[key] = load_of(paint.space.painted, np.array([paint.values]))
            return _whole(self._loads[key])
        assert paint.pattern
        if not isinstance(pattern := paint.pattern.definition, Stream):
            return self._gradient_load(pattern.Shading)
        if (tiling := identity(pattern)) not in self._loads:
            self._loads[tiling] = np.max([NO_LOAD, *(_whole(self.load(mark)) for mark in self.cells[tiling])], 0)
        return _whole(self._loads[tiling])

    def _gradient_load(self, shading: Any) -> Load:
        return load_of(*self.gradients[identity(shading)])

    def _keeps_overprint(self, mark: Mark) -> bool:
        """Only inks can overprint. White that does is a mistake, as it would vanish."""
        paint = mark.paints[0]
        if (
            not paint.overprints
            or not self._printer.has_plates
            or isinstance(paint.pattern and paint.pattern.definition, Stream)
        ):
            return False
        if mark.has_own_colours or paint.pattern:
            return mark.space is None or mark.space.is_ink
        return paint.space.is_ink and (paint.space.kind != "cmyk" or any(paint.values))

    def _bilevel(self, mark: Mark) -> list[Piece]:
        """It keeps its bits, and gets a palette. Its black is black ink alone, as it is a scan or a bar code."""
        assert mark.space
        space, given = image_samples.two_colours(mark.source, mark.space)
        new_space, values = self.colours(space, given)
        for row, colour in enumerate(given.tolist() if self._printer.options.black_text != "off" else ()):
            if (tint := self.neutrals.tint(space, tuple(colour))) is not None:
                values[row] = 0, 0, 0, tint
        image = image_samples.copied_bits(self.file, mark.source, as_stencil=False)
        if (mask := image_samples.hard_mask(self.file, mark.source, mark.space)) is not None:
            image.Mask = mask
        if self._printer.has_plates:
            self._loads[identity(image)] = load_of(new_space, values)
        return [(image, _with_palette(new_space, (255 * values + 1e-6).astype(np.uint8).tobytes()), IDENTITY)]

    def _picture(self, mark: Mark) -> list[Piece]:
        printer = self._printer
        samples, space = image_samples.colours_of(self.file, mark.source, mark.space)
        mask = image_samples.hard_mask(self.file, mark.source, mark.space)
        is_ink = space.kind == "inks" or (space is GREY and printer.grey_is_ink)
        if is_ink and samples.dtype != np.uint8:
            samples = at_depth(samples, 8)
        if printer.has_plates and space.kind == "inks":
            return self.stored(*printer.ink_picture(samples, space), mask)
        if printer.has_plates and is_ink:
            return self.stored(255 - samples, printer.inks.space(("Black",)), mask)
        if space.kind == "inks":
            source, looks = printer.sources.with_profile(space, np.linspace(0, 1, 256)[:, None])
            table, tints = np.rint(255 * looks).astype(np.uint8), samples
            samples = np.empty((*tints.shape[:2], source.channels), np.uint8)
            for band in bands(samples):
                samples[band] = table[tints[band, :, 0]]
        else:
            source = named_profile("ProPhoto") if space.kind == "lab" else printer.sources.profile(space)
        pixels = printer.picture(samples, source, mark.dpi)
        return self.stored(pixels, CMYK if printer.has_plates else printer.space, mask)


def placed(pieces: Sequence[Piece], mark: Mark) -> list[Mark]:
    """In the place of an image."""
    state = mark.state
    return [
        replace(mark, source=image, space=space, state=state._replace(matrix=concatenated(place, state.matrix)))
        for image, space, place in pieces
    ]


def knocked_out(mark: Mark) -> Mark:
    fill, stroke = mark.state.fill, mark.state.stroke
    if not (fill.overprints or stroke.overprints):
        return mark
    state = mark.state._replace(fill=fill._replace(overprints=False), stroke=stroke._replace(overprints=False))
    return replace(mark, state=state)


def _with_palette(space: ColourSpace, palette: bytes) -> ColourSpace:
    return ColourSpace("Indexed", "indexed", 1, Array([Name.Indexed, space.definition, 1, String(palette)]), base=space)


def _whole(load: Load | LoadGrid) -> Load:
    return load.within((0, 0, 1, 1)) if isinstance(load, LoadGrid) else load
