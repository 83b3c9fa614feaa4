"""Each of the default method's kernels against plain numpy, or against what it must do for a made-up printer."""

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.ndimage import map_coordinates

from gamut_plugin.colour.spaces import lab_to_lpt, lpt_to_lab
from gamut_plugin.colour.tables import Grid, locate_rgb, look_up_grid
from gamut_plugin.gamut.forward import interpolate_with_slopes
from gamut_plugin.mappers.auto import rendering
from gamut_plugin.mappers.auto.printer_tables import ORIGINAL, PRINTED, VALUES, Tables
from gamut_plugin.mappers.auto.rendering import Texture
from gamut_plugin.mappers.auto.study import means_and_deviations
from gamut_plugin.mappers.auto.transform import ColourTransform

RNG = np.random.default_rng(0)
PIXELS = RNG.integers(0, 65536, (9, 300, 3), "u2")
POSITIONS = np.linspace(0, 4, 65536, dtype="f4")
NODES = (RNG.random((5, 5, 5, 4, 4)) * [100, 40, 40, 110]).astype("f4")


def test_the_forward_table_and_its_slopes():
    nodes, values = RNG.random((3, 4, 5, 2, 4)).astype("f4"), RNG.uniform(0.01, 0.99, (200, 4))
    found, slopes = np.empty((200, 4)), np.empty((200, 4, 4))
    interpolate_with_slopes(nodes, values, found, slopes)
    table = RegularGridInterpolator([np.linspace(0, 1, side) for side in nodes.shape[:4]], nodes.astype(float))
    assert found == pytest.approx(table(values), abs=1e-6)
    assert slopes == pytest.approx(
        (table(values[:, None] + 1e-7 * np.eye(4)) - table(values)[:, None]) / 1e-7, abs=1e-4
    )


def test_a_pixels_corners_and_shares_give_its_place_and_its_rows():
    corners, shares = locate_rgb(PIXELS, POSITIONS, 5)
    places = np.einsum("cn,acn->na", shares, np.array(np.unravel_index(corners, (5, 5, 5))))
    assert places == pytest.approx(POSITIONS[PIXELS].reshape(-1, 3), abs=1e-5)
    assert shares.min() > -1e-6
    expected = np.einsum("cn,cnij->nij", shares, NODES.reshape(-1, 4, 4)[corners])
    assert rendering.rows_at(PIXELS, POSITIONS, NODES).reshape(-1, 4, 4) == pytest.approx(expected, abs=1e-3)


def test_a_table_on_a_grid_gives_a_linear_function_exactly():
    grid, matrix = Grid(np.array([[0, -50, -40], [25, 20, 16], [5, 6, 6]], "f4")), RNG.random((3, 4)).astype("f4")
    colours = RNG.uniform((0, -50, -40), (100, 50, 40), (700, 3)).astype("f4")
    assert look_up_grid(grid.axes, grid.colours() @ matrix, colours) == pytest.approx(colours @ matrix, abs=1e-3)


def test_lpt_has_an_inverse():
    lab = RNG.uniform((20, -50, -50), (95, 50, 50), (500, 3))
    assert lpt_to_lab(lab_to_lpt(lab)) == pytest.approx(lab, abs=0.1)


def ideal_transform():
    """For a made-up printer that prints R as a lightness from 20 to 80, and whose last ink is 1 - L* / 100."""
    red = np.broadcast_to(np.linspace(0, 1, 5)[:, None, None], (5, 5, 5))
    nodes = np.zeros((5, 5, 5, 4, 4), "f4")
    nodes[..., ORIGINAL, 0], nodes[..., PRINTED, 0] = 10 + 75 * red, 20 + 60 * red
    nodes[..., VALUES, 3] = 1 - nodes[..., PRINTED, 0] / 100
    grid = Grid(np.array([[0, -50, -50], [25, 50, 50], [5, 3, 3]], "f4"))
    inks = (1 - grid.colours()[..., :1] / 100) * np.array([0, 0, 0, 1], "f4")
    return ColourTransform(Tables(POSITIONS, nodes, nodes, np.zeros(2), grid.axes, inks, 4), nodes)


def lightness_with(correction=0, pixel_limit=0, gain=1, corner=(0, 0)):
    fields = np.zeros((3, 70, 2, 4), "f4")
    fields[..., 0, 0], fields[..., 0, 3], fields[..., 1, 3] = correction, pixel_limit, gain
    values = ideal_transform().render(PIXELS, Texture(fields, 4, 11, 280, np.float32(0)), corner)
    return 100 - values[..., 3] / 655.35


def test_without_a_correction_the_renderer_gives_the_tables_own_values():
    expected = 20 + 60 * (PIXELS[..., 0] / 65535)
    assert lightness_with() == pytest.approx(expected, abs=0.01)
    assert lightness_with(correction=5, pixel_limit=100, gain=0) == pytest.approx(expected, abs=0.01)


def test_the_cells_correction_is_interpolated_between_them_and_mirrored_beyond_them():
    cells = RNG.uniform(-5, 0, (3, 70))
    rows, columns = np.pad(np.arange(11), 20, "symmetric")[25:34], np.pad(np.arange(280), 20, "symmetric")[13:313]
    places = (np.array(np.meshgrid(rows, columns, indexing="ij")) + 0.5) / 4 - 0.5
    expected = map_coordinates(cells, places, order=1, mode="nearest")
    assert lightness_with(cells, corner=(5, -7)) - lightness_with() == pytest.approx(expected, abs=0.01)


def test_a_pixel_gets_its_own_detail_back_but_never_more_than_its_limit_or_its_original():
    original, plain = 10 + 75 * (PIXELS[..., 0] / 65535), lightness_with()
    restored = lightness_with(pixel_limit=1e4)
    assert restored[original < plain] == pytest.approx(original[original < plain], abs=0.02)
    assert (abs(restored - plain) <= abs(original - plain) + 0.02).all()
    assert 1.5 < abs(lightness_with(pixel_limit=2) - plain).max() <= 2


def test_no_correction_bleaches_a_pixel():
    assert (lightness_with(correction=200) - lightness_with()).min() > 10
    assert lightness_with(correction=200).max() < 97


def test_a_pixel_is_lightened_by_no_more_than_its_original_lightness():
    original, plain = 10 + 75 * (PIXELS[..., 0] / 65535), lightness_with()
    lift, is_dark = lightness_with(correction=200) - plain, original < 30
    assert lift[is_dark] == pytest.approx(original[is_dark], abs=0.02)


@pytest.mark.parametrize(("dtype", "full"), [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
@pytest.mark.parametrize("size", [1, 3, 50])
def test_cells_hold_the_mean_and_the_deviation_of_their_pixels(dtype, full, size):
    pixels = (np.random.default_rng(size).random((23, 31, 3)) * full).astype(dtype)
    for found, summary in zip(means_and_deviations(pixels, size), (np.mean, np.std), strict=True):
        rows = [pixels[y : y + size] for y in range(0, 23, size)]
        expected = [[summary(row[:, x : x + size] / full, (0, 1)) for x in range(0, 31, size)] for row in rows]
        assert found == pytest.approx(np.array(expected), abs=5e-4)
