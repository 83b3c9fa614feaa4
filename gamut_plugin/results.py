"""The pictures that the API gives back."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from . import files, page
from .engine.output import save_picture, save_pieces
from .engine.sheets import Pieces
from .imposition.layouts import is_imposed
from .options import Options
from .picture.picture import Picture
from .picture.windows import whole

if TYPE_CHECKING:
    from PIL.Image import Image


class _Made:
    def __init__(self, picture: Picture, options: Options, printed_size: str) -> None:
        self._picture, self._options, self._printed_size = picture, options, printed_size

    @property
    def pixels(self) -> NDArray[Any]:
        """(height, width, channels) of uint8 or uint16, without alpha. In CMYK, 0 is no ink."""
        return whole(self._picture.pixels)

    @property
    def alpha(self) -> NDArray[Any] | None:
        """(height, width) of the type of `pixels`, if the picture had alpha."""
        return None if self._picture.alpha is None else whole(self._picture.alpha)

    @property
    def model(self) -> str:
        """The channels of `pixels`: "cmyk", "rgb" or "grey"."""
        return self._picture.model

    @property
    def profile(self) -> bytes | None:
        """The ICC profile of `pixels`. There is none when the target is a file of measurements."""
        return self._picture.profile

    @property
    def dpi(self) -> tuple[float, float] | None:
        return self._picture.dpi

    @property
    def printed_size(self) -> str:
        """A sentence on the size and the dpi of the print."""
        return self._printed_size

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences for the user, on anything that was assumed or left out."""
        return self._picture.notes

    def to_pillow(self) -> "Image":
        """An 8-bit Pillow image, with the profile and the dpi in its `info`."""
        return files.to_pillow(self._picture)

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> tuple[str, ...]:
        """Writes a TIFF, PNG, JPEG or PDF, by the extension. Returns notes on what the format could not hold.

        A file that exists is replaced only with `force`. A failure leaves no partial file.
        """
        return self._write(Path(path), files.format_to_write(Path(path)), force=force)

    def _write(self, path: Path, format_: files.Format, *, force: bool) -> tuple[str, ...]:
        return save_picture(self._picture, path, format_, self._options, replace=force)

    def __repr__(self) -> str:
        height, width, _ = self.pixels.shape
        return f"<{type(self).__name__} {width} x {height}, {self.model}, {self.pixels.dtype}>"


class MappedImage(_Made):
    """A picture that the target can print. Only gamutmap makes these."""

    def __init__(self, pieces: Pieces, advice: str) -> None:
        super().__init__(pieces.first_sheet().loaded(), pieces.options, page.printed_size(pieces.prints[0]))
        self._pieces, self._advice = pieces, advice

    def _write(self, path: Path, format_: files.Format, *, force: bool) -> tuple[str, ...]:
        if format_.name != "pdf" or not is_imposed(self._options):
            return super()._write(path, format_, force=force)
        # A PDF holds every sheet, and its marks are vectors.
        return tuple(note for note in save_pieces(self._pieces, path, format_, replace=force) if note not in self.notes)

    @property
    def kind(self) -> str:
        """Either "device", the printer's own final values, or "rgb", for a lab to convert."""
        return self._options.result

    @property
    def advice(self) -> str:
        """One line on how to print it."""
        return self._advice

    @property
    def record(self) -> str:
        """The target and the settings, as a line of JSON. A saved file carries it too."""
        return self._picture.record.text if self._picture.record else ""


class Proof(_Made):
    """A print as it will look, in 8-bit sRGB. Only gamutmap makes these."""


def picture_of(made: MappedImage) -> Picture:
    return made._picture
