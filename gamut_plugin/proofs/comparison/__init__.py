"""Maps one picture by several methods or settings, or for several printers, and shows the prints on a web page."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ...engine.pipeline import Print
from ...engine.plan import Plan
from ...errors import SettingError
from ...files import write_file
from ...options import COMPARED_METHODS
from ...options.variations import VARIABLE, Vary, differing, flags_for, read_variations, varied
from ...runtime.progress import Callback, report, reporting_to
from .choice import choice_in_words
from .page import names_of, write_page
from .scores import Score, score
from .timing import timed_print
from .versions import Version, scratch_file

__all__ = ["Comparison", "Score", "check_page_name", "compare_prints", "compared_plans"]


class Comparison:
    """Several prints of one picture. Only gamutmap makes these."""

    def __init__(self, scores: tuple[Score, ...], choice: str, html: str) -> None:
        self._scores, self._choice, self._html = scores, choice, html

    @property
    def scores(self) -> tuple[Score, ...]:
        """One for each printer, method and setting, in the order in which they were asked for."""
        return self._scores

    @property
    def choice(self) -> str:
        """A few sentences on which print the scores favour, and why."""
        return self._choice

    @property
    def html(self) -> str:
        """The whole page, with its pictures inside it."""
        return self._html

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Writes the page. A file that exists is replaced only with `force`. A failure leaves no partial file."""
        check_page_name(Path(path))
        write_file(Path(path), lambda file: file.write(self._html.encode()), replace=force)

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(each.name for each in self._scores)}>"


def check_page_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise SettingError(f"{path} is to be a web page, so its name must end in .html.")


def compared_plans(printers: Sequence[Plan], methods: Iterable[str] | None, vary: Vary = None) -> list[Plan]:
    """Each method and setting for each printer. The usual methods are compared only if nothing else is."""
    if not printers:
        raise SettingError("name at least one printer to compare.")
    variations = read_variations(vary)
    if methods is None:
        methods = COMPARED_METHODS if len(printers) == 1 and not variations else [printers[0].options.method]
    elif "method" in variations:
        raise SettingError("--methods and --vary method both name the methods. Leave one out.")
    names = methods.split(",") if isinstance(methods, str) else list(methods)
    # A preset may ask for an RGB file, a PDF or a sheet, but it is the print that is compared.
    printers = [printer.changed(result=None, format=None, sheet=None) for printer in printers]
    plans = [each for printer in printers for each in printer.for_methods(names)]
    return [replace(plan, options=options) for plan in plans for options in varied(plan.options, variations)]


def compare_prints(prints: Sequence[Print], title: str, progress: Callback | None = None) -> Comparison:
    """They are device results of one picture on one size of page, for targets that have ICC profiles."""
    differences = differing([each.plan.options for each in prints])
    settings = [name for name in differences if name != "method"]
    flags = [" ".join(flags_for(each.plan.options, settings)) for each in prints]
    names = names_of([(each.plan.target.name, each.plan.options.method) for each in prints], flags)
    with reporting_to(progress), scratch_file() as scratch:
        report("Studying the original")
        unvaried = prints[0].plan.changed(**{VARIABLE[name].keyword: None for name in settings if name in VARIABLE})
        plain, count = Print(unvaried, prints[0].picture), 1 + len(prints)
        original = Version.of(plain.page, plain.source, scratch, count)
        versions, scores = [original], []
        for name, its_flags, print_ in zip(names, flags, prints, strict=True):
            assert print_.output is not None
            printed, seconds = timed_print(print_, name, progress)
            report(f"{name}: Scoring")
            versions.append(Version.of(printed, print_.output, scratch, count, original))
            del printed  # Only one print at a time is held at full size.
            scores.append(replace(score(print_.plan, original, versions[-1], seconds), name=name, flags=its_flags))
        choice = choice_in_words(scores, differences)
        return Comparison(tuple(scores), choice, write_page(title, prints, versions, scores, choice))
