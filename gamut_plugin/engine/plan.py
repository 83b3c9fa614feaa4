"""A set of options with its profiles opened. Making one refuses a bad job before any picture is read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..colour.icc import Model, Profile
from ..colour.rgb_spaces import named_profile
from ..errors import ProfileError, SettingError
from ..files import Format
from ..gamut.target import MeasuredTarget, Target
from ..gamut.targets import find_profile, find_target
from ..imposition.layouts import check_sheet, idle_sheet_options
from ..inks import idle_notes, pinned
from ..mappers import Mapper
from ..options import BUILT_IN_TARGETS, DECLARED, Options, find_method, presets
from ..options.lengths import inches
from ..page import check_page, idle_page_options
from ..pdf.standards import standard_for
from ..runtime.typed_text import decode


def load_preset(name: str) -> Options:
    return presets.load_preset(name, decode)


def asked_options(preset: str | None, given: Mapping[str, object]) -> Options:
    """A preset's, or the defaults, with those of `given` that are not None on top. Pins add up."""
    base = Options() if preset is None else load_preset(preset)
    asked = base.changed(**{keyword: value for keyword, value in given.items() if value is not None})
    return replace(asked, pin={**base.pin, **asked.pin})


@dataclass(frozen=True)
class Plan:
    """It serves any number of pictures, in any process and from any folder."""

    options: Options
    target: Target
    source: Profile | None
    """In place of each picture's own profile."""
    rgb_space: Profile | None
    custom: Mapper | None = None
    """A program's own method."""
    is_series: bool = False
    """Whether its pictures are seen together, as a book's pages are, so that a colour they share must print alike."""
    anchors: Mapping[Path, Mapping[int, str]] = field(default_factory=dict)
    """In a batch, the crops that pictures have of their own: by file, and then by the page's number in that file."""
    unset: frozenset[str] = frozenset()
    """The options that have their defaults only because no one gave them. A mapped layer's own take their place."""

    @classmethod
    def asked(
        cls,
        preset: str | None,
        given: Mapping[str, object],
        source: Profile | None = None,
        custom: Mapper | None = None,
    ) -> "Plan":
        """As a user asks for it, in the arguments of `asked_options`."""
        options = asked_options(preset, given)
        usual = Options().changed(method=given.get("method"))
        unset = (
            each for each in DECLARED if given.get(each) is None and getattr(options, each) == getattr(usual, each)
        )
        return replace(cls.of(options, source=source, custom=custom), unset=frozenset(unset))

    @classmethod
    def of(cls, options: Options, *, source: Profile | None = None, custom: Mapper | None = None) -> "Plan":
        if options.target is None:
            names = ", ".join(BUILT_IN_TARGETS)
            raise SettingError(f"name the printer with --to (target= in Python): its ICC profile, or one of {names}.")
        check_page(options)
        check_sheet(options)
        target = find_target(options.target)
        pinned.check(options, target)
        source = source or (None if options.source is None else find_profile(options.source))
        space = None if options.rgb_space is None else find_profile(options.rgb_space)
        if space and (space.model != "rgb" or not space.is_invertible):
            raise ProfileError(f"{space.label} cannot be the RGB space. Name one such as sRGB or AdobeRGB.")
        # What has a bleed is mostly one of a set: a cover, a card's back, or a book's page that is made again.
        plan = cls(options, target, source, space, custom, is_series=inches(options.bleed) > 0)
        plan.output()  # It raises if the target cannot give this kind of result.
        return plan

    def changed(self, **given: object) -> "Plan":
        """With other options, but the same target and source."""
        options = self.options.changed(**given)
        custom = None if "method" in given else self.custom
        space = self.rgb_space if options.rgb_space else None
        return replace(self, options=options, rgb_space=space, custom=custom, unset=self.unset - given.keys())

    def for_format(self, format_: Format) -> "Plan":
        """For a file of this format, with its depth. It refuses what the format cannot hold."""
        if reason := format_.cannot_hold(self.model, self.options.depth):
            raise SettingError(reason)
        plan = self.changed(format=format_.name, depth=8 if format_.deepest == 8 else self.options.depth)
        if format_.name == "pdf":
            standard_for(self.output(), self.options.pdf_x)
        return plan

    def for_methods(self, names: Iterable[str]) -> list["Plan"]:
        """For a comparison: each method once, as it comes."""
        if self.target.profile is None:
            raise SettingError(f"a comparison needs the printer's ICC profile, which {self.target.name} is not.")
        methods = dict.fromkeys(find_method(name).name for name in names if name.strip())
        if not methods:
            raise SettingError("name at least one method to compare. `gamutmap methods` lists them.")
        return [self.changed(method=method) for method in methods]

    def output(self, source: Profile | None = None) -> Profile | None:
        """What the values of a picture's result mean: the target's profile, or an RGB space. Measurements have none."""
        own = source if source and source.model == "rgb" and source.is_invertible else named_profile("sRGB")
        return self.target.result_profile(self.wants_rgb, self.rgb_space, own)

    @property
    def wants_rgb(self) -> bool:
        return self.options.result == "rgb"

    @property
    def model(self) -> Model:
        """Of every result."""
        return (self.output() or self.target).model

    @property
    def notes(self) -> tuple[str, ...]:
        """Those that are the same for every picture."""
        notes = list(self.target.measurements.notes) if isinstance(self.target, MeasuredTarget) else []
        if self.target.mapped_as is not self.target:
            notes.append(f"{self.target.name} is for a printer's black-and-white mode, so the print has no colour.")
        if self.target.is_generic:
            notes.append(f"'{self.target.name}' is a generic profile. Ask your printer or lab for their own.")
        if self.options.lowers_ink and self.target.model != "cmyk":
            notes.append(f"The ink limit has no effect, as {self.target.name} is not a CMYK printer.")
        elif self.options.lowers_ink and self.wants_rgb:
            notes.append("An RGB result cannot hold the ink limit: whoever converts it chooses the inks.")
        if self.options.vividness != 100 and self.options.method != "auto":
            notes.append(f"--vividness has no effect on the method {self.options.method}. Only auto has it.")
        if self.options.pdf_x and self.options.format not in (None, "pdf"):
            notes.append("--pdf-x has no effect, as the result is not a PDF. Give it a name that ends in .pdf.")
        notes += idle_page_options(self.options) + idle_sheet_options(self.options)
        return (*notes, *idle_notes(self.options, self.target.model))

    @property
    def advice(self) -> str:
        is_in_target = self.rgb_space is not None and self.rgb_space.digest == self.target.digest
        return self.target.advice(self.wants_rgb and not is_in_target)
