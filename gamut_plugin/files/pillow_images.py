"""Pictures from and to a caller's Pillow images."""

from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from ..colour.icc import Model
from ..picture.paths_and_spots import Resource
from ..picture.picture import Picture
from ..picture.samples import Samples, printed_in_8_bits, samples_of, to_depth, with_alpha
from .arrays import array_picture
from .colour_codes import gamma_profile, srgb_profile
from .formats import png
from .hdr import printable
from .header import Header, clean_text, plausible_dpi, record_comment, record_in
from .lab import from_lab, lab_profile
from .metadata import exif, photoshop, precedence
from .refusals import DAMAGED, Refusal, check_size, naming

if TYPE_CHECKING:
    from PIL.Image import Image

_MODES: dict[Model, str] = {"grey": "L", "rgb": "RGB", "cmyk": "CMYK"}
_DEEP_GREYS = ("I", "I;16", "I;16L", "I;16B", "I;16N", "F")
_GREYS = ("1", "L", "LA", "La", *_DEEP_GREYS)


def from_pillow(image: "Image") -> Picture:
    """Takes any mode, with the profile, orientation, dpi and transparency that the image carries."""
    with naming(getattr(image, "filename", None) or "The image"):
        check_size(*image.size)
        model: Model = "grey" if image.mode in _GREYS else "cmyk" if image.mode == "CMYK" else "rgb"
        # Only an image that is not yet loaded still knows how its file was coded.
        is_cut = image.mode not in _DEEP_GREYS and any(";16" in str(tile[3]) for tile in getattr(image, "tile", ()))
        try:
            image.load()  # This turns a TIFF upright, so it must come before the orientation is read.
        except OSError as error:
            raise Refusal(DAMAGED) from error
        metadata = _describe(image, model)
        if is_cut:
            metadata.notes += ("Pillow read only 8 of its 16 bits. Map the file itself to keep them all.",)
        if image.format in ("AVIF", "HEIF") and metadata.profile is None:
            metadata.notes += ("Pillow ignores its colour codes, so it was taken as sRGB. Map the file itself.",)
        if image.mode == "LAB":  # Only taken one at a time are its channels unsigned.
            metadata.profile = lab_profile()
            samples = from_lab(np.dstack([np.asarray(band) for band in image.split()]), is_signed=False)
        else:
            samples = _samples(image, model)
        return printable(array_picture(samples, model, metadata))


def _samples(image: "Image", model: Model) -> Samples:
    if image.mode not in _DEEP_GREYS:
        mode = _MODES[model] + "A" * (model != "cmyk" and image.has_transparency_data)
        return np.asarray(image if image.mode == mode else image.convert(mode))
    samples = np.asarray(image)
    if image.mode == "F":
        return samples
    if samples.min() < 0 or samples.max() > 0xFFFF:
        raise Refusal("has integers beyond 0 to 65535. Scale them to that range.")
    key = image.info.get("transparency")
    return with_alpha(samples, None if key is None else (samples != key) * np.uint16(0xFFFF)).astype(np.uint16)


def _describe(image: "Image", model: Model) -> Header:
    info = image.info
    profile = info.get("icc_profile") or None
    if profile is None and "srgb" in info:
        profile = srgb_profile(model)
    profile = profile or gamma_profile(info.get("gamma"), info.get("chromaticity"), model)
    metadata = exif.describe(exif.read_tags(image.getexif)[0], model, profile)
    # Pillow says 72 dpi for a JPEG whose EXIF gives no resolution.
    is_guess = info.get("dpi") == (72, 72) and "exif" in info and not info.get("jfif_unit")
    dpi = None
    with suppress(KeyError, TypeError, ValueError):
        dpi = None if is_guess else plausible_dpi(*map(float, info["dpi"]))
    texts = {name: clean_text(info.get(keyword)) for keyword, name in png.KEYWORDS.items()}
    # Pillow drops the paths' names, without which they cannot clip.
    resources = [Resource(photoshop.IPTC, info.get("resources", {}).get(photoshop.IPTC, b""))]
    precedence.complete(metadata, info.get("xmp"), None, resources, dpi=dpi, texts=texts)
    metadata.density = info.get("aspect") or info.get("jfif_density") or metadata.density
    metadata.record = record_in(info.get("comment"), info.get("Comment")) or metadata.record
    return metadata


def to_pillow(picture: Picture) -> "Image":
    """An 8-bit image. Pillow has no CMYK with alpha, so that goes on bare paper."""
    samples = samples_of(picture)
    samples = printed_in_8_bits(samples, picture) if picture.model == "cmyk" else to_depth(samples, np.uint8)
    image = pillow_image(samples, picture.model)
    if picture.profile:
        image.info["icc_profile"] = picture.profile
    if picture.dpi:
        image.info["dpi"] = picture.dpi
    if comment := record_comment(picture):
        image.info["comment"] = comment
    return image


def pillow_image(samples: Samples, model: Model) -> "Image":
    """A copy of uint8 samples, which may end in alpha."""
    from PIL.Image import frombytes

    height, width, channels = samples.shape
    return frombytes(_MODES[model].ljust(channels, "A"), (width, height), np.ascontiguousarray(samples).data)
