"""PDF's affine matrices (ISO 32000-1, clause 8.3.4) and upright rectangles, as plain tuples."""

import math
from collections.abc import Iterable, Sequence

Matrix = tuple[float, float, float, float, float, float]
Box = tuple[float, float, float, float]
"""Left, bottom, right and top."""

IDENTITY: Matrix = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)
UNIT_SQUARE: Box = (0.0, 0.0, 1.0, 1.0)
EVERYWHERE: Box = (-1e9, -1e9, 1e9, 1e9)
POINTS_PER_INCH = 72


def concatenated(first: Sequence[float], then: Sequence[float]) -> Matrix:
    a, b, c, d, e, f = first
    g, h, i, j, k, m = then
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m


def translation(x: float, y: float) -> Matrix:
    return 1.0, 0.0, 0.0, 1.0, x, y


def scaling(x: float, y: float) -> Matrix:
    return x, 0.0, 0.0, y, 0.0, 0.0


def inverse(matrix: Matrix) -> Matrix | None:
    a, b, c, d, e, f = matrix
    if abs(det := a * d - b * c) < 1e-30:
        return None
    return d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det


def mean_scale(matrix: Matrix) -> float:
    return math.sqrt(abs(matrix[0] * matrix[3] - matrix[1] * matrix[2]))


def side_lengths(matrix: Matrix) -> tuple[float, float]:
    """Of the unit square, once it is transformed. For an image, these are its printed width and height."""
    return math.hypot(matrix[0], matrix[1]), math.hypot(matrix[2], matrix[3])


def box_onto(source: Box, target: Box) -> Matrix:
    across = (target[2] - target[0]) / (source[2] - source[0])
    up = (target[3] - target[1]) / (source[3] - source[1])
    return across, 0.0, 0.0, up, target[0] - across * source[0], target[1] - up * source[1]


def transformed(box: Box, matrix: Matrix) -> Box:
    """The upright box round the transformed one."""
    a, b, c, d, e, f = matrix
    left, bottom, right, top = box
    xs, ys = (a * left, a * right), (b * left, b * right)
    xs2, ys2 = (c * bottom, c * top), (d * bottom, d * top)
    return min(xs) + min(xs2) + e, min(ys) + min(ys2) + f, max(xs) + max(xs2) + e, max(ys) + max(ys2) + f


def intersection(one: Box, other: Box) -> Box:
    return max(one[0], other[0]), max(one[1], other[1]), min(one[2], other[2]), min(one[3], other[3])


def union(boxes: Iterable[Box]) -> Box:
    lefts, bottoms, rights, tops = zip(*boxes, strict=True)
    return min(lefts), min(bottoms), max(rights), max(tops)


def grown(box: Box, by: float) -> Box:
    return box[0] - by, box[1] - by, box[2] + by, box[3] + by


def is_empty(box: Box) -> bool:
    """A box with no width or no height is not empty, as a hairline along it prints."""
    return box[2] < box[0] or box[3] < box[1]


def area(box: Box) -> float:
    return max(box[2] - box[0], 0) * max(box[3] - box[1], 0)


def contains(outer: Box, inner: Box) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and outer[2] >= inner[2] and outer[3] >= inner[3]
