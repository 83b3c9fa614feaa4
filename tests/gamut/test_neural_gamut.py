import numpy as np
import pytest
import tifffile
from charts import chart, grid, press
from printing import lab_of

from gamut_plugin import ProfileError, map_image
from gamut_plugin.gamut.network import Network
from gamut_plugin.gamut.neural import measured_device
from gamut_plugin.gamut.targets import find_target

CHARTS = {"RGB": grid(6), "CMY": grid(6), "CMYK": grid(4, 4)}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("charts")
    for space, values in CHARTS.items():
        (folder / f"{space}.ti3").write_text(chart(values, space), "utf-8")
    return {space: folder / f"{space}.ti3" for space in CHARTS}


def distance(first, second):
    return np.linalg.norm(first - second, axis=-1)


@pytest.mark.parametrize("space", ["RGB", "CMY"])
def test_trained_on_216_patches_it_predicts_the_other_1115_as_well_as_the_paper(files, space):
    device, values = measured_device(find_target(files[space]).measurements), grid(11)
    values = values[(np.rint(values * 10) % 2).any(-1)]
    lab = press(values, space)
    assert len(values) == 1115
    assert distance(device.a2b(values), lab).mean() < 4.7
    assert distance(device.b2a(lab)[:, :3], values).mean() < 0.08
    assert distance(device.a2b(device.b2a(lab)), lab).mean() < 4.2


def test_the_round_trip_of_equation_3_tells_inside_from_outside(files):
    measurements = find_target(files["CMY"]).measurements
    device, outside = measured_device(measurements), lab_of(np.eye(3))
    threshold = distance(device.a2b(device.b2a(measurements.lab)), measurements.lab).max()
    assert threshold < 12 < distance(device.a2b(device.b2a(outside)), outside).min()


@pytest.mark.parametrize("space", CHARTS)
def test_a_picture_becomes_device_values_that_print_its_colours(files, space, tmp_path):
    picture = np.random.default_rng(0).integers(100, 170, (8, 8, 3), np.uint8)
    picture[0, :2] = [[255], [0]]
    result = map_image(picture, files[space], "minde", depth=16)
    values = result.pixels.reshape(64, -1) / 65535
    assert distance(press(values, space), lab_of(picture).reshape(-1, 3))[2:].mean() < 2
    assert (values[0] == (space == "RGB")).all()
    assert press(values, space)[1, 0] < press(CHARTS[space], space)[:, 0].min() + 8
    assert values.sum(-1).max() < 3.005
    assert values[:, 3:].any() == (space == "CMYK")
    result.save(tmp_path / "print.tif")
    with tifffile.TiffFile(tmp_path / "print.tif") as file:
        assert file.pages[0].iccprofile is None
        assert np.array_equal(file.asarray(), result.pixels)


def test_the_ink_limit_is_the_files_and_can_be_lowered(files, tmp_path):
    (path := tmp_path / "limited.ti3").write_bytes(b'TOTAL_INK_LIMIT "330"\n' + files["CMYK"].read_bytes())
    measurements = find_target(path).measurements
    assert (measurements.ink_limit, find_target(files["CMYK"]).measurements.ink_limit) == (330, 300)
    device = measured_device(find_target(files["CMYK"]).measurements, 220)
    assert device.b2a(np.zeros(3)).sum() == pytest.approx(device.tac_limit) == 2.2


def test_training_is_seeded():
    inputs = grid(3)
    first, second = (Network.trained(inputs, inputs**2, np.ones(27), hidden=3, is_bounded=False) for _ in range(2))
    assert np.array_equal(first.weights, second.weights)
    assert np.abs(first(inputs) - inputs**2).max() < 0.01


def test_patches_measured_in_the_wrong_order_are_refused(tmp_path):
    values = grid(4)
    lab = press(values, "RGB")
    np.random.default_rng(0).shuffle(lab[:-1])
    (path := tmp_path / "shuffled.ti3").write_text(chart(values, "RGB", lab), "utf-8")
    with pytest.raises(ProfileError, match=r"shuffled\.ti3.*wrong order"):
        measured_device(find_target(path).measurements)
