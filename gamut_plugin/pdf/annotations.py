"""The annotations of a page that print, such as filled fields and stamps (ISO 32000-1, clause 12.5.5)."""

from collections.abc import Iterator
from typing import Any

from pikepdf import Stream

from . import objects
from .form_fields import filled_appearance
from .matrices import Matrix, area, box_onto, transformed
from .objects import entry, items, name, number
from .opening import PdfFile

_HIDDEN, _PRINTS = 2, 4
_COMMENTS = {"Text", "Popup", "FileAttachment", "Sound", "Movie", "Screen"}
"""Their appearance is only an icon to click on, though viewers often mark it for printing."""


def printed_appearances(file: PdfFile, page: Any) -> Iterator[tuple[Stream, Matrix]]:
    """Each one's form, and the matrix that puts it in its place."""
    for annotation in items(entry(page, "/Annots")):
        flags = int(number(entry(annotation, "/F")))
        if flags & (_HIDDEN | _PRINTS) != _PRINTS or name(entry(annotation, "/Subtype")) in _COMMENTS:
            continue
        form = entry(annotation, "/AP", "/N")
        if not isinstance(form, Stream):
            form = entry(form, entry(annotation, "/AS")) if name(entry(annotation, "/AS")) else None
        if name(entry(annotation, "/Subtype")) == "Widget":
            form = filled_appearance(file, annotation, form)
        place, bounds = objects.box(entry(annotation, "/Rect")), objects.box(entry(form, "/BBox"))
        if isinstance(form, Stream) and place and bounds and file.layers.prints(entry(annotation, "/OC")):
            bounds = transformed(bounds, objects.matrix(entry(form, "/Matrix")))
            if area(bounds) > 0:
                yield form, box_onto(bounds, place)
