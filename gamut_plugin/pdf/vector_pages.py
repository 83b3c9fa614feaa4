"""Holds pages of marks until the PDF is written. Their images wait in the image store, and stand-ins name them."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pikepdf import Array, Dictionary, Name, Page, Pdf, Stream

from .boxes import PageBoxes
from .flattening.made_bleed import BleedPart
from .flattening.shapes import boxes_of, touching
from .image_store import Band
from .marks import Mark
from .matrices import Box
from .objects import entry, matrix_array, spelt
from .redrawing import Redrawer
from .writer import ENLARGEMENT_KEY

_BAND_KEY = "/GamutmapBand"


def stand_in(pdf: Pdf, band: Band, width: int) -> Stream:
    """An image with no samples. Its colour space and any mask go to the band that takes its place."""
    image = pdf.make_stream(b"", Type=Name.XObject, Subtype=Name.Image, Width=width, Height=band.height)
    image[_BAND_KEY] = band.number
    return image


@dataclass(frozen=True)
class VectorPage:
    size: tuple[float, float]
    """The trimmed width and height, upright and in inches."""
    entries: Any
    """Of the page's dictionary, as an object of the PDF that holds the vector pages."""

    @classmethod
    def of(
        cls, redrawer: Redrawer, marks: Sequence[Mark], boxes: PageBoxes, bleed: Sequence[BleedPart], own: Box
    ) -> "VectorPage":
        """The marks are clipped to `own`, over any parts of a bleed that are made from them."""
        pdf, (content, resources) = redrawer.pdf, redrawer.content(marks)
        before, places = [], boxes_of(marks)
        for number, part in enumerate(bleed):
            near = [mark for mark, is_near in zip(marks, touching(places, part.source), strict=True) if is_near]
            if near := [mark for mark in near if mark.paints]:
                form = redrawer.form(near, part.source)
                form.Matrix = matrix_array(part.matrix)
                resources.XObject = resources.get("/XObject", Dictionary())
                resources.XObject[f"/Bleed{number}"] = form
                before.append(b"/Bleed%d Do\n" % number)
        if bleed:
            clip = spelt(own[0], own[1], own[2] - own[0], own[3] - own[1])
            content = b"%sq %s re W n\n%s\nQ" % (b"".join(before), clip, content)
        entries = Dictionary(
            Resources=resources, Contents=pdf.make_stream(zlib.compress(content), Filter=Name.FlateDecode)
        )
        stated = {"/MediaBox": boxes.media, "/BleedBox": boxes.bleed, "/TrimBox": boxes.trim}
        for key, box in (stated | ({"/CropBox": boxes.crop} if boxes.crop != boxes.media else {})).items():
            entries[key] = Array([round(side, 4) for side in box or boxes.crop])
        if boxes.rotation:
            entries.Rotate = boxes.rotation
        width, height = boxes.upright_size(boxes.trimmed)
        return cls((width / 72, height / 72), pdf.make_indirect(entries))

    def add_to(self, pdf: Pdf) -> None:
        """`pdf` is the image store."""
        page = pdf.copy_foreign(self.entries)
        page.Type = Name.Page
        _replace_stand_ins(pdf, page.Resources, set())
        pdf.pages.append(Page(page))


def _replace_stand_ins(pdf: Pdf, resources: Any, seen: set[tuple[int, int]]) -> None:
    for named in filter(None, (entry(resources, category) for category in ("/XObject", "/Pattern"))):
        for key, thing in list(named.items()):
            if _BAND_KEY in thing:
                named[key] = band = pdf.get_object(int(thing[_BAND_KEY]), 0)
                for added in ("/ColorSpace", "/Mask", ENLARGEMENT_KEY):
                    if added in thing:
                        band[added] = thing[added]
            elif thing.objgen not in seen:
                seen.add(thing.objgen)
                _replace_stand_ins(pdf, entry(thing, "/Resources"), seen)
