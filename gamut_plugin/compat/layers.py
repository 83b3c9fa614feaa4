"""`gimp.Layer`. Names with an underscore are for the rest of the shim, not for scripts."""

import copy
from dataclasses import dataclass
from itertools import count
from typing import Any, Protocol
from weakref import WeakValueDictionary

import numpy as np

from ..colour.icc import Profile
from ..files.refusals import check_size, naming
from ..options.record import Record
from ..picture.samples import Samples
from . import gimpenums as enums
from . import rasters, session
from .failures import CallError, Closed, UnsupportedError
from .gimpcolor import RGB

RECORD_PARASITE = "gamutmap-mapping"

_CHANNELS = {enums.RGB_IMAGE: 3, enums.RGBA_IMAGE: 4, enums.GRAY_IMAGE: 1, enums.GRAYA_IMAGE: 2}
_ids = count(1)
_by_id: "WeakValueDictionary[int, Layer]" = WeakValueDictionary()


class Owner(Protocol):
    """What a layer needs of its image."""

    _dtype: np.dtype[Any]
    _selection: rasters.Box | None
    _size: tuple[int, int]

    @property
    def _is_linear(self) -> bool: ...
    @property
    def _effective_profile(self) -> Profile: ...
    def _adopt(self, samples: Samples, source: Profile) -> Samples: ...
    def _pixel(self, colour: RGB, is_clear: bool = False) -> Samples: ...
    def _composite(self, sheets: list[rasters.Composited], box: rasters.Box, on_background: bool) -> Samples: ...


@dataclass(frozen=True)
class Parasite:
    name: str
    flags: int
    data: Any


def checked_size(width: float, height: float) -> tuple[int, int]:
    if int(width) < 1 or int(height) < 1:
        raise CallError(f"a size must be at least 1 x 1, not {width} x {height}.")
    with naming("The picture"):
        check_size(int(width), int(height))
    return int(width), int(height)


class Layer(Closed):
    ID: int
    image: Owner
    name: str
    visible: bool

    def __init__(
        self,
        image: Owner,
        name: str,
        width: int,
        height: int,
        type: int = enums.RGB_IMAGE,
        opacity: float = 100,
        mode: int = enums.LAYER_MODE_NORMAL,
    ) -> None:
        if type not in _CHANNELS:
            raise UnsupportedError(f"layer type {type!r}")
        self.ID, self.image, self.name, self.visible = next(_ids), image, name, True
        _by_id[self.ID] = self
        self.opacity, self.mode = opacity, mode
        self._samples: Samples = np.zeros((*checked_size(width, height)[::-1], _CHANNELS[type]), image._dtype)
        self._offsets = 0, 0
        self._composite_mode = enums.LAYER_COMPOSITE_AUTO
        self._parasites: dict[str, Parasite] = {}
        self._record: Record | None = None
        """The mapping that these pixels came through. Unlike the parasite, it outlives merging."""
        self._stack: list[rasters.Composited] = []
        """For a mapped layer, all that showed when it was made. While that holds, its original can be mapped again."""
        self._floats_over: Layer | None = None

    @classmethod
    def _holding(cls, image: Owner, name: str, samples: Samples, record: Record | None = None) -> "Layer":
        layer = cls(image, name, 1, 1)
        layer._samples, layer._record = samples, record
        return layer

    @staticmethod
    def from_id(ID: int) -> "Layer | None":
        return _by_id.get(ID)

    @property
    def width(self) -> int:
        return self._samples.shape[1]

    @property
    def height(self) -> int:
        return self._samples.shape[0]

    @property
    def offsets(self) -> tuple[int, int]:
        return self._offsets

    @property
    def type(self) -> int:
        return next(kind for kind, channels in _CHANNELS.items() if channels == self._samples.shape[2])

    @property
    def has_alpha(self) -> bool:
        return rasters.has_alpha(self._samples)

    @property
    def is_rgb(self) -> bool:
        return self._samples.shape[2] > 2

    @property
    def is_gray(self) -> bool:
        return not self.is_rgb

    is_grey = is_gray
    is_indexed = False

    @property
    def children(self) -> "list[Layer]":
        return []

    @property
    def bpp(self) -> int:
        return self._samples.shape[2] * self._samples.itemsize

    @property
    def mask(self) -> None:
        return None

    @property
    def opacity(self) -> float:
        return self._opacity

    @opacity.setter
    def opacity(self, opacity: float) -> None:
        if not 0 <= opacity <= 100:
            raise CallError(f"opacity must be from 0 to 100, not {opacity}.")
        self._opacity = float(opacity)

    @property
    def mode(self) -> int:
        return self._mode

    @mode.setter
    def mode(self, mode: int) -> None:
        if mode not in (enums.LAYER_MODE_NORMAL, enums.LAYER_MODE_NORMAL_LEGACY):
            raise UnsupportedError(f"layer mode {mode!r}, like every mode but Normal,")
        self._mode = mode

    def copy(self, add_alpha: bool = False) -> "Layer":
        twin = copy.copy(self)
        twin.ID, twin.name, twin._parasites = next(_ids), f"{self.name} copy", dict(self._parasites)
        twin._floats_over, _by_id[twin.ID] = None, twin
        if add_alpha:
            twin.add_alpha()
        return twin

    def add_alpha(self) -> None:
        self._samples = rasters.opaque(self._samples)

    def set_offsets(self, x: int, y: int) -> None:
        self._offsets = int(x), int(y)

    def translate(self, x: int, y: int) -> None:
        self.set_offsets(self._offsets[0] + x, self._offsets[1] + y)

    def fill(self, fill_type: int = enums.FILL_FOREGROUND) -> None:
        context = session.contexts[-1]
        colours = context.foreground, context.background, RGB(1.0, 1.0, 1.0), context.background
        if fill_type not in range(len(colours)):
            raise UnsupportedError(f"fill type {fill_type!r}")
        pixel = self.image._pixel(colours[fill_type], is_clear=fill_type == enums.FILL_TRANSPARENT)
        self._samples = np.broadcast_to(pixel if self.has_alpha else pixel[..., :-1], self._samples.shape)
        self._record = None

    def resize(self, width: int, height: int, offset_x: int = 0, offset_y: int = 0) -> None:
        """The offsets say where the old pixels go in the new bounds."""
        old = rasters.Composited(self._samples, (int(offset_x), int(offset_y)))
        size = checked_size(width, height)
        self._samples = self.image._composite([old], (0, 0, *size), on_background=not self.has_alpha)
        self.translate(-int(offset_x), -int(offset_y))

    def resize_to_image_size(self) -> None:
        self.resize(*self.image._size, *self._offsets)

    def scale(self, width: int, height: int, local_origin: bool = False) -> None:
        width, height = checked_size(width, height)
        if local_origin:
            self.translate((self.width - width) // 2, (self.height - height) // 2)
        else:
            self.set_offsets(self._offsets[0] * width // self.width, self._offsets[1] * height // self.height)
        interpolation = session.contexts[-1].interpolation
        self._samples = rasters.scaled(self._samples, width, height, interpolation, not self.image._is_linear)

    def get_pixel(self, x: int, y: int) -> tuple[int, ...]:
        """In 8 bits, whatever the image's precision."""
        if not (0 <= x < self.width and 0 <= y < self.height):
            raise CallError(f"({x}, {y}) is outside the layer '{self.name}'.")
        return tuple(rasters.as_type(self._samples[y : y + 1, x : x + 1], np.uint8)[0, 0].tolist())

    def attach_new_parasite(self, name: str, flags: int, data: Any) -> None:
        self._parasites[name] = Parasite(name, flags, data)

    def parasite_find(self, name: str) -> Parasite | None:
        return self._parasites.get(name)

    def flush(self) -> None:
        """There is no screen to bring up to date."""

    def update(self, x: int, y: int, width: int, height: int) -> None:
        """There is no screen to bring up to date."""

    @property
    def _box(self) -> rasters.Box:
        return (*self._offsets, self.width, self.height)

    def _selected(self) -> tuple[slice, slice] | None:
        """Its rows and columns within the selection. With no selection, that is all."""
        if not (box := rasters.overlap(self.image._selection or self._box, self._box)):
            return None
        left, top = box[0] - self._offsets[0], box[1] - self._offsets[1]
        return np.s_[top : top + box[3], left : left + box[2]]

    def _change_selected(self, samples: Samples) -> None:
        if not (part := self._selected()):
            return
        if samples[part].shape == samples.shape:
            self._samples, self._record = samples, None
        else:
            self._samples = self._samples.copy()
            self._samples[part] = samples[part]

    def _for(self, image: Owner) -> "Layer":
        """A copy, in another image's colours."""
        layer = self.copy()
        layer.image, layer._samples = image, image._adopt(self._samples, self.image._effective_profile)
        return layer

    def _sheet(self) -> rasters.Composited:
        needs_linearising = self._mode == enums.LAYER_MODE_NORMAL and not self.image._is_linear
        hides_backdrop = self._composite_mode == enums.LAYER_COMPOSITE_CLIP_TO_LAYER
        return rasters.Composited(self._samples, self._offsets, self._opacity / 100, needs_linearising, hides_backdrop)

    def __repr__(self) -> str:
        return f"<gimp.Layer '{self.name}'>"
