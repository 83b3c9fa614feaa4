"""libjxl's decoder, called directly. Its bindings give either no profile, or not the one that the pixels are in."""

import ctypes
import struct
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from ctypes import byref, c_size_t, c_void_p
from functools import cache
from importlib import import_module
from typing import NamedTuple

import numpy as np

from ...picture.samples import Samples
from ...runtime.kernels import thread_count
from ..refusals import DAMAGED, Refusal, check_size

_SUCCESS, _NEED_IMAGE_BUFFER, _BOX_IS_FULL = 0, 5, 7
_BASIC_INFO, _COLOUR, _FULL_IMAGE, _BOX = 0x40, 0x100, 0x1000, 0x4000
_AS_ORIGINAL, _AS_DECODED = 0, 1
_DATA_TYPES = {"float32": 0, "uint8": 2, "uint16": 3}
_LARGEST_BOX = 2**22
_BASIC_FIELDS = struct.Struct("@4x4I16xI4xI4xI4xI")
_COLOUR_ENCODING = struct.Struct("@2I2dI6dIdI4x")
_D65, _REC2020, _SRGB_CURVE, _RELATIVE = 1, 9, 13, 1


class _BasicInfo(NamedTuple):
    width: int
    height: int
    bits: int
    exponent_bits: int
    keeps_its_space: int
    is_animation: int
    colours: int
    alpha_bits: int


class Decoded(NamedTuple):
    samples: Samples
    """Upright, with any straight alpha last."""
    profile: bytes
    boxes: dict[bytes, bytes]
    is_animation: bool


@cache
def _library() -> ctypes.CDLL:
    """imagecodecs' copy of it exports no names on Windows."""
    holder = import_module("pylibjxl._pylibjxl" if sys.platform == "win32" else "imagecodecs._jpegxl")
    library = ctypes.CDLL(holder.__file__)
    library.JxlDecoderCreate.restype = c_void_p
    library.JxlDecoderReleaseBoxBuffer.restype = c_size_t
    return library


@contextmanager
def _decoder(data: bytes) -> Iterator[c_void_p]:
    jxl = _library()
    with ExitStack() as stack:
        if not (decoder := c_void_p(jxl.JxlDecoderCreate(None))):
            raise MemoryError
        stack.callback(jxl.JxlDecoderDestroy, decoder)
        if sys.platform != "win32":  # That copy exports no pool of threads.
            jxl.JxlResizableParallelRunnerCreate.restype = c_void_p
            if not (runner := c_void_p(jxl.JxlResizableParallelRunnerCreate(None))):
                raise MemoryError
            stack.callback(jxl.JxlResizableParallelRunnerDestroy, runner)
            jxl.JxlResizableParallelRunnerSetThreads(runner, c_size_t(thread_count()))
            _check(jxl.JxlDecoderSetParallelRunner(decoder, jxl.JxlResizableParallelRunner, runner))
        _check(jxl.JxlDecoderSubscribeEvents(decoder, _BASIC_INFO | _COLOUR | _FULL_IMAGE | _BOX))
        _check(jxl.JxlDecoderSetUnpremultiplyAlpha(decoder, 1))
        jxl.JxlDecoderSetDecompressBoxes(decoder, 1)
        _check(jxl.JxlDecoderSetInput(decoder, data, c_size_t(len(data))))
        jxl.JxlDecoderCloseInput(decoder)
        yield decoder


def decode(data: bytes) -> Decoded:
    """The first frame. Its size is checked before it is unpacked."""
    jxl, boxes = _library(), {}
    box, kind = ctypes.create_string_buffer(_LARGEST_BOX), ctypes.create_string_buffer(4)
    samples = None
    with _decoder(data) as decoder:
        while True:
            status = jxl.JxlDecoderProcessInput(decoder)
            if status in (_SUCCESS, _BOX, _BOX_IS_FULL) and kind.raw in (b"Exif", b"xml "):
                boxes[kind.raw] = box[: len(box) - jxl.JxlDecoderReleaseBoxBuffer(decoder)]
                kind.raw = bytes(4)
            if status == _BOX:
                _check(jxl.JxlDecoderGetBoxType(decoder, kind, 1))
                if kind.raw in (b"Exif", b"xml "):
                    _check(jxl.JxlDecoderSetBoxBuffer(decoder, box, c_size_t(len(box))))
            elif status == _BASIC_INFO:
                _check(jxl.JxlDecoderGetBasicInfo(decoder, fields := ctypes.create_string_buffer(512)))
                info = _BasicInfo(*_BASIC_FIELDS.unpack_from(fields))
                check_size(info.width, info.height)
            elif status == _COLOUR:
                profile, dtype = _settle_colours(decoder, info)
            elif status == _NEED_IMAGE_BUFFER:
                samples = np.empty((info.height, info.width, info.colours + bool(info.alpha_bits)), dtype)
                layout = struct.pack("@3IN", samples.shape[2], _DATA_TYPES[dtype], 0, 0)
                address, size = c_void_p(samples.ctypes.data), c_size_t(samples.nbytes)
                _check(jxl.JxlDecoderSetImageOutBuffer(decoder, layout, address, size))
            elif samples is not None and (status == _SUCCESS or (status == _FULL_IMAGE and info.is_animation)):
                return Decoded(samples, profile, boxes, bool(info.is_animation))  # type: ignore[arg-type]
            elif status not in (_FULL_IMAGE, _BOX_IS_FULL):
                raise Refusal(DAMAGED)


def _settle_colours(decoder: c_void_p, info: _BasicInfo) -> tuple[bytes, str]:
    """The profile that the samples will be in, and their type."""
    jxl, dtype = _library(), "float32" if info.exponent_bits else "uint16" if info.bits > 8 else "uint8"
    is_named = jxl.JxlDecoderGetColorAsEncodedProfile(decoder, _AS_ORIGINAL, None) == _SUCCESS
    if not (info.keeps_its_space or is_named):
        # A lossy picture cannot be decoded into an ICC profile's space, and would be clipped to linear sRGB.
        wide = _COLOUR_ENCODING.pack(info.colours == 1, _D65, 0, 0, _REC2020, *[0] * 6, _SRGB_CURVE, 0, _RELATIVE)
        _check(jxl.JxlDecoderSetPreferredColorProfile(decoder, wide))
        dtype = "uint16"
    _check(jxl.JxlDecoderGetICCProfileSize(decoder, _AS_DECODED, byref(size := c_size_t())))
    _check(
        jxl.JxlDecoderGetColorAsICCProfile(
            decoder, _AS_DECODED, profile := ctypes.create_string_buffer(size.value), size
        )
    )
    return profile.raw, dtype


def _check(status: int) -> None:
    if status != _SUCCESS:
        raise Refusal(DAMAGED)
