"""An image's caption, credits and camera data."""

import re
from base64 import b64decode
from collections import defaultdict
from typing import Any
from xml.etree import ElementTree

_CREDITS = {
    "author": ("Exif.Image.Artist", "Xmp.dc.creator", "Iptc.Application2.Byline"),
    "copyright": ("Exif.Image.Copyright", "Xmp.dc.rights", "Iptc.Application2.Copyright"),
}
# GIMP 3.0 cuts these short at a comma. Photo editors write the same words in an older format too.
_TWINS = {
    "Xmp.dc.description": ("Iptc.Application2.Caption", "Exif.Image.ImageDescription"),
    "Xmp.dc.title": ("Iptc.Application2.ObjectName",),
}
_DEFAULT_LANGUAGE = 'lang="x-default" '
_CONTROL = re.compile(r"&#x(?![9ad];)1?[0-9a-f];")
"""XML allows none of these, but GIMP writes them, as for the escape by which IPTC says that it is in UTF-8."""


def of(image: Any) -> dict[str, Any]:
    """The fields of a `Hold` that carry them."""
    fields: dict[str, Any] = {"tags": (tags := tags_of(image))}
    for name, twins in _TWINS.items():
        part = tags.get(name, [""])[0].removeprefix(_DEFAULT_LANGUAGE)
        if whole := next((text for twin in twins for text in tags.get(twin, []) if part and part in text), None):
            tags[name] = [whole]
    for credit, names in _CREDITS.items():
        texts = next((tags[name] for name in names if name in tags), [])
        fields[credit] = "; ".join(text.removeprefix(_DEFAULT_LANGUAGE) for text in texts) or None
    return fields


def tags_of(image: Any) -> dict[str, list[str]]:
    """By Exiv2's names. Asking for a tag needs GExiv2's bindings, which not every GIMP has. The XML needs none."""
    metadata, tags = image.get_metadata(), defaultdict(list)
    try:
        elements = ElementTree.fromstring(_CONTROL.sub("", metadata.serialize() if metadata else ""))
    except ElementTree.ParseError:
        return {}
    for tag in elements.iter("tag"):
        text = tag.text or ""
        if tag.get("encoding") == "base64":  # What is not UTF-8 is Windows' Latin in practice.
            text = b64decode(text).decode("cp1252", "replace")
        if text := text.strip("\0 \t\r\n"):
            tags[tag.get("name", "")].append(text)
    return dict(tags)
