"""Profiles as vendors make them. Each is a known profile in another form, and is judged through the known one."""

from functools import cache

import numpy as np
import pytest
from printing import SRGB, chroma, de2000, lab_of, profile_path, ramp
from vendor_profiles import retagged, table_profile, tinted, xyz_tag

from gamut_plugin import ProfileError, map_image
from gamut_plugin.colour.decoding import Decoder
from gamut_plugin.colour.icc import Profile
from gamut_plugin.colour.spaces import SPACES
from gamut_plugin.gamut.device import profile_device
from gamut_plugin.gamut.separation import invert_a2b

NEWSPRINT, INKJET = (profile_path(name).read_bytes() for name in ("newsprint", "inkjet"))
WHITE, CREAM = (100, 0, 0), (95, 0.5, 4)
# The known profile, the white in the tables, and how they are written.
FORMS = {
    "8-bit tables": (NEWSPRINT, WHITE, {"form": "lut8"}),
    "perceptual only": (NEWSPRINT, WHITE, {"form": "lut16", "intents": "0"}),
    "saturation only": (INKJET, WHITE, {"form": "lut16", "intents": "2"}),
    "v4, colorimetric only, cream": (NEWSPRINT, CREAM, {"form": "lutAB", "intents": "1"}),
    "floats, perceptual only": (NEWSPRINT, WHITE, {"form": "float", "intents": "0"}),
    "floats, bluish": (INKJET, (99, 1, -3), {"form": "float"}),
    "screen with XYZ tables": (SRGB, (99.6, 0.4, -0.6), {"form": "lut16", "pcs": b"XYZ ", "kind": b"mntr"}),
}


@cache
def vendors(name):
    known, white, options = FORMS[name]
    return table_profile(known[16:20], *tinted(known, white), **options)


def bare(known):
    return np.zeros(4) if known is NEWSPRINT else np.ones(3)


@pytest.mark.parametrize("name", FORMS)
def test_as_a_source_it_gives_the_known_colours_and_a_true_white(name):
    known = FORMS[name][0]
    values = np.vstack([bare(known), np.random.default_rng(0).random((500, len(bare(known))))])
    lab = Decoder(Profile(vendors(name), name), SPACES["lab"])(values)
    assert lab[0].tolist() == [100, 0, 0]
    assert de2000(lab, lab_of(values, known)).mean() < 0.4


@pytest.mark.parametrize("name", FORMS)
def test_as_a_device_it_separates_greys_and_knows_its_ink_limit(name):
    known, device = FORMS[name][0], profile_device(Profile(vendors(name), name))
    greys = np.linspace([45, 0, 0], WHITE, 30)
    assert de2000(lab_of(invert_a2b(device, greys), known), greys).max() < 1
    assert device.a2b(device.paper) == pytest.approx(WHITE, abs=0.001)
    assert device.tac_limit == pytest.approx(2.4 if known is NEWSPRINT else 3, abs=0.03)


@pytest.mark.parametrize("name", ["v4, colorimetric only, cream", "screen with XYZ tables"])
def test_as_a_target_it_prints_rightly(tmp_path, name):
    known, target = FORMS[name][0], tmp_path / "VENDOR.ICM"
    target.write_bytes(vendors(name) + b"\r\n\x1a")
    darks = np.random.default_rng(0).random((8, 48, 3)).repeat(8, 0).repeat(8, 1) ** 3
    greys, darks = (map_image(picture, target) for picture in (ramp((0, 0, 0), (255, 255, 255), 8), darks))
    lab = lab_of(greys.pixels[4], known)
    assert (greys.pixels[:, -1] == 65535 * bare(known)).all()
    assert (np.maximum.accumulate(lab[:, 0]) - lab[:, 0]).max() < 0.2
    assert chroma(lab[96:]).max() < 1
    assert darks.pixels.sum(-1, int).max() / 65535 <= (2.43 if known is NEWSPRINT else 3)
    assert greys.profile == vendors(name)


def test_a_warm_grey_printer_with_tables_prints_each_lightness(tmp_path):
    def forward(values):
        return np.concatenate([12 + 88 * values, 3 * (1 - values), 24 * values * (1 - values)], -1)

    target = tmp_path / "warm.icc"
    target.write_bytes(table_profile(b"GRAY", forward, lambda lab: (lab[..., :1] - 12) / 88, "lut16"))
    picture = ramp((0, 0, 0), (255, 255, 255), 8)
    values = map_image(picture, target).pixels[4] / 65535
    lightness = forward(values)[:, 0]
    assert lightness[[0, -1]] == pytest.approx([12, 100], abs=0.5)
    assert values[-1] == 1
    assert (np.diff(lightness) >= 0).all()
    assert lightness[192:] == pytest.approx(lab_of(picture)[4, 192:, 0], abs=1)


def test_a_screen_that_was_never_adapted_from_d65_has_neutral_greys():
    unadapted = {"r": (0.4124, 0.2126, 0.0193), "g": (0.3576, 0.7152, 0.1192), "b": (0.1805, 0.0722, 0.9505)}
    data = retagged(SRGB, chad=None, **{f"{channel}XYZ": xyz_tag(xyz) for channel, xyz in unadapted.items()})
    values = np.vstack([ramp((0, 0, 0), (255, 255, 255))[0], np.random.default_rng(0).random((100, 3))])
    assert de2000(Decoder(Profile(data, "D65"), SPACES["lab"])(values), lab_of(values)).max() < 0.3


@pytest.mark.parametrize("white", [None, xyz_tag((0, 0, 0)), xyz_tag((95.05, 100, 108.9))], ids=["none", "0", "100"])
def test_the_white_point_tag_does_not_matter(white):
    values = np.random.default_rng(0).random((50, 4))
    odd, known = (profile_device(Profile(data, "")) for data in (retagged(NEWSPRINT, wtpt=white), NEWSPRINT))
    assert (odd.a2b(values) == known.a2b(values)).all()


@pytest.mark.parametrize(
    "forward",
    [
        lambda values: lab_of(1 - values),
        lambda values: lab_of(values) * 0.6,
        lambda values: lab_of(values**0),
    ],
    ids=["negative", "grey card", "blank"],
)
def test_a_profile_that_cannot_print_gets_a_reason(tmp_path, forward):
    (target := tmp_path / "odd.icc").write_bytes(table_profile(b"RGB ", forward, lambda lab: lab / 100, "lut8"))
    with pytest.raises(ProfileError, match=r"odd\.icc does not run from white to a dark colour"):
        map_image(np.ones((2, 2, 3)), target)
