"""What the default method knows of one colour space and one printer. `table_fitting.py` makes it."""

from typing import NamedTuple

from ...colour.spaces import Floats
from ...colour.tables import Colours

VALUES, PRINTED, ORIGINAL, ORDINARY = range(4)
"""A node's rows: its device values, the colour that they print, the picture's own colour, and the colour that an
ordinary conversion prints. A colour is L*, IPT's two opponent axes, and CIELAB's C*."""


class Tables(NamedTuple):
    positions: Colours
    """The place on the next two tables' axes of each of a channel's 65536 values."""
    colorimetric: Colours
    """Prints every tone that the printer has as it is."""
    compensated: Colours
    """Has the tones of black point compensation, stretched down to the deepest neutral black."""
    blacks: Floats
    """The lightness of the source's black, and of the printer's."""
    clip_axes: Colours
    """Of the grid of colours on which the clip table lies."""
    clip_inks: Colours
    """The clip table: the device values that come nearest to each colour."""
    channels: int
