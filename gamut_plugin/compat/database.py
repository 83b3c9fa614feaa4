"""`pdb`: finds a procedure by its name, and checks a call as GIMP would before it is made."""

import inspect
import os
from collections.abc import Callable
from numbers import Real
from types import UnionType
from typing import Any, get_args

from ..errors import GamutmapError
from . import clipboard, procedures
from .failures import CallError, MissingError
from .images import Image
from .layers import Layer
from .registry import registered

Function = Callable[..., Any]

_OTHER_NAMES = {
    "convert_grayscale": "image_convert_grayscale",
    "convert_rgb": "image_convert_rgb",
    "crop": "image_crop",
    "drawable_delete": "item_delete",
    "drawable_edit_clear": "edit_clear",
    "drawable_edit_fill": "edit_fill",
    "drawable_get_image": "item_get_image",
    "edit_named_paste_as_new": "edit_named_paste_as_new_image",
    "edit_paste_as_new": "edit_paste_as_new_image",
    "image_active_drawable": "image_get_active_drawable",
    "image_floating_selection": "image_get_floating_sel",
    "image_get_layer_position": "image_get_item_position",
    "layer_delete": "item_delete",
    "palette_get_background": "context_get_background",
    "palette_get_foreground": "context_get_foreground",
    "palette_set_background": "context_set_background",
    "palette_set_foreground": "context_set_foreground",
    "selection_clear": "selection_none",
    "undo_push_group_end": "image_undo_group_end",
    "undo_push_group_start": "image_undo_group_start",
}
"""Those that GIMP 2.10 still answers to, after `gimp_`. Most are from its earlier versions."""


def _getter(kind: type, attribute: str) -> Function:
    def get(item: Any) -> Any:
        return getattr(item, attribute)

    get.__annotations__["item"] = kind
    return get


def _setter(kind: type, attribute: str) -> Function:
    def set_(item: Any, value: Any) -> None:
        setattr(item, attribute, value)

    set_.__annotations__["item"] = kind
    return set_


def without_a_screen(*arguments: object) -> None:
    """Stands for the calls that only show progress or windows."""


def _built_in() -> dict[str, Function]:
    table: dict[str, Function] = {
        name: function
        for module in (procedures, clipboard)
        for name, function in vars(module).items()
        if inspect.isfunction(function) and function.__module__ == module.__name__ and name[0] != "_"
    }

    def add(prefix: str, make: Callable[[type, str], Function], kind: type, names: str) -> None:
        table.update({prefix + name: make(kind, name) for name in names.split()})

    add("gimp_image_", _getter, Image, "width height base_type")
    add("gimp_image_get_", _getter, Image, "name filename precision resolution active_layer active_drawable")
    add("gimp_image_get_", _getter, Image, "unit uri")
    add("gimp_image_set_", _setter, Image, "filename unit")
    add("gimp_image_", getattr, Image, "insert_layer add_layer remove_layer duplicate")
    add("gimp_image_", getattr, Image, "flatten merge_visible_layers merge_down resize resize_to_layers crop scale")
    add("gimp_image_", getattr, Image, "undo_group_start undo_group_end clean_all")
    add("gimp_drawable_", _getter, Layer, "width height offsets type bpp has_alpha is_rgb is_gray is_indexed")
    add("gimp_drawable_", getattr, Layer, "fill update")
    for prefix in ("gimp_item_", "gimp_drawable_", "gimp_layer_"):
        add(f"{prefix}get_", _getter, Layer, "name visible")
        add(f"{prefix}set_", _setter, Layer, "name visible")
    add("gimp_item_get_", _getter, Layer, "image")
    add("gimp_layer_get_", _getter, Layer, "opacity mode mask")
    add("gimp_layer_set_", _setter, Layer, "opacity mode")
    add("gimp_layer_", getattr, Layer, "copy add_alpha set_offsets translate scale resize resize_to_image_size")
    table["gimp_image_get_floating_sel"] = _getter(Image, "floating_selection")
    for move in ("raise_layer", "lower_layer", "raise_layer_to_top", "lower_layer_to_bottom"):
        table[f"gimp_image_{move}"] = table[f"gimp_image_{move.replace('layer', 'item')}"] = getattr(Image, move)
    table |= {f"gimp_image_undo_{verb}": Image.disable_undo for verb in ("disable", "enable", "freeze", "thaw")}
    table |= {f"gimp_progress_{verb}": without_a_screen for verb in ("init", "update", "pulse", "set_text", "end")}
    table |= dict.fromkeys(("gimp_display_new", "gimp_display_delete", "gimp_displays_flush"), without_a_screen)
    table |= {f"gimp_message_{verb}_handler": without_a_screen for verb in ("get", "set")}
    return table | {f"gimp_{other}": table[f"gimp_{name}"] for other, name in _OTHER_NAMES.items()}


BUILT_IN = _built_in()

# GIMP takes any number where it wants a whole one, and 0 or 1 for a truth.
_ACCEPTED: dict[object, type] = {int: Real, float: Real, bool: Real, os.PathLike[str]: os.PathLike}


def _check(function: Function, arguments: tuple[object, ...], keywords: dict[str, object]) -> None:
    signature, owner = inspect.signature(function), Image if function.__qualname__.startswith("Image.") else Layer
    try:
        given = signature.bind(*arguments, **keywords).arguments
    except TypeError as error:
        names = ", ".join(signature.parameters).replace("self", owner.__name__.lower())
        raise CallError(f"{error}. It takes ({names}), and no run mode.") from None
    for place, (name, value) in enumerate(given.items(), 1):
        wanted = owner if name == "self" else signature.parameters[name].annotation
        choices = get_args(wanted) if isinstance(wanted, UnionType) else (wanted,)
        kinds = tuple(_ACCEPTED.get(kind, kind) for kind in choices)
        if wanted is not Any and all(isinstance(kind, type) for kind in kinds) and not isinstance(value, kinds):
            noun = {Real: "a number", str: "text", Image: "an image", Layer: "a layer"}[kinds[0]]
            raise CallError(f"argument {place} must be {noun}, not {value!r}.")


class Database:
    def __getattr__(self, name: str) -> Function:
        if name not in registered and name not in BUILT_IN:
            raise MissingError(f"pdb.{name}")

        def call(*arguments: object, run_mode: object = None, **keywords: object) -> Any:
            if name in registered:
                return registered[name].call(*arguments, **keywords)
            try:
                _check(BUILT_IN[name], arguments, keywords)
                return BUILT_IN[name](*arguments, **keywords)
            except CallError as error:
                error.args = (f"pdb.{name}: {error}",)
                raise
            except GamutmapError as error:
                raise CallError(f"pdb.{name}: {error}") from error

        return call

    def __getitem__(self, name: str) -> Function:
        return getattr(self, name.replace("-", "_"))


pdb = Database()
