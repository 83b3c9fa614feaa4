"""Between the shim's images and the engine: loading, mapping and saving."""

import io
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import files
from ..colour.icc import Profile
from ..editor.client import Worker
from ..editor.protocol.images import Export, Hold
from ..engine.document import Document
from ..engine.output import save_picture
from ..engine.plan import Plan
from ..errors import PictureError
from ..files.header import record_comment
from ..files.pillow_images import pillow_image
from ..options import Options
from ..picture.picture import Picture
from ..picture.samples import on_paper, samples_of
from ..runtime.atomic import replacing
from ..runtime.identity import identity
from ..runtime.progress import MAPPING, reporting_to
from . import gimpenums as enums
from . import rasters, session
from .failures import UnsupportedError
from .images import Image, image_of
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
    session.originals.add(identity(path))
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
    seen = image._merged(originals, image._box)
    picture = replace(_picture_of(seen), alpha=None) if rasters.is_opaque(seen._samples) else _picture_of(seen)
    (page,) = Document.of_picture(picture).pages
    with session.progress() as progress, reporting_to(progress), page.printed(plan) as print_:
        mapped = print_.render().loaded(MAPPING)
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
    layer._stack = [each._sheet() for each in image._visible()]
    session.tell((*mapped.notes, *plan.notes, f"The mapped layer is an RGB result. {plan.advice}"))
    return layer


def export(image: Image, path: Path, given: dict[str, object], *, force: bool) -> None:
    """Writes the print of what is visible. The worker does it, so the rules are those of GIMP 3's procedure."""
    given = {keyword: value for keyword, value in given.items() if value is not None}
    options = {keyword: value for keyword, value in asdict(Options().changed(**given)).items() if keyword in given}
    if identity(path) in session.originals:
        raise PictureError(f"{path} is an original, and is never replaced. Give the print file another name.")
    visible = image._visible()
    unmapped = [layer for layer in visible if not layer._record]
    record = next((layer._record for layer in visible if layer._record), None)
    hold = Hold(
        width=image.width,
        height=image.height,
        model="rgb" if image.base_type == enums.RGB else "grey",
        type=image._dtype.name,
        profile=image._profile,
        original=None if visible[-1]._record else _flat_bytes(image, unmapped),
        finished=_flat_bytes(image, visible) if record and not _is_as_mapped(visible) else None,
        record=record.text if record else None,
        dpi=image._dpi,
        author=image._author,
        copyright=image._copyright,
    )
    with Worker(sys.executable) as worker, session.progress() as progress:
        worker.ask(hold)
        written = worker.ask(Export(path=str(path), options=options, force=force), progress)
    _saved(path, ())
    session.tell((*written.notes, written.advice))


def _flat_bytes(image: Image, layers: list[Layer]) -> bytes:
    return image._merged(layers, image._box)._samples.tobytes()


def _is_as_mapped(visible: list[Layer]) -> bool:
    """Whether the top layer is the mapping of the others, and none has changed since."""
    then, now = visible[0]._stack, [layer._sheet() for layer in visible]
    is_alone = not any(layer._record for layer in visible[1:])
    return (
        is_alone
        and len(then) == len(now)
        and all(
            old.samples is new.samples and (old.offsets, old.opacity) == (new.offsets, new.opacity)
            for old, new in zip(then, now, strict=True)
        )
    )


def save(image: Image, layer: Layer, path: Path, kind: str | None = None) -> None:
    """Writes the one layer and replaces a file that exists, both as GIMP 2.10 does."""
    format = files.FORMATS[kind] if kind else files.format_of(path)
    if format and format.name == "bmp":
        _save_by_pillow(_to_save(image, layer, path), path, "BMP")
        if image._profile:
            session.tell([f"{path}: BMP holds no profile. Save a TIFF or a PNG to keep the colours' meaning."])
    elif format and format.is_writable:
        _saved(path, save_picture(_to_save(image, layer, path), path, format, Options(), replace=True))
    else:
        raise UnsupportedError(f"saving {path}, which is not named as a TIFF, PNG, JPEG or BMP,")


def save_jpeg(image: Image, layer: Layer, path: Path, comment: str, **coding: Any) -> None:
    """The engine's own writer has one quality, for print. This one codes as the script asks."""
    import PIL.Image
    from PIL.ExifTags import Base

    picture, tags = _to_save(image, layer, path), PIL.Image.Exif()
    credits = {Base.Artist: picture.author, Base.Copyright: picture.copyright}
    tags.update({tag: text.encode() for tag, text in credits.items() if text})
    coding |= {"icc_profile": picture.profile, "exif": tags.tobytes() if tags else b""}
    _save_by_pillow(picture, path, "JPEG", comment=comment or record_comment(picture), **coding)


def _save_by_pillow(picture: Picture, path: Path, kind: str, **coding: Any) -> None:
    files.check_writable(path, replace=True)
    samples, coded = samples_of(picture), io.BytesIO()
    try:
        flat = pillow_image(on_paper(samples, picture.model), picture.model)
        flat.save(coded, kind, dpi=picture.dpi or (0, 0), **coding)
        with replacing(path) as file:
            file.write(coded.getbuffer())
    except OSError as error:
        raise PictureError(f"{path} cannot be written: {error.strerror or error}.") from error
    notes = [f"{kind} holds only 8 bits. Save a TIFF or a PNG to keep 16."] * (samples.itemsize > 1)
    notes += [f"{kind} holds no transparency, so the picture was put on white."] * (not rasters.is_opaque(samples))
    _saved(path, tuple(notes))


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
    image, (colours, alpha) = image_of(layer), rasters.split(layer._samples)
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
