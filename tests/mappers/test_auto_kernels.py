"""Each of the default method's kernels against plain numpy."""

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.ndimage import map_coordinates

from gamut_plugin.colour.spaces import lab_to_lpt, lpt_to_lab
from gamut_plugin.colour.tables import Grid, locate_rgb, look_up_grid
from gamut_plugin.gamut.forward import interpolate_with_slopes
from gamut_plugin.mappers.auto import rendering
from gamut_plugin.mappers.auto.study import means_and_deviations
from gamut_plugin.mappers.auto.texture import COLOUR_SHARE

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


def within(size, limit):
    return limit / np.hypot(size, limit)


@pytest.mark.parametrize("cleaning", [0, 1])
def test_rendering_a_window_that_runs_past_the_cells(cleaning):
    fields = RNG.uniform((-5, -5, -5, 0.1), (5, 5, 5, 20), (3, 70, 2, 4)).astype("f4")
    texture = rendering.Texture(fields, 4, 11, 280, *np.float32([0.9, 0.5, 12]))
    nodes, inks, out = NODES.copy(), (0.2 * RNG.random((5, 6, 7, 4))).astype("f4"), np.empty((9, 300, 4), "u2")
    nodes[..., 0, :] = RNG.random((5, 5, 5, 4)) ** 3
    axes = np.array([[0, -10, -10], [25, 12, 10], [5, 6, 7]], "f4")
    table = rendering.PictureTable(nodes, POSITIONS, axes, inks, np.float32(cleaning))
    rendering.render(PIXELS, table, texture, 5, -7, np.float32(65535), out)

    rows, columns = np.pad(np.arange(11), 20, "symmetric")[25:34], np.pad(np.arange(280), 20, "symmetric")[13:313]
    places = (np.array(np.meshgrid(rows, columns, indexing="ij")) + 0.5) / 4 - 0.5
    planes = [
        map_coordinates(plane, places, order=1, mode="nearest") for plane in fields.reshape(3, 70, 8).transpose(2, 0, 1)
    ]
    cell, limit, around = np.dstack(planes[:3]), planes[3], np.dstack(planes[4:7])
    own_values, plain, own, _ = np.moveaxis(rendering.rows_at(PIXELS, POSITIONS, nodes), 2, 0)
    finer = (own - plain)[..., :3] - around
    push = cell + finer * within(np.linalg.norm(finer * [1, COLOUR_SHARE, COLOUR_SHARE], axis=-1), limit)[..., None]
    tone, tint, hue = 0.9 * push[..., 0], 0.5 * push[..., 1:], plain[..., 1:3]
    tone *= 1 + rendering._VIVID_BOOST * np.clip(np.minimum(own[..., 3], 2 * own[..., 0]) / rendering._VIVID - 1, 0, 1)
    fuller = hue * ((tint * hue).sum(-1) / (np.square(hue).sum(-1) + 1))[..., None]
    tint = fuller + rendering._HUE_SHARE * (tint - fuller)
    tint *= within(np.linalg.norm(tint, axis=-1), rendering._MOST_TINT * plain[..., 3] + 0.5)[..., None]
    toe = np.interp(own[..., 3], (rendering._VIVID / 2, rendering._VIVID), (rendering._TOE, rendering._VIVID_TOE))
    room = np.where(tone < 0, toe * (plain[..., 0] - 12), rendering._SHOULDER * (100 - plain[..., 0]))
    tone *= within(tone, np.maximum(room, 0.01))
    inked = np.clip((99.99 - own[..., :1] + own[..., 3:]) / rendering._NEAR_WHITE, 0, 1)
    before, after = (
        look_up_grid(axes, inks, (plain[..., :3] + move).astype("f4")) for move in (0, inked * np.dstack([tone, tint]))
    )
    values, shades = np.clip(own_values + after - before, 0, 1), (rendering._TINT, rendering._SHADE)
    in_texture = np.interp(values.sum(-1), shades, (0, 1)) * np.minimum(limit / rendering._BUSY, 1)
    share = cleaning * np.maximum(in_texture, np.interp(values[..., 3], shades, (0, 1)))
    dropped = share[..., None] * np.interp(values, (rendering._NO_DOT, rendering._LEAST_DOT), (1, 0))
    assert out == pytest.approx(65535 * values * (1 - dropped), abs=2)


@pytest.mark.parametrize(("dtype", "full"), [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
@pytest.mark.parametrize("size", [1, 3, 50])
def test_cells_hold_the_mean_and_the_deviation_of_their_pixels(dtype, full, size):
    pixels = (np.random.default_rng(size).random((23, 31, 3)) * full).astype(dtype)
    for found, summary in zip(means_and_deviations(pixels, size), (np.mean, np.std), strict=True):
        rows = [pixels[y : y + size] for y in range(0, 23, size)]
        expected = [[summary(row[:, x : x + size] / full, (0, 1)) for x in range(0, 31, size)] for row in rows]
        assert found == pytest.approx(np.array(expected), abs=5e-4)
