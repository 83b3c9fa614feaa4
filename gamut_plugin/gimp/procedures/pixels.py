"""Moves pixels between a layer and the worker, as the values that the image's profile describes."""

import struct
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ...errors import PictureError
from ..libgimp import Babl, Gegl, Gimp, GLib

_SAMPLE_TYPES = {"u8": "uint8", "u16": "uint16", "float": "float32"}


def model_of(image: Any) -> str:
    if image.get_base_type() == Gimp.ImageBaseType.INDEXED:
        raise PictureError("an indexed image cannot hold the mapped colours. Choose Image > Mode > RGB first.")
    return "grey" if image.get_base_type() == Gimp.ImageBaseType.GRAY else "rgb"


def describe(image: Any) -> dict[str, Any]:
    """The fields that tell the worker how the pixels are laid out."""
    sample = _SAMPLE_TYPES[_sample_for(image.get_precision())]
    return {"width": image.get_width(), "height": image.get_height(), "model": model_of(image), "type": sample}


def profile_of(image: Any) -> bytes | None:
    """None for plain sRGB. GIMP's profile for it is rounded differently, and would not give the command line's file."""
    if not image.get_color_profile() and image.get_precision().value_nick.endswith("non-linear"):
        return None
    return bytes(image.get_effective_color_profile().get_icc_profile())


@contextmanager
def visible(image: Any, left_out: Callable[[Any], list[Any]] = lambda image: []) -> Iterator[Any]:
    """A passing layer of what the user sees, without the layers that `left_out` finds. The image is not touched."""
    has_tables = _space_of(image) is None
    with ExitStack() as clean_up:
        if has_tables or left_out(image):
            image = image.duplicate()
            clean_up.callback(image.delete)
            for layer in left_out(image):
                layer.set_visible(False)
        if has_tables:
            # Merging takes the values through a table-based profile and back, which moves them.
            plain = Gimp.ColorProfile
            image.set_color_profile(plain.new_rgb_srgb() if model_of(image) == "rgb" else plain.new_d65_gray_srgb_trc())
        merged = Gimp.Layer.new_from_visible(image, image, "Visible")
        clean_up.callback(merged.delete)
        yield merged


def read(layer: Any, sample: str | None = None) -> bytes:
    """As `describe` says, unless `sample` names another of babl's types."""
    image = layer.get_image()
    layout = ("Y'A " if model_of(image) == "grey" else "R'G'B'A ") + (sample or _sample_for(image.get_precision()))
    return _values(layer, _own_format(image, layout))


def read_selection(image: Any) -> bytes | None:
    """A byte for each pixel, if anything is selected."""
    return None if Gimp.Selection.is_empty(image) else _values(image.get_selection(), "Y u8")


def write(layer: Any, pixels: bytes) -> None:
    """Fills a layer with the worker's 16-bit RGBA, which is in the image's space, or in sRGB for a grey image."""
    image, layout = layer.get_image(), "R'G'B'A u16"
    buffer = layer.get_buffer()
    buffer.set(buffer.get_extent(), layout if model_of(image) == "grey" else _own_format(image, layout), pixels)
    buffer.flush()
    layer.update(0, 0, layer.get_width(), layer.get_height())


def has_srgb_primaries(image: Any) -> bool:
    """There are many sRGB profiles, so this looks at the colours and not at the profile's bytes or name."""
    primaries, row = (1, 0, 0, 0, 1, 0, 0, 0, 1), Gegl.Rectangle.new(0, 0, 3, 1)
    buffer = Gegl.Buffer.new("RGB float", 0, 0, 3, 1)
    buffer.set(row, _own_format(image, "RGB float"), struct.pack("9f", *primaries))
    in_srgb = struct.unpack("9f", buffer.get(row, 1.0, "RGB float", Gegl.AbyssPolicy.NONE))
    return all(abs(found - wanted) < 0.01 for found, wanted in zip(in_srgb, primaries, strict=True))


def _sample_for(precision: Any) -> str:
    if precision == Gimp.Precision.U8_NON_LINEAR:
        return "u8"
    # Other 8-bit images may be stored on another curve than their profile's, and would lose levels on the way.
    return "u16" if precision < Gimp.Precision.U32_LINEAR else "float"


def _values(layer: Any, layout: str) -> bytes:
    buffer = layer.get_buffer()
    return buffer.get(buffer.get_extent(), 1.0, layout, Gegl.AbyssPolicy.NONE)


def _own_format(image: Any, layout: str) -> str:
    """A format's bare name means sRGB, and GIMP would convert to that."""
    space = _space_of(image)
    return Babl.get_name(Babl.format_with_space(layout, space)) if space else layout


def _space_of(image: Any) -> Any:
    try:
        return image.get_effective_color_profile().get_space(Gimp.ColorRenderingIntent.RELATIVE_COLORIMETRIC)
    except GLib.Error:
        # babl cannot hold a table-based profile. GIMP then stores the values as if they were sRGB.
        return None
