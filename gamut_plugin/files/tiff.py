"""TIFF, through tifffile."""

import math
import struct
from collections.abc import Iterable
from dataclasses import replace
from typing import BinaryIO

import imagecodecs
import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, SAMPLEFORMAT, TiffFile, TiffPage

from .. import __version__
from ..colour.icc import CHANNELS, Model
from ..runtime.atomic import write_ahead
from ..runtime.kernels import thread_count
from . import captions, exif
from .lab import from_lab
from .metadata import Metadata, record_comment
from .picture import Picture
from .refusals import CAMERA_RAW, DAMAGED, Refusal, check_size, unsupported
from .samples import Samples, from_bits, full_scale, to_depth, unit_floats, unmultiplied
from .stored_rows import StoredRows, version_of

_Tag = tuple[int, str, int, bytes | int, bool]

_MODELS: dict[int, Model] = {
    PHOTOMETRIC.MINISWHITE: "grey",
    PHOTOMETRIC.MINISBLACK: "grey",
    PHOTOMETRIC.RGB: "rgb",
    PHOTOMETRIC.PALETTE: "rgb",
    PHOTOMETRIC.YCBCR: "rgb",
    PHOTOMETRIC.CIELAB: "rgb",
    PHOTOMETRIC.ICCLAB: "rgb",
    PHOTOMETRIC.SEPARATED: "cmyk",
}
_PHOTOMETRICS = {"grey": PHOTOMETRIC.MINISBLACK, "rgb": PHOTOMETRIC.RGB, "cmyk": PHOTOMETRIC.SEPARATED}
_LAB = (PHOTOMETRIC.CIELAB, PHOTOMETRIC.ICCLAB)
_SENSOR_DATA = (PHOTOMETRIC.CFA, PHOTOMETRIC.LINEAR_RAW)
_RAW_COMPRESSIONS = (32767, 32769, 32770, 34713, 65000, 65535)  # Sony, Epson, Samsung, Nikon, Kodak, Pentax
_ARTIST, _INK_SET, _COPYRIGHT, _PROFILE = 315, 332, 33432, 34675
# Bits, compression, photometric, orientation, samples, planes, predictor, palette, extra samples, sample format.
_VITAL_TAGS = {258, 259, 262, 274, 277, 284, 317, 320, 338, 339, _PROFILE}
_LIBTIFF_MIRRORS = {2: (1,), 3: (0, 1), 4: (0,), 6: (1,), 7: (0, 1), 8: (0,)}
_CMYK_INKS = 1
_STRIP_BYTES = 2**18
_PACKED_BYTES = 2**23
"""How much compressed data is held at once. tifffile would take 256 MB."""
_LARGEST_CLASSIC = 2**32 - 2**25
"""Offsets have 32 bits, and the tags need some room."""


def read(file: BinaryIO) -> Picture:
    """Pixels that need no decoding are left in the file."""
    version = version_of(file)
    with TiffFile(file) as tiff:
        page, notes = _main_page(tiff)
        check_size(page.imagewidth, page.imagelength)
        _check_whole(tiff, page)
        model = _model(page)
        _check_encoding(page)
        profile = page.tags.valueof(_PROFILE)
        metadata = exif.describe(_tags(file, page), model, bytes(profile) if profile is not None else None)
        captions.complete(metadata, page.tags.valueof("XMP"), page.tags.valueof("IPTCNAA"))
        metadata.notes += notes
        if metadata.is_upright and _is_plain(page, model):
            shape = page.imagelength, page.imagewidth, page.samplesperpixel
            dtype = np.dtype(f"{tiff.byteorder}u{page.bitspersample // 8}")
            return _left_in_file(StoredRows(file, version, page.dataoffsets[0], shape, dtype), model, metadata)
        pixels, alpha = _decode(page, model, metadata)
    return metadata.picture(pixels, model, alpha)


def _tags(file: BinaryIO, page: TiffPage) -> exif.Tags:
    tags = {name: value for name in exif.WANTED if (value := page.tags.valueof(name)) is not None}
    if "ExifTag" not in page.tags:  # Pillow is slow to import.
        return tags
    return {**exif.tags_in_tiff(file, page.offset, page.parent.byteorder, is_big=page.parent.is_bigtiff), **tags}


def _main_page(tiff: TiffFile) -> tuple[TiffPage, tuple[str, ...]]:
    """The first page that is not a preview or a mask."""
    pages = _each_once(tiff.pages)
    if not pages:
        raise Refusal(DAMAGED)
    first = pages[0]
    whole = [page for page in pages if not (page.is_reduced or page.is_mask)]
    # Most RAW formats are TIFFs that open with a preview, and keep the sensor's data in a directory below it.
    only_previews = not whole and (first.subifds or "Make" in first.tags)
    if first.is_dng or only_previews or any(map(_is_sensor_data, [*pages, *_each_once(first.pages or ())])):
        raise Refusal(CAMERA_RAW)
    notes = (f"It has {len(whole)} pages, and only the first was used.",) if len(whole) > 1 else ()
    return (whole or pages)[0], notes


def _each_once(pages: Iterable[TiffPage | tifffile.TiffFrame]) -> list[TiffPage]:
    """In a damaged file the pages can form a ring, which tifffile would go round for ever."""
    found: dict[int, TiffPage] = {}
    for page in pages:
        if page.offset in found:
            break
        found[page.offset] = page.aspage()
    return list(found.values())


def _is_sensor_data(page: TiffPage) -> bool:
    return page.photometric in _SENSOR_DATA or page.compression in _RAW_COMPRESSIONS


def _check_whole(tiff: TiffFile, page: TiffPage) -> None:
    """tifffile fills missing strips with black and skips tags that it cannot read, such as a cut-off profile."""
    file, layout = tiff.filehandle, tiff.tiff
    file.seek(page.offset)
    (count,) = struct.unpack(layout.tagnoformat, file.read(layout.tagnosize))
    listed = {struct.unpack_from(tiff.byteorder + "H", file.read(layout.tagsize))[0] for _ in range(count)}
    pieces = list(zip(page.dataoffsets, page.databytecounts, strict=True))
    if (
        any(code not in page.tags for code in listed & _VITAL_TAGS)
        or "PhotometricInterpretation" not in page.tags
        or len(pieces) < math.prod(page.chunked)
        or not all(0 < start < start + length <= file.size for start, length in pieces)
    ):
        raise Refusal(DAMAGED)


def _model(page: TiffPage) -> Model:
    if page.photometric not in _MODELS:
        raise unsupported(f"is a TIFF with the colour model {getattr(page.photometric, 'name', page.photometric)}")
    model = _MODELS[page.photometric]
    if model == "cmyk" and (
        page.tags.valueof(_INK_SET, _CMYK_INKS) != _CMYK_INKS
        or page.samplesperpixel - len(page.extrasamples) != CHANNELS[model]
    ):
        raise unsupported("is a TIFF with inks other than CMYK")
    return model


def _check_encoding(page: TiffPage) -> None:
    if page.photometric == PHOTOMETRIC.YCBCR and (
        page.samplesperpixel != 3 or (page.bitspersample != 8 and not _is_plain_jpeg(page))
    ):
        raise unsupported("is a TIFF in an unusual kind of YCbCr")
    is_lab = page.photometric in _LAB
    if is_lab and page.bitspersample not in (8, 16) and page.sampleformat != SAMPLEFORMAT.IEEEFP:
        raise unsupported(f"is a Lab TIFF with {page.bitspersample} bits a channel")
    if page.compression not in tifffile.TIFF.DECOMPRESSORS:
        raise unsupported(f"is a TIFF with the compression {getattr(page.compression, 'name', page.compression)}")
    if page.sampleformat not in (SAMPLEFORMAT.UINT, SAMPLEFORMAT.IEEEFP) and not is_lab:
        raise unsupported("is a TIFF of signed or complex numbers")
    if page.dtype is None or not isinstance(page.bitspersample, int):
        raise unsupported(f"is a TIFF with {page.bitspersample} bits a channel")
    if page.imagedepth != 1:
        raise unsupported("is a TIFF of a volume")


def _is_plain(page: TiffPage, model: Model) -> bool:
    """Whether the rows lie in the file just as a `Picture` has them, but for their byte order and any alpha."""
    extras = page.samplesperpixel - CHANNELS[model]
    return (
        page.is_final
        and not page.is_tiled
        and sum(page.databytecounts) == page.nbytes
        and page.photometric == _PHOTOMETRICS[model]
        and (page.planarconfig == PLANARCONFIG.CONTIG or page.samplesperpixel == 1)
        and (page.sampleformat == SAMPLEFORMAT.UINT and page.bitspersample in (8, 16))
        and (extras == 0 or (extras == 1 and page.extrasamples in ((), (EXTRASAMPLE.UNASSALPHA,))))
    )


def _left_in_file(rows: StoredRows, model: Model, metadata: Metadata) -> Picture:
    channels = CHANNELS[model]
    return replace(
        metadata.picture(np.zeros((1, 1, channels)), model),
        pixels=rows.channels(slice(channels)),
        alpha=rows.channels(channels) if rows.shape[2] > channels else None,
    )


def _is_plain_jpeg(page: TiffPage) -> bool:
    return page.compression == COMPRESSION.JPEG and page.planarconfig == PLANARCONFIG.CONTIG


def _stored(page: TiffPage) -> Samples:
    """(height, width, channels) as they lie in the file, but with YCbCr made RGB."""
    if page.photometric != PHOTOMETRIC.YCBCR or _is_plain_jpeg(page):
        planes = page.asarray(squeeze=False, maxworkers=thread_count(), buffersize=_PACKED_BYTES)[:, 0]
        return planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, -1)
    # tifffile leaves YCbCr to the JPEG decoder. libtiff knows the other kinds, with their subsampling and ranges.
    file = page.parent.filehandle
    file.seek(0)
    data = file.read()
    _check_unpacking(page, data)
    rgba = imagecodecs.tiff_decode(data, page.index, asrgb=True)
    # It mirrors as the orientation asks but never turns, so the mirroring is undone.
    return np.flip(rgba[..., :3], _LIBTIFF_MIRRORS.get(page.tags.valueof("Orientation"), ()))


def _check_unpacking(page: TiffPage, data: bytes) -> None:
    """Asked for RGB, libtiff passes over a piece of YCbCr that it cannot unpack."""
    if page.compression in (COMPRESSION.JPEG, COMPRESSION.OJPEG):
        return
    unpack = tifffile.TIFF.DECOMPRESSORS[page.compression]
    pieces = zip(page.dataoffsets, page.databytecounts, strict=True)
    size = sum(len(unpack(data[start : start + length])) for start, length in pieces)
    if size < page.imagewidth * page.imagelength * (1 + 2 / math.prod(page.subsampling or (2, 2))):
        raise Refusal(DAMAGED)


def _decode(page: TiffPage, model: Model, metadata: Metadata) -> tuple[Samples, Samples | None]:
    """The colours and their alpha. What the user should know goes into `metadata`."""
    stored = _stored(page)
    is_palette, is_lab = page.photometric == PHOTOMETRIC.PALETTE, page.photometric in _LAB
    if is_lab and stored.dtype.kind == "i":
        stored = stored.view(f"u{stored.itemsize}")
    channels = 1 if is_palette or (is_lab and stored.shape[2] < 3) else CHANNELS[model]
    if stored.shape[2] < channels:
        raise Refusal(DAMAGED)

    def normalised(samples: Samples) -> Samples:
        if samples.dtype.kind != "f":
            return from_bits(samples, page.bitspersample)
        samples, notes = unit_floats(samples)
        metadata.notes += notes
        return samples

    if is_lab:
        pixels, metadata.profile = from_lab(stored[..., :channels], is_signed=page.photometric == PHOTOMETRIC.CIELAB)
    elif is_palette:
        pixels = _palette(page)[stored[..., 0].astype(np.uint16)]
    else:
        pixels = normalised(stored[..., :channels])
    if pixels.dtype.kind == "f" and metadata.profile is None:
        metadata.notes += ("It has floats and no profile. If they are linear light, give their profile with --from.",)

    # Some programs, OpenCV among them, write alpha without declaring it.
    extras = [*page.extrasamples, EXTRASAMPLE.UNASSALPHA][: stored.shape[2] - channels]
    alpha_at = next((index for index, kind in enumerate(extras) if kind != EXTRASAMPLE.UNSPECIFIED), None)
    alpha = None
    if alpha_at is not None:
        alpha = normalised(stored[..., channels + alpha_at])
        alpha = to_depth(alpha, pixels.dtype) if is_palette or is_lab else alpha
        if extras[alpha_at] == EXTRASAMPLE.ASSOCALPHA and not is_lab:
            pixels = unmultiplied(pixels, alpha)
    if unused := stored.shape[2] - channels - (alpha is not None):
        metadata.notes += (f"Its extra channels ({unused}), such as saved selections or spot inks, were left out.",)
    if page.photometric == PHOTOMETRIC.MINISWHITE:
        pixels = full_scale(pixels.dtype) - pixels
    return pixels, alpha


def _palette(page: TiffPage) -> Samples:
    colours = np.asarray(page.colormap, np.uint16).reshape(3, -1).T
    # Entries have 16 bits, but 8-bit colours are found in either byte or both. As 16 bits, white would be off.
    high, low = np.divmod(colours, 256)
    if not high.any() or not low.any() or np.array_equal(high, low):
        return np.maximum(high, low).astype(np.uint8)
    return colours


def write(picture: Picture, strips: Iterable[Samples], file: BinaryIO) -> tuple[str, ...]:
    pixels, alpha = picture.pixels, picture.alpha
    height, width, channels = pixels.shape
    channels += alpha is not None
    row_bytes = width * channels * pixels.dtype.itemsize
    credits = {_ARTIST: picture.author, _COPYRIGHT: picture.copyright}
    # As bytes, because tifffile lets only ASCII through as text. Readers expect UTF-8.
    tags: list[_Tag] = [(code, "s", 0, text.encode(), True) for code, text in credits.items() if text]
    if picture.model == "cmyk":
        tags.append((_INK_SET, "H", 1, _CMYK_INKS, True))
    is_big = height * row_bytes + len(picture.profile or b"") > _LARGEST_CLASSIC
    with tifffile.TiffWriter(file, bigtiff=is_big) as tiff:
        space = tiff.write(
            shape=(height, width, channels) if channels > 1 else (height, width),
            dtype=pixels.dtype,
            photometric=_PHOTOMETRICS[picture.model],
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
