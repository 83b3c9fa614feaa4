"""The files that an image is made from, which an export never replaces."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...errors import PictureError
from ...runtime.identity import identity
from ..libgimp import Gimp
from . import marks


def refuse(image: Any, path: str) -> None:
    originals = {identity(Path(source.get_path())) for source in _sources(image) if source and source.get_path()}
    if identity(Path(path)) in originals - {None}:
        raise PictureError(f"{path} is an original, and is never replaced. Give the print file another name.")


def _sources(image: Any) -> Iterator[Any]:
    yield from (image.get_file(), image.get_imported_file())
    link_layer = getattr(Gimp, "LinkLayer", ())  # New in GIMP 3.2.
    yield from (layer.get_file() for layer in marks.all_layers(image.get_layers()) if isinstance(layer, link_layer))
