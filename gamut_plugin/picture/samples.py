"""Arithmetic on pixel values: depth, range and alpha. Nothing here changes the array that it is given."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..colour.decoding import to_uint16
from ..colour.icc import CHANNELS, Model
from .picture import Picture
from .windows import whole

Samples = NDArray[Any]

_BAND_PIXELS = 2**18


def bands(samples: Samples) -> Iterator[slice]:
    """Runs of rows, so that temporary arrays stay small."""
    rows = max(1, _BAND_PIXELS // samples.shape[1])
    return (slice(top, top + rows) for top in range(0, len(samples), rows))


def full_scale(dtype: DTypeLike) -> int:
    kind = np.dtype(dtype)
    return 1 if kind.kind in "bf" else 2 ** (8 * kind.itemsize) - 1


def to_depth(samples: Samples, dtype: DTypeLike, *, black: int = 0, white: int | None = None) -> Samples:
    """Rounds to an integer type's whole range. `black` and `white` are for samples that use less than theirs."""
    white, top = white or full_scale(samples.dtype), full_scale(dtype)
    if samples.dtype == dtype and (black, white) == (0, top):
        return samples
    scaled = np.empty(samples.shape, dtype)
    for band in bands(samples):
        scaled[band] = np.rint((samples[band].astype(np.float64) - black) * (top / (white - black))).clip(0, top)
    return scaled


def from_bits(samples: Samples, bits: int) -> Samples:
    """Unsigned samples of any depth, as uint8 or uint16."""
    return to_depth(samples, np.uint8 if bits <= 8 else np.uint16, white=2**bits - 1)


def unmultiplied(pixels: Samples, alpha: Samples) -> Samples:
    top = full_scale(pixels.dtype)
    straight = np.empty(pixels.shape, pixels.dtype)
    for band in bands(pixels):
        cover = alpha[band, :, None] / top
        values = (pixels[band] / np.where(cover > 0, cover, 1)).clip(0, top)
        straight[band] = values if pixels.dtype.kind == "f" else np.rint(values)
    return straight


def with_alpha(pixels: Samples, alpha: Samples | None) -> Samples:
    return np.ascontiguousarray(pixels if alpha is None else np.dstack([pixels, alpha]))


def samples_of(picture: Picture) -> Samples:
    """All of a picture, with any alpha last."""
    return with_alpha(whole(picture.pixels), None if picture.alpha is None else whole(picture.alpha))


def regrouped(strips: Iterable[Samples], rows: int) -> Iterator[Samples]:
    """The same rows, in runs of `rows`. The last may be shorter."""
    held: list[Samples] = []
    room = rows
    for strip in strips:
        while len(strip) >= room:
            yield np.concatenate([*held, strip[:room]])
            held, strip, room = [], strip[room:], rows
        held.append(strip)
        room -= len(strip)
    if room < rows:
        yield np.concatenate(held)


def at_depth(samples: Samples, depth: int) -> Samples:
    deep = to_uint16(samples)
    return deep.copy() if depth == 16 else ((deep + np.uint32(128)) // 257).astype(np.uint8)


def paper_value(picture: Picture) -> Any:
    """Each channel's value on bare paper."""
    dtype = picture.pixels.dtype
    return dtype.type(0 if picture.model == "cmyk" else full_scale(dtype))


def on_paper(samples: Samples, model: Model) -> Samples:
    """8-bit pixels, with bare paper showing through any alpha that follows the model's channels."""
    if samples.shape[2] == CHANNELS[model]:
        return to_depth(samples, np.uint8)
    top, paper = full_scale(samples.dtype), 0 if model == "cmyk" else 1
    flat = np.empty((*samples.shape[:2], CHANNELS[model]), np.uint8)
    for band in bands(flat):
        flat[band] = np.rint(255 * (paper + samples[band, :, -1:] / top * (samples[band, :, :-1] / top - paper)))
    return flat


def printed_in_8_bits(samples: Samples, picture: Picture) -> Samples:
    """`on_paper`, for rows of `picture`. A pixel that rounding would take over its ink limit is rounded down."""
    flat = on_paper(samples, picture.model)
    if picture.ink_limit and samples.dtype == np.uint16:
        totals = flat[..., 0].astype(np.int16) + flat[..., 1] + flat[..., 2] + flat[..., 3]  # `sum` is far slower.
        over = totals > most_levels(picture.ink_limit / 100, 255)
        flat[over] = np.minimum(flat[over], samples[over][:, :4] // 257)
    return flat


def most_levels(tac_limit: float, full: int) -> int:
    """The largest sum of four values, each up to `full`, that is within a limit. A limit of 300 % is 3."""
    return int(tac_limit * full + 1e-6)
