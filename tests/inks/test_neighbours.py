import numpy as np
import pytest
from scipy import ndimage

from gamut_plugin.inks.neighbours import closed, dilated, nearest

PLANE = np.random.default_rng(0).integers(0, 256, (23, 31), "u1")


@pytest.mark.parametrize("radius", [0, 1, 2, 6])
def test_extremes_are_scipys(radius):
    size = 2 * radius + 1
    assert (dilated(PLANE, radius) == ndimage.maximum_filter(PLANE, size)).all()
    assert (closed(PLANE, radius) == ndimage.grey_closing(PLANE, size)).all()


def chamfer(points, marks):
    steps = np.abs(points - marks)
    return 3 * steps.max(-1) + steps.min(-1)


def test_the_nearest_mark_is_that_of_a_search():
    points, marks = np.argwhere(PLANE >= 0), np.argwhere(PLANE < 4)
    distance, index = nearest(PLANE < 4)
    assert (distance.ravel() == chamfer(points[:, None], marks).min(1)).all()
    assert (distance.ravel() == chamfer(points, points[index.ravel()])).all()
    assert (nearest(PLANE < 0)[1] == -1).all()
