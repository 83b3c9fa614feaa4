"""A JPEG's pixels, in bands. When the data runs out, libjpeg paints the rest mid-grey, which must never print."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

import imagecodecs
import numpy as np

from ...picture.samples import Samples, from_bits
from ..refusals import DAMAGED, Refusal
from . import vips

END = b"\xff\xd9"

_RESTART = re.compile(rb"\xff[\xd0-\xd7]")
_FILLER = b"\xaa" * 1024
"""Its first bit differs from the zeros with which libjpeg goes on."""


def bands(coded: bytes, height: int) -> Iterator[Samples]:
    """Of an 8-bit DCT picture, whose data ends in `END`. A sound one is decoded once."""
    done = 0
    # libjpeg warns of lost data, but also of oddities in sound pictures. The second look tells which it was.
    with suppress(ValueError):
        for band in vips.jpeg_bands(coded, is_strict=True):
            if done + len(band) == height and np.isin(band[-1, -1], (127, 128)).all():
                break
            done += len(band)
            yield band
        else:
            return
    for band in checked_bands(coded):
        if (done := done - len(band)) < 0:
            yield band


def reduced(coded: bytes, factor: int) -> Samples | None:
    """At a half, a quarter or an eighth of the size, from the lowest frequencies alone. None if there is any doubt."""
    with suppress(ValueError):
        samples = np.concatenate(list(vips.jpeg_bands(coded, is_strict=True, shrink=factor)))
        if not np.isin(samples[-1, -1], (127, 128)).all():
            return samples
    return None


def checked_bands(coded: bytes) -> Iterator[Samples]:
    """As `bands`, for one that is in doubt. It takes twice as long, and misses not even a lost last block."""
    return _checked(coded, lambda data: vips.jpeg_bands(data, is_strict=False))


def rare_bands(coded: bytes, bits: int) -> Iterator[Samples]:
    """Of the kinds that libvips is built without: deep, lossless and arithmetic ones. They come whole."""

    def decode(data: bytes) -> Iterator[Samples]:
        samples = np.atleast_3d(from_bits(imagecodecs.jpeg8_decode(data), bits))
        yield ~samples if samples.shape[2] == 4 else samples

    return _checked(coded, decode)


def _checked(coded: bytes, decode: Callable[[bytes], Iterator[Samples]]) -> Iterator[Samples]:
    """A picture that is all there does not change when more data follows, before or after the next restart marker."""
    restarts = len(_RESTART.findall(coded, coded.rindex(b"\xff\xda")))
    more = _FILLER + bytes([0xFF, 0xD0 + restarts % 8]) + _FILLER
    for band, twin in zip(decode(coded), decode(coded.removesuffix(END) + more + END), strict=True):
        if not np.array_equal(band, twin):
            raise Refusal(DAMAGED)
        yield band
