"""After iCID: Preiss, Fernandes and Urban, "Color-image quality assessment: from prediction to optimization",
IEEE Trans. Image Processing 23(3), 2014, with its "perceptual" constants.

These departures mean that the figures cannot be set beside published ones:
- The working space is our stand-in for LAB2000HL.
- Pictures are shrunk in CIELAB and not in sRGB, which cannot hold all of a print's colours.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..colour.spaces import Floats
from .even_space import lab_to_even
from .inputs import blur, from_planes, gaussian, lab_pictures, shrink, to_planes

_XYZ_TO_OPPONENT = np.array([[0.0556, 0.9981, -0.0254], [0.9510, -0.9038, 0.0], [0.0386, 1.0822, -1.0276]])
_SHORTER_SIDE = 256
_PIXELS_PER_DEGREE = 40
_RADIUS = 5
_WINDOW = gaussian(2.0, _RADIUS)
_DIFFERENCE_WEIGHT = 0.002
_FAINT_VARIANCE = 10.0


def icid_style(first: ArrayLike, second: ArrayLike) -> float:
    """How unlike two (height, width, 3) CIELAB pictures look, from 0 to 1, in colour, contrast and structure."""
    one, other = (lab_to_even(_as_seen(_at_viewing_size(lab))) for lab in lab_pictures(first, second))
    chroma, other_chroma = (np.hypot(even[..., 1], even[..., 2]) for even in (one, other))
    hue_gap = np.sqrt(np.maximum(((one - other)[..., 1:] ** 2).sum(-1) - (chroma - other_chroma) ** 2, 0))
    likeness = (
        _likeness(one[..., 0], other[..., 0], structure_power=3)
        * _likeness(chroma, other_chroma, structure_power=1)
        * _nearness(_window_means(hue_gap))
    )
    return max(1 - float(likeness.mean()), 0.0)


def _at_viewing_size(lab: Floats) -> Floats:
    small = shrink(lab, max(1, int(min(lab.shape[:2]) / _SHORTER_SIDE + 0.5)))
    # A picture narrower than the window is mirrored to fill it.
    short_by = [(0, max(len(_WINDOW) - side, 0)) for side in small.shape[:2]]
    return np.pad(small, [*short_by, (0, 0)], "symmetric")


def _as_seen(lab: Floats) -> Floats:
    """Filters by the eye's contrast sensitivity. The cosine transform is the Fourier one of the mirrored picture."""
    from scipy.fft import dctn, idctn

    down, across = (np.arange(side) / side * _PIXELS_PER_DEGREE / 2 for side in lab.shape[:2])
    cycles = np.hypot(down[:, None], across)
    gains = (
        np.where(cycles <= 13.3395, 1, 0.63 * cycles**0.616 * np.exp(-0.085 * cycles)),
        (91.228 * np.exp(-0.0003 * cycles**2.803) + 74.907 * np.exp(-0.0038 * cycles**2.601)) / 166.135,
        (5.623 * np.exp(-0.00001 * cycles**3.4066) + 41.9363 * np.exp(-0.083 * cycles**1.3684)) / 47.5593,
    )
    planes = [idctn(dctn(plane) * gain) for plane, gain in zip(to_planes(lab, _XYZ_TO_OPPONENT), gains, strict=True)]
    return np.clip(from_planes(planes, _XYZ_TO_OPPONENT), [0, -128, -128], [100, 128, 128])


def _likeness(one: Floats, other: Floats, structure_power: int) -> Floats:
    """The product of one channel's difference, contrast and structure terms, for each window."""
    mean, other_mean = _window_means(one), _window_means(other)
    variance = np.maximum(_window_means(one**2) - mean**2, 0)
    other_variance = np.maximum(_window_means(other**2) - other_mean**2, 0)
    covariance = _window_means(one * other) - mean * other_mean
    deviations = np.sqrt(variance * other_variance)
    contrast = (_FAINT_VARIANCE + 2 * deviations) / (_FAINT_VARIANCE + variance + other_variance)
    structure = (_FAINT_VARIANCE + abs(covariance)) / (_FAINT_VARIANCE + deviations)
    return _nearness(mean - other_mean) * contrast * structure**structure_power


def _nearness(gap: Floats) -> Floats:
    return 1 / (1 + _DIFFERENCE_WEIGHT * gap**2)


def _window_means(plane: Floats) -> Floats:
    """Of the windows that lie wholly inside."""
    return blur(plane, _WINDOW)[_RADIUS:-_RADIUS, _RADIUS:-_RADIUS]
