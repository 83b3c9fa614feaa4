"""The end of a run of many pictures: what they share is said once, and what needs a second look comes last."""

import math
import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..picture.notes import Overall, Routine
from .one_file import FileResult

_OUTCOMES = {"mapped": "mapped", "kept": "done before", "failed": "failed"}
_MOST_NAMED_IF_ROUTINE, _MOST_NAMED = 3, 20
_WIDTH = 96
_FIGURE = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?(?: ?x ?\d+(?:\.\d+)?)?)(?=%| ?(?:dpi|mm|in)\b)")
"""A measurement, such as the number in `12%` or the pair in `8 x 10 in`."""
_UNIT = re.compile(r"%| ?[a-z]+")

_Figures = Sequence[str]


class Summary:
    """Notes that differ only in their measurements count as one."""

    def __init__(self) -> None:
        self.counts = Counter[str]()
        self._failed: list[Path] = []
        self._routine: dict[tuple[str, ...], dict[Path, _Figures]] = defaultdict(dict)
        self._doubtful: dict[tuple[str, ...], dict[Path, _Figures]] = defaultdict(dict)
        self._overall: list[str] = []
        self._mapped: set[Path] = set()
        self._folders: dict[str, set[Path]] = defaultdict(set)
        """Where the files of each name are."""

    def add(self, result: FileResult) -> None:
        self.counts[result.status] += 1
        self._folders[result.input.name].add(result.input.parent)
        if result.status == "failed":
            self._failed.append(result.input)
        elif result.status == "mapped":
            self._mapped.add(result.input)
        for note in filter(None, (Routine(result.printed_size or ""), *result.notes)):
            if isinstance(note, Overall):
                self._overall.append(note)
                continue
            parts = _FIGURE.split(note)
            notes = self._routine if isinstance(note, Routine) else self._doubtful
            notes[tuple(parts[::2])].setdefault(result.input, parts[1::2])

    def lines(self, advice: Sequence[str]) -> Iterator[str]:
        """For a terminal. `advice` holds for every picture that was mapped."""
        yield from self.routine()
        yield from advice if self._mapped else ()
        if self._doubtful or self._failed:
            yield "Worth a second look:"
        for subject, note, names in self.doubts():
            yield f"  {subject}: {note}"
            for line in textwrap.wrap(names, _WIDTH, break_on_hyphens=False, break_long_words=False):
                yield f"    {line}"
        if self._failed:
            yield f"  Failed, as said above: {_listed([self._name(path) for path in self._failed], _MOST_NAMED)}"

    def routine(self) -> Iterator[str]:
        """What was done as expected."""
        yield self._outcomes()
        for words, pictures in self._routine.items():
            names = [self._name(path) for path in pictures]
            yield f"{self._all(pictures) or _listed(names, _MOST_NAMED_IF_ROUTINE)}: {_merged(words, pictures)}"
        yield from dict.fromkeys(self._overall)

    def doubts(self) -> Iterator[tuple[str, str, str]]:
        """Each other note: which pictures have it, its words, and their names if the first is only a count."""
        for words, pictures in self._doubtful.items():
            names = [self._name(path) + figure for path, figure in _own_figures(words, pictures)]
            if len(names) == 1:
                yield names[0], _merged(words, pictures), ""
            elif (everyone := self._all(pictures)) and not _varying(pictures):
                yield everyone, _merged(words, pictures), ""
            else:
                listed = _listed(names, _MOST_NAMED) + " (--json lists all)" * (len(names) > _MOST_NAMED)
                yield f"{len(names)} pictures", _merged(words, pictures), listed

    def _outcomes(self) -> str:
        counts, skipped = self.counts, self.counts["skipped"]
        pictures = counts.total() - skipped
        outcomes = ", ".join(f"{counts[status]} {words}" for status, words in _OUTCOMES.items() if counts[status])
        summary = f"Of {pictures} picture{'s' * (pictures != 1)}: {outcomes}." if pictures else "No pictures to map."
        is_explained = any(set(each) - self._mapped for each in (*self._routine.values(), *self._doubtful.values()))
        reason = "" if is_explained else " as gamutmap's own results"
        return summary + f" Besides, {skipped} skipped{reason}." * bool(skipped)

    def _name(self, path: Path) -> str:
        return path.name if len(self._folders[path.name]) == 1 else str(path)

    def _all(self, pictures: dict[Path, _Figures]) -> str | None:
        return "Each picture" if len(pictures) > 1 and pictures.keys() == self._mapped else None


def _listed(names: Sequence[str], most: int) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def _size(figure: str) -> float:
    """A page and the same page turned are of one size."""
    return math.prod(map(float, figure.split("x")))


def _varying(pictures: dict[Path, _Figures]) -> list[int]:
    columns = zip(*pictures.values(), strict=True)
    return [place for place, column in enumerate(columns) if len(set(map(_size, column))) > 1]


def _merged(words: Sequence[str], pictures: dict[Path, _Figures]) -> str:
    """The note, with a range for each measurement that varies."""
    ends = [(min(column, key=_size), max(column, key=_size)) for column in zip(*pictures.values(), strict=True)]
    ranges = [least if least == most else f"{least} to {most}" for least, most in ends]
    return "".join(text + figure for text, figure in zip(words, [*ranges, ""], strict=True))


def _own_figures(words: Sequence[str], pictures: dict[Path, _Figures]) -> list[tuple[Path, str]]:
    """Each picture, with its own value of a measurement that varies. Lengths are the last choice."""
    if not (varying := _varying(pictures)):
        return [(path, "") for path in pictures]
    units = [(place, _UNIT.findall(words[place + 1])[0]) for place in varying]
    place, unit = min(units, key=lambda each: each[1].strip() in ("mm", "in"))
    # The worst come first, in case the list is cut short. For a resolution, those are the lowest.
    ranked = sorted(pictures, key=lambda path: _size(pictures[path][place]), reverse="dpi" not in unit)
    return [(path, f" ({pictures[path][place]}{unit})") for path in ranked]
