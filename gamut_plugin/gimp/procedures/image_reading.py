"""Reads an image for the worker, and tells its original from what has been mapped already."""

from dataclasses import dataclass, replace
from typing import Any

from ...editor.protocol.images import Hold
from ...errors import PictureError
from ...options.record import Record
from ..libgimp import Gimp
from . import image_tags, marks, pixels

_ALREADY_MAPPED = (
    "this picture is already mapped for {}, and its original is merged away or hidden. Mapping it twice would spoil "
    "it. Print it with File > Export for Print, or go back to the original to map it differently."
)
_MAYBE_MERGED = (
    "This image has held a mapped layer. If you merged that into the picture, go back to the original: "
    "it would be mapped twice."
)
_EDITS_STAY_BEHIND = "The original is mapped again. Your changes to the earlier mapped layer stay in that layer."


@dataclass(frozen=True)
class Reading:
    hold: Hold
    notes: tuple[str, ...] = ()

    @property
    def record(self) -> Record | None:
        """Of the mapping that shows, if one does."""
        return Record.parse(self.hold.record or "")


def for_layer(image: Any) -> Reading:
    reading = _read(image)
    if reading.hold.original is None:
        raise PictureError(_ALREADY_MAPPED.format(reading.record.target if reading.record else "a printer"))
    reading = replace(reading, hold=replace(reading.hold, is_for_layer=True))
    if selection := pixels.read_selection(image):
        return replace(reading, hold=replace(reading.hold, selection=selection))
    if not all(mark.layer.get_mask() or mark.is_untouched() for mark in marks.visible_marks(image)):
        return replace(reading, notes=(*reading.notes, _EDITS_STAY_BEHIND))
    return reading


def for_export(image: Any) -> Reading:
    """What the user sees is what prints. The original serves only where mapping it gives that very picture."""
    reading = _read(image)
    source = source_of(image)
    hold = replace(reading.hold, **image_tags.of(image), name=source.get_basename() if source else "")
    if shown := marks.visible_marks(image):
        original, top = hold.original, next(marks.visible_layers(image.get_layers()))
        if not (original and top == shown[0].layer and shown[0].is_made_from(original) and shown[0].is_untouched()):
            with pixels.visible(image) as layer:
                hold = replace(hold, finished=pixels.read(layer))
    return replace(reading, hold=hold)


def source_of(image: Any) -> Any:
    """The file that the image came from, if GIMP knows one."""
    return image.get_file() or image.get_imported_file()


def _read(image: Any) -> Reading:
    Gimp.progress_set_text("Reading the picture")
    shown, results = marks.visible_marks(image), marks.results_of(image)
    dpi = image.get_resolution()[1:]
    hold = Hold(
        **pixels.describe(image),
        profile=pixels.profile_of(image),
        record=shown[0].record.text if shown else None,
        dpi=dpi if max(dpi) > 1 else None,  # GIMP opens a TIFF that has no resolution at 1 dpi.
    )
    if shown and shown[-1].layer == list(marks.visible_layers(image.get_layers()))[-1]:
        return Reading(hold)
    with pixels.visible(image, marks.mapped_layers) as layer:
        if merged := marks.record_of_file(image) or (results and results.get(marks.digest_of(layer))):
            return Reading(replace(hold, finished=pixels.read(layer), record=hold.record or merged.text))
        hold = replace(hold, original=pixels.read(layer))
    return Reading(hold, (_MAYBE_MERGED,) if results and not marks.has_mapped_layer(image) else ())
