"""HEIC and AVIF, which share a container. libheif reads that and decodes HEIC, and libavif decodes AVIF."""

import io
import struct
from collections.abc import Mapping
from typing import Any, BinaryIO

import imagecodecs
import numpy as np

from ...colour.icc import Model
from ...picture.picture import Picture
from ...picture.samples import Samples, from_bits, unmultiplied, with_alpha
from ..colour_codes import HDR_TRANSFERS, UNKNOWN_COLOURS, cicp_profile
from ..metadata import exif, precedence
from ..refusals import ANIMATION, DAMAGED, Refusal, check_size, unsupported
from .heif_boxes import Properties, main_properties

_UNSPECIFIED, _REC709, _REC2020, _SRGB_CURVE = 2, 1, 9, 13
_AVIF_PIXELS, _AVIF_SIDE = 16384**2, 32768
"""libavif's own limits, which its binding cannot raise."""


def read_heic(file: BinaryIO) -> Picture:
    return _read(file.read(), is_avif=False)


def read_avif(file: BinaryIO) -> Picture:
    return _read(file.read(), is_avif=True)


def _read(data: bytes, *, is_avif: bool) -> Picture:
    properties = main_properties(data)
    width, height = struct.unpack_from(">4xII", dict(properties)[b"ispe"])
    check_size(width, height)
    if is_avif and (width * height > _AVIF_PIXELS or max(width, height) > _AVIF_SIDE):
        raise unsupported(f"is an AVIF of {width} x {height} pixels")

    from pillow_heif import open_heif

    container = open_heif(io.BytesIO(data), convert_hdr_to_8bit=False, hdr_to_16bit=False)
    info = container.info
    if is_avif:
        # This brand picks an animation's still picture. Given a frame's index, the binding writes past its array.
        samples = _as_shown(imagecodecs.avif_decode(data[:8] + b"avif" + data[12:]), properties)
    else:
        samples = np.asarray(container[container.primary_index])
    samples = np.atleast_3d(from_bits(samples, info["bit_depth"]))
    model: Model = "grey" if samples.shape[2] < 3 else "rgb"
    profile, notes = _profile(info, properties, model)
    metadata = exif.describe_block(info.get("exif"), model, profile)
    precedence.complete(metadata, info.get("xmp"))
    # The container's own turns have been made. EXIF only repeats them.
    if any(kind == b"irot" and body[0] & 1 for kind, body in properties):
        metadata.dpi = metadata.dpi and metadata.dpi[::-1]
    metadata.orientation = 1
    metadata.notes += notes
    if data[8:12] in (b"avis", b"msf1", b"hevc"):
        metadata.notes += (ANIMATION,)
    elif len(container) > 1:
        metadata.notes += (f"It holds {len(container)} pictures, and only the main one was used.",)
    if not is_avif and container.premultiplied_alpha:  # libavif divides it out by itself.
        return metadata.picture(with_alpha(unmultiplied(samples[..., :-1], samples[..., -1]), samples[..., -1]), model)
    return metadata.picture(samples, model)


def _profile(info: Mapping[str, Any], properties: Properties, model: Model) -> tuple[bytes | None, tuple[str, ...]]:
    """A profile outranks the codes, unless they say HDR. libheif passes on only one of the two."""
    stated = info.get("nclx_profile") or {}
    primaries = stated.get("color_primaries", _UNSPECIFIED)
    transfer = stated.get("transfer_characteristics", _UNSPECIFIED)
    for kind, body in properties:
        if kind == b"colr" and body.startswith(b"nclx"):
            primaries, transfer = struct.unpack_from(">HH", body, 4)
    is_hdr = transfer in HDR_TRANSFERS
    if (info.get("icc_profile") and not is_hdr) or primaries == transfer == _UNSPECIFIED:
        return info.get("icc_profile") or None, ()
    if primaries == _UNSPECIFIED:
        primaries = _REC2020 if is_hdr else _REC709
    profile = cicp_profile(primaries, _SRGB_CURVE if transfer == _UNSPECIFIED else transfer, model)
    return profile, () if profile else (UNKNOWN_COLOURS,)


def _as_shown(samples: Samples, properties: Properties) -> Samples:
    """Crops, turns and mirrors. libheif does this itself, and libavif leaves it to its caller."""
    for kind, body in properties:
        if kind == b"clap":
            numbers = struct.unpack(">IIIIiIiI", body)
            width, height, right, down = (top / bottom for top, bottom in zip(numbers[::2], numbers[1::2], strict=True))
            top, left = int(down + (len(samples) - height) / 2), int(right + (samples.shape[1] - width) / 2)
            samples = samples[top : top + round(height), left : left + round(width)]
            if min(top, left) < 0 or not samples.size:
                raise Refusal(DAMAGED)
        elif kind == b"irot":
            samples = np.rot90(samples, body[0] & 3)
        elif kind == b"imir":
            samples = np.flip(samples, body[0] & 1)
    return samples
