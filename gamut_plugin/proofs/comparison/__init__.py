"""Maps one picture by several methods or for several printers, and sets the prints side by side on a web page."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...engine.pipeline import Print
from ...engine.plan import Plan
from ...errors import SettingError
from ...files import write_file
from ...options import COMPARED_METHODS, DEFAULT_METHOD
from ...runtime.progress import Callback, report, reporting_to
from .page import names_of, write_page
from .scores import Score, score
from .timing import timed_print
from .versions import Version, scratch_file

__all__ = ["Comparison", "Score", "check_page_name", "compare_prints", "compared_plans"]


class Comparison:
    """Several prints of one picture. Only gamutmap makes these."""

    def __init__(self, scores: tuple[Score, ...], html: str) -> None:
        self._scores, self._html = scores, html

    @property
    def scores(self) -> tuple[Score, ...]:
        """One for each printer and method, in the order in which they were asked for."""
        return self._scores

    @property
    def html(self) -> str:
        """The whole page, with its pictures inside it."""
        return self._html

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Writes the page. A file that exists is replaced only with `force`. A failure leaves no partial file."""
        check_page_name(Path(path))
        write_file(Path(path), lambda file: file.write(self._html.encode()), replace=force)

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(names_of([(each.target, each.method) for each in self._scores]))}>"


def check_page_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise SettingError(f"{path} is to be a web page, so its name must end in .html.")


def compared_plans(printers: Sequence[Plan], methods: Iterable[str] | None) -> list[Plan]:
    """Each method for each printer. Whoever names several printers and no methods is choosing a paper."""
    if not printers:
        raise SettingError("name at least one printer to compare.")
    if methods is None:
        methods = COMPARED_METHODS if len(printers) == 1 else [DEFAULT_METHOD]
    names = methods.split(",") if isinstance(methods, str) else list(methods)
    return [plan for printer in printers for plan in printer.for_methods(names)]


def compare_prints(prints: Sequence[Print], title: str, progress: Callback | None = None) -> Comparison:
    """They are device results of one picture, for targets that have ICC profiles."""
    with reporting_to(progress), scratch_file() as scratch:
        report("Studying the original")
        original = Version.of(prints[0].page, prints[0].source, scratch)
        versions, scores = [original], []
        names = names_of([(each.plan.target.name, each.plan.options.method) for each in prints])
        for name, print_ in zip(names, prints, strict=True):
            assert print_.output is not None
            printed, seconds = timed_print(print_, name, progress)
            report(f"{name}: Scoring")
            versions.append(Version.of(printed, print_.output, scratch))
            del printed  # Only one print at a time is held at full size.
            scores.append(score(print_.plan, original, versions[-1], seconds))
        return Comparison(tuple(scores), write_page(title, prints, names, versions, scores))
