"""GIMP 2.10's procedures, with its names and its order of arguments. Every public function here is in `pdb`."""

import atexit
import glob
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..colour.icc import Profile
from ..gamut.targets import find_profile
from ..options import Options
from . import gimpenums as enums
from . import pictures, rasters, session
from .failures import CallError, UnsupportedError
from .gimpcolor import RGB, as_colour
from .images import Image, image_of, open_images
from .layers import Layer


def python_fu_gamut_map(
    image: Image,
    drawable: Layer | None,
    target: str | os.PathLike[str],
    method: str | None = None,
    strength: object = None,
    settings: str = "",
    ink_limit: object = None,
    **options: object,
) -> Layer:
    limit = None if ink_limit == 400 else ink_limit
    given = {"method": method, "strength": strength, "settings": settings, "ink_limit": limit, **options}
    return pictures.add_mapped_layer(image, Options().changed(**given | {"target": os.fspath(target), "result": "rgb"}))


def python_fu_gamut_export(
    image: Image,
    drawable: Layer | None,
    target: str | os.PathLike[str],
    file: str | os.PathLike[str],
    *,
    force: bool = False,
    **options: object,
) -> None:
    pictures.export(image, _path(file), options | {"target": os.fspath(target)}, force=bool(force))


# Files


def _path(filename: str | os.PathLike[str]) -> Path:
    """Scripts that were written on Windows join folders with a backslash."""
    given, meant = Path(filename), Path(os.fspath(filename).replace("\\", "/"))
    if given == meant or os.path.lexists(given) or not meant.parent.is_dir():
        return given
    session.tell(["A backslash in a file's name was taken to end a folder's name, as on Windows."])
    return meant


def file_glob(pattern: str, encoding: object) -> tuple[int, tuple[str, ...]]:
    names = sorted(glob.glob(pattern.replace("[", "[[]")))  # noqa: PTH207
    return len(names), tuple(names)


def gimp_file_load(filename: str | os.PathLike[str], raw_filename: object) -> Image:
    return pictures.load(_path(filename))


file_jpeg_load = file_png_load = file_tiff_load = file_bmp_load = file_gif_load = file_webp_load = gimp_file_load


def gimp_file_load_layer(image: Image, filename: str | os.PathLike[str]) -> Layer:
    loaded = pictures.load(_path(filename))
    layer = gimp_layer_new_from_drawable(loaded.layers[0], image)
    gimp_image_delete(loaded)
    return layer


def gimp_file_save(image: Image, drawable: Layer, filename: str | os.PathLike[str], raw_filename: object) -> None:
    pictures.save(image, drawable, _path(filename))


def file_tiff_save(
    image: Image, drawable: Layer, filename: str | os.PathLike[str], raw_filename: object, compression: object
) -> None:
    pictures.save(image, drawable, _path(filename), "tiff")


def file_tiff_save2(
    image: Image,
    drawable: Layer,
    filename: str | os.PathLike[str],
    raw_filename: object,
    compression: object,
    save_transp_pixels: object,
) -> None:
    file_tiff_save(image, drawable, filename, raw_filename, compression)


def file_bmp_save(image: Image, drawable: Layer, filename: str | os.PathLike[str], raw_filename: object) -> None:
    pictures.save(image, drawable, _path(filename), "bmp")


def file_png_save(
    image: Image, drawable: Layer, filename: str | os.PathLike[str], raw_filename: object, *coding: object
) -> None:
    pictures.save(image, drawable, _path(filename), "png")


file_png_save2 = file_png_save_defaults = file_png_save


def file_jpeg_save(
    image: Image,
    drawable: Layer,
    filename: str | os.PathLike[str],
    raw_filename: object,
    quality: float,
    smoothing: object,
    optimize: object,
    progressive: object,
    comment: str | None,
    subsmp: int,
    baseline: object,
    restart: object,
    dct: object,
) -> None:
    if not 0 <= quality <= 1:
        raise CallError(f"quality must be from 0 to 1, not {quality}.")
    if quality < 0.01:  # GIMP then takes its defaults for all of these.
        quality, optimize, progressive, comment, subsmp = 0.9, True, True, "", 2
    coding = {"optimize": bool(optimize), "progressive": bool(progressive)}
    subsampling = {0: "4:2:0", 1: "4:2:2"}.get(subsmp, "4:4:4")
    pictures.save_jpeg(
        image, drawable, _path(filename), comment or "", quality=round(quality * 100), subsampling=subsampling, **coding
    )


def gimp_temp_name(extension: str) -> str:
    return str(_temporary_folder() / f"{os.urandom(8).hex()}.{extension}")


@cache
def _temporary_folder() -> Path:
    folder = tempfile.mkdtemp(prefix="gamutmap-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


# Images


def gimp_image_new(width: float, height: float, type: int) -> Image:
    return Image(int(width), int(height), type)


def gimp_image_new_with_precision(width: float, height: float, type: int, precision: int) -> Image:
    image = gimp_image_new(width, height, type)
    image._convert_precision(precision)
    return image


def gimp_image_is_valid(image: Image | None) -> bool:
    return image in open_images


def gimp_image_scale_full(image: Image, new_width: int, new_height: int, interpolation: int) -> None:
    with _interpolating(interpolation):
        image.scale(new_width, new_height)


def gimp_image_delete(image: Image) -> None:
    if image not in open_images:
        raise CallError(f"{image.name} has been deleted already.")
    open_images.remove(image)
    image._layers, image.active_layer = [], None


def gimp_image_list() -> tuple[int, tuple[int, ...]]:
    return len(open_images), tuple(image.ID for image in reversed(open_images))


def gimp_image_get_layers(image: Image) -> tuple[int, tuple[int, ...]]:
    return len(image.layers), tuple(layer.ID for layer in image.layers)


def gimp_image_get_layer_by_name(image: Image, name: str) -> Layer | None:
    return next((layer for layer in image.layers if layer.name == name), None)


def gimp_image_get_item_position(image: Image, item: Layer) -> int:
    return image._position(item)


def gimp_image_set_active_layer(image: Image, active_layer: Layer) -> None:
    image.active_layer = image.layers[image._position(active_layer)]


def gimp_image_set_resolution(image: Image, xresolution: float, yresolution: float) -> None:
    image.resolution = xresolution, yresolution


def gimp_image_convert_precision(image: Image, precision: int) -> None:
    image._convert_precision(precision)


def gimp_image_convert_rgb(image: Image) -> None:
    _convert(image, enums.RGB)


def gimp_image_convert_grayscale(image: Image) -> None:
    _convert(image, enums.GRAY)


def _convert(image: Image, base_type: int) -> None:
    if image.base_type == base_type:
        raise CallError(f"{image.name} is of that type already.")
    source = image._effective_profile
    image._base_type, image._profile = base_type, None
    _adopt_layers(image, source)


def _adopt_layers(image: Image, source: Profile, *conversion: Any) -> None:
    for layer in image.layers:
        layer._samples = image._adopt(layer._samples, source, *conversion)


def gimp_image_get_color_profile(image: Image) -> tuple[int, tuple[int, ...]]:
    return len(image._profile or b""), tuple(image._profile or b"")


def gimp_image_get_effective_color_profile(image: Image) -> tuple[int, tuple[int, ...]]:
    data = image._effective_profile.data
    return len(data), tuple(data)


def gimp_image_set_color_profile(image: Image, num_bytes: int, color_profile: Any) -> None:
    _assign(image, Profile(bytes(color_profile)[:num_bytes], "The given profile") if num_bytes else None)


def gimp_image_set_color_profile_from_file(image: Image, uri: str) -> None:
    _assign(image, _profile_at(uri))


def gimp_image_convert_color_profile_from_file(image: Image, uri: str, intent: int, bpc: bool) -> None:
    if intent not in range(enums.COLOR_RENDERING_INTENT_ABSOLUTE_COLORIMETRIC + 1):
        raise UnsupportedError(f"rendering intent {intent!r}")
    source = image._effective_profile
    _assign(image, _profile_at(uri))
    _adopt_layers(image, source, intent, bool(bpc))


def _profile_at(uri: str) -> Profile:
    from urllib.request import url2pathname

    return find_profile(Path(url2pathname(uri.removeprefix("file:")) if uri.startswith("file:") else uri))


def _assign(image: Image, profile: Profile | None) -> None:
    if profile and profile.channels != image._channels:
        raise CallError(f"{profile.label} is not for the kind of colours that {image.name} has.")
    image._profile = profile.data if profile else None


def gimp_image_flip(image: Image, flip_type: int) -> None:
    is_across = _is_across(flip_type)
    for layer in image.layers:
        x, y = layer.offsets
        layer._samples = np.flip(layer._samples, axis=int(is_across))
        layer.set_offsets(*((image.width - x - layer.width, y) if is_across else (x, image.height - y - layer.height)))
    image._move_selection(lambda x, y: (image.width - x, y) if is_across else (x, image.height - y))


def _is_across(flip_type: int) -> bool:
    if flip_type not in (enums.ORIENTATION_HORIZONTAL, enums.ORIENTATION_VERTICAL):
        raise UnsupportedError(f"flip type {flip_type!r}")
    return flip_type == enums.ORIENTATION_HORIZONTAL


def gimp_image_rotate(image: Image, rotate_type: int) -> None:
    for _ in range(_quarter_turns(rotate_type)):
        for layer in image.layers:
            layer.set_offsets(image.height - layer.offsets[1] - layer.height, layer.offsets[0])
            layer._samples = np.rot90(layer._samples, -1)
        image._size, image._dpi = image._size[::-1], image._dpi and image._dpi[::-1]
        image._move_selection(lambda x, y: (image.width - y, x))


def _quarter_turns(rotate_type: int) -> int:
    if rotate_type not in (enums.ROTATE_90, enums.ROTATE_180, enums.ROTATE_270):
        raise UnsupportedError(f"rotation {rotate_type!r}")
    return rotate_type + 1


# Layers


def gimp_layer_new(image: Image, width: float, height: float, type: int, name: str, opacity: float, mode: int) -> Layer:
    return Layer(image, name, int(width), int(height), type, opacity, mode)


def gimp_layer_new_from_drawable(drawable: Layer, dest_image: Image) -> Layer:
    return drawable._for(dest_image)


def gimp_layer_new_from_visible(image: Image, dest_image: Image, name: str) -> Layer:
    layer = gimp_layer_new_from_drawable(image._merged(image._visible(), image._box), dest_image)
    layer.name = name
    return layer


def gimp_layer_scale_full(
    layer: Layer, new_width: int, new_height: int, local_origin: bool, interpolation: int
) -> None:
    with _interpolating(interpolation):
        layer.scale(new_width, new_height, local_origin)


def gimp_layer_flatten(layer: Layer) -> None:
    sheet = rasters.Composited(layer._samples, (0, 0))
    layer._samples = image_of(layer)._composite([sheet], (0, 0, layer.width, layer.height), on_background=True)


def gimp_item_transform_flip_simple(item: Layer, flip_type: int, auto_center: bool, axis: float) -> Layer:
    _check_turns_in_place(item, auto_center)
    item._samples = np.flip(item._samples, axis=int(_is_across(flip_type)))
    return item


def gimp_item_transform_rotate_simple(
    item: Layer, rotate_type: int, auto_center: bool, center_x: float, center_y: float
) -> Layer:
    _check_turns_in_place(item, auto_center)
    width, height, item._samples = item.width, item.height, np.rot90(item._samples, -_quarter_turns(rotate_type))
    item.translate((width - item.width) // 2, (height - item.height) // 2)
    return item


def _check_turns_in_place(layer: Layer, auto_center: bool) -> None:
    if not auto_center or (image_of(layer)._selection and not layer._floats_over):
        raise UnsupportedError("turning a selection, or a layer about anything but its own centre,")


def gimp_item_is_group(item: Layer) -> bool:
    return False


def gimp_item_delete(item: Layer) -> None:
    if item in image_of(item).layers:
        raise CallError(f"'{item.name}' is in an image. Use pdb.gimp_image_remove_layer.")


def gimp_drawable_invert(drawable: Layer, linear: bool) -> None:
    is_linear = image_of(drawable)._is_linear
    drawable._change_selected(rasters.inverted(drawable._samples, linear and not is_linear, is_linear and not linear))


def gimp_invert(drawable: Layer) -> None:
    gimp_drawable_invert(drawable, False)


def gimp_layer_set_composite_mode(layer: Layer, composite_mode: int) -> None:
    if composite_mode not in (
        enums.LAYER_COMPOSITE_AUTO,
        enums.LAYER_COMPOSITE_UNION,
        enums.LAYER_COMPOSITE_CLIP_TO_LAYER,
    ):
        raise UnsupportedError(f"composite mode {composite_mode!r}")
    layer._composite_mode = composite_mode


def gimp_drawable_get_pixel(drawable: Layer, x_coord: int, y_coord: int) -> tuple[int, tuple[int, ...]]:
    pixel = drawable.get_pixel(x_coord, y_coord)
    return len(pixel), pixel


# The context and the user


def gimp_context_push() -> None:
    session.contexts.append(session.contexts[-1])


def gimp_context_pop() -> None:
    if len(session.contexts) == 1:
        raise CallError("no context has been pushed.")
    session.contexts.pop()


def gimp_context_get_foreground() -> RGB:
    return session.contexts[-1].foreground


def gimp_context_get_background() -> RGB:
    return session.contexts[-1].background


def gimp_context_set_foreground(foreground: object) -> None:
    session.contexts[-1] = replace(session.contexts[-1], foreground=as_colour(foreground))


def gimp_context_set_background(background: object) -> None:
    session.contexts[-1] = replace(session.contexts[-1], background=as_colour(background))


def gimp_context_set_interpolation(interpolation: int) -> None:
    if interpolation not in range(enums.INTERPOLATION_LOHALO + 1):
        raise UnsupportedError(f"interpolation {interpolation!r}")
    session.contexts[-1] = replace(session.contexts[-1], interpolation=interpolation)


def gimp_context_set_default_colors() -> None:
    gimp_context_set_foreground("black")
    gimp_context_set_background("white")


@contextmanager
def _interpolating(interpolation: int) -> Iterator[None]:
    gimp_context_push()
    try:
        gimp_context_set_interpolation(interpolation)
        yield
    finally:
        gimp_context_pop()


def gimp_message(message: object) -> None:
    print(message, file=sys.stderr, flush=True)


def gimp_quit(force: object) -> None:
    sys.exit(0)
