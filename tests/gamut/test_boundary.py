import numpy as np
import pytest
from printing import PRINTERS, lab_of, profile_path
from scipy.spatial import ConvexHull

from gamut_plugin.colour.spaces import SPACES
from gamut_plugin.gamut.boundary import cast_rays
from gamut_plugin.gamut.device import profile_device
from gamut_plugin.gamut.gamut import Gamut
from gamut_plugin.gamut.targets import find_target


def boundary_of(name, ink_limit=None):
    return Gamut.of(profile_device(find_target(name).profile, ink_limit), SPACES["lab"]).boundary


def test_rays_find_the_farthest_triangle():
    triangles = np.random.default_rng(0).normal(size=(40, 3, 3))
    radii = np.zeros((24, 17), "f4")
    cast_rays(triangles, radii)
    hue, elevation = np.meshgrid(np.arange(24) * np.pi / 12, np.linspace(-np.pi / 2, np.pi / 2, 17), indexing="ij")
    rays = np.stack([np.sin(elevation), np.cos(elevation) * np.cos(hue), np.cos(elevation) * np.sin(hue)], -1)
    weights = np.einsum("hek,nkc->henc", rays, np.linalg.inv(triangles))
    assert radii == pytest.approx(np.where((weights >= 0).all(-1), 1 / weights.sum(-1), 0).max(-1), rel=1e-4)


@pytest.mark.parametrize("name", PRINTERS)
def test_all_that_the_inks_print_is_inside_and_some_is_on_the_edge(name):
    device = profile_device(find_target(name).profile)
    values = (
        np.random.default_rng(1).uniform(-0.3, 1.3, (20000, len(device.channel_limits))).clip(0, device.channel_limits)
    )
    depth = boundary_of(name).depth(device.a2b(values[values.sum(1) <= device.tac_limit]))
    assert depth.min() > -1.5  # At the sharp tip of yellow.
    assert (abs(depth) < 0.3).mean() > 0.1


def test_hollows_are_kept():
    boundary = boundary_of("inkjet")
    points = boundary.points()[::8, ::8].reshape(-1, 3)
    hull = ConvexHull(points)
    face_centres = points[hull.simplices].mean(1)
    assert boundary.depth(face_centres).min() < -3


@pytest.mark.parametrize(("name", "limit"), [("coated", 3.0), ("uncoated", 2.8), ("newsprint", 2.4)])
def test_the_ink_limit_is_measured_and_can_only_be_lowered(name, limit):
    profile = find_target(name).profile
    assert profile_device(profile).tac_limit == pytest.approx(limit, abs=0.04)
    assert profile_device(profile, 390).tac_limit == profile_device(profile).tac_limit
    assert profile_device(profile, 180).tac_limit == 1.8


def test_less_ink_gives_a_smaller_gamut():
    full_red = lab_of(np.array([[0, 0.97, 0.97, 0.02]]), profile_path("coated").read_bytes())
    assert boundary_of("coated").depth(full_red) > 0
    assert boundary_of("coated", 150).depth(full_red) < -5
    assert boundary_of("coated", 150).black > boundary_of("coated").black + 1
