"""The parasites by which a mapped layer, and an image that has held one, are known again."""

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...options.record import Record
from ..libgimp import Gimp
from . import image_tags, pixels

FORMAT = 1
_RECORD = "gamutmap-mapping"
"""On a layer: the target and the settings, as a print file has them."""
_DIGESTS = "gamutmap-digests"
"""On a layer: the hashes of its own pixels, and of those that it was made from."""
_RESULTS = "gamutmap-results"
"""On the image: the record for the hash of each layer. It outlasts a merge, which drops the layer's parasites."""
_MOST_RESULTS = 20
_FILE_COMMENT = b"gamutmap "


@dataclass(frozen=True)
class Mark:
    layer: Any
    record: Record
    digests: dict[str, Any]

    def is_made_from(self, original: bytes) -> bool:
        return self.digests.get("original") == _digest(original)

    def is_untouched(self) -> bool:
        """Whether the layer shows just what the filter made."""
        layer = self.layer
        return (
            not (layer.get_parent() or layer.get_mask() or layer.get_filters())
            and (layer.get_opacity(), layer.get_mode()) == (100, Gimp.LayerMode.NORMAL)
            and layer.get_offsets()[1:] == (0, 0)
            and self.digests.get("pixels") == digest_of(layer)
        )


def digest_of(layer: Any) -> str:
    """Of 8-bit values, which a merge keeps exactly at any precision."""
    return _digest(pixels.read(layer, "u8"))


def mark_layer(layer: Any, record: str, original: bytes) -> Mark:
    digests = {"format": FORMAT, "pixels": digest_of(layer), "original": _digest(original)}
    mark = Mark(layer, _record(record), digests)
    _attach(layer, _RECORD, json.loads(record))
    _attach(layer, _DIGESTS, digests)
    return mark


def mark_image(image: Any, mark: Mark) -> None:
    results = [
        *_read(image, _RESULTS).get("results", {}).items(),
        (mark.digests["pixels"], json.loads(mark.record.text)),
    ][-_MOST_RESULTS:]
    _attach(image, _RESULTS, {"format": FORMAT, "results": dict(results)})


def results_of(image: Any) -> dict[str, Record]:
    return {digest: _record(json.dumps(each)) for digest, each in _read(image, _RESULTS).get("results", {}).items()}


def record_of_file(image: Any) -> Record | None:
    """If the image was opened from a file that gamutmap wrote, whose comment holds the record."""
    # A TIFF whose comment is its caption has the record in EXIF. Exiv2 puts the character set before a UserComment.
    tags = image_tags.tags_of(image)
    in_exif = [*tags.get("Exif.Photo.UserComment", []), *tags.get("Exif.Image.ImageHistory", [])]
    texts = (re.sub(r"^charset=\S+ ", "", text).encode() for text in in_exif)
    for comment in (_data(image, "gimp-comment").rstrip(b"\0"), *texts):
        if comment.startswith(_FILE_COMMENT):
            return Record.parse(comment.removeprefix(_FILE_COMMENT))
    return None


def visible_marks(image: Any) -> list[Mark]:
    """From the top down."""
    return [Mark(layer, _record(_data(layer, _RECORD)), _read(layer, _DIGESTS)) for layer in mapped_layers(image)]


def mapped_layers(image: Any) -> list[Any]:
    return [layer for layer in visible_layers(image.get_layers()) if _RECORD in layer.get_parasite_list()]


def has_mapped_layer(image: Any) -> bool:
    """Visible or not."""
    return any(_RECORD in layer.get_parasite_list() for layer in all_layers(image.get_layers()))


def all_layers(layers: list[Any]) -> Iterator[Any]:
    for layer in layers:
        yield layer
        if layer.is_group():
            yield from all_layers(layer.get_children())


def visible_layers(layers: list[Any]) -> Iterator[Any]:
    """From the top down, with each group's layers in its place."""
    for layer in layers:
        if layer.get_visible():
            yield from visible_layers(layer.get_children()) if layer.is_group() else [layer]


def _record(text: str | bytes) -> Record:
    return Record.parse(text) or Record("")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _attach(holder: Any, name: str, value: object) -> None:
    flags = Gimp.PARASITE_PERSISTENT | Gimp.PARASITE_UNDOABLE
    holder.attach_parasite(Gimp.Parasite.new(name, flags, json.dumps(value).encode()))


def _data(holder: Any, name: str) -> bytes:
    if name not in holder.get_parasite_list():
        return b""
    return bytes(byte % 256 for byte in holder.get_parasite(name).get_data())  # They come signed.


def _read(holder: Any, name: str) -> dict[str, Any]:
    """A damaged mark, or one of a later format, says nothing."""
    try:
        value = json.loads(_data(holder, name))
    except ValueError:
        return {}
    return value if isinstance(value, dict) and value.get("format") == FORMAT else {}
