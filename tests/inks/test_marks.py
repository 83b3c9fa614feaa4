"""The kernels of the search for text, against plain numpy and scipy."""

import numpy as np
import pytest
from scipy import ndimage, sparse
from sheets import as_jpeg, lettered, photograph

from gamut_plugin.inks import marks
from gamut_plugin.inks.marks import REACH, Marks, grouped
from gamut_plugin.inks.text_search import LINE, Found
from gamut_plugin.inks.tone_scale import Toned

PAGE = as_jpeg(lettered(photograph(120, 50, 3)))
THRESHOLD = 60


def marks_in(*bands):
    picture = Toned(PAGE, None)
    planes = [picture.read((rows, slice(0, PAGE.shape[1])), REACH) for rows in bands]
    return Marks.joined([Marks.in_band(*two, THRESHOLD, rows.start) for two, rows in zip(planes, bands, strict=True)])


def reference():
    luma, rgb = (plane.astype(int) for plane in Toned(PAGE, None).read(np.s_[0:130, 0:420], REACH))
    return luma, rgb, *ndimage.label(luma[REACH:-REACH, REACH:-REACH] <= THRESHOLD, np.ones((3, 3)))


def test_marks_are_scipys_connected_components_however_the_picture_is_cut_into_bands():
    *_, labels, count = reference()
    found = marks_in(slice(0, 30), slice(30, 31), slice(31, 130))
    assert count > 50
    assert [(slice(*rows), slice(*columns)) for rows, columns in found.boxes] == ndimage.find_objects(labels)
    np.testing.assert_array_equal(found.areas, np.bincount(labels.ravel())[1:])
    assert found.sums == pytest.approx(marks_in(slice(0, 130)).sums, rel=1e-4)


def test_the_edge_kernel_matches_numpy():
    luma, rgb, labels, count = reference()
    expected, inside = np.zeros((count, marks.SUMS)), np.argwhere(labels) + REACH
    for outward in np.array([(0, 1), (0, -1), (1, 0), (-1, 0)]):
        places = inside[:, None] + np.arange(-2, REACH + 1)[:, None] * outward
        profiles, colours = luma[*places.T].T, rgb[*places.T].swapaxes(0, 1)
        across = np.abs(profiles[:, 3] - profiles[:, 1])
        along = np.abs(luma[*(inside + outward[::-1]).T] - luma[*(inside - outward[::-1]).T])
        fill, outside = profiles[:, :3].min(1), profiles[:, 3:]
        ground = outside[:, :4].max(1)
        plateaus = [(16 * np.abs(outside.T - level) <= level - fill).sum(0) for level in (ground, outside.max(1))]
        is_open = 8 * (ground - outside[:, 2:4].min(1)) <= ground - fill
        samples = [
            np.ones(len(inside)),
            np.minimum(np.maximum(across, profiles[:, 4] - profiles[:, 2]) / np.maximum(ground - fill, 28), 1),
            (np.maximum(*plateaus) >= 4) & (ground - fill >= 28),
            *(fill, fill**2, ground, is_open, is_open * (colours[:, 6] ** 2).sum(1)),
            *colours[np.arange(len(inside)), 2 - profiles[:, 2::-1].argmin(1)].T,
            *(is_open * colours[:, 6].T),
        ]
        is_edge = (outside[:, 0] > THRESHOLD) & (across >= along)
        np.add.at(expected, labels[labels > 0][is_edge] - 1, np.transpose(samples)[is_edge])
    assert marks_in(slice(0, 130)).sums == pytest.approx(expected, rel=1e-4)


def test_a_glance_measures_what_the_edge_kernel_does_on_upright_stripes():
    stripes = PAGE[60:61].repeat(3, 0)
    luma, rgb = Toned(stripes, None).read(np.s_[0:3, 0:420], REACH)
    whole = Marks.in_band(luma, rgb, THRESHOLD, 0)
    sums, of_columns = np.zeros((2 * 420, marks.SUMS), "f4"), np.arange(420, dtype="i4")
    marks.measure_crossings(luma[:3], rgb[:3], THRESHOLD, np.array([0, 420, 420], "i4"), of_columns, sums)
    expected = np.zeros((420, marks.SUMS))
    expected[whole.boxes[:, 1, 0]] = whole.sums / 3
    assert len(whole.sums) > 5
    assert sums == pytest.approx(np.vstack([expected, 2 * expected]), rel=1e-4)


def test_groups_are_scipys_connected_components():
    pairs = np.random.default_rng(0).integers(0, 300, (2, 200))
    graph = sparse.coo_matrix((np.ones(200), tuple(pairs)), (300, 300))
    np.testing.assert_array_equal(grouped(300, pairs), sparse.csgraph.connected_components(graph, directed=False)[1])


def test_painting_gives_the_labels_back_and_a_lighter_ink_does_not_cover_a_darker():
    *_, labels, count = reference()
    found, lines = marks_in(slice(0, 130)), np.zeros(count + 1, LINE)
    lines["ink"][count] = 50
    layers = [(found.runs, found.labels), (found.runs, np.full_like(found.labels, count))]
    painted = Found(Toned(PAGE, None), 12, lines, layers).painted(np.s_[20:90, 33:300])
    np.testing.assert_array_equal(painted, labels[20:90, 33:300] - 1)


@pytest.mark.parametrize("channels", [1, 3, 4])
def test_the_tone_kernel_matches_numpy_on_a_transposed_picture(channels):
    samples = np.random.default_rng(0).integers(0, 256, (9, 14, channels), "u1")
    rows, columns = np.array([0, 8, 13]), np.array([0, 0, 1, 8])
    luma, rgb = Toned(samples, None).sampled(samples.swapaxes(0, 1), rows, columns)
    expected = samples.swapaxes(0, 1)[rows][:, columns].repeat(3 if channels == 1 else 1, 2) / 255
    if channels == 4:
        expected[..., 0] -= 0.35 * expected[..., 0] * (1 - expected[..., 0])
        expected = (1 - expected[..., :3]) * (1 - expected[..., 3:])
    assert rgb == pytest.approx(255 * expected, abs=2)
    assert luma == pytest.approx(rgb @ [0.299, 0.587, 0.114], abs=1)
