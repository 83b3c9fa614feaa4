"""The pictures that the API gives back."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from . import files, page
from .engine.output import save_picture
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
        format_ = files.format_to_write(Path(path))
        return save_picture(self._picture, Path(path), format_, self._options, replace=force)

    def __repr__(self) -> str:
        height, width, _ = self.pixels.shape
        return f"<{type(self).__name__} {width} x {height}, {self.model}, {self.pixels.dtype}>"


class MappedImage(_Made):
    """A picture that the target can print. Only gamutmap makes these."""

    def __init__(self, picture: Picture, options: Options, advice: str) -> None:
        super().__init__(picture, options, page.printed_size(picture))
        self._advice = advice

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
