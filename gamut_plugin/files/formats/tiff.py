"""Reads a TIFF, through tifffile."""

import math
import struct
from collections.abc import Iterable
from typing import BinaryIO, NamedTuple

import numpy as np
import tifffile
from tifffile import EXTRASAMPLE, PHOTOMETRIC, SAMPLEFORMAT, TiffFile, TiffPage

from ...colour.icc import CHANNELS, Model
from ...picture.orientation import UPRIGHT
from ...picture.paths_and_spots import Resource, SpotInk
from ...picture.picture import Picture
from ...picture.samples import Samples, from_bits, full_scale, to_depth, unmultiplied, with_alpha
from ..decoded_samples import joined, unit_floats
from ..header import Header
from ..lab import from_lab, lab_profile
from ..metadata import exif, photoshop, precedence
from ..picture_file import PictureFile
from ..refusals import CAMERA_RAW, DAMAGED, Refusal, check_size, unsupported
from . import tiff_pixels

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
_INK_SET, _PROFILE = 332, 34675
# Bits, compression, photometric, orientation, samples, planes, predictor, palette, extra samples, sample format.
_VITAL_TAGS = {258, 259, 262, 274, 277, 284, 317, 320, 338, 339, _PROFILE}
_CMYK_INKS = 1


class _Layout(NamedTuple):
    """Of a pixel's samples. Places count from the first one after the colours."""

    colours: int
    alpha: int | None
    spots: dict[int, SpotInk]


def read(file: PictureFile) -> Picture:
    return _read(file, _whole_pages(TiffFile(file))[0])


def pages_in(file: PictureFile) -> list[int]:
    return [page.index for page in _whole_pages(TiffFile(file))]


def read_page(file: PictureFile, index: int) -> Picture:
    return _read(file, TiffFile(file).pages[index].aspage())


def _read(file: PictureFile, page: TiffPage) -> Picture:
    check_size(page.imagewidth, page.imagelength)
    _check_whole(page.parent, page)
    model = _model(page)
    _check_encoding(page)
    metadata = exif.describe(_tags(file, page), model, _profile(file, page))
    resources = photoshop.resources_in(bytes(page.tags.valueof("ImageResources", b"")))
    precedence.complete(metadata, page.tags.valueof("XMP"), page.tags.valueof("IPTCNAA"), resources)
    layout = _layout(page, model, resources)
    metadata.spot_inks = tuple(layout.spots.values())
    if unused := page.samplesperpixel - layout.colours - (layout.alpha is not None) - len(layout.spots):
        what = "such as saved selections" if page.extrasamples else "which it does not declare as transparency"
        metadata.notes += (f"Its extra channels ({unused}), {what}, were left out.",)
    if page.photometric in _LAB:
        metadata.profile = lab_profile()
    rows = tiff_pixels.stored_rows(file, page)
    if rows and metadata.turn == UPRIGHT and not (unused or layout.spots) and _needs_no_conversion(page, model):
        return metadata.windowed(rows, model)
    stored = tiff_pixels.bands(file, page)
    if page.sampleformat != SAMPLEFORMAT.IEEEFP or page.photometric in _LAB:
        bands = (_converted(band, page, layout, metadata) for band in stored)
        return metadata.streamed(file, bands, page.imagelength, model)
    # What floats mean is known only from all of them.
    samples = _converted(joined(stored, page.imagelength), page, layout, metadata)
    if metadata.profile is None:
        metadata.notes += ("It has floats and no profile. If they are linear light, give their profile with --from.",)
    return metadata.picture(samples, model)


def _profile(file: PictureFile, page: TiffPage) -> bytes | None:
    """tifffile would keep a copy in its ring of references, so a batch would hold one for every file that it read."""
    if (tag := page.tags.get(_PROFILE)) is None:
        return None
    file.seek(tag.valueoffset)
    return file.read(tag.valuebytecount)


def _tags(file: BinaryIO, page: TiffPage) -> exif.Tags:
    tags = {name: value for name in exif.WANTED if (value := page.tags.valueof(name)) is not None}
    if "ExifTag" not in page.tags and "GPSTag" not in page.tags:  # Pillow is slow to import.
        return tags
    return {**exif.tags_in_tiff(file, page.offset, page.parent.byteorder, is_big=page.parent.is_bigtiff), **tags}


def _whole_pages(tiff: TiffFile) -> list[TiffPage]:
    """Those that are not previews or masks. There is at least one."""
    pages = _each_once(tiff.pages)
    if not pages:
        raise Refusal(DAMAGED)
    first = pages[0]
    whole = [page for page in pages if not (page.is_reduced or page.is_mask)]
    # Most RAW formats are TIFFs that open with a preview, and keep the sensor's data in a directory below it.
    only_previews = not whole and (first.subifds or "Make" in first.tags)
    if first.is_dng or only_previews or any(map(_is_sensor_data, [*pages, *_each_once(first.pages or ())])):
        raise Refusal(CAMERA_RAW)
    return whole or pages[:1]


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
        page.samplesperpixel != 3 or (page.bitspersample != 8 and not tiff_pixels.is_plain_jpeg(page))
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


def _needs_no_conversion(page: TiffPage, model: Model) -> bool:
    return (
        page.photometric == _PHOTOMETRICS[model]
        and (page.sampleformat == SAMPLEFORMAT.UINT and page.bitspersample in (8, 16))
        and EXTRASAMPLE.ASSOCALPHA not in page.extrasamples
    )


def _layout(page: TiffPage, model: Model, resources: list[Resource]) -> _Layout:
    is_single = page.photometric == PHOTOMETRIC.PALETTE or (page.photometric in _LAB and page.samplesperpixel < 3)
    colours = 1 if is_single else CHANNELS[model]
    if page.samplesperpixel < colours:
        raise Refusal(DAMAGED)
    # A sample that is not declared is not taken for alpha: film scanners put their infrared there.
    extras = page.extrasamples[: page.samplesperpixel - colours]
    alpha = next((index for index, kind in enumerate(extras) if kind != EXTRASAMPLE.UNSPECIFIED), None)
    inks = photoshop.spot_inks(resources, len(extras))
    return _Layout(colours, alpha, {index: ink for index, ink in inks.items() if index != alpha})


def _converted(stored: Samples, page: TiffPage, layout: _Layout, metadata: Header) -> Samples:
    """The colours, then any straight alpha, and then any spots. What the user should know goes into `metadata`."""
    is_palette, is_lab = page.photometric == PHOTOMETRIC.PALETTE, page.photometric in _LAB
    if is_lab and stored.dtype.kind == "i":
        stored = stored.view(f"u{stored.itemsize}")
    channels = layout.colours

    def normalised(samples: Samples) -> Samples:
        if samples.dtype.kind != "f":
            return from_bits(samples, page.bitspersample)
        samples, notes = unit_floats(samples)
        metadata.notes += notes
        return samples

    if is_lab:
        pixels = from_lab(stored[..., :channels], is_signed=page.photometric == PHOTOMETRIC.CIELAB)
    elif is_palette:
        pixels = _palette(page)[stored[..., 0].astype(np.uint16)]
    else:
        pixels = normalised(stored[..., :channels])
    alpha = None
    if (alpha_at := layout.alpha) is not None:
        alpha = normalised(stored[..., channels + alpha_at])
        alpha = to_depth(alpha, pixels.dtype) if is_palette or is_lab else alpha
        if page.extrasamples[alpha_at] == EXTRASAMPLE.ASSOCALPHA and not is_lab:
            pixels = unmultiplied(pixels, alpha)
    if page.photometric == PHOTOMETRIC.MINISWHITE:
        pixels = full_scale(pixels.dtype) - pixels
    samples = with_alpha(pixels, alpha)
    if not layout.spots:
        return samples
    # Photoshop stores a spot channel as it shows it, with white for no ink.
    spots = normalised(stored[..., [channels + index for index in layout.spots]])
    return np.dstack(
        [samples, full_scale(samples.dtype) - (to_depth(spots, pixels.dtype) if is_palette or is_lab else spots)]
    )


def _palette(page: TiffPage) -> Samples:
    colours = np.asarray(page.colormap, np.uint16).reshape(3, -1).T
    # Entries have 16 bits, but 8-bit colours are found in either byte or both. As 16 bits, white would be off.
    high, low = np.divmod(colours, 256)
    if not high.any() or not low.any() or np.array_equal(high, low):
        return np.maximum(high, low).astype(np.uint8)
    return colours
