"""Settles which ICC profile gives a PDF's colours their meaning."""

from contextlib import suppress
from functools import cached_property

import numpy as np
from pikepdf import Stream

from ...colour import lcms
from ...colour.icc import Model, Profile
from ...colour.rgb_spaces import SRGB_CURVE, grey_profile, named_profile, rgb_profile
from ...colour.spaces import Floats
from ...errors import ProfileError
from ...files.lab import from_lab
from ..colour_spaces import GREY, RGB, ColourSpace
from ..objects import entry, number, numbers
from ..opening import PdfFile
from .functions import BadFunction, evaluate

_SAME = 1.0
"""The largest distance in Lab at which a profile is taken for sRGB, of which PDFs hold many versions."""


class SourceColours:
    """`usual_cmyk` is for CMYK with no profile or output intent. `named` replaces every profile of its own model."""

    def __init__(self, file: PdfFile, usual_cmyk: Profile, named: Profile | None = None) -> None:
        self._file, self._named = file, named
        self._plain: dict[Model, Profile] = {
            "grey": Profile(grey_profile("Grey", SRGB_CURVE), "grey"),
            "rgb": named_profile("sRGB"),
            "cmyk": usual_cmyk,
        }
        self._profiles: dict[ColourSpace, Profile] = {}
        self._read: dict[bytes, Profile | None] = {}

    @cached_property
    def intent(self) -> Profile | None:
        return self._checked(data, "Its output intent") if (data := self._file.output_intent) else None

    def profile(self, space: ColourSpace) -> Profile:
        """Of a grey, RGB or CMYK space. Equal profiles are one object."""
        if space not in self._profiles:
            model: Model = "grey" if space.kind == "grey" else "cmyk" if space.kind == "cmyk" else "rgb"
            choices = self._named, self._stated(space), self._plain[model]
            self._profiles[space] = next(each for each in choices if each and each.model == model)
        return self._profiles[space]

    def space_of(self, profile: Profile) -> ColourSpace:
        """For colours that were worked out in an RGB profile. It is for recolouring, and cannot be written."""
        for space, known in self._profiles.items():
            if known is profile and space.kind == "rgb":
                return space
        self._profiles[space := ColourSpace("ICCBased", "rgb", 3, RGB.definition)] = profile
        return space

    def with_profile(self, space: ColourSpace, values: Floats) -> tuple[Profile, Floats]:
        """(count, channels) colours of any space, from 0 to 1 in a profile. A spot becomes its stated look."""
        if space.kind == "indexed" and space.base:
            return self.with_profile(space.base, looked_up(space, values[:, 0]))
        if space.kind == "inks" and space.base:
            with suppress(BadFunction):
                if (looks := evaluate(space.definition[3], values)).shape[1] == space.base.channels:
                    return self.with_profile(space.base, looks)
            return self.with_profile(GREY, 1 - values.max(1, keepdims=True))
        if space.kind == "lab":
            return named_profile("ProPhoto"), from_lab(values[None].astype(np.float32), is_signed=True)[0] / 65535
        return self.profile(space), values.clip(0, 1)

    def _stated(self, space: ColourSpace) -> Profile | None:
        if space.family == "ICCBased":
            return self._checked(space.definition[1].read_bytes(), "A profile in it")
        if space.family == "CalGray" and (gamma := number(entry(space.definition[1], "/Gamma"))) > 0:
            return self._checked(grey_profile("CalGray", (min(gamma, 10),)), "CalGray")
        return self._calibrated(space) if space.family == "CalRGB" else self.intent

    def _calibrated(self, space: ColourSpace) -> Profile | None:
        matrix, gammas = (np.array(numbers(entry(space.definition[1], key))) for key in ("/Matrix", "/Gamma"))
        if len(matrix) != 9 or (corners := matrix.reshape(3, 3)).sum(1).min() <= 0:
            return None
        red, green, blue, white = ((x / (x + y + z), y / (x + y + z)) for x, y, z in (*corners, corners.sum(0)))
        gamma = float(np.clip(gammas.mean(), 0.1, 10)) if len(gammas) else 1.0
        with suppress(ArithmeticError, ValueError):
            if abs(np.linalg.det(corners)) > 1e-3 and min(white) > 0.1:
                return self._checked(rgb_profile("CalRGB", (red, green, blue), white, (gamma,)), "CalRGB")
        return None

    def _checked(self, data: bytes, label: str) -> Profile | None:
        """A profile that cannot be used gives way to the device space, as the standard says."""
        if data not in self._read:
            self._read[data] = None
            with suppress(ProfileError):
                profile = Profile(data, label)
                plain = self._plain[profile.model]
                self._read[data] = plain if _are_alike(profile, plain) else profile
        return self._read[data]


def _are_alike(profile: Profile, plain: Profile) -> bool:
    if profile.digest == plain.digest:
        return True
    grid = np.indices([4] * profile.channels).reshape(profile.channels, -1).T / 3
    grid = np.vstack([grid, np.full((1, profile.channels), 0.08)])
    distances = np.linalg.norm(lcms.to_lab(grid, profile) - lcms.to_lab(grid, plain), axis=1)
    return profile.model != "cmyk" and not profile.is_printer and bool(distances.max() < _SAME)


def ranges(space: ColourSpace) -> Floats:
    """The least and the most of each component, as (channels, 2)."""
    if space.kind != "lab":
        return np.tile([0.0, 1.0], (space.channels, 1))
    stated = numbers(entry(space.definition[1], "/Range"))
    usual = [-100, 100] * 2 if space.family == "Lab" else [-128, 127] * 2
    return np.array([0, 100, *(stated[-4:] if len(stated) >= 4 else usual)], float).reshape(3, 2)


def looked_up(space: ColourSpace, indices: Floats) -> Floats:
    """The colours of an indexed space, in its base."""
    assert space.base
    table, count = space.definition[3], min(max(int(number(space.definition[2])), 0), 255) + 1
    data, size = table.read_bytes() if isinstance(table, Stream) else bytes(table), count * space.base.channels
    codes = np.frombuffer(data[:size].ljust(size, b"\0"), np.uint8).reshape(count, -1)
    least, most = ranges(space.base).T
    return least + codes[np.rint(indices).astype(int).clip(0, count - 1)] / 255 * (most - least)
