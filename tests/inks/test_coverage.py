import numpy as np
import pytest

from gamut_plugin.inks.coverage import most_ink
from gamut_plugin.picture.windows import Computed


@pytest.mark.parametrize(("dtype", "full"), [("u1", 255), ("u2", 65535), ("f4", 1)])
def test_the_most_ink_is_that_of_plain_numpy(dtype, full):
    inks = (np.random.default_rng(0).random((700, 301, 4)) * full).astype(dtype)
    assert most_ink(inks) == pytest.approx(100 * inks.sum(-1, float).max() / full, abs=0.06)


def test_a_pixel_at_the_limit_ends_the_search():
    asked = []
    inks = Computed((4000, 2**14, 4), np.dtype("u1"), lambda window: asked.append(1) or np.full((1, 9, 4), 153))
    assert (most_ink(inks, held_to=240), len(asked)) == (240, 1)
