"""What is kept of the original and of each print, which is little however large the picture is."""

import math
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO, NamedTuple

import numpy as np
from PIL import Image

from ...colour.decoding import Decoder, to_uint16
from ...colour.icc import Profile
from ...colour.spaces import SPACES, WHITE, Floats
from ...errors import PictureError
from ...metrics.inputs import shrink
from ...picture.picture import Picture
from ...picture.windows import whole
from ...runtime.kernels import STRIP_PIXELS, in_slices
from ..screen import Proofer
from .embedding import jpeg_address

_OVERVIEW_SIDE = 1800
_REDUCED_SIDE = 900
_SAMPLES_SIDE = 512
_DETAIL_BYTES = 12e6
"""For all the versions together, so that the page can still be mailed."""
_DETAIL_QUALITY = 85
_LONGEST_JPEG = 65500


class Place(NamedTuple):
    left: int
    top: int
    width: int
    height: int


@contextmanager
def scratch_file() -> Iterator[IO[bytes]]:
    """Where close-ups are wanted is known only at the end, so the full-size proofs wait on disk until then."""
    with _blaming_the_disk():
        file = tempfile.TemporaryFile()  # noqa: SIM115
    with file:
        yield file


@contextmanager
def _blaming_the_disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise PictureError(
            f"The proofs cannot be kept in the temporary folder: {error.strerror or error}. "
            "Make room there, or set TMPDIR to another folder."
        ) from error


@dataclass(frozen=True, eq=False)
class Version:
    size: tuple[int, int]
    """The full width and height."""
    overview: str
    """The address of the proof, at about a screen's size."""
    detail: str | None
    """The address of the proof that a moved close-up is cut from, if the overview is too small for that."""
    detail_side: int
    """The longer side of whichever of the two that is."""
    reduced: Floats
    """The CIELAB of a small copy."""
    samples: Floats
    """The CIELAB of single pixels on an even grid. They keep the fine texture that `reduced` averages away."""
    scratch: IO[bytes]
    offset: int

    @classmethod
    def of(
        cls, picture: Picture, profile: Profile, scratch: IO[bytes], count: int, original: "Version | None" = None
    ) -> "Version":
        """One of `count` that share a page. A print is shown in as much detail as its `original`."""
        pixels, alpha = whole(picture.pixels), None if picture.alpha is None else whole(picture.alpha)
        height, width, _ = pixels.shape
        decode, show = Decoder(profile, SPACES["lab"]), Proofer(profile)
        proof = np.empty((height, width, 3), np.uint8)
        factor = math.ceil(max(height, width) / _REDUCED_SIDE)
        reduced = np.empty((math.ceil(height / factor), math.ceil(width / factor), 3), np.float32)

        def lab_at(index: slice | tuple[np.ndarray, ...]) -> Floats:
            lab = decode(pixels[index])
            return lab if alpha is None else _on_paper(lab, alpha[index], WHITE)

        def study(rows: slice) -> None:
            shown = show(pixels[rows])
            proof[rows] = shown if alpha is None else _on_paper(shown, alpha[rows], 255.0).round()
            reduced[rows.start // factor : math.ceil(rows.stop / factor)] = shrink(lab_at(rows), factor)

        in_slices(study, height, factor * max(1, STRIP_PIXELS // (width * factor)))
        with _blaming_the_disk():
            offset = scratch.seek(0, os.SEEK_END)
            scratch.write(proof.data)
            scratch.flush()
        image = Image.fromarray(proof)
        side = original.detail_side if original else _longest_side(image, _DETAIL_BYTES / count)
        detail = _shrunk(image, side, _DETAIL_QUALITY) if side > _OVERVIEW_SIDE else None
        overview = _shrunk(image, _OVERVIEW_SIDE, 90)
        samples = lab_at(np.ix_(*_sample_grid(height, width)))
        return cls((width, height), overview, detail, side, reduced, samples, scratch, offset)

    def close_up(self, place: Place) -> Image.Image:
        rows = []
        for row in range(place.top, place.top + place.height):
            self.scratch.seek(self.offset + 3 * (row * self.size[0] + place.left))
            rows.append(self.scratch.read(3 * place.width))
        return Image.frombytes("RGB", (place.width, place.height), b"".join(rows))


def _longest_side(image: Image.Image, room: float) -> int:
    """At which the image takes about so many bytes of the page, or fewer."""
    side = min(max(image.size), _LONGEST_JPEG)
    while side > _OVERVIEW_SIDE and (size := len(_shrunk(image.copy(), side, _DETAIL_QUALITY))) > room:
        side = max(int(0.95 * side * math.sqrt(room / size)), _OVERVIEW_SIDE)
    return side


def _shrunk(image: Image.Image, side: int, quality: int) -> str:
    """Shrinks the image itself, and gives its address."""
    image.thumbnail((side, side), Image.Resampling.LANCZOS, reducing_gap=1.5)
    return jpeg_address(image, quality)


def _sample_grid(height: int, width: int) -> Iterator[np.ndarray]:
    for side in (height, width):
        count = math.ceil(side * min(1, _SAMPLES_SIDE / max(height, width)))
        yield ((np.arange(count) + 0.5) * side / count).astype(int)


def _on_paper(colours: np.ndarray, alpha: np.ndarray, paper: Floats | float) -> Floats:
    return paper + (colours - paper) * (to_uint16(alpha)[..., None] / 65535)
