import imagecodecs
import numpy as np
import pytest
from picture_makers import noise, pillow_bytes, read

from gamut_plugin.files.formats import lzw
from gamut_plugin.files.refusals import Refusal


def unpacked(packed, size):
    return lzw.unpacked(np.frombuffer(bytearray(packed) + bytes(lzw.PADDING), np.uint8), size).tobytes()


@pytest.mark.parametrize("levels", [1, 2, 16, 256])
@pytest.mark.parametrize("size", [1, 2, 255, 3000, 400_000])
def test_it_undoes_imagecodecs(levels, size):
    data = np.random.default_rng(size).integers(0, levels, size, np.uint8).tobytes()
    packed = imagecodecs.lzw_encode(data)
    assert unpacked(packed, size) == data
    assert unpacked(packed, size // 2) == data[: size // 2]
    with pytest.raises(Refusal, match="damaged"):
        unpacked(packed, size + 1)


def test_it_undoes_libtiff(tmp_path):
    samples = noise(size=(300, 200)) // 64
    np.testing.assert_array_equal(read(tmp_path, pillow_bytes(samples, "TIFF", compression="tiff_lzw")).pixels, samples)


def test_nonsense_stays_within_the_arrays():
    """The kernel's plain Python checks every index."""
    random = np.random.default_rng(0)
    for _ in range(50):
        packed = np.uint8([*imagecodecs.lzw_encode(bytes(random.integers(0, 3, 900, "u1"))), 0, 0])
        packed[random.integers(len(packed))] = random.integers(256)
        output, made, places = np.zeros(256 + 500 + lzw._SLACK, "u1"), np.zeros(1, int), np.arange(4097, dtype="u8")
        lzw._unpack.__wrapped__(packed, output, places, np.ones_like(places), made)
        assert 0 <= made[0] < 500 + 4096
