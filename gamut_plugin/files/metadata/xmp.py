"""XMP packets (ISO 16684-1), as properties by their usual prefixed names."""

import re
from collections.abc import Iterable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

_NAMESPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "xml": "http://www.w3.org/XML/1998/namespace",
    "dc": "http://purl.org/dc/elements/1.1/",
    "xmp": "http://ns.adobe.com/xap/1.0/",
    "xmpRights": "http://ns.adobe.com/xap/1.0/rights/",
    "photoshop": "http://ns.adobe.com/photoshop/1.0/",
    "lr": "http://ns.adobe.com/lightroom/1.0/",
    "tiff": "http://ns.adobe.com/tiff/1.0/",
    "exif": "http://ns.adobe.com/exif/1.0/",
    "aux": "http://ns.adobe.com/exif/1.0/aux/",
    "Iptc4xmpCore": "http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/",
    "Iptc4xmpExt": "http://iptc.org/std/Iptc4xmpExt/2008-02-29/",
}
_PREFIXES = {"{" + address: prefix for prefix, address in _NAMESPACES.items()}
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_DEEPEST = 8
"""A list of structures of lists has seven levels."""


def properties_in(packet: bytes | str) -> dict[str, Element]:
    """Those of the picture itself, not of others that it was made from. A broken packet has none."""
    # XMP is UTF-8 and has no document type, whose entities could swell without end.
    text = _NOT_IN_XML.sub("", packet if isinstance(packet, str) else packet.decode(errors="replace")).strip()
    try:
        root = ElementTree.fromstring("" if "<!DOCTYPE" in text else text)
    except ElementTree.ParseError:
        return {}
    found, rdf = {}, f"{{{_NAMESPACES['rdf']}}}"
    for description in next(root.iter(rdf + "RDF"), root).iterfind(rdf + "Description"):
        renamed = _renamed(description, _DEEPEST)
        for name, value in renamed.items():
            found[name] = Element(name)
            found[name].text = value
        found |= {element.tag: element for element in renamed}
    return found


def packet_of(properties: Iterable[Element]) -> bytes:
    """Empty if there are none."""
    if not (body := "".join(ElementTree.tostring(element, "unicode") for element in properties)):
        return b""
    used = (prefix for prefix in _NAMESPACES if prefix not in ("rdf", "xml") and f"{prefix}:" in body)
    declared = "".join(f' xmlns:{prefix}="{_NAMESPACES[prefix]}"' for prefix in used)
    return (
        '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">'
        f'<rdf:RDF xmlns:rdf="{_NAMESPACES["rdf"]}"><rdf:Description rdf:about=""{declared}>'
        f'{_NOT_IN_XML.sub("", body)}</rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="w"?>'
    ).encode()


def _renamed(element: Element, depth: int) -> Element:
    """A copy with prefixes, and without the parts that are in other namespaces."""
    copy = Element(_name(element.tag), {_name(name): value for name, value in element.items() if _name(name)})
    copy.extend([_renamed(child, depth - 1) for child in element if depth and _name(child.tag)])
    copy.text = None if len(element) else element.text
    return copy


def _name(qualified: str) -> str:
    address, _, name = qualified.partition("}")
    return f"{_PREFIXES[address]}:{name}" if address in _PREFIXES else ""
