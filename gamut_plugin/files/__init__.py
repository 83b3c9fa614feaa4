"""Reading and writing pictures. Pillow is imported only where it is used, because it slows every start."""

from ..picture.picture import Picture
from .arrays import from_array
from .metadata.embedding import left_out, with_metadata
from .metadata.precedence import description_from_exiv2
from .pillow_images import from_pillow, to_pillow
from .reading import open_picture, pages_in, read_picture
from .registry import FORMATS, Format, format_of, format_to_write, stem_of
from .writing import check_writable, write_file, write_picture

__all__ = [
    "FORMATS",
    "Format",
    "Picture",
    "check_writable",
    "description_from_exiv2",
    "format_of",
    "format_to_write",
    "from_array",
    "from_pillow",
    "left_out",
    "open_picture",
    "pages_in",
    "read_picture",
    "stem_of",
    "to_pillow",
    "with_metadata",
    "write_file",
    "write_picture",
]
