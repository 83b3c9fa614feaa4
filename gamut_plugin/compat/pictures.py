"""Between the shim's images and the engine: loading, mapping and saving."""

import io
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import files
from ..colour.icc import Profile
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..errors import PictureError
from ..files.metadata import record_comment
from ..files.picture import Picture
from ..files.pillow_images import pillow_image
from ..files.samples import full_scale, on_paper, samples_of
from ..options import Options
from ..runtime.atomic import replacing
from ..runtime.progress import MAPPING, reporting_to
from . import gimpenums as enums
from . import rasters, session
from .failures import UnsupportedError
from .images import Image
from .layers import RECORD_PARASITE, Layer

_PILLOWS_SUFFIXES = (".bmp", ".gif", ".webp")


def load(path: Path) -> Image:
    picture = _read(path)
    if picture.model == "cmyk":
        raise PictureError(f"{path} is CMYK, which a GIMP image cannot hold. Use 'gamutmap map' for it.")
    session.tell(f"{path}: {note}" for note in picture.notes)
    height, width, _ = picture.pixels.shape
    image = Image(width, height, enums.RGB if picture.model == "rgb" else enums.GRAY)
    image.filename, image._dtype, image._dpi = str(path), picture.pixels.dtype, picture.dpi
    image._profile, image._author, image._copyright = picture.profile, picture.author, picture.copyright
    samples = samples_of(picture)
    image.insert_layer(Layer._holding(image, path.name, samples, picture.record))
    return image


def _read(path: Path) -> Picture:
    if path.suffix.lower() not in _PILLOWS_SUFFIXES:
        return files.read_picture(path)
    import PIL.Image

    try:
        with PIL.Image.open(path) as opened:
            return files.from_pillow(opened)
    except OSError as error:
        raise PictureError(f"{path} cannot be read: {error.strerror or 'it is damaged'}.") from error


def add_mapped_layer(image: Image, options: Options) -> Layer:
    """Maps what is visible. An earlier result is left out and then hidden, so that nothing is mapped twice."""
    plan, visible = Plan.of(options), image._visible()
    originals = [layer for layer in visible if not layer.parasite_find(RECORD_PARASITE)] or visible
    seen = image._merged(originals, (0, 0, image.width, image.height))
    picture = replace(_picture_of(seen), alpha=None) if is_opaque(seen) else _picture_of(seen)
    with session.progress() as progress, reporting_to(progress):
        mapped = Print(plan, picture).render().loaded(MAPPING)
    assert mapped.profile and mapped.record
    samples = image._adopt(samples_of(mapped), Profile(mapped.profile, "The result's profile"))
    layer = Layer._holding(image, f"Mapped for {plan.target.name}", samples, mapped.record)
    layer.attach_new_parasite(RECORD_PARASITE, enums.PARASITE_PERSISTENT | enums.PARASITE_UNDOABLE, mapped.record.text)
    if picture.alpha is not None:
        # Otherwise the unmapped layers would show through, and soft edges would be twice as dense.
        layer._composite_mode = enums.LAYER_COMPOSITE_CLIP_TO_LAYER
    for earlier in visible:
        earlier.visible = earlier in originals
    image.insert_layer(layer, None, 0)
    session.tell((*mapped.notes, *plan.notes, f"The mapped layer is an RGB result. {plan.advice}"))
    return layer


def save(image: Image, layer: Layer, path: Path, kind: str | None = None) -> None:
    """Writes the one layer and replaces a file that exists, both as GIMP 2.10 does."""
    if not (format := files.FORMATS[kind] if kind else files.format_of(path)) or not format.write:
        raise UnsupportedError(f"saving {path}, which is not named as a TIFF, PNG or JPEG,")
    _saved(path, files.write_picture(_to_save(image, layer, path), path, format, replace=True))


def save_jpeg(image: Image, layer: Layer, path: Path, comment: str, **coding: Any) -> None:
    """The engine's own writer has one quality, for print. This one codes as the script asks."""
    import PIL.Image
    from PIL.ExifTags import Base

    picture = _to_save(image, layer, path)
    files.check_writable(path, files.FORMATS["jpeg"], picture.model, replace=True)
    tags, coded = PIL.Image.Exif(), io.BytesIO()
    credits = {Base.Artist: picture.author, Base.Copyright: picture.copyright}
    tags.update({tag: text.encode() for tag, text in credits.items() if text})
    coding |= {"icc_profile": picture.profile, "dpi": picture.dpi or (0, 0), "exif": tags.tobytes() if tags else b""}
    try:
        flat = pillow_image(on_paper(samples_of(picture), picture.model), picture.model)
        flat.save(coded, "JPEG", comment=comment or record_comment(picture), **coding)
        with replacing(path) as file:
            file.write(coded.getbuffer())
    except OSError as error:
        raise PictureError(f"{path} cannot be written: {error.strerror or error}.") from error
    notes = ["JPEG holds only 8 bits. Save a TIFF or a PNG to keep 16."] * (picture.pixels.dtype.itemsize > 1)
    _saved(path, (*notes, *["JPEG holds no transparency, so the picture was put on white."] * (not is_opaque(layer))))


def is_opaque(layer: Layer) -> bool:
    return not layer.has_alpha or bool(layer._samples[..., -1].min() == full_scale(layer._samples.dtype))


def _to_save(image: Image, layer: Layer, path: Path) -> Picture:
    above = image.layers[: image._position(layer)]
    if any(other.visible and other.parasite_find(RECORD_PARASITE) for other in above):
        advice = "As in GIMP 2.10, only the given layer is saved: give the mapped one, or image.flatten()."
        session.tell([f"{path} gets the layer '{layer.name}', NOT the mapped layer above it. {advice}"])
    picture = _picture_of(layer)
    if image._dtype.kind != "f":
        return picture
    session.tell([f"{path}: Floats are saved as 16-bit integers."])
    pixels, alpha = rasters.split(rasters.as_type(layer._samples, np.uint16))
    return replace(picture, pixels=pixels, alpha=alpha)


def _saved(path: Path, notes: tuple[str, ...]) -> None:
    session.saved.append(str(path))
    session.tell(f"{path}: {note}" for note in notes)


def _picture_of(layer: Layer) -> Picture:
    image, (colours, alpha) = layer.image, rasters.split(layer._samples)
    return Picture(
        np.require(colours, requirements=["C", "W"]),
        "rgb" if layer.is_rgb else "grey",
        image._profile,
        None if alpha is None else alpha.copy(),
        image._dpi,
        image._author,
        image._copyright,
        layer._record,
    )
