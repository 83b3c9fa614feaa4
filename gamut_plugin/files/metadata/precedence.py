"""Settles the facts that a file states in several places, by one rule for every format.

The format's own field comes first, and then EXIF, Photoshop's resources, XMP and IPTC. But a placeholder yields to
anything else: a resolution of 72 or 96, and EXIF's caption, where cameras write their own name.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ...picture.description import AUTHOR, COPYRIGHT, PROPERTIES, TAGS, Description, element_of, texts_of
from ...picture.paths_and_spots import Resource, paths_in
from ..header import PLACEHOLDER_DPIS, Dpi, Header, plausible_dpi
from . import exif, iptc, photoshop, xmp

_EXIV2_PREFIXES = {"iptc": "Iptc4xmpCore", "iptcExt": "Iptc4xmpExt"}


def complete(
    metadata: Header,
    packet: object = None,
    datasets: object = None,
    resources: Sequence[Resource] = (),
    *,
    dpi: Dpi | None = None,
    texts: Mapping[str, str | None] | None = None,
) -> None:
    """Adds XMP, IPTC and the rest to what EXIF gave. `dpi` and `texts`, by XMP's names, are the format's own.

    A broken block does no harm to the picture, and is passed over.
    """
    packet = packet if isinstance(packet, bytes | str) else photoshop.data_of(resources, photoshop.XMP)
    datasets = datasets if isinstance(datasets, bytes) else photoshop.data_of(resources, photoshop.IPTC)
    stated = {**metadata.description.properties, **iptc.properties_in(datasets)}
    stated |= {
        name: value for name, value in xmp.properties_in(packet).items() if value.attrib or any(value.itertext())
    }
    own = {AUTHOR: metadata.author, COPYRIGHT: metadata.copyright} | {k: v for k, v in (texts or {}).items() if v}
    stated |= {name: element_of(name, [text]) for name, text in own.items() if text}
    metadata.author = "; ".join(texts_of(stated.pop(AUTHOR, None))) or None
    metadata.copyright = next(iter(texts_of(stated.pop(COPYRIGHT, None))), None)
    kept = {name: value for name, value in stated.items() if name in PROPERTIES}
    metadata.description = replace(metadata.description, properties=kept)
    tags = {name[5:]: (value.text or "").strip() for name, value in stated.items() if name.startswith("tiff:")}
    with suppress(LookupError, ValueError):
        metadata.orientation = metadata.orientation or int(tags["Orientation"])
    metadata.dpi = _settled(dpi, metadata.dpi, plausible_dpi(*photoshop.resolution(resources)), exif.dpi_in(tags))
    metadata.paths = paths_in(resources)


def _settled(*ranked: Dpi | None) -> Dpi | None:
    stated = [dpi for dpi in ranked if dpi]
    if not (meant := [dpi for dpi in stated if dpi not in PLACEHOLDER_DPIS] or stated):
        return None
    # JFIF has only whole numbers, so of two that agree the other is the more exact.
    return next((dpi for dpi in meant[1:] if tuple(map(round, dpi)) == meant[0]), meant[0])


def description_from_exiv2(tags: Mapping[str, Sequence[str]]) -> Description:
    """From values as an editor has them, by names such as `Xmp.dc.subject` and `Exif.Photo.FNumber`."""
    datasets = {f"Iptc.Application2.{each.dataset_name}": name for name, each in PROPERTIES.items() if each.dataset}
    properties = {}
    for key in sorted(tags):  # XMP comes last, and so outranks IPTC.
        family, prefix, name = [*key.split(".", 2), "", ""][:3]
        name = f"{_EXIV2_PREFIXES.get(prefix, prefix)}:{name}" if family == "Xmp" else datasets.get(key, "")
        texts = [text.removeprefix('lang="x-default" ') for text in tags[key] if text and not text.startswith("type=")]
        if name in PROPERTIES and name not in (AUTHOR, COPYRIGHT) and texts:
            properties[name] = element_of(name, texts)
    camera = {name: tags.get(f"Exif.{tag.directory}.{name}") for name, tag in TAGS.items()}
    return Description(properties, exif.entries({name: texts[0] for name, texts in camera.items() if texts}))
