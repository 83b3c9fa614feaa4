"""Works out which pictures a batch means, and where each one's result goes."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..errors import PictureError, SettingError
from ..files.registry import FORMATS, WRITABLE_SUFFIXES, Format, format_of, stem_of
from ..options import DECLARED
from ..runtime.identity import identity
from .book_part import BookPart
from .numbered import unnumbered

# The last two are where network drives and archives keep thumbnails and resource forks.
_HIDDEN = (".", "@eaDir", "__MACOSX")


@dataclass(frozen=True)
class Found:
    path: Path
    within: Path | None
    """Its folder, relative to the one that was named. There is none if the file itself was named."""


@dataclass(frozen=True)
class Placement:
    input: Path
    output: Path
    is_wanted: bool
    """Whether to map it even if it is a result of ours."""
    is_result: bool
    """Whether it is the result of another of the batch's pictures."""
    clash: Literal["own", "other"] | None
    """Whether the output is this very input, or another one of the batch."""
    is_new: bool
    """Whether there is work to do. A result that exists is kept or refused, and one among the inputs is skipped."""
    book_part: BookPart | None = None
    """Its pages in a bound book whose pages are separate files."""


def destinations_of(pictures: Sequence[Found], output: str | None, ending: str) -> list[Placement]:
    results = name_results(pictures, output, ending)
    given, made = [identity(each.path) for each in pictures], [identity(result) for result in results]
    all_given, all_made, names = set(given) - {None}, set(made) - {None}, set(results)
    all_made |= {
        source for each, source in zip(pictures, given, strict=True) if source and unnumbered(each.path) in names
    }
    return [
        Placement(
            each.path,
            result,
            # A pattern such as * names our earlier results too.
            is_wanted=each.within is None and source not in all_made,
            is_result=source in all_made,
            clash=None if place not in all_given else "own" if place == source else "other",
            is_new=place is None and source not in all_made,
        )
        for each, result, source, place in zip(pictures, results, given, made, strict=True)
    ]


def find_pictures(inputs: Sequence[Path], *, recursive: bool = False, everything: bool = False) -> list[Found]:
    """With `everything`, a folder also gives its other files, and the subfolders that are not searched."""
    found: dict[str, Found] = {}
    for given in inputs:
        is_folder = os.path.isdir(given)  # noqa: PTH112
        for picture in _search(given, Path(), recursive, everything) if is_folder else [Found(given, None)]:
            found.setdefault(os.path.abspath(picture.path), picture)  # noqa: PTH100, as links keep their own names
    if inputs and not found:
        hint = "" if recursive else " Subfolders are searched only with --recursive."
        raise PictureError(f"there are no pictures in {', '.join(map(str, inputs))}.{hint}")
    return list(found.values())


def choose_format(output: str | None, asked: str | None, usual: str | None = None) -> Format:
    """By the name of `output`, which must agree with what was `asked`. A preset's format is only the `usual` one."""
    name = DECLARED["format"].parse(asked)
    named = format_of(Path(output)) if output and is_file_name(output) else None
    if named and name and named.name != name:
        raise SettingError(f"-o {output} is {named.title} file, but --format asks for {asked}. Leave one out.")
    return named or FORMATS[name or usual or "tiff"]


def name_results(pictures: Sequence[Found], output: str | None, ending: str) -> list[Path]:
    """A path for each picture's result, no two alike. `ending` follows the picture's stem."""
    if output and is_file_name(output):
        if len(pictures) > 1:
            raise SettingError(f"-o {output} is one file, but there are {len(pictures)} pictures. Give a folder.")
        return [Path(output)] * len(pictures)

    def result_for(picture: Found, stem: str) -> Path:
        return (Path(output, picture.within or "") if output else picture.path.parent) / (stem + ending)

    def key(path: Path) -> str:
        return os.path.realpath(path).casefold()  # Folders on macOS and Windows ignore letter case.

    wanted = Counter(key(result_for(picture, stem_of(picture.path))) for picture in pictures)
    results, taken = {}, set()
    for picture in sorted(pictures, key=lambda picture: picture.path):  # The names must not depend on the order.
        stem = (
            stem_of(picture.path) if wanted[key(result_for(picture, stem_of(picture.path)))] == 1 else picture.path.name
        )
        result, count = result_for(picture, stem), 1
        while key(result) in taken:
            result = result_for(picture, f"{stem}~{(count := count + 1)}")
        taken.add(key(result))
        results[picture] = result
    return [results[picture] for picture in pictures]


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise PictureError(f"the folder {folder} cannot be made: {error.strerror}.") from error


def is_file_name(output: str) -> bool:
    """An output that ends as any picture's name does means a file, and must not become a folder of that name."""
    if output.endswith(("/", os.sep)) or not (format_ := format_of(Path(output))):
        return False
    if not format_.is_writable:
        raise SettingError(f"{output} cannot be written. A result's name ends in {WRITABLE_SUFFIXES}.")
    return True


def refuse_input(result: Path) -> PictureError:
    return PictureError(f"{result} is an input, and is never replaced. Give the result another name.")


def natural_order(path: Path) -> tuple[list[int | str], str]:
    """As people count: page 2 comes before page 2a and page 10, in any letter case."""
    parts = re.split(r"([0-9]+)", stem_of(path).casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], path.name


def _search(folder: Path, within: Path, recursive: bool, everything: bool) -> Iterator[Found]:
    try:
        paths = sorted((path for path in folder.iterdir() if not path.name.startswith(_HIDDEN)), key=natural_order)
    except OSError:
        yield Found(folder, within.parent)  # It fails by name, and the rest of the batch goes on.
        return
    for path in paths:
        is_folder = os.path.isdir(path)  # noqa: PTH112
        if is_folder and recursive and not path.is_symlink():
            yield from _search(path, within / path.name, recursive, everything)
        elif everything or (not is_folder and (format_ := format_of(path)) and format_.is_sought):
            yield Found(path, within)
