"""Writes an uncompressed TIFF, through tifffile."""

from collections.abc import Iterable
from typing import BinaryIO

import tifffile
from tifffile import EXTRASAMPLE, PLANARCONFIG

from .. import __version__
from ..runtime.atomic import write_ahead
from .metadata import record_comment
from .picture import Picture
from .samples import Samples
from .tiff import CMYK_INKS, INK_SET, PHOTOMETRICS

_Tag = tuple[int, str, int, bytes | int, bool]

_ARTIST, _COPYRIGHT = 315, 33432
_STRIP_BYTES = 2**18
_LARGEST_CLASSIC = 2**32 - 2**25
"""Offsets have 32 bits, and the tags need some room."""


def write(picture: Picture, strips: Iterable[Samples], file: BinaryIO) -> tuple[str, ...]:
    pixels, alpha = picture.pixels, picture.alpha
    height, width, channels = pixels.shape
    channels += alpha is not None
    row_bytes = width * channels * pixels.dtype.itemsize
    credits = {_ARTIST: picture.author, _COPYRIGHT: picture.copyright}
    # As bytes, because tifffile lets only ASCII through as text. Readers expect UTF-8.
    tags: list[_Tag] = [(code, "s", 0, text.encode(), True) for code, text in credits.items() if text]
    if picture.model == "cmyk":
        tags.append((INK_SET, "H", 1, CMYK_INKS, True))
    is_big = height * row_bytes + len(picture.profile or b"") > _LARGEST_CLASSIC
    with tifffile.TiffWriter(file, bigtiff=is_big) as tiff:
        space = tiff.write(
            shape=(height, width, channels) if channels > 1 else (height, width),
            dtype=pixels.dtype,
            photometric=PHOTOMETRICS[picture.model],
            planarconfig=PLANARCONFIG.CONTIG if channels > 1 else None,
            extrasamples=None if alpha is None else [EXTRASAMPLE.UNASSALPHA],
            rowsperstrip=max(1, _STRIP_BYTES // row_bytes),
            iccprofile=picture.profile,
            resolution=picture.dpi,
            resolutionunit="inch" if picture.dpi else None,
            description=record_comment(picture),
            software=f"gamutmap {__version__}",
            metadata=None,
            extratags=tags,
            returnoffset=True,
        )
    assert space is not None
    # We fill in the pixels: tifffile would need them with their alpha in one array, and hides why a write failed.
    file.seek(space[0])
    for strip in strips:
        write_ahead(file, strip.data)
    return ("It is a BigTIFF, because of its size. Some older programs cannot open those.",) if is_big else ()
