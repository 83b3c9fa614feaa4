"""Settles what a job will read and make, and what to tell the user. It refuses a bad job before any long work."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace

from . import __version__
from .colour.icc import MODEL_NAMES, Model, Profile
from .colour.rgb_spaces import SRGB_CURVE, gamma_twin, grey_profile, named_profile
from .errors import ProfileError, SettingError
from .files.formats import Format, cannot_hold
from .gamut.targets import Box, Target, find_profile
from .picture import Picture
from .settings import Options, find_method

_NAME_THE_PROFILE = "Name its real profile with --from (source= in Python)."
_NOT_LINEAR = "Linear light would show bands in 8 bits, so the result has sRGB's tone curve with the same primaries."


@dataclass(frozen=True)
class Plan:
    picture: Picture
    target: Target
    options: Options
    source: Profile
    output: Profile | None
    """What the result's values mean: the target's profile, or an RGB space. Measurements have none."""

    @classmethod
    def make(cls, picture: Picture, target: Target, options: Options, source: Profile | None = None) -> "Plan":
        """`source` takes the place of the picture's own profile."""
        source = _source_profile(picture, source)
        if isinstance(target.origin, Box) and picture.model == "cmyk":
            raise ProfileError("A box limits RGB values, but the picture is CMYK.")
        output = output_profile(target, options, source)
        is_own_space = output is source and options.result == "rgb" and target.profile
        if is_own_space and options.depth == 8 and picture.pixels.itemsize > 1 and (twin := gamma_twin(source)):
            output, picture = twin, replace(picture, notes=(*picture.notes, _NOT_LINEAR))
        return cls(picture, target, options, source, output)

    @property
    def model(self) -> Model:
        return output_model(self.target, self.options)

    @property
    def depth(self) -> int:
        return self.options.depth or (8 if self.picture.pixels.itemsize == 1 else 16)

    @property
    def picture_notes(self) -> tuple[str, ...]:
        if self.passes_through:
            return (*self.picture.notes, "It is already in the target's profile, so its values are unchanged.")
        again = "This picture has been mapped before. Mapping the original gives a better print."
        return (*self.picture.notes, again) if self.picture.mapping_record else self.picture.notes

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.picture_notes, *self.recipe.notes)

    @property
    def passes_through(self) -> bool:
        """Whether the picture's values are the target's own already, and no lower ink limit is asked for."""
        printer, limit = self.target.profile, self.options.ink_limit
        if printer is None or self.options.result != "device" or self.picture.model != printer.model:
            return False
        return self.source.digest == printer.digest and not (printer.model == "cmyk" and limit and limit < 400)

    @property
    def is_finished(self) -> bool:
        """Whether the picture is a print file for this target already, of either kind."""
        printer, record = self.target.profile, self.picture.record or {}
        if printer is None:
            return False
        if self.source.digest == printer.digest:
            return printer.is_printer or record.get("target-digest") == printer.digest
        return record.get("result") == "rgb" and record.get("target-digest") == printer.digest

    def record(self, job: str | None = None) -> str:
        """What is written with the result, so that it can be recognised. A change of its meaning needs a new format.

        `job` is a fingerprint of the picture's file and of what was asked, by which a batch knows its finished work.
        """
        options = self.options
        return json.dumps(
            {
                "format": 1,
                "gamutmap": __version__,
                "target": self.target.name,
                "target-digest": self.target.origin.digest,
                "result": options.result,
                "method": options.method,
                "strength": options.strength,
                "settings": dict(options.settings),
                "ink-limit": options.ink_limit,
                "job": job,
            }
        )

    @property
    def recipe(self) -> "Recipe":
        return Recipe(self.target, self.options, self.source)


@dataclass(frozen=True)
class Recipe:
    """All that is asked for, apart from the picture."""

    target: Target
    options: Options
    source: Profile | None = None
    """In place of each picture's own profile."""

    def plan(self, picture: Picture) -> Plan:
        return Plan.make(picture, self.target, self.options, self.source)

    def for_methods(self, names: Iterable[str]) -> list[Options]:
        """The options for a comparison: each method once, as it comes."""
        if self.target.profile is None:
            raise SettingError(f"a comparison needs the printer's ICC profile, which {self.target.name} is not.")
        methods = dict.fromkeys(find_method(name).name for name in names if name.strip())
        if not methods:
            raise SettingError("name at least one method to compare. `gamutmap methods` lists them.")
        return [Options.checked(method, ink_limit=self.options.ink_limit) for method in methods]

    @property
    def notes(self) -> tuple[str, ...]:
        """Those that are the same for every picture."""
        notes = []
        if self.target.is_generic:
            notes.append(f"'{self.target.name}' is a generic profile. Ask your printer or lab for their own.")
        if self.options.ink_limit and self.target.model != "cmyk":
            notes.append(f"The ink limit has no effect, as {self.target.name} is not a CMYK printer.")
        elif self.options.ink_limit and self.options.result == "rgb":
            notes.append("An RGB result cannot hold the ink limit: whoever converts it chooses the inks.")
        return tuple(notes)

    @property
    def advice(self) -> str:
        profile = self.target.profile
        if self.options.result == "rgb" and profile:
            return f"Have it converted to {self.target.name} as relative colorimetric, with black point compensation."
        if isinstance(self.target.origin, Box):
            return "A box is a toy gamut for studying the methods. The result is not meant for printing."
        if self.target.model == "cmyk":
            return "Send it to the press as it is, with no further colour conversion."
        if profile is None or profile.is_printer:
            return "Print it with colour management off, on the paper and driver settings that were measured."
        return f"It is an ordinary picture in {profile.description}: show it or print it as any other."


def options_for_format(format_: Format, target: Target, options: Options) -> Options:
    """With the depth that a file of this format has. It refuses what the format cannot hold."""
    if reason := cannot_hold(format_, output_model(target, options), options.depth):
        raise SettingError(reason)
    return replace(options, depth=8) if format_ == "jpeg" else options


def output_model(target: Target, options: Options) -> Model:
    """Known before any picture is read, and so are the mistakes that this raises."""
    return (output_profile(target, options) or target).model


def output_profile(target: Target, options: Options, source: Profile | None = None) -> Profile | None:
    if isinstance(target.origin, Box):
        if options.rgb_space:
            raise SettingError("a box's result is always in the picture's own RGB space. Leave out rgb-space.")
    elif options.result != "rgb":
        return target.profile
    elif target.profile is None:
        raise SettingError(f"an RGB result needs the printer's ICC profile, and {target.name} is only measurements.")
    if options.rgb_space is None:
        return source if source and source.model == "rgb" and source.is_invertible else named_profile("sRGB")
    space = find_profile(options.rgb_space)
    if space.model != "rgb" or not space.is_invertible:
        raise ProfileError(f"{space.label} cannot be the RGB space. Name one such as sRGB or AdobeRGB.")
    return space


def _source_profile(picture: Picture, named: Profile | None) -> Profile:
    if named is None and picture.profile is None:
        if (picture.record or {}).get("result") == "device":
            raise ProfileError("It is a print file made from measurements, with no profile. Use the original picture.")
        if picture.model == "cmyk":
            raise ProfileError(f"The picture is CMYK with no profile, so its colours are unknown. {_NAME_THE_PROFILE}")
        return named_profile("sRGB") if picture.model == "rgb" else Profile(grey_profile("Grey", SRGB_CURVE), "grey")
    try:
        profile = named or Profile(picture.profile or b"", "The picture's embedded profile")
    except ProfileError as error:
        raise ProfileError(f"The picture's embedded profile cannot be used. {_NAME_THE_PROFILE}") from error
    if profile.model != picture.model and (picture.model, profile.model) != ("grey", "rgb"):
        raise ProfileError(
            f"{profile.label} is for {MODEL_NAMES[profile.model]} colours, but the picture is "
            f"{MODEL_NAMES[picture.model]}. {_NAME_THE_PROFILE}"
        )
    return profile
