"""`gimp.Image`. Names with an underscore are for the rest of the shim, not for scripts."""

import copy
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from ..colour import lcms
from ..colour.icc import MODEL_NAMES, Profile
from ..colour.rgb_spaces import SRGB_CURVE, grey_profile, named_profile
from ..picture.samples import Samples, bands, with_alpha
from . import gimpenums as enums
from . import rasters, session
from .failures import CallError, Closed, UnsupportedError
from .gimpcolor import RGB
from .layers import Layer, checked_size

_PRECISIONS = {
    "uint8": enums.PRECISION_U8_GAMMA,
    "uint16": enums.PRECISION_U16_GAMMA,
    "float32": enums.PRECISION_FLOAT_GAMMA,
}
_LINEAR_STEP = enums.PRECISION_U8_LINEAR - enums.PRECISION_U8_GAMMA
_LIGHTNESS_OF_LINEAR_HALF = 76.07
_ids = count(1)
open_images: "list[Image]" = []


class Image(Closed):
    ID: int
    filename: str | None
    active_layer: Layer | None
    unit: int

    def __init__(self, width: int, height: int, type: int = enums.RGB) -> None:
        if type not in (enums.RGB, enums.GRAY):
            raise UnsupportedError("an image that is neither RGB nor GRAY")
        self.ID, self.filename, self.active_layer = next(_ids), None, None
        self._size, self._base_type = checked_size(width, height), type
        self._dtype: np.dtype[Any] = np.dtype(np.uint8)
        self._layers: list[Layer] = []
        self.unit = enums.UNIT_INCH
        self._selection: rasters.Box | None = None
        self._profile: bytes | None = None
        self._dpi: tuple[float, float] | None = None
        self._author: str | None = None
        self._copyright: str | None = None
        open_images.append(self)

    @property
    def width(self) -> int:
        return self._size[0]

    @property
    def height(self) -> int:
        return self._size[1]

    @property
    def base_type(self) -> int:
        return self._base_type

    @property
    def precision(self) -> int:
        return _PRECISIONS[self._dtype.name] + _LINEAR_STEP * self._is_linear

    @property
    def name(self) -> str:
        return Path(self.filename).name if self.filename else "[Untitled]"

    @property
    def uri(self) -> str | None:
        return Path(self.filename).absolute().as_uri() if self.filename else None

    @property
    def floating_selection(self) -> Layer | None:
        return next((layer for layer in self._layers if layer._floats_over), None)

    @property
    def layers(self) -> list[Layer]:
        """From the top down."""
        return list(self._layers)

    @property
    def active_drawable(self) -> Layer | None:
        return self.active_layer

    @property
    def resolution(self) -> tuple[float, float]:
        return self._dpi or (72.0, 72.0)

    @resolution.setter
    def resolution(self, dpi: tuple[float, float]) -> None:
        across, down = map(float, dpi)
        if not all(0.005 <= each <= 2**20 for each in (across, down)):
            raise CallError(f"{across:g} x {down:g} is not a resolution. Give pixels per inch.")
        self._dpi = across, down

    def insert_layer(self, layer: Layer, parent: None = None, position: int = -1) -> None:
        """A position of -1 is just above the active layer."""
        if parent is not None:
            raise UnsupportedError("a layer group")
        if layer.image is not self:
            raise CallError(f"'{layer.name}' was made for another image. Use pdb.gimp_layer_new_from_drawable.")
        if layer in self._layers:
            raise CallError(f"'{layer.name}' is in the image already.")
        if position < 0:
            position = self._position(self.active_layer) if self.active_layer else 0
        layer._samples = rasters.with_colours(layer._samples, self._channels)
        if layer._samples.dtype != self._dtype:
            layer._samples = rasters.as_type(layer._samples, self._dtype)
        self._layers.insert(position, layer)
        self.active_layer = layer

    def add_layer(self, layer: Layer, position: int = -1) -> None:
        self.insert_layer(layer, None, position)

    def remove_layer(self, layer: Layer) -> None:
        position = self._position(layer)
        del self._layers[position]
        if layer is self.active_layer:
            self.active_layer = self._layers[min(position, len(self._layers) - 1)] if self._layers else None

    def raise_layer(self, layer: Layer) -> None:
        self._move(layer, self._position(layer) - 1)

    def lower_layer(self, layer: Layer) -> None:
        self._move(layer, self._position(layer) + 1)

    def raise_layer_to_top(self, layer: Layer) -> None:
        self._move(layer, 0)

    def lower_layer_to_bottom(self, layer: Layer) -> None:
        self._move(layer, len(self._layers) - 1)

    def flatten(self) -> Layer:
        """Hidden layers are dropped, and the background colour shows where the picture is transparent."""
        self._anchor()
        flat = self._merged(self._visible(), self._box, on_background=True)
        self._layers, self.active_layer = [flat], flat
        return flat

    def merge_visible_layers(self, merge_type: int) -> Layer:
        self._anchor()
        return self._merge(self._visible(), merge_type)

    def merge_down(self, layer: Layer, merge_type: int) -> Layer:
        below = [other for other in self._layers[self._position(layer) + 1 :] if other.visible]
        if not below or not layer.visible:
            raise CallError(f"'{layer.name}' cannot be merged down: it and a layer below it must be visible.")
        return self._merge([layer, below[0]], merge_type)

    def duplicate(self) -> "Image":
        twin = self._twin()
        twin._layers = [layer.copy() for layer in self._layers]
        for old, new in zip(self._layers, twin._layers, strict=True):
            new.image, new.name = twin, old.name
            new._floats_over = old._floats_over and twin._layers[self._position(old._floats_over)]
        twin.active_layer = self.active_layer and twin._layers[self._position(self.active_layer)]
        open_images.append(twin)
        return twin

    def resize(self, width: int, height: int, offset_x: int = 0, offset_y: int = 0) -> None:
        """Changes the canvas. The layers keep their size."""
        self._size = checked_size(width, height)
        for layer in self._layers:
            layer.translate(offset_x, offset_y)
        self._move_selection(lambda x, y: (x + offset_x, y + offset_y))

    def resize_to_layers(self) -> None:
        if self._layers:
            left, top, width, height = _bounds(self._layers)
            self.resize(width, height, -left, -top)

    def crop(self, width: int, height: int, offset_x: int = 0, offset_y: int = 0) -> None:
        if not (0 <= offset_x <= self.width - width and 0 <= offset_y <= self.height - height):
            raise CallError(f"{width} x {height} at ({offset_x}, {offset_y}) does not lie within {self.name}.")
        self.resize(width, height, -int(offset_x), -int(offset_y))
        for layer in self.layers:
            x, y = layer.offsets
            layer._samples = layer._samples[max(-y, 0) : max(self.height - y, 0), max(-x, 0) : max(self.width - x, 0)]
            layer.set_offsets(max(x, 0), max(y, 0))
            if not layer._samples.size:
                self.remove_layer(layer)

    def scale(self, width: int, height: int) -> None:
        size = checked_size(width, height)
        across, down = size[0] / self.width, size[1] / self.height
        for layer in self._layers:
            x, y = layer.offsets
            layer.scale(max(round(layer.width * across), 1), max(round(layer.height * down), 1))
            layer.set_offsets(round(x * across), round(y * down))
        self._size = size
        self._move_selection(lambda x, y: (x * across, y * down))

    def _nothing_to_undo(self) -> None:
        """There is no undo history, and no window that could ask to save."""

    undo_group_start = undo_group_end = disable_undo = enable_undo = clean_all = _nothing_to_undo
    undo_freeze = undo_thaw = _nothing_to_undo

    @property
    def _box(self) -> rasters.Box:
        return (0, 0, *self._size)

    def _twin(self) -> "Image":
        """With no layers, and not yet among the script's images."""
        twin = copy.copy(self)
        twin.ID, twin.filename, twin._layers, twin.active_layer = next(_ids), None, [], None
        return twin

    def _move_selection(self, moved: Callable[[int, int], tuple[float, float]]) -> None:
        """Takes it along with the pixels, once the canvas has its new size."""
        if self._selection:
            x, y, width, height = self._selection
            (left, top), (right, bottom) = np.sort(
                np.rint([moved(x, y), moved(x + width, y + height)]).astype(int), 0
            ).tolist()
            self._selection = rasters.overlap((left, top, right - left, bottom - top), self._box)

    def _anchor(self) -> None:
        """Makes the floating selection, if there is one, part of the layer that it was pasted on."""
        if not (floating := self.floating_selection) or not (under := floating._floats_over):
            return
        record = under._record or floating._record
        both = self._composite(
            [floating._sheet(), rasters.Composited(under._samples, under.offsets)], under._box, False
        )
        under._change_selected(both if under.has_alpha else both[..., :-1])
        self.remove_layer(floating)
        under._record, self.active_layer = record, under

    @property
    def _channels(self) -> int:
        return 3 if self._base_type == enums.RGB else 1

    @property
    def _effective_profile(self) -> Profile:
        if self._profile:
            profile = Profile(self._profile, f"The profile of {self.name}")
            if profile.channels not in (self._channels, 3):
                cure = "Name its real one with pdb.gimp_image_set_color_profile_from_file."
                raise CallError(f"{profile.label} is for {MODEL_NAMES[profile.model]} colours, and it has none. {cure}")
            return profile
        return named_profile("sRGB") if self._channels == 3 else Profile(grey_profile("Grey", SRGB_CURVE), "grey")

    @property
    def _is_linear(self) -> bool:
        if not self._profile:
            return False
        profile = self._effective_profile
        return bool(
            abs(lcms.to_lab(np.full((1, profile.channels), 0.5), profile)[0, 0] - _LIGHTNESS_OF_LINEAR_HALF) < 1
        )

    def _adopt(self, samples: Samples, source: Profile, intent: int = lcms.RELATIVE, bpc: bool = True) -> Samples:
        """Another space's samples, in this image's space and type."""
        target = self._effective_profile
        colours, alpha = rasters.split(rasters.with_colours(samples, source.channels))
        if source.digest != target.digest:
            converted = np.empty((*colours.shape[:2], target.channels), self._dtype)
            for band in bands(colours):
                values = lcms.convert(rasters.as_type(colours[band], "f4"), source, target, intent, bpc=bpc)
                converted[band] = rasters.as_type(values, self._dtype)
            colours = converted
        alpha = None if alpha is None else rasters.as_type(alpha, self._dtype)
        return rasters.with_colours(with_alpha(rasters.as_type(colours, self._dtype), alpha), self._channels)

    def _pixel(self, colour: RGB, is_clear: bool = False) -> Samples:
        """A script's colour, which is sRGB, as one pixel with alpha."""
        return self._adopt(np.array([[(colour.r, colour.g, colour.b, not is_clear)]], "f4"), named_profile("sRGB"))

    def _convert_precision(self, precision: int) -> None:
        kinds = {code + _LINEAR_STEP * self._is_linear: name for name, code in _PRECISIONS.items()}
        if precision not in kinds:
            raise UnsupportedError(f"a change from precision {self.precision} to {precision}")
        self._dtype = np.dtype(kinds[precision])
        for layer in self._layers:
            layer._samples = rasters.as_type(layer._samples, self._dtype)

    def _position(self, layer: Layer) -> int:
        if layer not in self._layers:
            raise CallError(f"{layer!r} is not in {self.name}. Flattening and merging replace layers with a new one.")
        return self._layers.index(layer)

    def _move(self, layer: Layer, position: int) -> None:
        if not 0 <= position < len(self._layers):
            raise CallError(f"'{layer.name}' cannot be moved any further.")
        self._layers.insert(position, self._layers.pop(self._position(layer)))

    def _visible(self) -> list[Layer]:
        if visible := [layer for layer in self._layers if layer.visible]:
            return visible
        raise CallError(f"{self.name} has no visible layer.")

    def _composite(self, sheets: list[rasters.Composited], box: rasters.Box, on_background: bool) -> Samples:
        samples = rasters.composite(sheets, box, self._channels, self._dtype)
        if on_background:
            paper = np.broadcast_to(self._pixel(session.contexts[-1].background), samples.shape)
            pair = rasters.Composited(samples, (0, 0), 1, not self._is_linear), rasters.Composited(paper, (0, 0))
            return rasters.composite(pair, (0, 0, *box[2:]), self._channels, self._dtype)[..., :-1]
        return samples

    def _merged(self, layers: Sequence[Layer], box: rasters.Box, on_background: bool = False) -> Layer:
        samples = self._composite([layer._sheet() for layer in layers], box, on_background)
        record = next((layer._record for layer in layers if layer._record), None)
        merged = Layer._holding(self, layers[-1].name, samples, record)
        merged.set_offsets(*box[:2])
        return merged

    def _merge(self, layers: list[Layer], merge_type: int) -> Layer:
        if merge_type not in (enums.EXPAND_AS_NECESSARY, enums.CLIP_TO_IMAGE, enums.CLIP_TO_BOTTOM_LAYER):
            raise UnsupportedError(f"merge type {merge_type!r}")
        box = _bounds(layers[-1:] if merge_type == enums.CLIP_TO_BOTTOM_LAYER else layers)
        if merge_type == enums.CLIP_TO_IMAGE:
            box = rasters.overlap(box, self._box) or (0, 0, 0, 0)
        merged = self._merged(layers, (*box[:2], *checked_size(*box[2:])))
        self._layers[self._position(layers[-1])] = self.active_layer = merged
        self._layers = [layer for layer in self._layers if layer not in layers]
        return merged

    def __repr__(self) -> str:
        return f"<gimp.Image '{self.name}'>"


def _bounds(layers: Sequence[Layer]) -> rasters.Box:
    left, top = np.min([layer.offsets for layer in layers], axis=0).tolist()
    right, bottom = np.max([np.add(layer.offsets, (layer.width, layer.height)) for layer in layers], axis=0).tolist()
    return left, top, right - left, bottom - top


def image_of(layer: Layer) -> Image:
    assert isinstance(layer.image, Image)
    return layer.image
