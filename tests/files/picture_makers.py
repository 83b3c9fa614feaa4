"""Inputs for the tests of reading and writing, made without the code under test."""

import io
import struct
import zlib

import imagecodecs
import numpy as np
import pillow_heif
import pytest
import tifffile
from PIL import Image

from gamut_plugin.errors import PictureError
from gamut_plugin.files import FORMATS, read_picture, write_picture

pillow_heif.register_heif_opener()


def noise(channels=3, dtype=np.uint8, size=(21, 34)):
    return np.random.default_rng(channels).integers(0, np.iinfo(dtype).max, (*size, channels), dtype, endpoint=True)


def ramps(channels=3):
    """Smooth enough for JPEG, and different in each channel."""
    down, across = np.mgrid[:48, :64]
    return np.dstack([4 * across, 5 * down, 250 - 3 * across, 2 * down][:channels]).astype(np.uint8)


def worst(first, second):
    assert first.shape == second.shape
    return np.abs(first.astype(float) - second).max()


def tiff_bytes(samples, photometric="rgb", **options):
    file = io.BytesIO()
    tifffile.imwrite(file, samples, photometric=photometric, metadata=None, **options)
    return file.getvalue()


def with_tags(data, **values):
    file = io.BytesIO(data)
    with tifffile.TiffFile(file) as tiff:
        for name, value in values.items():
            tiff.pages.first.tags[name].overwrite(value)
    return file.getvalue()


def pillow_bytes(image, format, **options):
    file = io.BytesIO()
    (image if isinstance(image, Image.Image) else Image.fromarray(image)).save(file, format, **options)
    return file.getvalue()


def chunk(kind, body):
    return struct.pack(">I4s", len(body), kind) + body + struct.pack(">I", zlib.crc32(kind + body))


def png_bytes(samples, **chunks):
    data = imagecodecs.png_encode(samples, out=samples.nbytes + 1000)
    return data[:33] + b"".join(chunk(kind.encode(), body) for kind, body in chunks.items()) + data[33:]


def heic_bytes(samples, **options):
    """Without loss. Of 16 bits it keeps the first 10."""
    file, (height, width, channels) = io.BytesIO(), samples.shape
    mode = options.pop("mode", ["L", "LA", "RGB", "RGBA"][channels - 1] + ";16" * (samples.itemsize == 2))
    exact = {"quality": -1, "chroma": 444, "matrix_coefficients": 0} if channels > 2 else {"quality": -1}
    pillow_heif.encode(mode, (width, height), samples.tobytes(), file, **exact | options)
    return file.getvalue()


def exif_block(tags):
    exif = Image.Exif()
    exif.update(tags)
    return exif.tobytes()


def resource(number, data, name=b""):
    """One of Photoshop's."""
    named = bytes([len(name)]) + name + bytes(1 - len(name) % 2)
    return b"8BIM" + number.to_bytes(2) + named + len(data).to_bytes(4) + data + bytes(len(data) % 2)


def jpeg_with_resources(block, **options):
    body = b"Photoshop 3.0\0" + block
    return pillow_bytes(noise(), "JPEG", extra=struct.pack(">HH", 0xFFED, len(body) + 2) + body, **options)


def written(folder, picture, format):
    """The file and the notes."""
    path = folder / f"result.{format}"
    return path, write_picture(picture, path, FORMATS[format], replace=True)


def read(folder, data):
    """The name is wrong for every format, as only the content may count."""
    path = folder / "picture.dat"
    path.write_bytes(data)
    return read_picture(path)


def refusal(folder, data):
    with pytest.raises(PictureError, match=r"picture\.dat ") as caught:
        read(folder, data)
    return str(caught.value)
