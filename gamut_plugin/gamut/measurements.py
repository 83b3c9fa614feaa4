"""A printer known only by a CGATS file of measured patches."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..colour.icc import Model
from ..colour.spaces import D50_XYZ, Floats, lab_to_xyz, xyz_to_lab
from ..errors import ProfileError
from ..runtime.typed_text import decode
from . import cgats

FEWEST_PATCHES = 60
USUAL_INK_LIMIT = 300.0
"""In per cent, for a file that states none. Charts go up to 400 %, which no press can run."""

_LARGEST_BYTES = 2**26
_DEVICE_FIELDS = [[f"{space}_{channel}" for channel in space] for space in ("CMYK", "CMY", "RGB")]
_LAB_FIELDS, _XYZ_FIELDS = ["LAB_L", "LAB_A", "LAB_B"], ["XYZ_X", "XYZ_Y", "XYZ_Z"]


@dataclass(frozen=True, eq=False)
class Measurements:
    label: str
    model: Model
    """A printer of three inks is "cmyk", and never uses black."""
    values: Floats
    """A row for each patch, from 0 to 1: RGB, CMY or CMYK."""
    lab: Floats
    """Each patch's colour, relative to the paper."""
    ink_limit: float
    """In per cent."""

    @property
    def paper(self) -> Floats:
        return np.full(self.values.shape[1], float(self.model == "rgb"))

    @property
    def digest(self) -> str:
        """Of what was measured, however the file was saved."""
        facts = repr((self.model, self.values.shape, self.ink_limit)).encode()
        return hashlib.sha256(facts + self.values.tobytes() + self.lab.tobytes()).hexdigest()


def holds_measurements(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(2**16)
    except (OSError, ValueError):
        return False
    is_profile = start[36:40] == b"acsp"  # A profile often carries the measurements that it was made from.
    return not is_profile and (path.suffix.lower() in (".ti3", ".cgats") or cgats.holds_table(decode(start)))


def read_measurements(path: Path) -> Measurements:
    try:
        if path.stat().st_size > _LARGEST_BYTES:
            raise ProfileError(f"{path} is too large to be a file of measurements.")
        table = cgats.Table.parse(decode(path.read_bytes()), str(path))
    except OSError as error:
        raise ProfileError(f"{path} cannot be read: {error.strerror}.") from error
    device_fields = _fields_among(table, _DEVICE_FIELDS, "device values")
    colour_fields = _fields_among(table, [_LAB_FIELDS, _XYZ_FIELDS], "measured colours")
    numbers = np.array(table.numbers(device_fields + colour_fields)).reshape(-1, len(device_fields) + 3) + 0.0
    if (count := len(np.unique(numbers[:, :-3], axis=0))) < FEWEST_PATCHES:
        raise ProfileError(f"{path} has {count} different patches, and at least {FEWEST_PATCHES} are needed.")
    model: Model = "rgb" if device_fields[0] == "RGB_R" else "cmyk"
    values = _device_values(table, device_fields, numbers[:, :-3])
    xyz = _colours(table, colour_fields, numbers[:, -3:])
    bare = np.abs(values - float(model == "rgb")).max(-1) < 0.005
    if not bare.any():
        wanted = "R, G and B all full" if model == "rgb" else "no ink"
        raise ProfileError(f"{path} has no patch of bare paper ({wanted}), against which the others are judged.")
    paper = xyz[bare].mean(0)
    if paper[1] < max(0.8 * xyz[:, 1].max(), 1.5 * xyz[:, 1].min(), 0.2) or paper.min() <= 0:
        raise ProfileError(
            f"{path}, line {table.rows[bare.argmax()][0]}: this patch is bare paper, but the colours do not run from "
            "its white to a dark one. Check that the fields are named rightly."
        )
    ink_limit = table.keyword("TOTAL_INK_LIMIT") or USUAL_INK_LIMIT
    if model == "cmyk" and ink_limit < 100:
        raise ProfileError(f"{path} has a TOTAL_INK_LIMIT of {ink_limit:g}. It is in per cent, and at least 100.")
    return Measurements(str(path), model, values, xyz_to_lab(xyz / paper * D50_XYZ), ink_limit)


def _fields_among(table: cgats.Table, choices: list[list[str]], what: str) -> list[str]:
    for names in choices:
        if set(names) <= set(table.fields):
            return names
    wanted = ", or ".join(" ".join(names) for names in choices)
    raise ProfileError(f"{table.label} has no {what}. It needs the fields {wanted}.")


def _device_values(table: cgats.Table, names: list[str], numbers: Floats) -> Floats:
    # A chart has many patches near full scale, so one mistyped value does not decide the scale.
    high = np.percentile(numbers.max(-1), 90)
    full = 1 if high <= 1 else 100 if high <= 100 else 255
    _check_range(table, names, numbers, np.zeros(len(names)), np.full(len(names), full))
    if len(names) == 4 and not numbers[:, 3].any():
        numbers = numbers[:, :3]
    for name, column in zip(names, numbers.T, strict=False):
        if len(np.unique(column)) < 3 or column.min() > 0.1 * full:
            raise ProfileError(f"{table.label} does not cover the range of {name}. It needs three levels, from 0 up.")
    return numbers / full


def _colours(table: cgats.Table, names: list[str], numbers: Floats) -> Floats:
    """As XYZ from 0 to 1."""
    if names == _LAB_FIELDS:
        _check_range(table, names, numbers, np.array([0, -160, -160]), np.array([110, 160, 160]))
        return lab_to_xyz(numbers)
    full = 1 if np.median(numbers) < 1 else 100
    _check_range(table, names, numbers, np.zeros(3), np.full(3, 1.3 * full))
    return numbers / full


def _check_range(table: cgats.Table, names: list[str], numbers: Floats, low: Floats, high: Floats) -> None:
    if len(wrong := np.argwhere((numbers < low) | (numbers > high))):
        row, column = wrong[0]
        raise ProfileError(
            f"{table.label}, line {table.rows[row][0]}: {names[column]} is {numbers[row, column]:g}, "
            f"but must be from {low[column]:g} to {high[column]:g}."
        )
