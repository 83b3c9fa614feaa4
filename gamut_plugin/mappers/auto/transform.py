"""The default method's colour transform: one table that gives each colour one set of device values."""

from dataclasses import dataclass

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from .rendering import PictureTable, Texture, rendered

_NO_TEXTURE = Texture(np.zeros((1, 1, 2, 4), float32), 1, 1, 1, float32(0), float32(0), float32(0))


@dataclass(frozen=True)
class ColourTransform:
    """Fitted to one picture, or shared by all the pages of a document. Colours are 16-bit values of its RGB space."""

    table: PictureTable
    channels: int

    def convert(self, colours: NDArray[np.uint16], depth: int = 16) -> NDArray[np.uint16]:
        """The device values of flat areas of these colours, in an array of any shape."""
        values = self.render(np.ascontiguousarray(colours).reshape(1, -1, 3), _NO_TEXTURE, depth=depth)
        return values.reshape(*colours.shape[:-1], self.channels)

    def render(
        self, pixels: NDArray[np.uint16], texture: Texture, corner: tuple[int, int] = (0, 0), depth: int = 16
    ) -> NDArray[np.uint16]:
        """Converts the window of a picture that starts at `corner`, and restores its texture."""
        return rendered(pixels, self.table, texture, corner, depth)[..., : self.channels]
