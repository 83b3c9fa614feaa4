"""The default method's colour transform: one table that gives each colour one set of device values."""

from dataclasses import dataclass

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from ...colour.tables import Colours
from . import constants
from .printer_tables import ORIGINAL, Tables
from .rendering import RenderTables, Texture, render, rows_at
from .tone_curves import compensated_shares

_NO_TEXTURE = Texture(np.zeros((1, 1, 2, 4), float32), 1, 1, 1, float32(0))


@dataclass(frozen=True, eq=False)
class ColourTransform:
    """Fitted to one picture, or shared by all the pages of a document. Colours are 16-bit values of its RGB space."""

    tables: Tables
    nodes: Colours
    """A mix of the colorimetric table and the compensated one."""

    @classmethod
    def with_slope(cls, tables: Tables, slope: float) -> "ColourTransform":
        """`slope` is that of its tone curve in the shadows, as a share of black point compensation's."""
        shares = compensated_shares(tables.colorimetric[..., ORIGINAL, 0], tables.blacks, slope)[..., None, None]
        return cls(tables, tables.colorimetric + shares * (tables.compensated - tables.colorimetric))

    @classmethod
    def for_series(cls, tables: Tables) -> "ColourTransform":
        """It suits any picture and depends on none, so a page that is made again alone still matches the others."""
        return cls.with_slope(tables, constants.TONES.least_contrast)

    def convert(self, colours: NDArray[np.uint16], depth: int = 16) -> NDArray[np.uint16]:
        """The device values of flat areas of these colours, in an array of any shape."""
        values = self.render(np.ascontiguousarray(colours).reshape(1, -1, 3), _NO_TEXTURE, depth=depth)
        return values.reshape(*colours.shape[:-1], self.tables.channels)

    def render(
        self, pixels: NDArray[np.uint16], texture: Texture, corner: tuple[int, int] = (0, 0), depth: int = 16
    ) -> NDArray[np.uint16]:
        """Converts the window of a picture that starts at `corner`, and restores its texture."""
        tables, values = self.tables, np.empty((*pixels.shape[:2], 4), np.uint16)
        arrays = RenderTables(self.nodes, tables.positions, tables.clip_axes, tables.clip_inks)
        limits = constants.RenderConstants._make(map(float32, constants.RENDER))
        shared = float32(constants.TEXTURE.colour_share), float32(constants.TABLE.least_dot)
        render(pixels, arrays, texture, *corner, limits, *shared, float32(2**depth - 1), values)
        return values[..., : tables.channels]

    def rows(self, colours: NDArray[np.uint16]) -> Colours:
        """For each colour, the table's device values, printed colour, original colour and ordinary conversion."""
        return rows_at(colours, self.tables.positions, self.nodes)
