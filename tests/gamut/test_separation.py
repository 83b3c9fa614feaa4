import numpy as np
import pytest
from printing import LAB, PRINTERS, convert, lab_of
from scipy.optimize import minimize

from gamut_plugin.colour.spaces import SPACES
from gamut_plugin.gamut.device import profile_device
from gamut_plugin.gamut.gamut import Gamut
from gamut_plugin.gamut.ink_solver import solve_steps
from gamut_plugin.gamut.separation import Separator
from gamut_plugin.gamut.targets import find_target

SPACE = SPACES["lab"]


@pytest.mark.parametrize(("channels", "total"), [(1, 1.0), (3, 3.0), (4, 2.0)])
def test_a_step_agrees_with_a_general_solver(channels, total):
    rng, count = np.random.default_rng(channels), 40
    slopes, errors = rng.normal(size=(count, channels, 3)) * 5, rng.normal(size=(count, 3)) * 4
    most = rng.uniform(0.6, 1, (count, channels))
    now, guess = most * rng.choice([0, 0.3, 0.5], most.shape), rng.random(most.shape)
    regularisation, damping, out = np.full(channels, 1.5), rng.random(count), np.empty_like(now)
    solve_steps(slopes, errors, now, guess, regularisation, damping, most, total, out)
    for n in range(count):

        def cost(x, n=n):
            misses = (
                (x - now[n]) @ slopes[n] - errors[n],
                regularisation * (x - guess[n]),
                damping[n] ** 0.5 * (x - now[n]),
            )
            return (np.concatenate(misses) ** 2).sum() / 100

        within_total = {"type": "ineq", "fun": lambda x: total - x.sum()}
        best = minimize(cost, now[n], bounds=[(0, m) for m in most[n]], constraints=within_total, tol=1e-12)
        assert out[n] == pytest.approx(best.x, abs=2e-4)


def parts(name):
    profile = find_target(name).profile
    device = profile_device(profile)
    gamut = Gamut.of(device, SPACE)
    return profile, device, gamut, Separator(device, gamut)


@pytest.mark.parametrize("name", PRINTERS)
def test_the_boundary_prints_far_more_exactly_than_by_the_profile_itself(name):
    profile, device, gamut, separate = parts(name)
    colours = gamut.boundary.points()[::7, ::5].reshape(-1, 3).astype("f4")
    lab, values = SPACE.to_lab(colours), separate(colours, 16) / 65535
    ours = np.linalg.norm(device.a2b(values) - lab, axis=-1)
    theirs = np.linalg.norm(lab_of(convert(lab, LAB, profile.data), profile.data) - lab, axis=-1)
    assert ours.mean() < min(0.2, theirs.mean() / 2)
    assert values.sum(-1).max() <= device.tac_limit + 1e-4
    assert (values <= device.channel_limits + 1e-4).all()


@pytest.mark.parametrize("name", ["coated", "newsprint"])
def test_the_profiles_black_generation_is_kept(name):
    profile, _, gamut, separate = parts(name)
    lab = np.random.default_rng(0).uniform((15, -30, -30), (95, 30, 30), (20000, 3))
    lab = lab[gamut.boundary.depth(SPACE.from_lab(lab)) > 4]
    ours, theirs = separate(SPACE.from_lab(lab).astype("f4"), 8)[:, 3] / 255, convert(lab, LAB, profile.data)[:, 3]
    assert abs(ours - theirs).mean() < 0.005
    assert ours[(theirs < 1e-4) & (lab[:, 0] > 70)].max() <= 1 / 255


@pytest.mark.parametrize("name", PRINTERS)
def test_inks_change_smoothly_along_the_greys(name):
    _, _, gamut, separate = parts(name)
    greys = np.linspace((gamut.boundary.black + 3, 0, 0), (100, 0, 0), 200, dtype="f4")
    assert abs(np.diff(separate(greys, 16) / 65535, axis=0)).max() < 0.03


def test_the_plates_do_not_leap_at_the_boundary():
    _, _, gamut, separate = parts("coated")
    surface = gamut.boundary.points()[::5, 40:240:5].reshape(-1, 3)
    inward = np.array([gamut.boundary.centre, 0, 0]) - surface
    deeper = surface + inward / np.linalg.norm(inward, axis=-1, keepdims=True)
    leaps = abs(separate(surface.astype("f4"), 16) / 65535 - separate(deeper.astype("f4"), 16) / 65535).max(-1)
    assert np.percentile(leaps, 99) < 0.15
