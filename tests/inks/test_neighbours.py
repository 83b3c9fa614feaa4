import numpy as np
import pytest
from scipy import ndimage

from gamut_plugin.inks.neighbours import box_sum, cell_extremes, closed, dilated, nearest, travel

PLANE = np.random.default_rng(0).integers(0, 256, (23, 31), "u1")


@pytest.mark.parametrize("radius", [0, 1, 2, 6])
def test_sums_and_extremes_are_scipys(radius):
    size = 2 * radius + 1
    assert (dilated(PLANE, radius) == ndimage.maximum_filter(PLANE, size)).all()
    assert (closed(PLANE, radius) == ndimage.grey_closing(PLANE, size)).all()
    assert (box_sum(PLANE, size) == ndimage.convolve(PLANE.astype(int), np.ones((size, size)))).all()


def test_the_last_cells_may_be_smaller():
    expected = [[PLANE[y : y + 4, x : x + 4].min() for x in range(0, 31, 4)] for y in range(0, 23, 4)]
    assert cell_extremes(np.minimum, PLANE, 4).tolist() == expected


def chamfer(points, marks):
    steps = np.abs(points - marks)
    return 3 * steps.max(-1) + steps.min(-1)


def test_the_nearest_mark_is_that_of_a_search():
    points, marks = np.argwhere(PLANE >= 0), np.argwhere(PLANE < 4)
    distance, index = nearest(PLANE < 4)
    assert (distance.ravel() == chamfer(points[:, None], marks).min(1)).all()
    assert (distance.ravel() == chamfer(points, points[index.ravel()])).all()
    assert (nearest(PLANE < 0)[1] == -1).all()


def test_travel_goes_round_a_wall():
    costs, distance = np.ones((5, 5), "f4"), np.full((5, 5), 1e4, "f4")
    costs[:4, 2], distance[0, 0] = 1e4, 0
    travel(costs, distance)
    assert distance[0, 4] == pytest.approx(4 + 4 * 1.4)
