"""The objectives that the tables minimise. Each term gives its value, its gradient and its curvature.

At each node, x is the device values, p = A2B(x) the colour that they print, and e = p - aim its error. d is the size of
e in dE: lightness, chroma and hue, each over its CIEDE2000 tolerance. The sum is over nodes, or over the links ij
between neighbours, whose binomial weights are m. With the weights named as in `constants.TableConstants`,

    E = sum  sqrt(d^2 + charbonnier_epsilon^2) + squared_error / 2 * d^2                                  (1)
      + sum  error_smoothness / 2 * m * |e_i - e_j|^2                                                     (2)
      + sum  lightness_order / 4 * (L* that runs backwards along ij, beyond an ordinary conversion's)^2   (3)
      + sum  bounds / 2 * (how far p's lightness, chroma and hue are each outside their range)^2          (4)
      + sum  ink_smoothness / 2 * m * |x_i - x_j|^2                                                       (5)
      + sum  black_generation / 2 * (K - the profile's K)^2 + stray_ink * (inks that the profile lacks)   (6)

The ranges in (4) run from the aim to an ordinary conversion's colour. (6) is only for CMYK. The clip table has a
weighted squared error in place of (1) to (4).
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...colour.spaces import Floats, lightness_tolerance
from . import constants
from .lattice import Lattice
from .solver import Objective, QuadraticModel

_LIGHTNESS, _ALONG, _ACROSS, _CHROMA = range(4)
"""The columns of a colour in its aim's axes. The last is CIELAB's C*."""
_COLOUR, _ALL = slice(3), slice(4)
_S_C, _S_H = 0.045, 0.015
"""How CIEDE2000's tolerances for chroma and hue grow with chroma."""


def table_objective(
    all_original: Floats, all_ordinary: Floats, guide: Floats | None, vividness: int, lattice: Lattice
) -> Objective:
    """`guide` is the profile's own inks, for a press. `vividness` is 0, 1 or 2."""
    k, aims, ordinary = constants.TABLE, lattice.aims, lattice.of(all_ordinary)
    original = lattice.of(all_original)[:, 0]
    chroma, gain = (aims[:, _CHROMA] + ordinary[:, _CHROMA]) / 2, k.vividness_gain ** (vividness - 1)
    scales = 1 / np.column_stack([lightness_tolerance(aims[:, 0]), 1 + _S_C * chroma, 1 + _S_H * chroma])
    scales[:, _LIGHTNESS] *= 1 + k.grey_lightness / (1 + aims[:, _CHROMA])
    scales[:, _ALONG] *= gain
    density = _node_density(all_original) / lattice.spacing**2
    lightness_range = np.minimum(ordinary[:, 0], aims[:, 0]), np.maximum(ordinary[:, 0], aims[:, 0])
    least_chroma = np.minimum(ordinary[:, _CHROMA], aims[:, _CHROMA])
    turn_range = _allowed_turns(aims, lattice.in_aim_axes(ordinary))
    add_order = _lightness_order(lattice, original, ordinary[:, 0], density * k.lightness_order)

    def of_colours(printed: Floats) -> QuadraticModel:
        model, error = QuadraticModel(len(printed)), (printed - aims)[:, _COLOUR]
        _add_colour_error(model, lattice.in_aim_axes(error), scales)
        weight = density * k.error_smoothness
        gradient = -weight * lattice.in_aim_axes(lattice.toward_neighbours(error))
        model.add(weight / 2 * lattice.roughness(error), gradient, weight, _COLOUR)  # (2)
        add_order(model, printed[:, 0])

        printed = lattice.in_aim_axes(printed)
        if vividness < 2:
            _add_bounds(model, printed, _LIGHTNESS, *lightness_range, k.bounds)
        if vividness > 0:
            _add_bounds(model, printed, _CHROMA, least_chroma, np.inf, k.bounds)
        _add_bounds(model, printed, _ACROSS, *turn_range, k.bounds)
        return model

    return Objective(of_colours, partial(_ink_terms, lattice, np.full(4, k.ink_smoothness), guide))


def clip_objective(ink_smoothness: Floats, guide: Floats | None, lattice: Lattice) -> Objective:
    """The printable colour that is nearest to each aim."""
    weights = np.array([1.0, constants.TABLE.clip_chroma, 1.0])

    def of_colours(printed: Floats) -> QuadraticModel:
        model, error = QuadraticModel(len(printed)), lattice.in_aim_axes(printed - lattice.aims)[:, _COLOUR]
        model.add(weights / 2 * error**2, weights * error, weights, _COLOUR)
        return model

    return Objective(of_colours, partial(_ink_terms, lattice, ink_smoothness, guide))


def _add_colour_error(model: QuadraticModel, error: Floats, scales: Floats) -> None:
    """Term (1). The Charbonnier part's curvature is that of iteratively reweighted least squares."""
    k, squared = constants.TABLE, np.square(scales * error).sum(-1, keepdims=True)
    charbonnier = np.sqrt(squared + k.charbonnier_epsilon**2)
    weights = (1 / charbonnier + k.squared_error) * scales**2
    model.add(charbonnier + k.squared_error / 2 * squared, weights * error, weights, _COLOUR)


def _add_bounds(
    model: QuadraticModel, printed: Floats, column: int, low: Floats, high: Floats | float, weight: float
) -> None:
    """One part of term (4)."""
    values = printed[:, column]
    excess = values - np.clip(values, low, high)
    contact = _contact(np.maximum(low - values, values - high), constants.SOLVER.bound_margin)
    model.add(weight / 2 * excess**2, weight * excess, weight * contact, column)


def _contact(excess: Floats, margin: float) -> Floats:
    """A one-sided term's curvature sets in a little early, or a node would jump across its bound at every sweep."""
    return np.clip(1 + excess / margin, 0, 1)


def _allowed_turns(aims: Floats, ordinary: Floats) -> tuple[Floats, Floats]:
    """How far a colour may lie to either side of its aim's hue, at an ordinary conversion's chroma."""
    k, hue = constants.TABLE, np.degrees(np.arctan2(aims[:, 2], aims[:, 1]))
    not_blue = np.clip(2 * abs(hue - k.blue_hue) / k.blue_width - 1, 0, 1)
    usual = not_blue * ordinary[:, _ACROSS]
    slack = np.radians(k.free_turn) * (2 - not_blue) * np.hypot(ordinary[:, _ALONG], ordinary[:, _ACROSS])
    return np.minimum(usual, 0) - slack, np.maximum(usual, 0) + slack


def _node_density(original: Floats) -> float:
    """Nodes in a unit of colour volume, as a share of sRGB's. Smoothed as firmly, a wide space's colours would dull."""
    middle, srgb_step = len(original) // 2, constants.TABLE.srgb_node_step
    cell = original[middle : middle + 2, middle : middle + 2, middle : middle + 2, 1:3]
    step = np.mean([np.linalg.norm(np.diff(cell, axis=axis), axis=-1).mean() for axis in range(3)])
    return float(srgb_step / max(step, srgb_step)) ** 3


def _lightness_order(
    lattice: Lattice, original: Floats, ordinary: Floats, weight: float
) -> Callable[[QuadraticModel, Floats], None]:
    """Term (3)."""
    original, ordinary, links = original.reshape(lattice.shape), ordinary.reshape(lattice.shape), []
    for start, end in lattice.links():
        sign = np.sign(original[end] - original[start])
        links.append((start, end, sign, np.minimum(sign * (ordinary[end] - ordinary[start]), 0)))

    def add(model: QuadraticModel, printed: Floats) -> None:
        printed = printed.reshape(lattice.shape).copy()
        value, (gradient, curvature) = 0.0, np.zeros((2, *lattice.shape))
        for start, end, sign, least in links:
            excess = least - sign * (printed[end] - printed[start])
            contact, reversal = _contact(excess, constants.SOLVER.bound_margin / 10), sign * np.maximum(excess, 0)
            value += float(np.vdot(reversal, reversal))
            gradient[start] += reversal
            gradient[end] -= reversal
            curvature[start] += contact
            curvature[end] += contact
        # Both ends of a link move in one sweep, so each takes twice the curvature and goes half way.
        model.add(weight / 4 * value, weight / 2 * gradient.ravel(), weight * curvature.ravel(), _LIGHTNESS)

    return add


def _ink_terms(lattice: Lattice, smoothness: Floats, all_guide: Floats | None, values: Floats) -> QuadraticModel:
    """Terms (5) and (6)."""
    k, model, weights = constants.TABLE, QuadraticModel(len(values)), smoothness / lattice.spacing**2
    model.add(weights / 2 * lattice.roughness(values), -weights * lattice.toward_neighbours(values), weights, _ALL)
    if all_guide is not None:
        guide = lattice.of(all_guide)
        extra_black = values[:, 3] - guide[:, 3]
        model.add(k.black_generation / 2 * extra_black**2, k.black_generation * extra_black, k.black_generation, 3)
        prices = k.stray_ink * np.maximum(1 - guide / k.least_dot, 0)
        model.add(prices * values, prices, 0, _ALL)
    return model
