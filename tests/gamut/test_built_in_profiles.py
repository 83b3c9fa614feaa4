"""The committed profiles, read by lcms2, against the model that they were made from. Colour errors are dE2000."""

import runpy
import struct
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from colour import delta_E

from gamut_plugin.colour import lcms
from gamut_plugin.colour.icc import Profile
from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.colour.spaces import D50_XYZ, bradford, lab_to_xyz, xyz_to_lab
from gamut_plugin.options.declared import BUILT_IN_TARGETS

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "install_scripts" / "make_profiles.py"))
PRINTERS, SOLIDS = SCRIPT["PRINTERS"], SCRIPT["SOLIDS"]

each_target = pytest.mark.parametrize("name", BUILT_IN_TARGETS)
each_press = pytest.mark.parametrize("name", ["coated", "uncoated", "newsprint"])
each_intent = pytest.mark.parametrize("intent", [lcms.PERCEPTUAL, lcms.RELATIVE])


@cache
def built_in(name):
    return Profile.open(SCRIPT["PROFILES"] / f"{name}.icc")


def on_paper(xyz, name):
    """Absolute XYZ as media-relative Lab, adapted as ArgyllCMS does it."""
    return xyz_to_lab(xyz @ bradford(lab_to_xyz(np.array(PRINTERS[name].solids[0])), D50_XYZ).T)


def printable_values(name):
    values = np.random.default_rng(0).random((4000, built_in(name).channels))
    return values[100 * values.sum(1) <= getattr(PRINTERS[name], "ink_limit", 300)]


def greys(lightness):
    return np.outer(lightness, [1.0, 0, 0])


def test_the_script_makes_exactly_the_built_in_targets():
    assert PRINTERS.keys() == BUILT_IN_TARGETS.keys()


@each_target
def test_is_a_small_printer_profile_labelled_generic(name):
    profile = built_in(name)
    assert profile.description == f"gamutmap generic {name}"
    assert profile.is_printer
    assert struct.unpack_from(">I", profile.data)[0] == len(profile.data) < 2**20


@each_target
def test_solids_and_overprints_meet_their_aims(name):
    printer = PRINTERS[name]
    if name == "inkjet":
        device, aims = 1 - SOLIDS, printer.solids
    else:
        device, aims = SCRIPT["SOLIDS_AND_BLACK"][:9], (*printer.solids, printer.black)
    expected = on_paper(lab_to_xyz(np.array(aims)), name)
    assert delta_E(lcms.to_lab(device, built_in(name)), expected).max() < 0.5


@each_press
def test_black_has_the_aimed_dot_gain(name):
    half, solid = lab_to_xyz(lcms.to_lab(np.array([[0, 0, 0, 0.5], [0, 0, 0, 1]]), built_in(name)))[:, 1]
    assert (1 - half) / (1 - solid) - 0.5 == pytest.approx(PRINTERS[name].dot_gain[1], abs=0.005)


@each_target
def test_forward_table_follows_the_model(name):
    device = printable_values(name)
    errors = delta_E(lcms.to_lab(device, built_in(name)), on_paper(PRINTERS[name].print_xyz(device), name))
    assert errors.mean() < 0.2
    assert errors.max() < 1.5


@each_target
def test_printable_colours_survive_a_round_trip(name):
    profile = built_in(name)
    lab = lcms.to_lab(printable_values(name), profile)
    errors = delta_E(lcms.to_lab(lcms.from_lab(lab, profile), profile), lab)
    assert errors.mean() < 0.5
    assert np.percentile(errors, 95) < 1.2


@each_target
@each_intent
def test_white_is_no_ink(name, intent):
    device = lcms.from_lab(greys([100]), built_in(name), intent)
    assert device == pytest.approx(1 if name == "inkjet" else 0, abs=0.5 / 255)


@each_press
@each_intent
def test_separations_reach_the_ink_limit_and_hold_it(name, intent):
    lab = np.random.default_rng(0).uniform((0, -100, -100), (100, 100, 100), (50_000, 3))
    most = 100 * lcms.from_lab(lab, built_in(name), intent).sum(1).max()
    # colprof holds the limit at the table's nodes, and its output curves bend the values between them.
    assert -10 < most - PRINTERS[name].ink_limit < 5


@each_press
def test_black_ink_stays_out_of_light_tones_and_rises_smoothly(name):
    light_grey_and_skin = np.array([[80.0, 0, 0], [78, 12, 16], [73, 15, 18]])
    assert lcms.from_lab(light_grey_and_skin, built_in(name))[:, 3].max() < 0.05
    black = lcms.from_lab(greys(np.arange(100, -1, -1)), built_in(name))[:, 3]
    assert black[-1] > 0.9
    assert -0.01 < np.diff(black).min() <= np.diff(black).max() < 0.06


@each_target
def test_perceptual_greys_are_neutral_and_keep_their_shadows_apart(name):
    profile = built_in(name)
    printed = lcms.to_lab(lcms.from_lab(greys(np.arange(0, 101, 5)), profile, lcms.PERCEPTUAL), profile)
    assert np.diff(printed[:, 0]).min() > 1.5
    assert np.hypot(printed[1:, 1], printed[1:, 2]).max() < 1.5


def test_inkjet_prints_equal_values_as_grey_down_to_a_deep_black():
    printed = lcms.to_lab(np.outer(np.linspace(0, 1, 33), np.ones(3)), built_in("inkjet"))
    assert np.abs(printed[:, 1:]).max() < 0.5
    assert printed[0, 0] == pytest.approx(5, abs=1)


def test_inkjet_cyan_and_yellow_lie_beyond_srgb():
    srgb, lab = named_profile("sRGB"), lcms.to_lab(np.array([[0.0, 1, 1], [1, 1, 0]]), built_in("inkjet"))
    assert np.linalg.norm(lcms.to_lab(lcms.from_lab(lab, srgb), srgb) - lab, axis=1).min() > 10
