"""Reads the merged picture of a Photoshop document, PSD or PSB. Its layers are passed over, however large."""

import struct
import zlib
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...colour.icc import Model
from ...picture.paths_and_spots import Resource
from ...picture.picture import Picture
from ...picture.samples import Samples, full_scale, to_depth
from ...runtime.kernels import stream
from ..colour_codes import cicp_profile
from ..decoded_samples import joined, unit_floats
from ..header import Header, plausible_dpi
from ..lab import from_lab, lab_profile
from ..metadata import exif, photoshop, precedence
from ..picture_file import PictureFile, version_of
from ..refusals import DAMAGED, Refusal, check_size, unsupported

if TYPE_CHECKING:
    from psd_tools.psd.header import FileHeader

_BITMAP, _GREY, _INDEXED, _RGB, _CMYK, _DUOTONE, _LAB = 0, 1, 2, 3, 4, 8, 9
_MODES: dict[int, tuple[Model, int]] = {
    **dict.fromkeys((_BITMAP, _GREY, _DUOTONE), ("grey", 1)),
    **dict.fromkeys((_RGB, _LAB), ("rgb", 3)),
    _INDEXED: ("rgb", 1),
    _CMYK: ("cmyk", 4),
}
"""Each one's model once it is read, and its stored colour channels."""
_RAW, _RUN_LENGTHS, _ZIP, _PREDICTED_ZIP = range(4)
_TYPES = {1: "u1", 8: "u1", 16: ">u2", 32: ">f4"}
_TRANSPARENT_INDEX, _ALPHA_IDENTIFIERS, _VERSION_INFO = 1047, 1053, 1057
_PHOTOSHOP = "Adobe Photoshop".encode("utf-16-be")
_LINEAR_SRGB = 1, 8
_BAND_PIXELS = 2**18
_ZIPPED_BYTES = 2**20
_NO_MERGED = "has no merged picture. Save it from Photoshop with Maximize Compatibility on, or export a TIFF."

_Rows = Callable[[int, int], bytes]
"""Gives a run of the stored rows, which hold each channel in turn."""


def read(file: PictureFile) -> Picture:
    from psd_tools.psd.header import FileHeader

    height, width = struct.unpack_from(">14xII", file.peek(26))
    check_size(width, height)
    header = FileHeader.read(file)
    if header.color_mode not in _MODES:
        raise unsupported("is a multichannel Photoshop document")
    model, colours = _MODES[header.color_mode]
    palette, resources = _section(file), photoshop.resources_in(_section(file))
    has_layers, layer_count = _pass_layers(file, 4 * header.version)
    stated = photoshop.data_of(resources, _VERSION_INFO)
    if stated[4:5] == b"\0":
        raise Refusal(_NO_MERGED)
    metadata = _described(header, model, resources)
    channels = [*range(colours), *_extras(header.channels - colours, layer_count, resources, metadata, colours)]
    rows = _stored_rows(file, header, channels)

    def band(part: slice) -> Samples:
        planes = [rows(channel * height + part.start, channel * height + part.stop) for channel in channels]
        stored = np.frombuffer(b"".join(planes), _TYPES[header.depth]).reshape(len(planes), part.stop - part.start, -1)
        if header.depth == 1:
            stored = (1 - np.unpackbits(stored, -1, width)) * np.uint8(255)
        return np.dstack(list(stored)).astype(stored.dtype.newbyteorder("="), copy=False)

    def bands() -> Iterator[Samples]:
        return stream(band, height, max(1, _BAND_PIXELS // width))

    # Other programs do not say whether they merged the layers, and leave a blank if they did not.
    if has_layers and not stated and all((each == band(slice(0, 1))[0, 0]).all() for each in bands()):
        raise Refusal(_NO_MERGED)
    if header.color_mode == _INDEXED:
        table = _palette(palette, photoshop.data_of(resources, _TRANSPARENT_INDEX))
        return metadata.streamed(file, (table[each[..., 0]] for each in bands()), height, model)
    spots = len(metadata.spot_inks)
    is_matted = len(channels) > colours + spots and (
        _PHOTOSHOP in stated or all(_could_be_matted(each, header.color_mode) for each in bands())
    )
    converted = (_converted(each, header.color_mode, spots, is_matted) for each in bands())
    if header.depth < 32:
        return metadata.streamed(file, converted, height, model)
    samples, notes = unit_floats(joined(converted, height))
    return metadata.picture(samples, model).noted(*notes)


def _section(file: PictureFile) -> bytes:
    (length,) = struct.unpack(">I", file.read(4))
    if file.tell() + length > version_of(file)[0]:
        raise Refusal(DAMAGED)
    return file.read(length)


def _pass_layers(file: PictureFile, size: int) -> tuple[bool, int]:
    """Whether there are any, and their count, which is negative if the merged picture has transparency.

    A deep document's count is 0, as it keeps its layers further on.
    """
    length = int.from_bytes(file.read(size))
    end = file.tell() + length
    count = int.from_bytes(file.read(2), signed=True) if length and int.from_bytes(file.read(size)) else 0
    is_deep = b"8BIMLr" in file.read(min(length, 256)).replace(b"8B64", b"8BIM")
    file.seek(end)
    return bool(count) or is_deep, count


def _described(header: "FileHeader", model: Model, resources: list[Resource]) -> Header:
    profile = photoshop.data_of(resources, photoshop.PROFILE) or None
    if header.color_mode == _LAB:
        profile = lab_profile()
    elif header.depth == 32:
        profile = profile or cicp_profile(*_LINEAR_SRGB, model)
    metadata = exif.describe_block(photoshop.data_of(resources, photoshop.EXIF), model, profile)
    precedence.complete(metadata, resources=resources)
    metadata.dpi = plausible_dpi(*photoshop.resolution(resources)) or metadata.dpi
    metadata.orientation = 1  # A camera's tag may linger, but the canvas is as the artist sees it.
    if header.color_mode == _DUOTONE:
        metadata.notes += ("It is a duotone, and only its grey picture was used. Convert it to RGB to keep its inks.",)
    return metadata


def _extras(count: int, layers: int, resources: list[Resource], metadata: Header, first: int) -> list[int]:
    """The channels of any transparency and of the spot inks, which go into `metadata`."""
    inks, identifiers = photoshop.spot_inks(resources, count), photoshop.data_of(resources, _ALPHA_IDENTIFIERS)
    is_first_saved = 0 in inks or (len(identifiers) == 4 * count and any(identifiers[:4]))
    has_alpha = count > 0 and (layers < 0 or (layers == 0 and not is_first_saved))
    inks = {index: ink for index, ink in inks.items() if index or not has_alpha}
    metadata.spot_inks = tuple(inks.values())
    if unused := count - has_alpha - len(inks):
        metadata.notes += (f"Its extra channels ({unused}), such as saved selections, were left out.",)
    return [first + index for index in [0] * has_alpha + list(inks)]


def _stored_rows(file: PictureFile, header: "FileHeader", channels: list[int]) -> _Rows:
    """It refuses a file that is cut off, which psd-tools would fill with black."""
    from psd_tools import compression

    (kind,) = struct.unpack(">H", file.read(2))
    count, row_bytes = header.channels * header.height, -(-header.width * header.depth // 8)
    if kind in (_ZIP, _PREDICTED_ZIP):
        planes = _inflated(file, header.height * row_bytes, channels)

        def unzipped(top: int, bottom: int) -> bytes:
            channel, first = divmod(top, header.height)
            data = bytes(planes[channel][first * row_bytes : (first + bottom - top) * row_bytes])
            if kind == _ZIP:
                return data
            return compression.decode_prediction(data, header.width, bottom - top, header.depth)

        return unzipped
    lengths = np.full(count, row_bytes)
    if kind == _RUN_LENGTHS:
        lengths = np.frombuffer(file.read(2 * header.version * count), f">u{2 * header.version}", count)
    starts = file.tell() + np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])
    if kind > _RUN_LENGTHS or starts[-1] > version_of(file)[0] or not lengths.all():
        raise Refusal(DAMAGED)

    def rows(top: int, bottom: int) -> bytes:
        file.fill(packed := np.empty(starts[bottom] - starts[top], np.uint8), int(starts[top]))
        if kind == _RAW:
            return packed.tobytes()
        coded = lengths[top:bottom].tobytes() + packed.tobytes()
        return compression.decode_rle(coded, header.width, bottom - top, header.depth, header.version)

    return rows


def _inflated(file: PictureFile, plane_bytes: int, channels: list[int]) -> dict[int, bytearray]:
    """The channels that the picture needs, out of up to 56 that are zipped as one stream."""
    planes, unzipper = {channel: bytearray() for channel in channels}, zlib.decompressobj()
    for channel in range(max(channels) + 1):
        left = plane_bytes
        while left:
            packed = unzipper.unconsumed_tail or file.read(_ZIPPED_BYTES)
            part = unzipper.decompress(packed, min(left, _ZIPPED_BYTES))
            if not part and (unzipper.eof or not packed):
                raise Refusal(DAMAGED)
            left -= len(part)
            if channel in planes:
                planes[channel] += part
    return planes


def _palette(colours: bytes, transparent: bytes) -> Samples:
    table = np.frombuffer(colours, np.uint8).reshape(3, 256).T
    if not transparent:
        return table
    return np.column_stack([table, (np.arange(256) != int.from_bytes(transparent)) * np.uint8(255)])


def _could_be_matted(stored: Samples, mode: int) -> bool:
    """Photoshop merges a transparent picture on white, and Krita does not. No file says which was done.

    A value that was merged on white is never below white times (1 - alpha), but for rounding.
    """
    count, top = _MODES[mode][1], np.float32(full_scale(stored.dtype))
    darkest = stored[..., : 1 if mode == _LAB else count].min(-1)
    return bool((darkest / top + stored[..., count] / top >= 1 - 2 / 255).all())


def _converted(stored: Samples, mode: int, spots: int, is_matted: bool) -> Samples:
    """Inks are stored with white for none."""
    (model, count), top = _MODES[mode], full_scale(stored.dtype)
    colours, rest = stored[..., :count], stored[..., count:]
    middle = top // 2 + 1
    if is_matted:
        white, cover = (
            np.array([top, middle, middle] if mode == _LAB else top, np.float32),
            rest[..., :1] / np.float32(top),
        )
        straight = white + (colours - white) / np.where(cover > 0, cover, 1)
        colours = straight if top == 1 else np.rint(straight.clip(0, top)).astype(stored.dtype)
    rest[..., rest.shape[2] - spots :] = top - rest[..., rest.shape[2] - spots :]
    if mode == _LAB:
        colours = from_lab(colours ^ np.array([0, middle, middle], stored.dtype), is_signed=True)
        rest = to_depth(rest, colours.dtype)
    return np.dstack([top - colours if model == "cmyk" else colours, rest])
