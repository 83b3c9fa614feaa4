"""The neural gamut of Nakauchi, Imamura and Usui, "Color gamut mapping by optimizing perceptual image quality".

NN1 takes Lab to three device values (3-13-3, with sigmoid outputs), and NN2 takes device values to Lab (3-12-3, with
linear outputs).

Departures from the paper:

- The paper calls a colour printable if the round trip of its equation 3 moves it less than the worst training error,
  which was 12 ΔE. Our gamut is the set in which that round trip ends: all that NN2 gives within the device's limits.
- NN1 gives only the first guess of a separation, which is then refined against NN2.
- Colours are relative to the paper, and the training method is ours.
- The paper has no black ink. With it NN2 is 4-20-3, and NN1 learns one black generation of our own from NN2.
"""

import numpy as np

from ..colour.spaces import D50_XYZ, Floats, lab_to_xyz, xyz_to_lab
from ..errors import ProfileError
from ..runtime.cache import Arrays, cached
from .device import Device
from .measurements import Measurements
from .network import Network

_NN1_HIDDEN, _NN2_HIDDEN = 13, {3: 12, 4: 20}
_LAB_MIDDLE, _LAB_UNIT = np.array([50.0, 0.0, 0.0]), 50.0
_END_EMPHASIS = 5.0
"""Of the paper and the darkest patch. They set the range of tones, and a network would round off such corners."""
_BLACK_START = 0.1
_WORST_FIT = 10.0
"""A mean ΔE. Real printers are learnt to within 1 or 2."""


def measured_device(measurements: Measurements, ink_limit: float | None = None) -> Device:
    """`ink_limit` is in per cent, and counts only for inks whose own limit is higher."""
    channels, is_inks = measurements.values.shape[1], measurements.model == "cmyk"
    channel_limits, tac_limit = measurements.values.max(0), float(measurements.values.sum(-1).max())
    if is_inks:
        tac_limit = min(tac_limit, measurements.ink_limit / 100, (ink_limit or 400) / 100)
    nn2 = _train_nn2(measurements)
    # NN2 leaves the paper slightly off white, and a white outside the gamut would be given ink.
    whitening = D50_XYZ / lab_to_xyz(_colours(nn2, measurements.paper))

    def a2b(values: Floats) -> Floats:
        return xyz_to_lab(lab_to_xyz(_colours(nn2, values[..., :channels])) * whitening)

    def device_values(three: Floats) -> Floats:
        if channels == 4:
            return _with_black(three, channel_limits, tac_limit)
        return np.concatenate([three, np.zeros_like(three[..., :1])], -1) if is_inks else three

    def train_nn1() -> Arrays:
        three, lab = measurements.values, measurements.lab
        if channels == 4:  # Many mixtures of four inks make one colour, so the patches have no inverse to learn.
            three = np.indices((7, 7, 7)).reshape(3, -1).T / 6
            lab = a2b(device_values(three))
        network = Network.trained(_scaled(lab), three, np.ones(len(lab)), hidden=_NN1_HIDDEN, is_bounded=True)
        return {"weights": network.weights}

    key = measurements.digest, tac_limit, "neural"
    nn1 = Network(cached("nn1", key, train_nn1)["weights"], _NN1_HIDDEN, is_bounded=True)
    return Device(
        key=key,
        a2b=a2b,
        b2a=lambda lab: device_values(nn1(_scaled(lab))),
        paper=np.zeros(4) if is_inks else np.ones(3),
        channel_limits=np.append(channel_limits, 0.0) if is_inks and channels == 3 else channel_limits,
        tac_limit=tac_limit,
    )


def _train_nn2(measurements: Measurements) -> Network:
    values, hidden = measurements.values, _NN2_HIDDEN[measurements.values.shape[1]]

    def train() -> Arrays:
        emphasis = np.where((values == measurements.paper).all(-1), _END_EMPHASIS, 1.0)
        emphasis[measurements.lab[:, 0].argmin()] = _END_EMPHASIS
        network = Network.trained(2 * values - 1, _scaled(measurements.lab), emphasis, hidden=hidden, is_bounded=False)
        return {"weights": network.weights}

    nn2 = Network(cached("nn2", measurements.digest, train)["weights"], hidden, is_bounded=False)
    error = np.linalg.norm(_colours(nn2, values) - measurements.lab, axis=-1).mean()
    if error > _WORST_FIT:
        raise ProfileError(
            f"The colours in {measurements.label} do not follow from its device values: the best fit is off by "
            f"{error:.0f} ΔE on average. The patches may have been measured in the wrong order."
        )
    return nn2


def _scaled(lab: Floats) -> Floats:
    return (lab - _LAB_MIDDLE) / _LAB_UNIT


def _colours(nn2: Network, values: Floats) -> Floats:
    return nn2(2 * values - 1) * _LAB_UNIT + _LAB_MIDDLE


def _with_black(cmy: Floats, channel_limits: Floats, tac_limit: float) -> Floats:
    """Black grows with the grey that the three inks share, and they give way to it at the ink limit."""
    black = channel_limits[3] * (np.maximum(cmy.min(-1, keepdims=True) - _BLACK_START, 0) / (1 - _BLACK_START)) ** 2
    inks = cmy * channel_limits[:3]
    room = (tac_limit - black) / np.maximum(inks.sum(-1, keepdims=True), 1e-9)
    return np.concatenate([inks * np.minimum(room, 1), black], -1)
