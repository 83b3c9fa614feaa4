"""The outcome of a check, as values and in words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from .findings import Finding
from .wording import listed, share


@dataclass(frozen=True)
class GamutCheck:
    """How a file fits a target. Shares are of the pixels that can be seen, and distances are in dE2000."""

    target: str
    out_of_gamut_percent: float
    percent_by_distance: Mapping[str, float]
    """The same share, split into "slightly", "clearly" and "far" outside."""
    percent_by_colour: Mapping[str, float]
    """The same share, split by colour, the largest first."""
    mean_distance: float
    """Of what is outside, from the nearest printable colour."""
    largest_distance: float
    most_ink_percent: float | None
    """In any one spot of the print file. Only a CMYK target has it."""
    ink_limit_percent: float | None
    notes: tuple[str, ...]
    percent_by_cause: Mapping[str, float] = field(default_factory=dict)
    """The share that is out of gamut, split into "too vivid" and "too dark"."""
    objections: tuple[Finding, ...] = ()
    """Why a print shop would refuse the file, if it were sent as it is."""
    printed_size: str | None = None
    """A sentence on the file's own size and dpi. For an original, a second gives those of its print."""
    too_few_pixels: str | None = None
    """The warning, if the print would look soft. It is among the notes and the warnings too."""
    warnings: tuple[Finding, ...] = ()
    """What a shop would print, though its customer may not like the result."""
    checked: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    """What could not be judged for want of an option, such as the size without --size."""
    pages: tuple["GamutCheck", ...] = ()
    """The same for each page alone."""
    page: int | None = None
    """Its number, if this is the check of one page."""

    @property
    def is_ready(self) -> bool:
        """Whether nothing that was checked would make a shop refuse it."""
        return not self.objections

    @property
    def verdict(self) -> str:
        """One sentence."""
        if self.objections:
            return "The file is not ready to send as it is."
        if self.too_few_pixels:
            return "The file would be accepted, but will look soft."
        if self.warnings:
            return f"The file would be accepted, but read the warning{'s' * (len(self.warnings) > 1)} first."
        return f"The file is ready to send{', as far as it was checked' * bool(self.unchecked)}."

    @property
    def summary(self) -> str:
        """All of it in plain words."""
        lines = [*self._gamut(), *self._ink(), *filter(None, [self.printed_size])]
        lines += [f"Checked: {listed(self.checked, most=None)}."] if self.checked else []
        lines += [f"Not checked: {listed(self.unchecked)}."] if self.unchecked else []
        lines += [f"Warning: {each.problem} {each.cure}" for each in self.warnings]
        faults = []
        for cure in dict.fromkeys(each.cure for each in self.objections):
            problems = [f"- {each.problem}" for each in self.objections if each.cure == cure]
            faults += [*problems, f"  {cure}"] if len(problems) > 1 else [f"{problems[0]} {cure}"]
        return "\n".join([*lines, f"{self.verdict[:-1]}:" if faults else self.verdict, *faults])

    def _gamut(self) -> Iterator[str]:
        if self.out_of_gamut_percent == 0:
            yield f"Every colour fits {self.target}."
            return
        whole = f"its {len(self.pages)} pages" if len(self.pages) > 1 else "the picture"
        by_colour = (f"{colour} ({share(part)})" for colour, part in list(self.percent_by_colour.items())[:4])
        yield f"{share(self.out_of_gamut_percent).capitalize()} of {whole} is out of gamut for {self.target}."
        yield f"Why: {_shares(self.percent_by_cause)}."
        yield f"How far outside: {_shares(self.percent_by_distance)}."
        yield f"Which colours: {', '.join(by_colour)}."

    def _ink(self) -> Iterator[str]:
        if (most := self.most_ink_percent) is not None and (limit := self.ink_limit_percent) is not None:
            over = "above" if most > limit and any(each.kind == "ink" for each in self.objections) else "against"
            yield f"Most ink in one spot of the print: {most:g}%, {over} a limit of {limit:g}%."


def _shares(percents: Mapping[str, float]) -> str:
    return ", ".join(f"{share(part)} {name}" for name, part in percents.items() if part)
