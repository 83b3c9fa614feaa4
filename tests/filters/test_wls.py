import numpy as np
import pytest

from gamut_plugin.filters.wls import WlsFilter


def solve_lines(weights, lines):
    differences = np.diff(np.eye(lines.shape[1]), axis=0)
    systems = np.eye(lines.shape[1]) + np.einsum("ki,nk,kj->nij", differences, weights, differences)
    return np.linalg.solve(systems, lines[..., None])[..., 0]


@pytest.mark.parametrize(("height", "width"), [(9, 13), (1, 6), (6, 1), (1, 1)])
def test_it_solves_along_rows_and_then_columns(height, width):
    rng = np.random.default_rng(0)
    across, down = 30 * rng.random((height, width - 1)) ** 4, 30 * rng.random((height - 1, width)) ** 4
    plane = rng.normal(size=(height, width)).astype("f4")
    before = plane.copy()
    assert WlsFilter(across, down)(plane) == pytest.approx(
        solve_lines(down.T, solve_lines(across, plane).T).T, abs=1e-5
    )
    assert (plane == before).all()
