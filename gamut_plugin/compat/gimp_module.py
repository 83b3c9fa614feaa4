"""What scripts know as `gimp`."""

from ..runtime.folders import user_folder
from . import procedures
from .database import pdb as pdb
from .database import without_a_screen
from .failures import CallError, MissingError, UnsupportedError
from .images import Image as Image
from .images import open_images
from .layers import Layer as Layer

version = (2, 10, 0)
error = CallError
directory = str(user_folder("config") / "GIMP/2.10")
locale_directory = None
"""GIMP's translations are not here, and gettext takes None for its usual folder."""
Drawable = Item = Layer
Display = displays_flush = progress_init = progress_update = without_a_screen
message = procedures.gimp_message
context_push, context_pop = procedures.gimp_context_push, procedures.gimp_context_pop
get_foreground, get_background = procedures.gimp_context_get_foreground, procedures.gimp_context_get_background


class GroupLayer:
    """Scripts ask whether a layer is one. None is."""

    def __init__(self, *arguments: object) -> None:
        raise UnsupportedError("gimp.GroupLayer")


def set_foreground(*colour: object) -> None:
    procedures.gimp_context_set_foreground(colour[0] if len(colour) == 1 else colour)


def set_background(*colour: object) -> None:
    procedures.gimp_context_set_background(colour[0] if len(colour) == 1 else colour)


def image_list() -> list[Image]:
    """The newest first."""
    return open_images[::-1]


def delete(item: object) -> None:
    if isinstance(item, Image):
        procedures.gimp_image_delete(item)


def __getattr__(name: str) -> object:
    raise MissingError(f"gimp.{name}")
