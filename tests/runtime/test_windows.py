import numpy as np
import pytest

from gamut_plugin.runtime.windows import Computed, reduced


@pytest.mark.parametrize(("dtype", "full"), [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
@pytest.mark.parametrize("size", [1, 3, 50])
def test_a_reduced_picture_holds_the_means_of_squares(dtype, full, size):
    pixels = (np.random.default_rng(size).random((23, 31, 3)) * full).astype(dtype)
    means = [[pixels[y : y + size, x : x + size].mean((0, 1)) for x in range(0, 31, size)] for y in range(0, 23, size)]
    source = Computed(pixels.shape, pixels.dtype, pixels.__getitem__)
    np.testing.assert_allclose(reduced(source, size), np.array(means) / full, atol=1e-5)
