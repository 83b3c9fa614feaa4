import numpy as np
import pytest
from printing import chroma, ipt_hue, lab_of

from gamut_plugin.colour.spaces import LMS_TO_IPT, XYZ_TO_LMS, lab_to_xyz
from gamut_plugin.mappers.auto.hue_guard import FLARE, FOURTH_ROOT, MOST_GAIN, hold_hues

MOST = np.radians(5)


def colours_and_shifted(reach):
    rng = np.random.default_rng(0)
    originals = lab_of(rng.random((4000, 3)) ** 2).astype("f4")
    return originals, (originals + rng.uniform((0, -reach, -reach), (20, reach, reach), (4000, 3))).astype("f4")


def held(originals, shifted):
    result = np.empty_like(shifted)
    hold_hues(originals, shifted, MOST, result)
    return result


def test_it_agrees_with_plain_numpy():
    def opponents(lab):
        cones = np.sqrt(np.maximum(lab_to_xyz(lab.astype(float)) @ XYZ_TO_LMS.T + FLARE, 0))
        return (cones + FOURTH_ROOT * np.sqrt(cones)) @ (LMS_TO_IPT[1] + 1j * LMS_TO_IPT[2])

    originals, shifted = colours_and_shifted(30)
    turn = np.angle(opponents(shifted) / opponents(originals))
    excess = turn - turn.clip(-MOST, MOST)
    expected = (shifted[:, 1] + 1j * shifted[:, 2]) * np.exp(-1j * excess) * np.cos(excess).clip(0)
    expected *= np.minimum(MOST_GAIN * chroma(originals) / (abs(expected) + 1e-9), 1)
    result = held(originals, shifted)
    assert (result[:, 0] == shifted[:, 0]).all()
    assert result[:, 1] + 1j * result[:, 2] == pytest.approx(expected, abs=0.02)


def test_it_takes_back_most_of_a_turn_in_true_ipt():
    originals, shifted = colours_and_shifted(12)
    result = held(originals, shifted)
    before, after = (abs((ipt_hue(lab) - ipt_hue(originals) + 180) % 360 - 180) for lab in (shifted, result))
    assert np.percentile(before[chroma(shifted) > 10], 95) > 20
    assert np.percentile(after[chroma(result) > 10], 95) < 10


def test_an_unshifted_colour_is_left_alone():
    colours = np.concatenate([colours_and_shifted(0)[0], np.float32([[0, 0, 0], [50, 0, 0], [100, 0, 0]])])
    assert held(colours, colours) == pytest.approx(colours, abs=1e-4)
