"""Writes an uncompressed TIFF (TIFF 6.0, and BigTIFF): one directory, and then the rows."""

from collections.abc import Iterable, Iterator
from typing import BinaryIO

import numpy as np

from ... import __version__
from ...picture.picture import Picture
from ...picture.samples import Samples, full_scale, to_depth
from ...picture.tag_entries import ASCII, BYTE, LONG, LONG8, SHORT, UNDEFINED, Entry, entry
from ...picture.windows import strip
from ..header import record_comment
from ..metadata import embedding, iptc, photoshop
from ..metadata.tiff_directories import Directory, packed

_PHOTOMETRICS = {"grey": 1, "rgb": 2, "cmyk": 5}
_UNSPECIFIED, _ASSOCIATED, _STRAIGHT = 0, 1, 2
_STRIP_OFFSETS, _ROWS_PER_STRIP, _STRIP_BYTE_COUNTS = 273, 278, 279
_STRIP_BYTES = 2**18
_LARGEST_CLASSIC = 2**32 - 2**25
"""Offsets have 32 bits, and the tags need some room."""


def write(
    picture: Picture, strips: Iterable[Samples], file: BinaryIO, *, is_premultiplied: bool = False
) -> tuple[str, ...]:
    (height, width, channels), extras = picture.pixels.shape, _extra_samples(picture, is_premultiplied)
    row_bytes = width * (channels + len(extras)) * picture.pixels.dtype.itemsize
    is_big = height * row_bytes + len(picture.profile or b"") > _LARGEST_CLASSIC
    rows, described = max(1, _STRIP_BYTES // row_bytes), _tags(picture, extras)
    tops, offset_type = range(0, height, rows), LONG8 if is_big else LONG

    def head(start: int) -> bytes:
        layout = {
            _ROWS_PER_STRIP: entry(LONG, [rows]),
            _STRIP_OFFSETS: entry(offset_type, (start + top * row_bytes for top in tops)),
            _STRIP_BYTE_COUNTS: entry(offset_type, (min(rows, height - top) * row_bytes for top in tops)),
        }
        return packed({**described, **layout}, is_big=is_big)

    file.write(head(len(head(0))))
    for samples in _stored(picture, strips, _ASSOCIATED in extras):
        file.write(np.ascontiguousarray(samples, samples.dtype.newbyteorder("<")).data)
    notes = ["It is a BigTIFF, because of its size. Some older programs cannot open those."] * is_big
    if picture.model == "cmyk" and len(extras) > 1 and not is_premultiplied:
        notes.append("Scribus takes a TIFF of over five channels for RGB. For Scribus, leave out a spot channel.")
    return tuple(notes)


def _extra_samples(picture: Picture, is_premultiplied: bool) -> list[int]:
    alpha = [] if picture.alpha is None else [_ASSOCIATED if is_premultiplied else _STRAIGHT]
    return alpha + [_UNSPECIFIED] * len(picture.spot_inks)


def _stored(picture: Picture, strips: Iterable[Samples], is_premultiplied: bool) -> Iterator[Samples]:
    top = 0
    for samples in strips:
        if is_premultiplied:  # Rounded down, so that the ink is still within its limit when alpha is divided out.
            inks = samples[..., :-1] * samples[..., -1:].astype(np.uint32) // full_scale(samples.dtype)
            samples = np.dstack([inks.astype(samples.dtype), samples[..., -1]])
        if picture.spots is not None:
            spots = strip(picture.spots, slice(top, top + len(samples)))
            samples = np.dstack([samples, ~to_depth(spots, samples.dtype)])
        top += len(samples)
        yield samples


def _tags(picture: Picture, extras: list[int]) -> Directory:
    height, width, channels = picture.pixels.shape
    caption, record = picture.description.caption, record_comment(picture)
    resources = [*picture.paths, *photoshop.naming_channels(picture.spot_inks, has_alpha=picture.alpha is not None)]
    datasets = iptc.block_of(embedding.properties_of(picture))
    datasets += bytes(-len(datasets) % 4)
    tags = {
        256: entry(LONG, [width]),  # ImageWidth
        257: entry(LONG, [height]),  # ImageLength
        258: entry(SHORT, [8 * picture.pixels.dtype.itemsize] * (channels + len(extras))),  # BitsPerSample
        259: entry(SHORT, [1]),  # Compression: none
        262: entry(SHORT, [_PHOTOMETRICS[picture.model]]),
        # Editors show ImageDescription as the caption. If there is one, the record goes to EXIF's comment.
        270: entry(ASCII, caption or record or b""),
        277: entry(SHORT, [channels + len(extras)]),  # SamplesPerPixel
        284: entry(SHORT, [1]),  # PlanarConfiguration: interleaved
        305: entry(ASCII, f"gamutmap {__version__}"),  # Software
        332: entry(SHORT, [1] * (picture.model == "cmyk")),  # InkSet: CMYK
        338: entry(SHORT, extras),
        700: entry(BYTE, embedding.xmp_of(picture)),
        33723: Entry(LONG, len(datasets) // 4, datasets),
        34377: entry(BYTE, photoshop.block_of(resources)),
        34675: entry(UNDEFINED, picture.profile or b""),
    }
    return {
        **embedding.NO_RESOLUTION,
        **embedding.exif_of(picture, comment=caption and record),
        **{code: tag for code, tag in tags.items() if tag.length},
    }
