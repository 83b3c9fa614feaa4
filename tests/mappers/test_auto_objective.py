"""The default method's objective is computed, its gradient is its own, and the solver lowers it."""

from functools import cache

import numpy as np
import pytest

from gamut_plugin.colour.rgb_spaces import named_profile
from gamut_plugin.gamut.targets import find_target
from gamut_plugin.mappers.auto.lattice import Lattice
from gamut_plugin.mappers.auto.objective import clip_objective, table_objective
from gamut_plugin.mappers.auto.table_fitting import TableFitter


@cache
def fitter_for(printer):
    target = find_target(printer)
    return TableFitter(named_profile("sRGB"), target, target.device(None))


@pytest.mark.parametrize(("printer", "table"), [("newsprint", "colorimetric"), ("inkjet", "clip")])
def test_the_objective_falls_on_every_lattice_and_settles(printer, table):
    fitter = fitter_for(printer)
    history = (fitter.clip() if table == "clip" else fitter.colorimetric(1)).history
    for costs in history.values():
        assert costs[-1] < costs[0]
        assert costs[-1] == pytest.approx(min(costs), rel=0.002)
    assert history[4][-1] < 0.9 * history[4][0]


@pytest.mark.parametrize("kind", ["table", "clip"])
@pytest.mark.parametrize("part", ["of_colours", "of_inks"])
def test_the_gradient_that_the_solver_follows_is_that_of_the_value(kind, part):
    rng = np.random.default_rng(0)
    aims, original, ordinary, printed = rng.uniform((20, -40, -40, 5), (80, 40, 40, 60), (4, 3, 3, 3, 4))
    guide, inks = rng.random((2, 3, 3, 3, 4)) ** 3
    lattice = Lattice(1, aims)
    objective = clip_objective(np.arange(1.0, 5), guide, lattice)
    if kind == "table":
        objective = table_objective(original, ordinary, guide, 1, lattice)
    evaluate, at = getattr(objective, part), (inks if part == "of_inks" else printed).reshape(-1, 4)
    for _ in range(4):
        step = np.zeros_like(at)
        step[13] = 1e-5 * rng.normal(size=4)  # The middle node. One on a face is smoothed only along the face.
        along = step if part == "of_inks" else lattice.in_aim_axes(step)
        change = (evaluate(at + step).value - evaluate(at - step).value) / 2
        assert change == pytest.approx((evaluate(at).gradient * along).sum(), rel=1e-4)
