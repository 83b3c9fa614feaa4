"""Maps one picture by several methods, scores the prints, and sets them side by side on a page that works offline."""

import os
from collections.abc import Sequence
from pathlib import Path

from ...engine.pipeline import Print
from ...errors import SettingError
from ...files import write_file
from ...runtime.progress import Callback, report, reporting_to
from .page import write_page
from .scores import Score, score
from .timing import timed_print
from .versions import Version, scratch_file

__all__ = ["Comparison", "Score", "check_page_name", "compare_prints"]


class Comparison:
    """Several methods' prints of one picture. Only gamutmap makes these."""

    def __init__(self, scores: tuple[Score, ...], html: str) -> None:
        self._scores, self._html = scores, html

    @property
    def scores(self) -> tuple[Score, ...]:
        """One for each method, in the order in which they were asked for."""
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
        return f"<Comparison of {', '.join(score.method for score in self._scores)}>"


def check_page_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise SettingError(f"{path} is to be a web page, so its name must end in .html.")


def compare_prints(prints: Sequence[Print], title: str, progress: Callback | None = None) -> Comparison:
    """They differ only in their method, and are device results for a target that has an ICC profile."""
    with reporting_to(progress), scratch_file() as scratch:
        report("Studying the original")
        original = Version.of(prints[0].page, prints[0].source, scratch)
        versions, scores = [original], []
        for print_ in prints:
            assert print_.output is not None
            method, (printed, seconds) = print_.plan.options.method, timed_print(print_, progress)
            report(f"{method}: Scoring")
            versions.append(Version.of(printed, print_.output, scratch))
            del printed  # Only one print at a time is held at full size.
            scores.append(score(method, original, versions[-1], seconds))
        return Comparison(tuple(scores), write_page(title, prints[0], versions, scores))
