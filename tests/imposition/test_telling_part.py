import numpy as np
import pytest

from gamut_plugin.imposition.telling_part import most_telling


@pytest.mark.parametrize(("lift_on_the_left", "is_left_chosen"), [(6, False), (20, True)])
def test_the_sharp_part_is_chosen_unless_the_settings_differ_far_more_elsewhere(lift_on_the_left, is_left_chosen):
    plain = np.tile([50.0, 0, 0], (60, 300, 1))
    plain[:, 200:, 0] += np.random.default_rng(0).normal(0, 4, (60, 100))
    lighter = plain.copy()
    lighter[..., 0] += np.where(np.arange(300) < 100, lift_on_the_left, 5)
    _, columns = most_telling([plain.__getitem__, lighter.__getitem__], np.s_[0:60, 0:300], (60, 80))
    assert columns.stop <= 110 if is_left_chosen else columns.start >= 190
