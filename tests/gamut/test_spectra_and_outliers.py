import numpy as np
import pytest
from charts import chart, grid, press
from printing import colour

from gamut_plugin import ProfileError, map_image
from gamut_plugin.gamut.measurements import read_measurements

VALUES = grid(5)
D50 = colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"]["D50"]


def spectra(values, wavelengths):
    """A printer whose paper and inks are patches of BabelColor's published ColorChecker, mixed as filters are."""
    patches = colour.SDS_COLOURCHECKERS["BabelColor Average"]
    paper, *inks = (
        np.interp(wavelengths, patches[name].wavelengths, patches[name].values)
        for name in ("white 9.5 (.05 D)", "cyan", "magenta", "yellow")
    )
    return paper * np.exp(values @ np.log(inks / paper))


def lab_twin(values):
    """By plain sums at every nm."""
    shape = colour.SpectralShape(380, 730, 1)
    observer = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"][shape.wavelengths]
    weights = observer * colour.SDS_ILLUMINANTS["D50"].copy().align(shape).values[:, None]
    return colour.XYZ_to_Lab(spectra(values, shape.wavelengths) @ weights / weights[:, 1].sum(), D50)


def spectral_chart(name, wavelengths, full=1):
    fields = " ".join(name.format(round(wavelength)) for wavelength in wavelengths)
    return chart(VALUES, "CMY", spectra(VALUES, wavelengths) * full, fields=fields)


@pytest.fixture
def saved(tmp_path):
    def save(text, name="chart.txt"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("name", "wavelengths", "full"),
    [
        ("SPECTRAL_NM{}", np.arange(380, 731, 10), 1),
        ("SPEC_{}", np.arange(380, 731, 10), 100),
        ("nm{}", np.arange(730, 379, -10), 1),
        ("R_{}", np.arange(400, 701, 10), 100),
        pytest.param("SPEC_{}", np.arange(380, 731, 10 / 3), 100, marks=pytest.mark.slow),
    ],
)
def test_spectra_give_the_colours_of_their_lab_twin(saved, name, wavelengths, full):
    twin = read_measurements(saved(chart(VALUES, "CMY", lab_twin(VALUES))))
    found = read_measurements(saved(spectral_chart(name, wavelengths, full)))
    assert colour.delta_E(found.lab, twin.lab).max() < 0.15


@pytest.mark.slow
def test_spectra_give_the_print_of_their_lab_twin(saved):
    charts = spectral_chart("SPEC_{}", np.arange(380, 731, 10), 100), chart(VALUES, "CMY", lab_twin(VALUES))
    picture = np.random.default_rng(0).integers(0, 256, (16, 16, 3), np.uint8)
    prints = [map_image(picture, saved(text), method="hpminde", depth=16).pixels[..., :3] / 65535 for text in charts]
    assert colour.delta_E(*(lab_twin(inks.reshape(-1, 3)) for inks in prints)).mean() < 0.3


def test_too_short_a_spectrum_is_refused(saved):
    with pytest.raises(ProfileError, match="from 380 to 600 nm"):
        read_measurements(saved(spectral_chart("SPEC_{}", np.arange(380, 601, 10))))


@pytest.mark.parametrize(("space", "values"), [("RGB", grid(5)), ("CMYK", grid(4, 4))])
def test_a_mistyped_patch_is_named_and_does_no_harm(saved, space, values):
    random = np.random.default_rng(0)
    lab = press(values, space) + random.normal(0, 0.2, (len(values), 3))
    sound = read_measurements(saved(chart(values, space, lab)))
    assert sound.notes == ()
    for row in (0, len(lab) - 1, *random.integers(len(lab), size=10)):
        wrong = lab.copy()
        wrong[row, 0] += 20 if lab[row, 0] < 50 else -20
        found = read_measurements(saved(chart(values, space, wrong)))
        assert f"a patch disagrees with its neighbours: line {row + 8} has" in found.notes[0]
        assert colour.delta_E(found.lab, sound.lab).max() < 3


def test_two_patches_that_changed_places_are_both_named(saved):
    lab = press(VALUES, "RGB")
    lab[[30, 90]] = lab[[90, 30]]
    (note,) = read_measurements(saved(chart(VALUES, "RGB", lab))).notes
    assert all(words in note for words in ("2 patches", "line 38 ", "line 98 "))


def test_a_sound_black_that_is_much_deeper_than_its_neighbours_is_kept(saved):
    values = grid(6)
    lab = press(values, "RGB")
    lab[:, 0] = 15 + 0.85 * lab[:, 0]
    lab[values.sum(-1).argmin(), 0] -= 10
    assert read_measurements(saved(chart(values, "RGB", lab))).notes == ()
