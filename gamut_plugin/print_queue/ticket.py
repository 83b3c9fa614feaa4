"""Works out the options of a CUPS job that leave its size and its values alone, and what is left to the user."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from ..colour.icc import MODEL_NAMES, Model
from ..errors import PrinterError, SettingError
from .cups import Queue, find_queue, ppd_of
from .driver import Driver, DriverOption, Paper
from .papers import Footprint, choose_paper, in_millimetres, note_on_margins, size_that_holds

DriverOptions = Mapping[str, object] | Iterable[str] | None

_AT_FULL_SIZE = {
    "print-scaling": "none",
    "fit-to-page": "false",
    "fitplot": "false",
    "number-up": "1",
    "orientation-requested": "3",
    "landscape": "false",
    "pdfautorotate": "false",
}
"""They are all stated, because the server fills in any that are not from the queue's own defaults."""
_SCALING = "scaling", "natural-scaling", "ppi", "fill", "crop-to-fit"
_UNMANAGED = {"cm-calibration": "true", "AP_ColorMatchingMode": "AP_ApplicationColorMatching"}
"""For cups-filters on Linux, and for ColorSync on macOS."""
_PAPER_KEYS = "pagesize", "media", "pageregion"

# Drivers name their options freely, so these go by the labels that their dialogs show.
_ADJUSTS_COLOUR = re.compile(
    r"colou?r (correction|adjust|management|matching|settings?$|mode$)|rendering intent|rgb colou?r", re.IGNORECASE
)
_IS_OFF = re.compile(
    r"(off|none|no colou?r (adjustment|correction)|uncorrected|application|raw|density)\b", re.IGNORECASE
)
_DESCRIBES_PAPER = re.compile(
    r"(media|paper) ?(type|source)|inputslot|(print ?|output )(quality|mode)|^quality$", re.IGNORECASE
)


@dataclass(frozen=True)
class Ticket:
    queue: Queue
    driver: Driver
    model: Model
    asked: Mapping[str, str]
    """The user's own options, as the driver spells them."""

    @classmethod
    def of(cls, printer: str | None, model: Model, given: DriverOptions) -> "Ticket":
        """It refuses a queue or an option that cannot serve."""
        pairs, queue = list(_pairs(given)), find_queue(printer)
        if not queue.is_accepting:
            raise PrinterError(f"{queue.name} is not accepting jobs. Turn it on in the system's settings.")
        driver = Driver.parse(ppd_of(queue) or b"")
        ticket = cls(queue, driver, model, dict(_checked(driver, name, value) for name, value in pairs))
        ticket._colour_mode()
        return ticket

    def paper_for(self, pages: Sequence[Footprint]) -> Paper:
        sizes = self.driver.options.get("pagesize")
        usual = _paper_in(self.queue.options) or (sizes.default if sizes else "")
        return choose_paper(self.driver, pages, _paper_in(self.asked), usual)

    def papers_that_hold(self, pages: Sequence[Footprint]) -> list[Paper]:
        """With one of a custom size, if the driver lists none of the pages' own."""
        papers, least = list(self.driver.papers), size_that_holds(pages)
        if not any(map(Footprint("", least).fills, papers)) and (custom := self.driver.custom_paper(least)):
            papers.append(custom)
        return [paper for paper in papers if all(page.fits(paper) for page in pages)]

    def options_for(self, paper: Paper) -> dict[str, str]:
        kept = {
            name: value
            for name, value in (*self.queue.options.items(), *self._own_choices().items(), *self.asked.items())
            if name.lower() not in (*_PAPER_KEYS, *_SCALING)
        }
        return _UNMANAGED | kept | _AT_FULL_SIZE | {"media": paper.name, "PageSize": paper.name}

    def choice_of(self, option: DriverOption) -> str:
        """What the job will have, unless this ticket chooses for it."""
        saved = {name.lower(): value for name, value in self.queue.options.items()}
        return self.asked.get(option.name) or saved.get(option.name.lower()) or option.default

    @property
    def left_to_the_user(self) -> list[DriverOption]:
        """The options that must be as they were when the profile was made, which only the user knows."""
        options = self.driver.options.values()
        return [
            each
            for each in options
            if len(each.choices) > 1 and any(map(_DESCRIBES_PAPER.search, (each.name, each.label)))
        ]

    def notes_on(self, pages: Sequence[Footprint], paper: Paper) -> list[str]:
        """What is worth knowing before the paper is used."""
        notes = [note_on_margins(self.driver, pages, paper), self._on_colour()]
        if self.queue.is_paused:
            notes.append(f"{self.queue.name} is paused, so the job waits until you resume it in the system's settings.")
        return list(filter(None, notes))

    def summary(self, paper: Paper) -> str:
        return f"It goes to {self.queue.name} at 100 %, on {paper.label} ({in_millimetres(paper.size)})."

    @property
    def advice(self) -> str:
        """On the driver's options that are left to the user, for the command line and Python."""
        if not (options := self.left_to_the_user):
            return "Set the printer to the paper type and the quality that the profile was made for."
        chosen = [(each, self.choice_of(each)) for each in options]
        now = "; ".join(
            f"{each.label} is {each.choices.get(name, name)} (-O {each.name}={name})" for each, name in chosen
        )
        return f"These are left to you, and must be those that the profile was made for: {now}."

    def _own_choices(self) -> dict[str, str]:
        choices = _UNMANAGED | {option.name: choice for option, choice in self._adjustments_off()} | self._colour_mode()
        if shrinking := self.driver.options.get("stpishrinkoutput"):  # Gutenprint shrinks a page to its margins.
            choices[shrinking.name] = "Crop"
        return choices | ({} if self.model == "grey" else {"print-color-mode": "color"})

    def _adjustments_off(self) -> Iterator[tuple[DriverOption, str]]:
        """Each of the driver's own colour adjustments, with the choice that turns it off."""
        for option in self.driver.options.values():
            off = [name for name, label in option.choices.items() if _IS_OFF.match(label)]
            if off and _ADJUSTS_COLOUR.search(option.label) and not option.models:
                yield option, self.choice_of(option) if self.choice_of(option) in off else off[0]

    def _on_colour(self) -> str:
        chosen = [(each, self.asked.get(each.name, choice)) for each, choice in self._adjustments_off()]
        if not chosen:
            return (
                "The system's colour management is off. The driver shows no switch for its own colour adjustment, so "
                "turn that off on the printer, or use a profile that was made through this driver."
            )
        settings = ", and its ".join(f"{each.label} is {each.choices.get(name, name)}" for each, name in chosen)
        return f"The system's colour management is off, and the driver's {settings}."

    def _colour_mode(self) -> dict[str, str]:
        """The choice under which the driver is given the page's own channels. In any other, CUPS converts them."""
        # Some drivers set the colour space in the choices of another option too, such as the quality.
        modes = sorted(
            (each for each in self.driver.options.values() if each.models), key=lambda each: each.name != "ColorModel"
        )
        if not modes or (option := modes[0]).models.keys() != option.choices.keys():
            return {}
        takes = ("grey", "rgb") if self.model == "grey" else (self.model,)
        suitable = [name for name, model in option.models.items() if model in takes]
        if not suitable:
            raise PrinterError(
                f"{self.queue.name} takes no {MODEL_NAMES[self.model]} values, so the profile is not this printer's. "
                "Name the profile of this printer and its paper with --to."
            )
        if (asked := self.asked.get(option.name)) and asked not in suitable:
            raise SettingError(
                f"{option.name}={asked} would convert the {MODEL_NAMES[self.model]} values. Leave it out."
            )
        return {option.name: self.choice_of(option) if self.choice_of(option) in suitable else suitable[0]}


def _pairs(given: DriverOptions) -> Iterator[tuple[str, str]]:
    if isinstance(given, Mapping):
        given = [f"{name}={str(value).lower() if isinstance(value, bool) else value}" for name, value in given.items()]
    for text in [given] if isinstance(given, str) else given or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if not (re.fullmatch(r"\w[\w.-]*", name, re.ASCII) and value and value.isprintable()):
            raise SettingError(
                f"the driver's option {text!r} is not understood. Write it as KEY=VALUE, as in media=A4."
            )
        if name.lower() in (*_AT_FULL_SIZE, *_SCALING):
            raise SettingError(f"-O {name} would scale or turn the finished page. Use --size or --sheet in its place.")
        yield name, value


def _checked(driver: Driver, name: str, value: str) -> tuple[str, str]:
    """CUPS ignores an option or a choice that it does not know, which would cost a sheet of paper."""
    if name.lower() in _PAPER_KEYS:
        return name, value
    if (option := driver.options.get(name.lower())) is None:
        if close := get_close_matches(name.lower(), driver.options, 1, 0.8):
            raise SettingError(f"the driver has no option '{name}'. Did you mean '{driver.options[close[0]].name}'?")
        return name, value  # It may be one of CUPS's own, such as `sides`.
    by_label = {label.casefold(): choice for choice, label in option.choices.items()}
    if choice := (by_label | {each.casefold(): each for each in option.choices}).get(value.casefold()):
        return option.name, choice
    if option.takes_any and value.startswith("Custom."):
        return option.name, value
    known = ", ".join(each if each == label else f"{each} ({label})" for each, label in option.choices.items())
    raise SettingError(f"the driver's {option.name} cannot be '{value}'. It takes {known}.")


def _paper_in(options: Mapping[str, str]) -> str | None:
    lower = {name.lower(): value for name, value in options.items()}
    return next((lower[key] for key in _PAPER_KEYS if key in lower), None)
