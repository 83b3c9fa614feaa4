"""Prints a patch: the picture that replaces translucent marks."""

import numpy as np

from ...inks.limit import hold_total
from ...pdf.colour_spaces import CMYK, PROCESS_INKS
from ...pdf.flattening.blending import Blender
from ...pdf.flattening.patch_survey import SurveyedPatch
from ...pdf.marks import Mark, State
from ...pdf.matrices import UNIT_SQUARE, box_onto, intersection
from ...pdf.writer import ENLARGEMENT_KEY
from ...picture.samples import Samples, most_levels
from ...picture.windows import Computed, Pixels, Window
from .objects_in_place import InPlace, placed
from .printer import DocumentPrinter


def printed_patch(patch: SurveyedPatch, blender: Blender, printer: DocumentPrinter, in_place: InPlace) -> list[Mark]:
    with blender.rendered(patch.marks, patch.view) as blended:
        plates, space, layers = blended.plates, printer.space, []
        for drawn, own in ((blended.rgb, blended.space), (plates.process if plates else None, blended.cmyk_space)):
            if drawn is not None:
                source, has_text = printer.sources.profile(own), patch.has_pictures or patch.loses_vectors
                layers.append(
                    printer.patch(drawn, source, patch.dpi, has_texture=patch.has_pictures, has_text=has_text)
                )
        pixels = layers[0] if len(layers) == 1 else _sum(layers[0], layers[1], printer.ink_limit)
        if plates and plates.spots is not None:
            pixels, space = _stacked(pixels, plates.spots), printer.inks.space((*PROCESS_INKS, *plates.spot_names))
        pieces = in_place.stored(pixels, space)
    if (top := patch.marks[-1]).kind == "image":
        for image, _, _ in pieces:
            image[ENLARGEMENT_KEY] = round(min(patch.dpi) / min(top.dpi), 3)
    box = patch.view.box
    state = State(box_onto(UNIT_SQUARE, box), patch.clip)
    return placed(pieces, Mark("image", state, intersection(box, state.clip_box), space=CMYK))


def _sum(mapped: Pixels, plates: Pixels, ink_limit: float) -> Pixels:
    def inks(window: Window) -> Samples:
        total = np.minimum(mapped[window].astype(np.uint16) + plates[window], 255)
        hold_total(total.reshape(-1), most_levels(ink_limit, 255))
        return total

    return Computed(mapped.shape, mapped.dtype, inks)


def _stacked(process: Pixels, spots: Pixels) -> Pixels:
    shape = *process.shape[:2], process.shape[2] + spots.shape[2]
    return Computed(shape, process.dtype, lambda window: np.dstack([process[window], spots[window]]))
