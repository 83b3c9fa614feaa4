import numpy as np
import pytest
from printing import lab_of, profile_path
from vendor_profiles import table_profile

from gamut_plugin import map_image, proof
from gamut_plugin.colour.icc import Profile
from gamut_plugin.gamut.monochrome_mode import grey_twin

RAMP = np.arange(256, dtype="u1")[None, :, None].repeat(8, 0).repeat(3, 2)


@pytest.fixture(scope="module")
def sepia(tmp_path_factory):
    def forward(rgb):
        grey = rgb.mean(-1)
        tone = 4 * grey * (1 - grey)
        red, blue = rgb[..., 0] - rgb[..., 1], rgb[..., 2] - rgb[..., 1]
        return np.stack([5 + 95 * grey, 3 * tone + 80 * red, 12 * tone - 80 * blue], -1)

    def backward(lab):
        grey, red, blue = (lab[..., 0] - 5) / 95, lab[..., 1] / 80, -lab[..., 2] / 80
        green = grey - (red + blue) / 3
        return np.stack([green + red, green, green + blue], -1).clip(0, 1)

    path = tmp_path_factory.mktemp("profiles") / "sepia.icc"
    path.write_bytes(table_profile(b"RGB ", forward, backward, "lut16"))
    return path


@pytest.mark.parametrize("method", ["auto", "relative", "hpminde"])
def test_it_gets_equal_values_even_for_colours(sepia, method):
    colours = np.random.default_rng(0).integers(0, 256, (8, 256, 3), "u1")
    mapped = map_image(np.vstack([RAMP, colours]), sepia, method)
    assert (mapped.model, mapped.profile, np.ptp(mapped.pixels, axis=-1).max()) == ("rgb", sepia.read_bytes(), 0)
    assert mapped.pixels[0, 0, 0] < 5
    assert mapped.pixels[0, -1, 0] == 255
    assert any("black-and-white mode" in note for note in mapped.notes)


def test_its_proof_is_toned(sepia):
    assert lab_of(proof(RAMP, sepia).pixels)[0, 128, 1:] == pytest.approx([3, 12], abs=1.5)


def test_a_colour_printer_is_not_taken_for_one():
    assert grey_twin(Profile.open(profile_path("inkjet"))) is None
