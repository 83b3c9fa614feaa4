"""Each look-up kernel against plain numpy, and the baked source tables against lcms2."""

import numpy as np
import pytest
from printing import de2000, lab_of, profile_path

from gamut_plugin.colour import rgb_spaces, tables
from gamut_plugin.colour.decoding import Decoder
from gamut_plugin.colour.icc import Profile
from gamut_plugin.colour.spaces import SPACES


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def tetrahedral(nodes, positions):
    counts = np.array(nodes.shape[:3])
    positions = np.clip(positions, 0, counts - 1)
    corner = np.minimum(positions.astype(int), counts - 2)
    fractions, rows = positions - corner, np.arange(len(positions))
    result = nodes[tuple(corner.T)].astype(float)
    for axis in np.argsort(-fractions, 1).T:
        before = nodes[tuple(corner.T)]
        corner[rows, axis] += 1
        result += fractions[rows, axis, None] * (nodes[tuple(corner.T)] - before)
    return result


def test_rgb_look_up(rng):
    nodes, positions = rng.random((5, 5, 5, 4), "f4"), 4 * np.linspace(0, 1, 65536, dtype="f4") ** 2
    pixels = rng.choice([0, 9000, 9000, 30000, 51234, 65535], (500, 3)).astype("u2")  # Ties, and both ends.
    out = np.empty((500, 3), "f4")
    tables.look_up_rgb(pixels, positions, nodes, out)
    assert out == pytest.approx(tetrahedral(nodes, positions[pixels])[:, :3], abs=1e-5)


def test_cmyk_look_up(rng):
    nodes, pixels = rng.random((3, 4, 4, 4, 4), "f4"), rng.integers(0, 65536, (500, 4), "u2")
    pixels[:2] = [[0], [65535]]
    out = np.empty((500, 3), "f4")
    tables.look_up_cmyk(pixels, nodes, out)
    shares = [np.maximum(1 - abs(pixels[:, 3:] / 65535 * 2 - k), 0) for k in range(3)]
    expected = sum(
        share * tetrahedral(layer, pixels[:, :3] / 65535 * 3) for share, layer in zip(shares, nodes, strict=True)
    )
    assert out == pytest.approx(expected[:, :3], abs=1e-5)


GRID = tables.Grid.covering(np.array([0, -40, -40]), np.array([100, 40, 40]), np.array([20, 10, 8]))


def test_a_grid_has_a_node_at_white():
    grid = tables.Grid.covering(np.array([7.3, -31, -12]), np.array([100, 44, 70]), np.array([1.25, 3, 7]))
    assert (grid.colours() == [100, 0, 0]).all(-1).sum() == 1


@pytest.mark.parametrize(("most", "total"), [((1, 1, 1, 1), 4), ((1, 0.9, 1, 0.6), 2.2), ((1, 0, 0, 0), 1)])
def test_device_look_up(rng, most, total):
    nodes = rng.uniform(-0.3, 1.3, (*GRID.colours().shape[:3], 4)).astype("f4")
    colours, out = rng.uniform(-60, 120, (500, 3)).astype("f4"), np.empty((500, 4), "u2")
    tables.look_up_device(colours, GRID.axes, nodes, np.float32(most), np.float32(total), 65535.0, out)
    expected = tetrahedral(nodes, (colours - GRID.axes[0]) / GRID.axes[1]).clip(0, most)
    assert out == pytest.approx(65535 * expected * total / expected.sum(1, keepdims=True).clip(total), abs=0.7)


def test_displacement(rng):
    nodes = rng.normal(size=(*GRID.colours().shape[:3], 4)).astype("f4")
    colours, out = rng.uniform(-60, 120, (500, 3)).astype("f4"), np.empty((500, 3), "f4")
    tables.displace(colours, GRID.axes, nodes, out)
    start = np.column_stack(
        [colours[:, 0].clip(0, 100), colours[:, 1:] / np.maximum(abs(colours[:, 1:]).max(1) / 40, 1)[:, None]]
    )
    move, outside = np.split(tetrahedral(nodes, (start - GRID.axes[0]) / GRID.axes[1]), [3], 1)
    share = np.clip(outside / np.linalg.norm(move, axis=1, keepdims=True), 0, 1)
    assert out == pytest.approx(start + share * move, abs=1e-3)


def test_colours_that_are_not_numbers_stay_within_the_table():
    nodes, out = np.full((*GRID.colours().shape[:3], 4), 0.5, "f4"), np.empty((2, 4), "u2")
    colours = np.array([[np.inf, -np.inf, 1e30], [np.nan] * 3], "f4")
    tables.look_up_device(colours, GRID.axes, nodes, *tables.NO_LIMITS, 100.0, out)
    assert (out == 50).all()


SOURCES = {
    "sRGB": rgb_spaces.named_profile("sRGB").data,
    "ProPhoto": rgb_spaces.named_profile("ProPhoto").data,
    "linear": rgb_spaces.rgb_profile("linear", rgb_spaces.REC2020_PRIMARIES, rgb_spaces.D65, (1.0,)),
    "grey": rgb_spaces.grey_profile("grey", (2.2,)),
    "CMYK": profile_path("coated").read_bytes(),
}


@pytest.mark.parametrize("name", SOURCES)
@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_decoding_agrees_with_lcms(rng, name, dtype):
    profile = Profile(SOURCES[name], name)
    values = rng.random((50, 40, profile.channels)) ** 3
    values[0, 0] = profile.model != "cmyk"
    pixels = (values * (1 if dtype == "f4" else np.iinfo(dtype).max)).astype(dtype)
    lab = Decoder(profile, SPACES["lab"])(pixels)
    errors = de2000(lab, lab_of(pixels, profile.data))
    assert errors.mean() < 0.06
    assert errors.max() < 0.5
    assert lab[0, 0] == pytest.approx([100, 0, 0], abs=1e-4)
