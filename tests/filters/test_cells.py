import numpy as np
import pytest

from gamut_plugin.filters.cells import Cells
from gamut_plugin.filters.enlarging import Enlarger


def picture(height, width):
    rng = np.random.default_rng(0)
    return (50 + rng.normal(size=(height, width, 1)) * [9, -6, 3] + rng.normal(size=(height, width, 3))).astype("f4")


def cells_of(colours, size):
    return Cells.of(lambda rows: colours[rows], colours.shape[:2], size, "")


def test_means():
    colours = picture(23, 30)
    cells = cells_of(colours, 6)
    assert cells.means.shape == (4, 5, 3)
    for row, column in np.ndindex(4, 5):
        block = colours[6 * row : 6 * row + 6, 6 * column : 6 * column + 6].reshape(-1, 3)
        assert cells.means[row, column] == pytest.approx(block.mean(0), abs=1e-3)


def test_a_flat_cell_has_exactly_its_colour():
    cells = cells_of(np.full((20, 20, 3), np.float32(33.3)), 7)
    assert (cells.means == np.float32(33.3)).all()


def enlarged(colours, cells, values, widths):
    def spline(count):
        centres = np.arange(-1, -(-count // cells.size) + 1) + 0.5
        distance = abs(((np.arange(count) + 0.5) / cells.size)[:, None] - centres)
        if cells.size == 1:
            return distance == 0
        return np.where(distance < 0.5, 0.75 - distance**2, np.maximum(1.5 - distance, 0) ** 2 / 2)

    table = np.pad(np.dstack([cells.means, *values, np.ones(values.shape[1:])]), ((1, 1), (1, 1), (0, 0)), "edge")
    unlike = 1 + (((colours[:, :, None, None] - table[..., :3]) / widths) ** 2).sum(-1)
    weights = np.einsum("yi,xj,yxij->yxij", spline(colours.shape[0]), spline(colours.shape[1]), unlike**-4)
    return np.einsum("yxij,ijc->cyx", weights, table[..., 3:])


@pytest.mark.parametrize("size", [1, 2, 5])
@pytest.mark.parametrize("window", [np.s_[0:17, 0:23], np.s_[3:11, 7:21], np.s_[16:17, 9:11]])
def test_enlarging_any_window(size, window):
    colours, widths = picture(17, 23), np.float32([20, 40, 40])
    cells = cells_of(colours, size)
    values = np.random.default_rng(1).random((3, *cells.means.shape[:2]))
    sums = Enlarger(cells, values, widths)(colours[window].copy(), window[0].start, window[1].start)
    assert sums == pytest.approx(enlarged(colours, cells, values, widths)[:, *window], abs=1e-4)
