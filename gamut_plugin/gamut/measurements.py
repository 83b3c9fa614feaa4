"""A printer known only by a CGATS file of measured patches."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..colour.icc import Model
from ..colour.published import tristimulus_weights
from ..colour.spaces import D50_XYZ, Floats, lab_to_xyz, xyz_to_lab
from ..errors import ProfileError
from ..runtime.cache import Arrays, cached
from ..runtime.typed_text import decode
from . import cgats
from .outliers import disagreeing

FEWEST_PATCHES = 60
USUAL_INK_LIMIT = 300.0
"""In per cent, for a file that states none. Charts go up to 400 %, which no press can run."""

_LARGEST_BYTES = 2**26
_DEVICE_FIELDS = [[f"{space}_{channel}" for channel in space] for space in ("CMYK", "CMY", "RGB")]
_LAB_FIELDS, _XYZ_FIELDS = ["LAB_L", "LAB_A", "LAB_B"], ["XYZ_X", "XYZ_Y", "XYZ_Z"]
_BAND = re.compile(r"(?:SPEC(?:TRAL|TRUM)?|R)?_?(?:NM)?_?([3-9][0-9]{2}(?:\.[0-9]+)?)_?(?:NM)?")
"""ArgyllCMS writes SPEC_380, i1Profiler SPECTRAL_NM380, and others nm380 or R_380."""
_MOST_REFLECTED = 2.0
"""A paper's brighteners take its blue above 1."""
_MOST_NAMED = 10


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
    notes: tuple[str, ...] = ()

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
    bands = _bands(table)
    # An instrument's own Lab or XYZ outranks its spectra.
    colour_fields = _fields_among(table, [_LAB_FIELDS, _XYZ_FIELDS], "measured colours", list(bands))
    numbers = np.array(table.numbers(device_fields + colour_fields)).reshape(-1, len(device_fields + colour_fields))
    driven, measured = np.split(numbers + 0.0, [len(device_fields)], 1)
    if (count := len(np.unique(driven, axis=0))) < FEWEST_PATCHES:
        raise ProfileError(f"{path} has {count} different patches, and at least {FEWEST_PATCHES} are needed.")
    model: Model = "rgb" if device_fields[0] == "RGB_R" else "cmyk"
    values = _device_values(table, device_fields, driven)
    is_spectral = colour_fields == list(bands)
    xyz = _from_spectra(table, bands, measured) if is_spectral else _colours(table, colour_fields, measured)
    xyz, notes = _mended(table, values, xyz)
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
    return Measurements(str(path), model, values, xyz_to_lab(xyz / paper * D50_XYZ), ink_limit, notes)


def _fields_among(
    table: cgats.Table, choices: list[list[str]], what: str, spectrum: list[str] | None = None
) -> list[str]:
    for names in choices:
        if set(names) <= set(table.fields):
            return names
    if spectrum:
        return spectrum
    wanted = ", or ".join(" ".join(names) for names in choices)
    wanted += "" if spectrum is None else ", or a spectrum such as SPECTRAL_NM380 to SPECTRAL_NM730"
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


def _bands(table: cgats.Table) -> dict[str, float]:
    """The fields of a spectrum, each with its wavelength in nm, rising."""
    found = {name: float(match[1]) for name in table.fields if (match := _BAND.fullmatch(name))}
    return dict(sorted(found.items(), key=lambda band: band[1]))


def _from_spectra(table: cgats.Table, bands: dict[str, float], numbers: Floats) -> Floats:
    """As XYZ from 0 to 1."""
    wavelengths = np.array(list(bands.values()))
    steps = np.diff(wavelengths)
    if wavelengths[0] > 420 or wavelengths[-1] < 680 or not 0 < steps.min() <= steps.max() <= 20:
        raise ProfileError(
            f"{table.label} has spectra at {len(bands)} wavelengths from {wavelengths[0]:g} to {wavelengths[-1]:g} nm. "
            "They must run from 420 to 680 nm at least, each once, and be at most 20 nm apart."
        )
    full = 1 if np.percentile(numbers, 90) < _MOST_REFLECTED else 100
    # An instrument's noise takes a black a little below zero.
    _check_range(
        table, list(bands), numbers, np.full(len(bands), -0.05 * full), np.full(len(bands), _MOST_REFLECTED * full)
    )
    return numbers.clip(0) / full @ tristimulus_weights(wavelengths)


def _mended(table: cgats.Table, values: Floats, xyz: Floats) -> tuple[Floats, tuple[str, ...]]:
    """With what the neighbours suggest in the place of each patch that disagrees with them, and a note naming those."""
    lab = xyz_to_lab(xyz)

    def find() -> Arrays:
        found = disagreeing(values, lab)
        return {"rows": np.array(list(found), int), "lab": np.reshape(list(found.values()), (-1, 3))}

    found = cached("outliers", hashlib.sha256(values.tobytes() + lab.tobytes()).hexdigest(), find)
    if not len(rows := found["rows"]):
        return xyz, ()

    def described(row: int, suggested: Floats) -> str:
        has, expected = (" ".join(f"{round(number)}" for number in colour) for colour in (lab[row], suggested))
        return f"line {table.rows[row][0]} has Lab {has}, and they suggest {expected}"

    named = "; ".join(map(described, rows[:_MOST_NAMED], found["lab"]))
    more = f"; and {len(rows) - _MOST_NAMED} more" * (len(rows) > _MOST_NAMED)
    mended = xyz.copy()
    mended[rows] = lab_to_xyz(found["lab"])
    which = "a patch disagrees with its" if len(rows) == 1 else f"{len(rows)} patches disagree with their"
    cure = "Their suggestion was used. Look for a typing error, or measure again."
    return mended, (f"In {table.label}, {which} neighbours: {named}{more}. {cure}",)


def _check_range(table: cgats.Table, names: list[str], numbers: Floats, low: Floats, high: Floats) -> None:
    if len(wrong := np.argwhere((numbers < low) | (numbers > high))):
        row, column = wrong[0]
        raise ProfileError(
            f"{table.label}, line {table.rows[row][0]}: {names[column]} is {numbers[row, column]:g}, "
            f"but must be from {low[column]:g} to {high[column]:g}."
        )
