"""Turns the marks of one page into opaque marks in the printer's own colours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from pikepdf import Dictionary, Name, Stream

from ...pdf import limits
from ...pdf.flattening.backdrop import Backdrop, LoadGrid, overprinted, spared_plates
from ...pdf.flattening.blending import Blender
from ...pdf.flattening.colourless import glyph_drawings
from ...pdf.flattening.even_marks import even_marks
from ...pdf.flattening.image_samples import UnreadableImage
from ...pdf.flattening.opacity import Opacity
from ...pdf.flattening.overlays import overlays
from ...pdf.flattening.patch_plan import Patch, plan_patches
from ...pdf.flattening.patch_survey import survey
from ...pdf.flattening.shapes import boxes_of, filled_box, hides_backdrop, without_idle_clips
from ...pdf.flattening.transfers import Transfer
from ...pdf.image_store import ImageStore
from ...pdf.marks import Group, Mark
from ...pdf.matrices import area
from ...pdf.nested_marks import shading_space, spaces_of, with_nested
from ...pdf.objects import identity
from ...pdf.opening import PdfFile
from .neutrals import NEARLY_SOLID
from .objects_in_place import InPlace, knocked_out
from .patches import printed_patch
from .printer import DocumentPrinter

_LIMIT_SLACK = 1e-4
_LEAST_COVER = 100
"""In square points. A smaller rectangle is not worth testing for what it hides."""


@dataclass
class ConvertedMarks:
    marks: list[Mark] = field(default_factory=list)
    pixel_dpi: float | None = None
    """If text or line art became pixels, the lowest resolution of those."""
    has_damaged_image: bool = False


class MarkConverter:
    """For the pages of one file. What they share, such as a logo, is converted once."""

    def __init__(self, file: PdfFile, printer: DocumentPrinter, store: ImageStore) -> None:
        self._file, self._printer = file, printer
        self._opacity = Opacity(file, has_plates=printer.has_plates)
        self._blender = Blender(file, printer.sources, self._opacity, printer.has_plates, printer.grey_is_ink)
        self._in_place = InPlace(file, self._opacity, printer, store)
        self._transfers: dict[object, Transfer] = {}

    def converted(self, given: Sequence[Mark]) -> ConvertedMarks:
        marks = [each for mark in given for each in self._simplified(mark)]
        self._printer.inks.learn({space: 0 for mark, _ in with_nested(self._file, marks) for space in spaces_of(mark)})
        vectors = self._as_vectors(marks)
        translucent = [place for place, pieces in enumerate(vectors) if not pieces and marks[place].paints]
        patches = {patch.place: patch for patch in plan_patches(marks, translucent)}
        kept = [piece for pieces in vectors for piece in pieces]
        black = {kept[place]: mark for place, mark in self._in_place.neutrals.in_black(kept).items()}
        self._in_place.prepare(mark for mark in kept if mark not in black)
        result, backdrop, boxes = ConvertedMarks(), Backdrop(), boxes_of(marks)
        for place, pieces in enumerate(vectors):
            try:
                converted = [each for piece in pieces for each in self._in_place.converted(piece, black.get(piece))]
                laid = [self._laid(each, backdrop) for each in converted]
            except UnreadableImage:
                result.has_damaged_image, laid = True, [None]
            result.marks += filter(None, laid)
            patch = patches.get(place) if all(laid) else Patch([place], marks[place].box)
            for tile in survey(self._file, marks, boxes, patch) if patch else ():
                printed = printed_patch(tile, self._blender, self._printer, self._in_place)
                result.marks += filter(None, (self._laid(each, backdrop) for each in printed))
                if tile.loses_vectors:
                    result.pixel_dpi = min(*tile.dpi, result.pixel_dpi or np.inf)
        return result

    def _as_vectors(self, marks: Sequence[Mark]) -> list[list[Mark]]:
        """The opaque marks that stand for each. There are none for a mark that needs a patch."""
        opaque = [self._opacity.opaque(mark) for mark in marks]
        even = even_marks(self._blender, marks, opaque)
        flattened = {place: [mark] for place, mark in even.items()} | overlays(self._blender, marks, opaque, even)
        return [[mark] if mark else flattened.get(place, []) for place, mark in enumerate(opaque)]

    def _simplified(self, mark: Mark, depth: int = 0) -> Iterator[Mark]:
        """As marks that have one paint each, with no transfer function. What paints nothing goes, unless it is text."""
        if depth > limits.MOST_NESTING:
            raise limits.too_deep()
        if (plain := self._opacity.with_colourless_font(mark)) is None:
            yield replace(mark, fills=False, strokes=False)
            yield from (each for part in glyph_drawings(self._file, mark) for each in self._simplified(part, depth + 1))
            return
        mark, state = plain, plain.state
        if mark.fills and mark.strokes:
            mark = _in_a_group(mark)  # A stroke is not composited with its own fill (ISO 32000-1, clause 11.7.4.4).
            yield from self._simplified(replace(mark, strokes=False))
            yield from self._simplified(replace(mark, fills=False))
            return
        spaces = spaces_of(mark) if mark.paints else []
        if not mark.paints or mark.paints[0].alpha == 0 or any(set(space.inks) == {"None"} for space in spaces):
            if mark.kind == "text" and state.text.mode < 4:  # Text that clips is written with what it clips.
                yield replace(mark, fills=False, strokes=False)
            return
        if not self._printer.has_plates and mark.paints[0].overprints and any(space.is_ink for space in spaces):
            is_over = state.overprint_mode or spaces[0].kind == "inks"
            is_white = not mark.has_own_colours and not any(mark.paints[0].values)
            if is_over and not is_white and state.blend == "Normal" and not hides_backdrop(mark):
                mark = replace(mark, state=state._replace(blend="Multiply"))  # As inks look on top of each other.
            mark = knocked_out(mark)
        if (pattern := mark.paints[0].pattern) and isinstance(pattern.definition, Stream) and not mark.has_own_colours:
            mark = _in_a_group(mark)  # pdfium gets the colours of a translucent tiling pattern wrong.
        if state.transfer is not None:
            if (key := identity(state.transfer)) not in self._transfers:
                self._transfers[key] = Transfer(self._file, self._opacity, state.transfer)
            if not self._transfers[key].is_identity:
                (mark,) = self._transfers[key].recoloured(mark)
        yield without_idle_clips(mark) if mark.kind == "path" and mark.fills and mark.is_blended else mark

    def _laid(self, mark: Mark, backdrop: Backdrop) -> Mark | None:
        """Puts a converted mark on the backdrop. Where overprinting would pass the limit, black knocks out instead.

        Any other colour would change if it did, so it is not laid, and must become a patch.
        """
        if not self._printer.has_plates or not mark.paints:
            return mark
        paint, load = mark.paints[0], self._in_place.load(mark)
        if paint.overprints:
            shaded = paint.pattern and shading_space(self._file, paint.pattern.definition)
            space = (mark.space if mark.has_own_colours else shaded) or paint.space
            is_solid = not (mark.has_own_colours or paint.pattern)
            spared = spared_plates(paint, space.painted, mark.state.overprint_mode, is_solid=is_solid)
            own = load.within((0, 0, 1, 1)) if isinstance(load, LoadGrid) else load
            total, most = overprinted(own, spared, backdrop.heaviest), self._printer.ink_limit + _LIMIT_SLACK
            # Black over a light page needs no look at what is under it.
            if any(spared) and (total[1] > most or own[4] > 0):
                total = overprinted(own, spared, backdrop.under(mark.box))
            if total[1] <= most or not any(spared):
                backdrop.add(mark, total[0] if own[4] > 0 and any(spared) else load)
                return mark
            if not (is_solid and own[3] >= NEARLY_SOLID):
                return None
            mark = knocked_out(mark)
        may_hide = mark.kind in ("path", "image") and area(mark.box) > _LEAST_COVER and hides_backdrop(mark)
        backdrop.add(mark, load, filled_box(mark) if may_hide else None)
        return mark


def _in_a_group(mark: Mark) -> Mark:
    """An opaque mark in a group that has its transparency, unless its fill and its stroke differ in that."""
    state, alphas = mark.state, {paint.alpha for paint in mark.paints}
    if len(alphas) > 1 or 0 in alphas or not replace(mark, group=None).is_blended:
        return mark
    opaque = state._replace(fill=state.fill._replace(alpha=1.0), stroke=state.stroke._replace(alpha=1.0))
    group = Group(mark.group, Dictionary(S=Name.Transparency), state._replace(fill=mark.paints[0]))
    return replace(mark, state=opaque._replace(blend="Normal", soft_mask=None), group=group)
