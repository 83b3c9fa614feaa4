"""The selection, which is one rectangle, and copy and paste. Every public function here is in `pdb`."""

from . import gimpenums as enums
from . import rasters
from .failures import CallError, UnsupportedError
from .images import Image, image_of
from .layers import Layer

buffers: dict[str, Image] = {}
"""What has been copied, by name."""

_UNNAMED = ""


def gimp_image_select_rectangle(image: Image, operation: int, x: float, y: float, width: float, height: float) -> None:
    if operation != enums.CHANNEL_OP_REPLACE and (operation != enums.CHANNEL_OP_ADD or image._selection):
        raise UnsupportedError("a selection that is not one rectangle")
    image._selection = rasters.overlap((int(x), int(y), int(width), int(height)), image._box)


def gimp_rect_select(
    image: Image, x: float, y: float, width: float, height: float, operation: int, feather: bool, feather_radius: float
) -> None:
    if feather and feather_radius:
        raise UnsupportedError("a feathered selection")
    gimp_image_select_rectangle(image, operation, x, y, width, height)


def gimp_selection_all(image: Image) -> None:
    image._selection = image._box


def gimp_selection_none(image: Image) -> None:
    image._selection = None


def gimp_selection_is_empty(image: Image) -> bool:
    return image._selection is None


def gimp_selection_bounds(image: Image) -> tuple[int, int, int, int, int]:
    x, y, width, height = image._selection or image._box
    return int(image._selection is not None), x, y, x + width, y + height


def gimp_edit_fill(drawable: Layer, fill_type: int) -> None:
    filled = drawable.copy()
    filled.fill(fill_type)
    drawable._change_selected(filled._samples)


def gimp_edit_clear(drawable: Layer) -> None:
    gimp_edit_fill(drawable, enums.FILL_TRANSPARENT)


def gimp_edit_named_copy(drawable: Layer, buffer_name: str) -> str:
    if not (part := drawable._selected()):
        raise CallError(f"nothing of '{drawable.name}' is selected.")
    # An image that no script sees keeps the pixels' profile and resolution, when theirs has changed or gone.
    held = buffers[buffer_name] = image_of(drawable)._twin()
    samples = drawable._samples[part]
    held._size, held._selection = (samples.shape[1], samples.shape[0]), None
    held._layers = [Layer._holding(held, "Pasted Layer", samples, drawable._record)]
    held.active_layer = held._layers[0]
    return buffer_name


def gimp_edit_named_copy_visible(image: Image, buffer_name: str) -> str:
    return gimp_edit_named_copy(image._merged(image._visible(), image._box), buffer_name)


def gimp_edit_named_paste(drawable: Layer, buffer_name: str, paste_into: bool) -> Layer:
    """It floats over the middle of what is selected of the layer, or else of the layer."""
    image, held = image_of(drawable), _held(buffer_name)
    image._anchor()
    image._position(drawable)
    pasted = held._layers[0]._for(image)
    pasted.name = "Pasted Layer"
    pasted.add_alpha()
    x, y, width, height = (image._selection and rasters.overlap(image._selection, drawable._box)) or drawable._box
    pasted.set_offsets(x + int((width - pasted.width) / 2), y + int((height - pasted.height) / 2))
    image._selection = image._selection if paste_into else None
    image.insert_layer(pasted, None, 0)
    pasted._floats_over = drawable
    return pasted


def gimp_edit_named_paste_as_new_image(buffer_name: str) -> Image:
    return _held(buffer_name).duplicate()


def gimp_buffer_delete(buffer_name: str) -> None:
    _held(buffer_name)
    del buffers[buffer_name]


def gimp_edit_copy(drawable: Layer) -> bool:
    gimp_edit_named_copy(drawable, _UNNAMED)
    return True


def gimp_edit_copy_visible(image: Image) -> bool:
    gimp_edit_named_copy_visible(image, _UNNAMED)
    return True


def gimp_edit_cut(drawable: Layer) -> bool:
    gimp_edit_copy(drawable)
    gimp_edit_clear(drawable)
    return True


def gimp_edit_paste(drawable: Layer, paste_into: bool) -> Layer:
    return gimp_edit_named_paste(drawable, _UNNAMED, paste_into)


def gimp_edit_paste_as_new_image() -> Image:
    return gimp_edit_named_paste_as_new_image(_UNNAMED)


def gimp_floating_sel_anchor(floating_sel: Layer) -> None:
    _check_floats(floating_sel)
    image_of(floating_sel)._anchor()


def gimp_floating_sel_to_layer(floating_sel: Layer) -> None:
    _check_floats(floating_sel)
    floating_sel._floats_over = None


def _check_floats(layer: Layer) -> None:
    if layer is not image_of(layer).floating_selection:
        raise CallError(f"'{layer.name}' is not a floating selection.")


def _held(name: str) -> Image:
    if name not in buffers:
        raise CallError(f"nothing has been copied{f' as {name!r}' * bool(name)}.")
    return buffers[name]
