"""What a picture's file says of it, beyond its pixels: caption, keywords, rating, date, camera and place.

Only what is listed here is kept. The rest, such as previews and editing history, is untrue of a print or is private.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple
from xml.etree.ElementTree import Element

from .tag_entries import ASCII, BYTE, RATIONAL, SHORT, SIGNED_RATIONAL, UNDEFINED, Entry

Topic = Literal["credits", "subject", "private"]

TITLE, CAPTION, AUTHOR, COPYRIGHT = "dc:title", "dc:description", "dc:creator", "dc:rights"
DATE, PEOPLE = "photoshop:DateCreated", "Iptc4xmpExt:PersonInImage"
KEYWORDS = "dc:subject", "lr:hierarchicalSubject"
IMAGE, PHOTO, GPS = "Image", "Photo", "GPSInfo"


class Property(NamedTuple):
    """One of XMP's, with its twin in IPTC's older format, by number and by Exiv2's name."""

    topic: Topic = "subject"
    container: Literal["", "Alt", "Bag", "Seq"] = ""
    dataset: int | None = None
    dataset_name: str = ""


class Tag(NamedTuple):
    """One of EXIF's."""

    directory: str
    code: int
    type: int


TAGS = {
    "Make": Tag(IMAGE, 271, ASCII),
    "Model": Tag(IMAGE, 272, ASCII),
    "ExposureTime": Tag(PHOTO, 33434, RATIONAL),
    "FNumber": Tag(PHOTO, 33437, RATIONAL),
    "ExposureProgram": Tag(PHOTO, 34850, SHORT),
    "ISOSpeedRatings": Tag(PHOTO, 34855, SHORT),
    "DateTimeOriginal": Tag(PHOTO, 36867, ASCII),
    "DateTimeDigitized": Tag(PHOTO, 36868, ASCII),
    "OffsetTimeOriginal": Tag(PHOTO, 36881, ASCII),
    "ExposureBiasValue": Tag(PHOTO, 37380, SIGNED_RATIONAL),
    "MeteringMode": Tag(PHOTO, 37383, SHORT),
    "Flash": Tag(PHOTO, 37385, SHORT),
    "FocalLength": Tag(PHOTO, 37386, RATIONAL),
    "SubSecTimeOriginal": Tag(PHOTO, 37521, ASCII),
    "FocalLengthIn35mmFilm": Tag(PHOTO, 41989, SHORT),
    "LensMake": Tag(PHOTO, 42035, ASCII),
    "LensModel": Tag(PHOTO, 42036, ASCII),
    "GPSVersionID": Tag(GPS, 0, BYTE),
    "GPSLatitudeRef": Tag(GPS, 1, ASCII),
    "GPSLatitude": Tag(GPS, 2, RATIONAL),
    "GPSLongitudeRef": Tag(GPS, 3, ASCII),
    "GPSLongitude": Tag(GPS, 4, RATIONAL),
    "GPSAltitudeRef": Tag(GPS, 5, BYTE),
    "GPSAltitude": Tag(GPS, 6, RATIONAL),
    "GPSImgDirectionRef": Tag(GPS, 16, ASCII),
    "GPSImgDirection": Tag(GPS, 17, RATIONAL),
    "GPSProcessingMethod": Tag(GPS, 27, UNDEFINED),
}

PROPERTIES = {
    AUTHOR: Property("credits", "Seq", 80, "Byline"),
    COPYRIGHT: Property("credits", "Alt", 116, "Copyright"),
    "photoshop:Credit": Property("credits", "", 110, "Credit"),
    "xmpRights:UsageTerms": Property("credits", "Alt"),
    "xmpRights:Marked": Property("credits"),
    "xmpRights:WebStatement": Property("credits"),
    TITLE: Property("subject", "Alt", 5, "ObjectName"),
    CAPTION: Property("subject", "Alt", 120, "Caption"),
    "dc:subject": Property("subject", "Bag", 25, "Keywords"),
    "lr:hierarchicalSubject": Property("subject", "Bag"),
    DATE: Property("subject", "", 55, "DateCreated"),
    "photoshop:Headline": Property("subject", "", 105, "Headline"),
    "photoshop:Source": Property("subject", "", 115, "Source"),
    "photoshop:Instructions": Property("private", "", 40, "SpecialInstructions"),
    "photoshop:CaptionWriter": Property("subject", "", 122, "Writer"),
    "photoshop:AuthorsPosition": Property("subject", "", 85, "BylineTitle"),
    "photoshop:TransmissionReference": Property("private", "", 103, "TransmissionReference"),
    "Iptc4xmpCore:AltTextAccessibility": Property("subject", "Alt"),
    "Iptc4xmpExt:Event": Property("subject", "Alt"),
    PEOPLE: Property("private", "Bag"),
    "Iptc4xmpCore:CreatorContactInfo": Property("private"),
    **dict.fromkeys(("Iptc4xmpExt:DigitalSourceType", "aux:Lens"), Property()),
    **dict.fromkeys(("xmp:Rating", "xmp:Label", "xmp:CreateDate"), Property()),
    "photoshop:City": Property("private", "", 90, "City"),
    "photoshop:State": Property("private", "", 95, "ProvinceState"),
    "photoshop:Country": Property("private", "", 101, "CountryName"),
    "Iptc4xmpCore:Location": Property("private", "", 92, "SubLocation"),
    "Iptc4xmpCore:CountryCode": Property("private", "", 100, "CountryCode"),
    **dict.fromkeys(("Iptc4xmpExt:LocationCreated", "Iptc4xmpExt:LocationShown"), Property("private", "Bag")),
    # Some editors state EXIF's tags only here.
    **{
        f"{'tiff' if tag.directory == IMAGE else 'exif'}:{name}": Property(
            "private" if tag.directory == GPS else "subject"
        )
        for name, tag in TAGS.items()
    },
}


@dataclass(frozen=True)
class Description:
    properties: Mapping[str, Element] = field(default_factory=dict)
    """By their names in `PROPERTIES`, with any other languages. The author and the copyright are `Picture`'s own."""
    tags: Mapping[str, Entry] = field(default_factory=dict)
    """By their names in `TAGS`."""
    shows_private: bool = False
    """A writer leaves out the place, the people shown, contact details and instructions unless they were asked for."""

    @property
    def title(self) -> str | None:
        return next(iter(texts_of(self.properties.get(TITLE))), None)

    @property
    def caption(self) -> str | None:
        return next(iter(texts_of(self.properties.get(CAPTION))), None)

    def only(self, *topics: Topic) -> "Description":
        def is_kept(tag: Tag) -> bool:
            return ("private" if tag.directory == GPS else "subject") in topics

        kept = {name: value for name, value in self.properties.items() if PROPERTIES[name].topic in topics}
        # Lightroom and digiKam also make a keyword of each person who is shown.
        if people := set(texts_of(self.properties.get(PEOPLE))) - set(texts_of(kept.get(PEOPLE))):
            for name in KEYWORDS:
                if words := [word for word in texts_of(kept.pop(name, None)) if people.isdisjoint(word.split("|"))]:
                    kept[name] = element_of(name, words)
        return replace(
            self,
            properties=kept,
            tags={name: value for name, value in self.tags.items() if is_kept(TAGS[name])},
        )


def texts_of(element: Element | None) -> list[str]:
    """A property's text or items, with the default language first."""
    if element is None:
        return []
    items = sorted(element.iter("rdf:li"), key=lambda item: item.get("xml:lang") != "x-default") or [element]
    return [text for item in items if (text := (item.text or "").strip())]


def element_of(name: str, texts: list[str]) -> Element:
    element, container = Element(name), PROPERTIES[name].container if name in PROPERTIES else ""
    if not container:
        element.text = texts[0]
        return element
    element.append(Element(f"rdf:{container}"))
    for text in texts[:1] if container == "Alt" else texts:
        element[0].append(item := Element("rdf:li", {"xml:lang": "x-default"} if container == "Alt" else {}))
        item.text = text
    return element
