"""Reading and writing pictures. Pillow is imported only where it is used, because it slows every start."""

from .arrays import from_array
from .formats import SUFFIXES, Format, cannot_hold, format_of, format_to_write
from .pillow_images import from_pillow, to_pillow
from .reading import open_picture, read_picture
from .writing import check_writable, write_picture, write_tiff_strips

__all__ = [
    "SUFFIXES",
    "Format",
    "cannot_hold",
    "check_writable",
    "format_of",
    "format_to_write",
    "from_array",
    "from_pillow",
    "open_picture",
    "read_picture",
    "to_pillow",
    "write_picture",
    "write_tiff_strips",
]
