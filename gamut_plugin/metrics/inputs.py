"""What the measures of whole pictures share. scipy is slow to import, so it waits until one of them is used."""

import numpy as np
from numpy.typing import ArrayLike

from ..colour.spaces import D50_XYZ, D65_XYZ, Floats, lab_to_xyz, xyz_to_lab
from ..errors import PictureError


def lab_pictures(first: ArrayLike, second: ArrayLike) -> tuple[Floats, Floats]:
    one, other = np.asarray(first), np.asarray(second)
    for picture in (one, other):
        if picture.ndim != 3 or picture.shape[2] != 3 or not picture.size:
            raise PictureError(f"A CIELAB picture has the shape (height, width, 3), not {picture.shape}.")
        if picture.dtype.kind not in "fi":
            raise PictureError(f"A picture of {picture.dtype} cannot be CIELAB. Convert it to CIELAB floats first.")
        if not np.isfinite(picture).all():
            raise PictureError("A picture to be measured holds NaN or infinity.")
    if one.shape != other.shape:
        raise PictureError(f"The pictures must be of one size, but their shapes are {one.shape} and {other.shape}.")
    return np.asarray(one, float), np.asarray(other, float)


def to_planes(lab: Floats, xyz_to_planes: Floats) -> Floats:
    """Three planes of linear light. The models of the eye are for daylight, so CIELAB's white is taken as D65."""
    return np.moveaxis(lab_to_xyz(lab) @ (xyz_to_planes * D65_XYZ / D50_XYZ).T, -1, 0)


def from_planes(planes: list[Floats], xyz_to_planes: Floats) -> Floats:
    return xyz_to_lab(np.stack(planes, -1) @ np.linalg.inv(xyz_to_planes * D65_XYZ / D50_XYZ).T)


def blur(picture: Floats, weights: Floats) -> Floats:
    """Along the first two axes. The picture is mirrored at its edges."""
    from scipy.ndimage import correlate1d

    return correlate1d(correlate1d(picture, weights, 0, mode="reflect"), weights, 1, mode="reflect")


def gaussian(sigma: float, radius: int) -> Floats:
    weights = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2)
    return weights / weights.sum()


def shrink(picture: Floats, factor: int) -> Floats:
    """The mean of each square of `factor` pixels a side. Those at the far edges may be smaller."""
    for axis in (0, 1):
        starts = np.arange(0, picture.shape[axis], factor)
        counts = np.diff(starts, append=picture.shape[axis]).astype(picture.dtype)
        picture = np.add.reduceat(picture, starts, axis) / np.expand_dims(counts, (1 - axis, 2))
    return picture
